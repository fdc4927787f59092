//! The loads that are waiting or running.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crossbeam_channel::{Receiver, Sender};

use super::Chore;
use super::pool::{Job, Source};
use crate::select::{NodeId, Resource, Tree, Want};

/// More than the pool gets through between two frames.
const LENGTH: usize = 256;

pub struct Queue<L> {
    sender: Sender<Job<L>>,
    pub receiver: Receiver<Job<L>>,
    chore_sender: Sender<(NodeId, Chore)>,
    pub chore_receiver: Receiver<(NodeId, Chore)>,
    /// The tiles that have a chore waiting or running.
    attending: HashSet<NodeId>,
    /// The cancel flag of every job that has not reported back.
    unfinished: HashMap<(NodeId, Resource), Arc<AtomicBool>>,
}

impl<L: Clone> Queue<L> {
    pub fn new() -> Self {
        let (sender, receiver) = crossbeam_channel::unbounded();
        let (chore_sender, chore_receiver) = crossbeam_channel::unbounded();
        Self {
            sender,
            receiver,
            chore_sender,
            chore_receiver,
            attending: HashSet::new(),
            unfinished: HashMap::new(),
        }
    }

    pub fn is_idle(&self) -> bool {
        self.unfinished.is_empty() && self.attending.is_empty()
    }

    /// Does nothing if the tile has a chore already.
    pub fn attend(&mut self, node: NodeId, chore: impl FnOnce() -> Chore) {
        if self.attending.insert(node) {
            drop(self.chore_sender.send((node, chore())));
        }
    }

    pub fn finish_chore(&mut self, node: NodeId) {
        self.attending.remove(&node);
    }

    /// The jobs that a thread has started and that have not been taken in.
    pub fn started(&self) -> usize {
        self.unfinished.len().saturating_sub(self.receiver.len())
    }

    pub fn finish(&mut self, key: (NodeId, Resource)) {
        self.unfinished.remove(&key);
    }

    /// Takes back the jobs that no thread has started, cancels those that the view has left
    /// behind, and queues the most pressing wants in order.
    pub fn refill(&mut self, tree: &Tree, layers: &HashMap<NodeId, L>, wants: &mut [Want]) {
        let order =
            |a: &Want, b: &Want| a.need.cmp(&b.need).then(b.prominence.total_cmp(&a.prominence));
        // An update costs as much as the view is large, so a huge view must not need one for each few jobs.
        let length = wants.len().min(LENGTH).max(wants.len() / 8);
        if length < wants.len() {
            wants.select_nth_unstable_by(length, order);
        }
        wants[..length].sort_unstable_by(order);

        for job in self.receiver.try_iter() {
            self.unfinished.remove(&job.key());
        }
        for ((node, _), cancelled) in &self.unfinished {
            cancelled
                .store(tree.get(*node).is_none_or(|node| node.visited_at != tree.frame), Relaxed);
        }
        for want in &wants[..length] {
            let node = &tree[want.node];
            let source = match want.resource {
                Resource::Content => node.content_source.clone().map(Source::Content),
                Resource::Children => node.child_source.clone().map(Source::Children),
            };
            let (Some(source), Some(layer)) = (source, layers.get(&tree.root_of(want.node))) else {
                continue;
            };
            self.unfinished.entry((want.node, want.resource)).or_insert_with(|| {
                let cancelled = Arc::default();
                // This end holds a receiver too, so the channel is never closed.
                drop(self.sender.send(Job {
                    node: want.node,
                    source,
                    layer: layer.clone(),
                    cancelled: Arc::clone(&cancelled),
                }));
                cancelled
            });
        }
    }
}

impl<L> Drop for Queue<L> {
    fn drop(&mut self) {
        self.receiver.try_iter().for_each(drop);
        self.chore_receiver.try_iter().for_each(drop);
        self.unfinished.values().for_each(|cancelled| cancelled.store(true, Relaxed));
    }
}
