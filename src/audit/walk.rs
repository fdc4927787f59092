//! Visits every tile, on all cores, in bounded memory and always in the same order.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::limits::{IMPLIED_TILES, REPEATED_TILES};
use super::recent::Recent;
use crate::scene::{Children, Code, ContentSource, Load, Problem, Result, Tile, Within, limits};

/// Tiles read together, for each thread. Results wait in memory until their batch is done.
const BATCH_PER_THREAD: usize = 16;

/// Reads what a walk wants from a content, and gives the further tiles that the content holds.
pub trait Read<T>: Fn(&dyn ContentSource, &mut Load) -> Result<(T, Vec<Tile>)> + Sync {}
impl<T, F: Fn(&dyn ContentSource, &mut Load) -> Result<(T, Vec<Tile>)> + Sync> Read<T> for F {}

/// A tile, and the way to it from the root.
pub struct Step {
    /// Without its children, once it has been visited.
    pub tile: Tile,
    pub parent: Option<Arc<Step>>,
    /// Its place among its siblings.
    pub index: usize,
    /// The resource that lists it, unless that is the source itself.
    pub listed_in: Option<Arc<str>>,
    /// Not counting those that its content holds. Known once it has been visited.
    pub has_children: bool,
    /// Its content turned out to be a further tree. Known once it has been visited.
    pub holds_tiles: bool,
    depth: usize,
    /// It comes from a resource that another reference has led to already.
    is_repeat: bool,
}

impl Step {
    fn new(tile: Tile) -> Self {
        Self {
            tile,
            parent: None,
            index: 0,
            listed_in: None,
            has_children: false,
            holds_tiles: false,
            depth: 0,
            is_repeat: false,
        }
    }

    /// The parent first.
    pub fn ancestors(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(self.parent.as_deref(), |step| step.parent.as_deref())
    }
}

pub struct Visit<T> {
    pub step: Arc<Step>,
    /// `None` for a tile with no content, or one that could not be read.
    pub value: Option<T>,
    pub problems: Vec<Problem>,
    /// Tiles found and not yet visited.
    pub pending: usize,
}

/// Tiles that had to be read from a resource.
struct Listing {
    resource: Arc<str>,
    /// The same for all references that lead to these tiles, if several can.
    target: Option<String>,
    tiles: Vec<Tile>,
}

/// What the reading of one tile gave.
struct Reading<T> {
    value: Option<T>,
    problems: Vec<Problem>,
    in_content: Option<Listing>,
    deferred: Option<Listing>,
}

pub fn all_cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

pub fn walk<T: Send>(
    root: Tile,
    read: impl Read<T>,
    take: impl FnMut(Visit<T>) -> ControlFlow<()>,
) {
    walk_steps(root, all_cores(), |_, source, load| read(source, load), take);
}

/// The same, for a reader that needs to know where in the tree it is.
pub fn walk_steps<T: Send>(
    root: Tile,
    threads: usize,
    read: impl Fn(&Step, &dyn ContentSource, &mut Load) -> Result<(T, Vec<Tile>)> + Sync,
    mut take: impl FnMut(Visit<T>) -> ControlFlow<()>,
) {
    let (mut stack, mut repeats) = (vec![Step::new(root)], Repeats::default());
    while !stack.is_empty() {
        let mut batch = stack.split_off(stack.len().saturating_sub(threads * BATCH_PER_THREAD));
        batch.reverse();
        let readings = in_parallel(&batch, threads, |step| {
            read_tile(step, &|source: &dyn ContentSource, load: &mut Load| read(step, source, load))
        });
        let (mut found, mut left) = (Vec::new(), batch.len());
        for (step, reading) in batch.into_iter().zip(readings) {
            let mut visit = descend(step, reading, &mut repeats, &mut found);
            left -= 1;
            visit.pending = stack.len() + found.len() + left;
            if take(visit).is_break() {
                return;
            }
        }
        stack.extend(found.into_iter().rev());
    }
}

fn read_tile<T>(step: &Step, read: &impl Read<T>) -> Reading<T> {
    let mut load = Load::default();
    let (mut value, mut in_content, mut deferred) = (None, None, None);
    let listing = |name: String, target, tiles: Vec<Tile>, load: &mut Load| {
        if step.depth + 1 >= limits::TREE_DEPTH && !tiles.is_empty() {
            load.report(limits::too_deep().within(&name));
            return None;
        }
        Some(Listing { resource: name.into(), target, tiles })
    };
    if let Some(source) = &step.tile.content {
        let name = source.name();
        let result = load.reading(&name, |load| read(&**source, load));
        if let Some((read, tiles)) = load.salvage(result) {
            value = Some(read);
            if !tiles.is_empty() {
                in_content = listing(name, Some(source.names().concat()), tiles, &mut load);
            }
        }
    }
    if let Children::Deferred(source) = &step.tile.children {
        let name = source.name();
        let result = load.reading(&name, |load| {
            let tiles = source.children(load)?;
            let implied = usize::try_from(source.implied_tiles()).unwrap_or(usize::MAX);
            limits::check("tiles that exist by a rule alone", implied, IMPLIED_TILES)?;
            Ok(tiles)
        });
        if let Some(tiles) = load.salvage(result) {
            deferred = listing(name, source.target(), tiles, &mut load);
        }
    }
    Reading { value, problems: load.problems, in_content, deferred }
}

/// Adds the children of a tile that has been read to `found`.
fn descend<T>(
    mut step: Step,
    Reading { value, mut problems, in_content, deferred }: Reading<T>,
    repeats: &mut Repeats,
    found: &mut Vec<Step>,
) -> Visit<T> {
    let listed = match std::mem::replace(&mut step.tile.children, Children::None) {
        Children::Listed(tiles) => tiles,
        Children::Deferred(_) | Children::None => Vec::new(),
    };
    step.has_children =
        !listed.is_empty() || deferred.as_ref().is_some_and(|it| !it.tiles.is_empty());
    step.holds_tiles = in_content.is_some();
    let step = Arc::new(step);
    let mut families = vec![(listed, step.listed_in.clone(), step.is_repeat)];
    for Listing { resource, target, tiles } in in_content.into_iter().chain(deferred) {
        let is_repeat = target.is_some_and(|it| !repeats.targets.insert(it)) || step.is_repeat;
        families.push((tiles, Some(resource), is_repeat));
    }
    let mut index = 0;
    for (tiles, listed_in, is_repeat) in families {
        if !repeats.admit(tiles.len(), is_repeat) {
            problems.extend(repeats.refusal(listed_in.as_deref().unwrap_or_default()));
            continue;
        }
        for tile in tiles {
            let (parent, listed_in) = (Some(Arc::clone(&step)), listed_in.clone());
            let depth = step.depth + 1;
            found.push(Step { parent, index, listed_in, depth, is_repeat, ..Step::new(tile) });
            index += 1;
        }
    }
    Visit { step, value, problems, pending: 0 }
}

/// Forty files that each name the next one twice make a trillion tiles, with no cycle among them.
#[derive(Default)]
struct Repeats {
    targets: Recent,
    fresh: usize,
    repeated: usize,
    has_refused: bool,
}

impl Repeats {
    fn admit(&mut self, tiles: usize, are_repeats: bool) -> bool {
        *(if are_repeats { &mut self.repeated } else { &mut self.fresh }) += tiles;
        !are_repeats || tiles == 0 || self.repeated <= REPEATED_TILES.max(self.fresh)
    }

    /// One stands for all.
    fn refusal(&mut self, resource: &str) -> Option<Problem> {
        if std::mem::replace(&mut self.has_refused, true) {
            return None;
        }
        let message = format!(
            "references to files that are in the tree already, such as this one, multiply it past \
             the limit of {} repeated tiles; further repeats are left out",
            REPEATED_TILES
        );
        Some(Problem::error(Code::TooLarge, message).within(resource))
    }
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

#[cfg(test)]
mod tests {
    use super::super::survey;
    use super::super::testing::{cube, made};
    use super::*;
    use crate::scene::Content;

    /// A tile whose content is a tree of two more like it, `levels` times over.
    fn doubling(levels: usize) -> Tile {
        let inner = move || {
            let children = Children::Listed(vec![doubling(levels - 1); 2]);
            Ok(Content { tiles: vec![Tile { children, ..cube(1.0) }], ..Content::default() })
        };
        Tile { content: (levels > 0).then(|| made(&format!("{levels}.json"), inner)), ..cube(1.0) }
    }

    #[test]
    fn shared_trees_are_walked_each_time_until_they_pass_the_limit() {
        let small = survey(doubling(5), |_, _| {});
        assert_eq!((small.tiles, small.problems.len()), (94, 0));

        let endless = survey(doubling(60), |_, _| {});
        let codes: Vec<_> = endless.problems.iter().map(|problem| problem.code).collect();
        assert_eq!(codes, [Code::TooLarge]);
        assert!(endless.tiles < REPEATED_TILES as u64 + 1000, "{}", endless.tiles);
    }
}
