//! The depth-first walk. `docs/architecture.md` gives its rules and their reasons.

use super::{
    Draw, Eagerness, Need, Node, NodeId, Reason, Resource, Selection, State, Tree, View, Want,
};
use crate::geo::{PlaneMask, Volume};
use crate::scene::{Detail, Refine, limits};

/// What an unread list of children counts as, among awaited tiles.
const GUESSED_CHILDREN: u32 = 4;
/// Up to this many awaited tiles, loading one more to stand in for them gains nothing.
const TOO_FEW_TO_COVER: u32 = 2;

/// Adds the tiles under `root` to `selection`.
pub fn select(
    tree: &Tree,
    root: NodeId,
    view: &View,
    eagerness: Eagerness,
    selection: &mut Selection,
) {
    let mut walk = Walk { tree, view, eagerness, out: selection, stand_ins: Vec::new() };
    walk.visit(
        root,
        Above { planes: PlaneMask::ALL, replacing: false, fallback: false, added_to: None },
    );
    // Whatever is left would fill a hole.
    walk.promote_stand_ins(0);
}

/// What a tile needs to know of its ancestors.
#[derive(Clone, Copy)]
struct Above {
    planes: PlaneMask,
    /// The content of an ancestor gives way to what is found here.
    replacing: bool,
    /// Such an ancestor has not failed, and so can stay in place of a tile that has.
    fallback: bool,
    /// The rule of a parent that this tile adds to.
    added_to: Option<Detail>,
}

/// What a subtree tells its parent.
#[derive(Clone, Copy, Default)]
struct Report {
    /// Part of it has nothing to show yet.
    gap: bool,
    /// Part of it never will.
    broken: bool,
    /// It draws something that the last frame drew.
    on_screen: bool,
    awaited: u32,
}

impl Report {
    fn merge(&mut self, other: Self) {
        self.gap |= other.gap;
        self.broken |= other.broken;
        self.on_screen |= other.on_screen;
        self.awaited = self.awaited.saturating_add(other.awaited);
    }
}

/// A tile in view.
#[derive(Clone, Copy)]
struct Seen<'a> {
    id: NodeId,
    node: &'a Node,
    planes: PlaneMask,
    distance: f64,
}

/// The coarsest unloaded tile of a gap.
enum StandIn {
    /// Not part of the settled picture.
    Extra(NodeId),
    /// Wanted anyway, at this index.
    Wanted(usize),
}

struct Walk<'a> {
    tree: &'a Tree,
    view: &'a View,
    eagerness: Eagerness,
    out: &'a mut Selection,
    stand_ins: Vec<StandIn>,
}

impl<'a> Walk<'a> {
    #[inline]
    fn see(&self, id: NodeId, planes: PlaneMask) -> Option<Seen<'a>> {
        let node = &self.tree[id];
        let planes = self.view.frustum.test(&node.volume, planes)?;
        let distance = node.volume.distance(self.view.eye);
        (!node.hidden && self.is_requested(node)).then_some(Seen { id, node, planes, distance })
    }

    fn is_requested(&self, node: &Node) -> bool {
        node.request_volume.as_ref().is_none_or(|volume| volume.distance(self.view.eye) == 0.0)
    }

    /// `None` if the tile is out of view. The depth limit bounds the recursion.
    fn visit(&mut self, id: NodeId, above: Above) -> Option<Report> {
        let seen = self.see(id, above.planes)?;
        let node = seen.node;
        // A far child drops out before a near one, as in CesiumJS.
        if let Some(rule @ Detail::GeometricError(_)) = above.added_to
            && self.view.urgency(rule, seen.distance) <= 1.0
        {
            return None;
        }
        self.out.visited.push(id);
        if node.child_list == State::Absent || usize::from(node.depth) >= limits::TREE_DEPTH {
            return Some(self.stop_at(seen, above, Reason::Leaf));
        }
        // Stopping at a tile with nothing to show would leave a hole, or an empty view.
        let must_pass = match node.content {
            State::Absent => node.parent.is_none_or(|parent| {
                above.replacing && !is_meant_as_gap(node.detail, self.tree[parent].detail)
            }),
            State::Failed => !above.fallback && node.refine == Refine::Replace,
            State::Unloaded | State::Loaded => false,
        };
        if !must_pass && self.view.urgency(node.detail, seen.distance) <= 1.0 {
            return Some(self.stop_at(seen, above, Reason::DetailedEnough));
        }
        Some(match (node.refine, node.content) {
            (_, State::Absent) => self.pass_through(seen, above),
            (Refine::Add, _) => self.add(seen),
            (Refine::Replace, _) => self.replace(seen, above),
        })
    }

    /// The tile belongs in the picture, and nothing below it does.
    fn stop_at(&mut self, seen: Seen, above: Above, reason: Reason) -> Report {
        let mut report = self.show(seen, reason);
        if report.gap || (report.broken && above.fallback) {
            report.on_screen = self.keep_finer(seen);
        }
        report
    }

    fn pass_through(&mut self, seen: Seen, above: Above) -> Report {
        let node = seen.node;
        let obeys_error = node.refine == Refine::Add && !above.replacing && node.parent.is_some();
        let added_to = obeys_error.then_some(node.detail);
        self.visit_children(seen, Above { planes: seen.planes, added_to, ..above })
            .unwrap_or_default()
    }

    /// Added tiles show as they come: they hold up no ancestor, and none waits for another.
    fn add(&mut self, seen: Seen) -> Report {
        let own = self.show(seen, Reason::Added);
        let first_stand_in = self.stand_ins.len();
        let below = Above {
            planes: seen.planes,
            replacing: false,
            fallback: false,
            added_to: Some(seen.node.detail),
        };
        let added = self.visit_children(seen, below).unwrap_or_default();
        self.stand_ins.truncate(first_stand_in);
        Report { on_screen: own.on_screen || added.on_screen, ..own }
    }

    fn replace(&mut self, seen: Seen, above: Above) -> Report {
        let node = seen.node;
        if !node.children.iter().all(|&child| self.is_requested(&self.tree[child])) {
            return self.stop_at(seen, above, Reason::ChildrenHidden);
        }
        let (first_draw, first_stand_in) = (self.out.draws.len(), self.stand_ins.len());
        let fallback = above.fallback || node.content != State::Failed;
        let below = Above { planes: seen.planes, replacing: true, fallback, added_to: None };
        let Some(finer) = self.visit_children(seen, below) else {
            if node.children.iter().all(|&child| holds(&node.volume, &self.tree[child].volume)) {
                return Report::default();
            }
            return self.stop_at(seen, above, Reason::ChildrenHidden);
        };

        if finer.broken {
            self.stand_ins.truncate(first_stand_in);
            if node.content == State::Loaded || self.is_content_culled(seen) {
                self.out.draws.truncate(first_draw);
                return self.show(seen, Reason::ChildFailed);
            }
            return Report { on_screen: finer.on_screen, ..self.show(seen, Reason::ChildFailed) };
        }
        // Detail on screen is not given up for the sake of a gap that has just come into view.
        if !finer.gap || finer.on_screen {
            self.want_ahead(seen.id);
            return finer;
        }
        match node.content {
            State::Loaded => {
                if self.eagerness.patience.is_some_and(|patience| finer.awaited > patience) {
                    self.promote_stand_ins(first_stand_in);
                }
                self.stand_ins.truncate(first_stand_in);
                self.out.draws.truncate(first_draw);
                Report { awaited: finer.awaited, ..self.draw(seen, Reason::AwaitingChildren) }
            }
            State::Unloaded if finer.awaited > TOO_FEW_TO_COVER => {
                self.stand_ins.truncate(first_stand_in);
                self.stand_ins.push(StandIn::Extra(seen.id));
                finer
            }
            _ => finer,
        }
    }

    /// `None` if no child is in view.
    fn visit_children(&mut self, seen: Seen, below: Above) -> Option<Report> {
        let mut all = match seen.node.child_list {
            State::Unloaded => {
                self.want(seen.id, Resource::Children, Need::Cover);
                Some(Report { gap: true, awaited: GUESSED_CHILDREN, ..Report::default() })
            }
            State::Failed => Some(Report { broken: true, ..Report::default() }),
            State::Absent | State::Loaded => None,
        };
        seen.node.children.iter().take(8).for_each(|&child| self.tree.prefetch(child));
        for &child in &seen.node.children {
            match self.visit(child, below) {
                Some(report) => all.get_or_insert_default().merge(report),
                None if below.replacing => self.want_ahead(child),
                None => {}
            }
        }
        all
    }

    /// Makes the tile's own content part of the settled picture.
    #[inline]
    fn show(&mut self, seen: Seen, reason: Reason) -> Report {
        let node = seen.node;
        if node.content == State::Absent || self.is_content_culled(seen) {
            return Report::default();
        }
        self.out.needed.push(seen.id);
        match node.content {
            State::Loaded => self.draw(seen, reason),
            State::Unloaded => {
                self.stand_ins.push(StandIn::Wanted(self.out.wants.len()));
                self.want(seen.id, Resource::Content, Need::Picture);
                Report { gap: true, awaited: 1, ..Report::default() }
            }
            State::Failed | State::Absent => Report { broken: true, ..Report::default() },
        }
    }

    #[inline]
    fn is_content_culled(&self, seen: Seen) -> bool {
        let volume = seen.node.content_volume.as_deref();
        volume.is_some_and(|volume| self.view.frustum.test(volume, seen.planes).is_none())
    }

    #[inline]
    fn draw(&mut self, seen: Seen, reason: Reason) -> Report {
        let on_screen = self.is_last_frame(seen.node.drawn_at);
        let distance = seen.distance as f32;
        self.out.draws.push(Draw { node: seen.id, distance, reason, is_new: !on_screen });
        Report { on_screen, ..Report::default() }
    }

    /// Draws again what the last frame drew below a tile. Tells whether there was anything.
    fn keep_finer(&mut self, seen: Seen) -> bool {
        if !self.is_last_frame(seen.node.finer_drawn_at) {
            return false;
        }
        let mut kept = false;
        for &child in &seen.node.children {
            let Some(child) = self.see(child, seen.planes) else { continue };
            self.out.visited.push(child.id);
            if child.node.content == State::Loaded && self.is_last_frame(child.node.drawn_at) {
                kept |= self.draw(child, Reason::AwaitingAncestor).on_screen;
            }
            kept |= self.keep_finer(child);
        }
        kept
    }

    fn is_last_frame(&self, frame: u64) -> bool {
        frame + 1 == self.tree.frame
    }

    fn want(&mut self, node: NodeId, resource: Resource, need: Need) {
        let prominence = self.view.prominence(&self.tree[node].volume);
        self.out.wants.push(Want { node, resource, need, prominence });
    }

    #[inline]
    fn want_ahead(&mut self, id: NodeId) {
        if self.eagerness.ahead {
            self.out.visited.push(id);
            if self.tree[id].content == State::Unloaded {
                self.want(id, Resource::Content, Need::Ahead);
            }
        }
    }

    fn promote_stand_ins(&mut self, first: usize) {
        if self.eagerness.patience.is_none() {
            return;
        }
        for stand_in in self.stand_ins.split_off(first) {
            match stand_in {
                StandIn::Extra(node) => self.want(node, Resource::Content, Need::Cover),
                StandIn::Wanted(index) => self.out.wants[index].need = Need::Cover,
            }
        }
    }
}

/// An empty tile with a far smaller error than its parent's says that what lies below it does not
/// matter from afar. With an ordinary step in error, or none given, it is only a missing level.
fn is_meant_as_gap(own: Detail, parent: Detail) -> bool {
    matches!((own, parent), (Detail::GeometricError(own), Detail::GeometricError(parent))
        if own > 0.0 && own < parent / 4.0)
}

/// Whether a child lies within its parent, judged as CesiumJS does: along the line between them.
fn holds(parent: &Volume, child: &Volume) -> bool {
    if matches!(parent, Volume::Sphere(_)) || matches!(child, Volume::Sphere(_)) {
        return false;
    }
    let apart = child.center() - parent.center();
    apart.try_normalize().is_none_or(|axis| parent.reach(axis) > child.reach(axis) + apart.length())
}
