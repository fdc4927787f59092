//! Puts finished loads into the tree.

use std::sync::Arc;

use super::pool::{Done, Loaded};
use super::{Streamer, Upload};
use crate::scene::{
    ChildSource, Code, ContentSource, Detail, Load, Problem, Refine, Result, Tile, Within, limits,
};
use crate::select::{NodeId, Resource, State};

/// Nobody reads further, and a long flight over a broken layer must not fill memory.
const PROBLEMS_PER_LAYER: usize = 10_000;

impl<U: Upload> Streamer<U> {
    pub(super) fn take_in(&mut self, done: Done<U::Resident>) {
        let (id, resource) = done.key;
        self.queue.finish(done.key);
        self.effort.loading += done.busy;
        self.effort.waiting += done.aside;
        self.effort.decoding += done.decoding;
        self.effort.loads += u32::from(resource == Resource::Content);
        if self.tree.get(id).is_none() {
            return;
        }
        // A reader may have gone on without what it could not get. That result must not stay.
        let mut met = done.problems.iter().chain(done.outcome.as_ref().err());
        if met.clone().any(|problem| problem.code == Code::Cancelled) {
            return;
        }
        if let Some(pause) = self.settings.retry_after
            && let Some(problem) = met.find(|problem| problem.code == Code::Unavailable)
        {
            self.retries.add(id, resource, pause);
            return self.fail(id, resource, problem.clone());
        }
        self.retries.note_success();
        done.problems.into_iter().for_each(|problem| self.report(id, problem));
        match (done.outcome, resource) {
            (Ok(None), _) => return,
            (Ok(Some(loaded)), Resource::Content) => self.take_content(id, loaded),
            (Ok(Some(loaded)), Resource::Children) => self.take_children(id, loaded.tiles),
            (Err(problem), _) => return self.fail(id, resource, problem),
        }
        self.judge_inner_roots(id);
    }

    fn take_content(&mut self, id: NodeId, loaded: Loaded<U::Resident>) {
        let node = &mut self.tree[id];
        let loaded_before = node.bytes > 0;
        if loaded.resident.is_some() {
            (node.content, node.bytes) = (State::Loaded, loaded.bytes.max(1));
            self.residents.resize_with(self.residents.len().max(id.slot() + 1), || None);
            self.residents[id.slot()] = loaded.resident;
        }
        if loaded.tiles.is_empty() || loaded_before {
            return;
        }
        // The content refers to further trees, which are always entered.
        node.detail = Detail::Always;
        let own_children = node.child_list;
        if node.content == State::Loaded {
            node.refine = Refine::Add;
        } else {
            node.content = State::Absent;
        }
        if node.content == State::Absent && own_children == State::Absent {
            node.child_source =
                node.content_source.take().map(|source| Arc::new(TilesIn(source)) as _);
        } else {
            node.keeps_children = true;
        }
        self.take_children(id, loaded.tiles);
        if own_children == State::Unloaded {
            self.tree[id].child_list = State::Unloaded;
        }
    }

    fn take_children(&mut self, id: NodeId, tiles: Vec<Tile>) {
        let node = &mut self.tree[id];
        let refusal = match usize::from(node.depth) + 1 >= limits::TREE_DEPTH {
            true => Some(limits::too_deep()),
            false => (self.selection.visited.len() + self.new_nodes > limits::VIEW_TILES)
                .then(limits::too_wide),
        };
        if let Some(refusal) = refusal {
            let name = (node.child_source.as_ref().map(|source| source.name()))
                .or_else(|| node.content_source.as_ref().map(|source| source.name()))
                .unwrap_or_default();
            return self.fail(id, Resource::Children, refusal.within(&name));
        }
        let is_leaf = tiles.is_empty() && node.children.is_empty();
        node.child_list = if is_leaf { State::Absent } else { State::Loaded };
        self.new_nodes += tiles.len();
        for tile in tiles {
            self.tree.insert(tile, Some(id));
        }
    }

    /// For a view that has too many tiles already. Gives whether any were wanted.
    pub(super) fn refuse_wanted_children(&mut self) -> bool {
        let wants = self.selection.wants.iter().filter(|want| want.resource == Resource::Children);
        let parents: Vec<_> = wants.map(|want| want.node).collect();
        if let Some(&first) = parents.first() {
            let name = self.tree[first].child_source.as_ref().map(|source| source.name());
            self.report(first, limits::too_wide().within(&name.unwrap_or_default()));
        }
        parents.iter().for_each(|&id| self.set_state(id, Resource::Children, State::Failed));
        !parents.is_empty()
    }

    pub(super) fn fail(&mut self, id: NodeId, resource: Resource, problem: Problem) {
        self.set_state(id, resource, State::Failed);
        self.report(id, problem);
    }

    pub(super) fn set_state(&mut self, id: NodeId, resource: Resource, state: State) {
        match resource {
            Resource::Content => self.tree[id].content = state,
            Resource::Children => self.tree[id].child_list = state,
        }
    }

    pub(super) fn take_chore(&mut self, id: NodeId, problems: Vec<Problem>) {
        self.queue.finish_chore(id);
        if self.tree.get(id).is_some() {
            problems.into_iter().for_each(|problem| self.report(id, problem));
        }
    }

    fn report(&mut self, id: NodeId, problem: Problem) {
        let root = self.tree.root_of(id);
        let problems = self.problems.entry(root).or_default();
        if problems.len() < PROBLEMS_PER_LAYER {
            problems.entry(problem).or_insert_with(|| self.tree[id].volume.obb());
        }
    }
}

/// Reads a content again for the tiles that it holds, after they were dropped.
struct TilesIn(Arc<dyn ContentSource>);

impl ChildSource for TilesIn {
    fn name(&self) -> String {
        self.0.name()
    }

    fn children(&self, load: &mut Load) -> Result<Vec<Tile>> {
        Ok(self.0.content(load)?.tiles)
    }
}
