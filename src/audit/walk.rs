//! Visits every tile, on all cores, in bounded memory and always in the same order.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::scene::{Children, ContentSource, Load, Problem, Result, Tile, Within, limits};

/// Tiles read together, for each thread. Results wait in memory until their batch is done.
const BATCH_PER_THREAD: usize = 16;

/// Reads what a walk wants from a content, and gives the further tiles that the content holds.
pub trait Read<T>: Fn(&dyn ContentSource, &mut Load) -> Result<(T, Vec<Tile>)> + Sync {}
impl<T, F: Fn(&dyn ContentSource, &mut Load) -> Result<(T, Vec<Tile>)> + Sync> Read<T> for F {}

pub struct Visit<T> {
    /// `None` for a tile with no content, or one that could not be read.
    pub value: Option<T>,
    pub problems: Vec<Problem>,
    /// Tiles found and not yet visited.
    pub pending: usize,
}

pub fn walk<T: Send>(
    root: Tile,
    read: impl Read<T>,
    mut take: impl FnMut(Visit<T>) -> ControlFlow<()>,
) {
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let mut stack = vec![(root, 0)];
    while !stack.is_empty() {
        let mut batch = stack.split_off(stack.len().saturating_sub(threads * BATCH_PER_THREAD));
        batch.reverse();
        let results = in_parallel(&batch, threads, |(tile, depth)| read_tile(tile, *depth, &read));
        let (mut found, mut left) = (Vec::new(), batch.len());
        for ((tile, depth), (mut visit, unlisted)) in batch.iter_mut().zip(results) {
            if let Children::Listed(listed) = &mut tile.children {
                found.extend(listed.drain(..).map(|child| (child, *depth + 1)));
            }
            found.extend(unlisted.into_iter().map(|child| (child, *depth + 1)));
            left -= 1;
            visit.pending = stack.len() + found.len() + left;
            if take(visit).is_break() {
                return;
            }
        }
        stack.extend(found.into_iter().rev());
    }
}

fn read_tile<T>(tile: &Tile, depth: usize, read: &impl Read<T>) -> (Visit<T>, Vec<Tile>) {
    let mut load = Load::default();
    let (mut value, mut tiles, mut name) = (None, Vec::new(), String::new());
    if let Some(source) = &tile.content {
        name = source.name();
        let result = load.reading(&name, |load| read(&**source, load));
        (value, tiles) =
            load.salvage(result).map_or((None, tiles), |(value, tiles)| (Some(value), tiles));
    }
    if let Children::Deferred(source) = &tile.children {
        name = source.name();
        let result = load.reading(&name, |load| source.children(load));
        tiles.extend(load.salvage(result).into_iter().flatten());
    }
    if depth + 1 >= limits::TREE_DEPTH && !tiles.is_empty() {
        tiles.clear();
        load.report(limits::too_deep().within(&name));
    }
    (Visit { value, problems: load.problems, pending: 0 }, tiles)
}

/// Maps items in order, sharing them out as threads come free.
fn in_parallel<I: Sync, O: Send>(
    items: &[I],
    threads: usize,
    map: impl Fn(&I) -> O + Sync,
) -> Vec<O> {
    let next = AtomicUsize::new(0);
    let (sender, receiver) = crossbeam_channel::unbounded();
    let work = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        for (index, item) in indices.map_while(|index| Some((index, items.get(index)?))) {
            drop(sender.send((index, map(item))));
        }
    };
    std::thread::scope(|scope| {
        (1..threads.min(items.len())).for_each(|_| drop(scope.spawn(work)));
        work();
    });
    let mut outputs: Vec<_> = receiver.try_iter().collect();
    outputs.sort_unstable_by_key(|(index, _)| *index);
    outputs.into_iter().map(|(_, output)| output).collect()
}
