//! Indexes a zip's directory, a large one in stretches on all cores.

use std::thread;

use rawzip::ReaderAt;

use super::directory::{Outline, for_each_file};
use super::index::{self, Index, Shard};
use super::records::{Directory, FIXED_BYTES};
use crate::scene::Result;

/// A shorter stretch of the directory is not worth a thread.
const SHORTEST_STRETCH: u64 = 2 << 20;
const MOST_STRETCHES: usize = 8;

pub struct Survey {
    pub index: Index,
    pub outline: Outline,
}

/// What a thread made of its stretch.
struct Stretch {
    shard: Shard,
    outline: Outline,
    /// Where the record after its last one starts, if there is one.
    next: Option<u64>,
}

/// How many stretches are worth reading at once.
pub fn stretches_for(directory: Directory) -> usize {
    let worthwhile = directory.end.saturating_sub(directory.start) / SHORTEST_STRETCH;
    let cores = || thread::available_parallelism().map_or(1, usize::from).min(MOST_STRETCHES);
    if worthwhile < 2 { 1 } else { cores().min(worthwhile as usize) }
}

impl Survey {
    pub fn of<R: ReaderAt + Sync>(file: &R, directory: Directory, count: usize) -> Result<Self> {
        let stretches = match in_parallel(file, directory, count) {
            Some(stretches) => stretches,
            None => vec![stretch(file, directory, directory.start, directory.end)?],
        };
        let (mut shards, mut outline) = (Vec::new(), Outline::new());
        for stretch in stretches {
            shards.push(stretch.shard);
            outline.merge(stretch.outline);
        }
        Ok(Self { index: Index::new(shards), outline })
    }
}

/// Each stretch but the first starts at a guess, which is right if the one before it ends there.
/// `None` if anything is amiss, which one pass from the start then gets past or explains.
fn in_parallel<R: ReaderAt + Sync>(
    file: &R,
    directory: Directory,
    count: usize,
) -> Option<Vec<Stretch>> {
    let step = directory.end.saturating_sub(directory.start) / count as u64;
    let guess = |index| directory.likely_record(file, directory.start + index as u64 * step);
    let starts: Vec<u64> = (1..count).map(guess).collect::<Option<_>>()?;
    let first_limit = *starts.first()?;
    let limits = starts[1..].iter().copied().chain([directory.end]);
    let stretches = thread::scope(|scope| {
        let spawn = |(&start, limit)| {
            let read = move || stretch(file, directory, start, limit).ok();
            thread::Builder::new().spawn_scoped(scope, read).ok()
        };
        let threads: Vec<_> = starts.iter().zip(limits).map(spawn).collect();
        let first = stretch(file, directory, directory.start, first_limit).ok();
        let others = threads.into_iter().map(|thread| thread?.join().ok()?);
        [first].into_iter().chain(others).collect::<Option<Vec<_>>>()
    })?;
    let do_meet = stretches.iter().zip(&starts).all(|(before, &start)| before.next == Some(start));
    do_meet.then_some(stretches)
}

fn stretch(file: &impl ReaderAt, directory: Directory, start: u64, limit: u64) -> Result<Stretch> {
    let most_files = limit.saturating_sub(start) as usize / FIXED_BYTES;
    let (mut index, mut outline) = (index::Builder::expecting(most_files), Outline::new());
    let next = for_each_file(file, directory, start..limit, |name, record| {
        index.add(name, record);
        outline.add(name);
    })?;
    Ok(Stretch { shard: index.finish(), outline, next })
}
