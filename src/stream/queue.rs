//! The loads that are waiting or running.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crossbeam_channel::{Receiver, Sender};
use rustc_hash::FxHashMap;

use super::Chore;
use super::pool::{Job, Source};
use crate::select::{NodeId, Resource, Tree, Want};

/// More than the pool gets through between two frames.
const LENGTH: usize = 256;

type Key = (NodeId, Resource);

pub struct Queue<L> {
    sender: Sender<Job<L>>,
    pub receiver: Receiver<Job<L>>,
    chore_sender: Sender<(NodeId, Chore)>,
    pub chore_receiver: Receiver<(NodeId, Chore)>,
    /// The tiles that have a chore waiting or running.
    attending: HashSet<NodeId>,
    /// The cancel flag of every job that has not reported back.
    unfinished: FxHashMap<Key, Arc<AtomicBool>>,
    /// Empty between refills. Most jobs are queued again, which costs less than making them anew.
    taken_back: FxHashMap<Key, Job<L>>,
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
            unfinished: FxHashMap::default(),
            taken_back: FxHashMap::default(),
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

    pub fn finish(&mut self, key: Key) {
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

        self.taken_back.extend(self.receiver.try_iter().map(|job| (job.key(), job)));
        for (key @ (node, _), cancelled) in &self.unfinished {
            if !self.taken_back.contains_key(key) {
                let is_left = tree.get(*node).is_none_or(|node| node.visited_at != tree.frame);
                cancelled.store(is_left, Relaxed);
            }
        }
        for want in &wants[..length] {
            let key = (want.node, want.resource);
            if let Some(job) = self.taken_back.remove(&key).or_else(|| self.job(key, tree, layers))
            {
                // This end holds a receiver too, so the channel is never closed.
                drop(self.sender.send(job));
            }
        }
        for (key, _) in self.taken_back.drain() {
            self.unfinished.remove(&key);
        }
    }

    /// `None` if there is one already.
    fn job(&mut self, key: Key, tree: &Tree, layers: &HashMap<NodeId, L>) -> Option<Job<L>> {
        let Entry::Vacant(vacancy) = self.unfinished.entry(key) else { return None };
        let (node, resource) = key;
        let source = match resource {
            Resource::Content => Source::Content(tree[node].content_source.clone()?),
            Resource::Children => Source::Children(tree[node].child_source.clone()?),
        };
        let layer = layers.get(&tree.root_of(node))?.clone();
        Some(Job { node, source, layer, cancelled: Arc::clone(vacancy.insert(Arc::default())) })
    }
}

impl<L> Drop for Queue<L> {
    fn drop(&mut self) {
        self.receiver.try_iter().for_each(drop);
        self.chore_receiver.try_iter().for_each(drop);
        self.unfinished.values().for_each(|cancelled| cancelled.store(true, Relaxed));
    }
}
