//! Keeps within the memory limit: by evicting, and by lowering detail when the view does not fit.

use std::collections::HashSet;

use super::pool::Blocked;
use super::streamer::Request;
use super::{Streamer, Upload};
use crate::scene::{Code, Problem, Within};
use crate::select::{Need, NodeId, Resource, State};

// Shares of the memory limit.
/// Below this, tiles that the picture does not need may be loaded.
const SPARE: f64 = 0.6;
/// The picture may take this much; the rest is for the tiles that it replaces.
const PICTURE: f64 = 0.8;
/// Eviction starts above the one and goes down to the other.
const HIGH: f64 = 0.9;
const LOW: f64 = 0.82;

/// Each step multiplies the error limit by this, for every tile alike.
const STEP: f64 = 1.25;
const MAX_STEPS: i32 = 40;
/// The tree is pruned only beyond this many nodes.
const FEW_NODES: usize = 20_000;

#[derive(Default)]
pub struct Pressure {
    steps: i32,
    /// The view that the next three fields are about.
    request: Option<Request>,
    /// Fewer steps than this did not fit.
    least_steps: i32,
    /// Something was evicted, so loading extras could go round in circles.
    evicted: bool,
    /// Tiles that did not fit even at the lowest detail.
    refused: Vec<NodeId>,
    nodes_after_pruning: usize,
}

impl<U: Upload> Streamer<U> {
    /// The factor by which the error limit is raised so that the view fits in memory.
    pub fn coarsening(&self) -> f64 {
        STEP.powi(self.pressure.steps)
    }

    fn share(&self, share: f64) -> u64 {
        (self.ledger.limit() as f64 * share) as u64
    }

    pub(super) fn has_spare_memory(&self) -> bool {
        !self.pressure.evicted && self.ledger.used() < self.share(SPARE)
    }

    pub(super) fn select_within_budget(&mut self, request: &Request) {
        if self.pressure.request.as_ref() != Some(request) {
            self.pressure.request = Some(request.clone());
            (self.pressure.least_steps, self.pressure.evicted) = (0, false);
            for id in std::mem::take(&mut self.pressure.refused) {
                if self.tree.get(id).is_some() {
                    self.tree[id].content = State::Unloaded;
                }
            }
        }
        while self.pressure.steps > self.pressure.least_steps {
            self.select(request, self.coarsening() / STEP);
            if self.picture_bytes().1 > self.share(PICTURE) {
                break;
            }
            self.pressure.steps -= 1;
        }
        self.select(request, self.coarsening());
        while self.picture_bytes().0 > self.share(PICTURE) && self.coarsen(request) {}
    }

    /// What the settled picture takes at least, and a guess at what it takes in all.
    fn picture_bytes(&self) -> (u64, u64) {
        let sizes = self.selection.needed.iter().map(|&id| self.tree[id].bytes);
        let (known, bytes) =
            sizes.fold((0, 0), |(n, sum), size| (n + u64::from(size > 0), sum + size));
        (bytes, bytes / known.max(1) * self.selection.needed.len() as u64)
    }

    fn coarsen(&mut self, request: &Request) -> bool {
        if self.pressure.steps == MAX_STEPS {
            return false;
        }
        self.pressure.steps += 1;
        self.pressure.least_steps = self.pressure.steps;
        self.select(request, self.coarsening());
        true
    }

    pub(super) fn answer_blocked(&mut self, request: &Request) {
        let blocked = std::mem::take(&mut self.blocked);
        let count = blocked.len();
        for (index, waiting) in blocked.into_iter().enumerate() {
            // A thread may be put off only while another is sure to bring a further update.
            let unanswered = self.blocked.len() + count - index;
            self.make_room_for(waiting, request, self.queue.started() > unanswered);
        }
    }

    /// Lets a waiting thread upload, or gives its load up if the picture can do without it.
    fn make_room_for(&mut self, waiting: Blocked, request: &Request, may_put_off: bool) {
        let id = waiting.node;
        if self.tree.get(id).is_none() {
            return;
        }
        // Lower detail elsewhere would not help, and nor would another view.
        if waiting.bytes > self.ledger.limit() {
            self.refuse(&waiting);
            return self.select(request, self.coarsening());
        }
        let room = self.ledger.limit().saturating_sub(waiting.bytes);
        loop {
            if let Some(reservation) = self.ledger.reserve(waiting.bytes) {
                return drop(waiting.grant.send(reservation));
            }
            self.pressure.evicted = true;
            if !self.selection.needed.contains(&id) {
                return self
                    .selection
                    .wants
                    .retain(|want| want.node != id || want.resource == Resource::Children);
            }
            if self.evict(room.min(self.share(LOW)), false) {
                continue;
            }
            // A brief hole is better than lower detail for good.
            let picture_fits = self.picture_bytes().0 + waiting.bytes <= self.share(PICTURE);
            if picture_fits && self.evict(room, true) {
                self.select(request, self.coarsening());
            } else if picture_fits && may_put_off {
                // Uploads under way hold the room, and cannot be evicted until they arrive.
                return self.blocked.push(waiting);
            } else if !self.coarsen(request) {
                self.refuse(&waiting);
                self.pressure.refused.push(id);
                return self.select(request, self.coarsening());
            }
        }
    }

    fn refuse(&mut self, waiting: &Blocked) {
        let source = self.tree[waiting.node].content_source.as_ref();
        let name = source.map(|source| source.name()).unwrap_or_default();
        let message = format!(
            "there is no room for its {:.1} MiB within the memory limit of {} MiB",
            waiting.bytes as f64 / f64::from(1 << 20),
            self.ledger.limit() >> 20
        );
        self.fail(
            waiting.node,
            Resource::Content,
            Problem::error(Code::TooLarge, message).within(&name),
        );
    }

    /// Drops what has been out of use longest, once memory or the tree has grown.
    pub(super) fn trim(&mut self) {
        if self.ledger.used() > self.share(HIGH) {
            self.pressure.evicted = true;
            self.evict(self.share(LOW), false);
            self.selection.wants.retain(|want| want.need != Need::Ahead);
        }
        if self.tree.node_count() > FEW_NODES.max(2 * self.pressure.nodes_after_pruning) {
            self.prune();
            self.pressure.nodes_after_pruning = self.tree.node_count();
        }
    }

    /// Evicts down to `goal` bytes, sparing the settled picture. Tells whether anything went.
    fn evict(&mut self, goal: u64, provisional_too: bool) -> bool {
        let drawn = self.selection.draws.iter().map(|draw| draw.node).filter(|_| !provisional_too);
        let spared: HashSet<NodeId> = self.selection.needed.iter().copied().chain(drawn).collect();
        let mut candidates: Vec<_> = (self.tree.iter())
            .filter(|(id, node)| node.content == State::Loaded && !spared.contains(id))
            .map(|(id, node)| (node.visited_at, std::cmp::Reverse(node.depth), id))
            .collect();
        candidates.sort_unstable();
        let mut evicted = false;
        for (.., id) in candidates {
            if self.ledger.used() <= goal {
                break;
            }
            self.tree[id].content = State::Unloaded;
            self.residents[id.slot()] = None;
            evicted = true;
        }
        evicted
    }

    /// Drops the lists of children that can be read again and hold nothing in use.
    fn prune(&mut self) {
        let mut in_use = HashSet::new();
        for (id, node) in self.tree.iter() {
            if node.content == State::Loaded || node.visited_at == self.tree.frame {
                let _ = self.tree.lineage(id).all(|id| in_use.insert(id));
            }
        }
        let prunable: Vec<NodeId> = (self.tree.iter())
            .filter(|(_, node)| node.child_source.is_some() && node.child_list == State::Loaded)
            .filter(|(_, node)| !node.keeps_children && node.visited_at != self.tree.frame)
            .filter(|(_, node)| !node.children.iter().any(|child| in_use.contains(child)))
            .map(|(id, _)| id)
            .collect();
        for id in prunable {
            if self.tree.get(id).is_some() {
                self.tree[id].child_list = State::Unloaded;
                let children = std::mem::take(&mut self.tree[id].children);
                self.remove_nodes(children);
            }
        }
    }
}
