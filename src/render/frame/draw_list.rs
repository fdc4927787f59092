//! The draw calls of one view in one phase, in runs that need the same state.

use std::ops::Range;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::call_cache::CachedCall;
use super::{FrameBuilder, Layer, Order, Tile, View};
use crate::render::content::{Batch, Call, Roles};
use crate::render::memory::address;

/// Up to this many calls take too little time to be worth reordering, or drawing indirectly.
const FEW_CALLS: usize = 256;
/// Tiles that take about as long to go through as one takes to come from memory.
const LOOK_AHEAD: usize = 8;

pub struct DrawList<'a> {
    pub(super) runs: Vec<Run<'a>>,
    /// It has enough calls to be worth indirect commands.
    pub(super) is_long: bool,
}

/// Calls of one batch, in one layer, whose style tables are in one page.
pub(super) struct Run<'a> {
    pub batch: &'a Batch,
    /// That of the first call.
    pub tile: Tile<'a>,
    /// That of its layer.
    pub shift: DVec3,
    /// Its commands, among the frame's arguments.
    pub words: Range<usize>,
    is_indexed: bool,
    key: Key,
}

impl Run<'_> {
    /// The size of the arguments of an indirect call.
    pub fn words_per_command(&self) -> usize {
        if self.is_indexed { 5 } else { 4 }
    }
}

/// What calls must agree in to share a run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    batch: usize,
    /// The page of the style table, the layer and the rank, in one word for a quick hash.
    state: u64,
}

impl Key {
    /// All of the state but the rank.
    #[inline]
    fn state_of(tile: &Tile) -> u64 {
        let untabled = if tile.tint.is_some() { u32::MAX } else { 0 };
        let page = tile.paint.map_or(untabled, |paint| paint.summary.page);
        u64::from(page) << 32 | u64::from(tile.layer) << 16
    }

    fn rank(self) -> u16 {
        self.state as u16
    }
}

impl<'a> DrawList<'a> {
    /// The calls of a view that have all the roles `with` and none `without`, in the layers that
    /// `takes` picks. `None` if there are none. The view must have been placed in the frame.
    pub fn of(
        frame: &mut FrameBuilder,
        view: &View<'a>,
        (with, without): (Roles, Roles),
        takes: impl Fn(&Layer) -> bool,
    ) -> Option<Self> {
        let cache = &frame.calls;
        let count = view.tiles.iter().map(|tile| tile.calls.count()).sum();
        let mut builder = DrawListBuilder::new(count, cache.group_count(), view.order);
        for (place, tile) in view.tiles.iter().enumerate() {
            view.tiles.get(place + LOOK_AHEAD).into_iter().for_each(|later| cache.prefetch(later));
            let layer = &view.layers[tile.layer as usize];
            let change = tile.role_change(layer);
            if !change.apply(tile.calls.roles).contains(with) || !takes(layer) {
                continue;
            }
            let (range, state) = (cache.range_of(tile), Key::state_of(tile));
            for (index, call) in cache.calls[range.clone()].iter().enumerate() {
                let has_yielded =
                    call.roles.contains(Roles::YIELDS) && tile.has_yielded(index, layer);
                if change.apply(call.roles).matches(with, without) && !has_yielded {
                    let run = builder.run_for(tile, index, call, state);
                    builder.calls.push((run, (range.start + index) as u32));
                }
            }
        }
        builder.finish(frame, view)
    }
}

struct DrawListBuilder<'a> {
    /// Until the end, `words` runs from 0 to the number of calls.
    runs: Vec<Run<'a>>,
    /// The index of each call's run, and of the call in the cache.
    calls: Vec<(u32, u32)>,
    /// With this, a call joins any run of its key, and without it only the last.
    run_by_key: Option<FxHashMap<Key, u32>>,
    /// By group, the state and the run of its latest call. Spares nearly every look in the map.
    latest: Vec<Option<(u64, u32)>>,
}

impl<'a> DrawListBuilder<'a> {
    /// For at most so many calls.
    fn new(calls: usize, groups: usize, order: Order) -> Self {
        let may_reorder = order == Order::Quickest && calls > FEW_CALLS;
        let run_by_key = may_reorder.then(FxHashMap::default);
        let latest = vec![None; if may_reorder { groups } else { 0 }];
        Self { runs: Vec::new(), calls: Vec::with_capacity(calls), run_by_key, latest }
    }

    /// Counts a call into its run. `index` is that of the call in its tile.
    #[inline(always)]
    fn run_for(&mut self, tile: &Tile<'a>, index: usize, call: &CachedCall, state: u64) -> u32 {
        let run = match self.latest.get(call.group as usize) {
            Some(&Some((latest_state, run))) if latest_state == state => run,
            _ => {
                let run = self.find_or_start_run(tile, &tile.calls.list[index], state);
                if let Some(latest) = self.latest.get_mut(call.group as usize) {
                    *latest = Some((state, run));
                }
                run
            }
        };
        self.runs[run as usize].words.end += 1;
        run
    }

    #[inline(never)]
    fn find_or_start_run(&mut self, tile: &Tile<'a>, call: &'a Call, state: u64) -> u32 {
        let rank = if self.run_by_key.is_some() { call.rank } else { 0 };
        let key = Key { batch: address(&call.batch), state: state | u64::from(rank) };
        let found = match &self.run_by_key {
            Some(by_key) => by_key.get(&key).copied(),
            None => {
                self.runs.last().filter(|last| last.key == key).map(|_| self.runs.len() as u32 - 1)
            }
        };
        found.unwrap_or_else(|| self.start_run(tile, &call.batch, key))
    }

    fn start_run(&mut self, tile: &Tile<'a>, batch: &'a Batch, key: Key) -> u32 {
        let run = self.runs.len() as u32;
        let is_indexed = batch.index_format.is_some();
        self.runs.push(Run {
            batch,
            tile: *tile,
            shift: DVec3::ZERO,
            words: 0..0,
            is_indexed,
            key,
        });
        self.run_by_key.as_mut().map(|by_key| by_key.insert(key, run));
        run
    }

    /// Adds the commands to the frame's arguments, each run's side by side.
    fn finish(mut self, frame: &mut FrameBuilder, view: &View<'a>) -> Option<DrawList<'a>> {
        let mut start = frame.arguments.len();
        for run in &mut self.runs {
            let calls = std::mem::replace(&mut run.words, start..start).end;
            run.shift = view.layers[run.tile.layer as usize].shift;
            start += calls * run.words_per_command();
        }
        frame.arguments.resize(start, 0);
        for &(run, call) in &self.calls {
            let (run, it) =
                (&mut self.runs[run as usize], frame.calls.calls[call as usize].command);
            let next = &mut frame.arguments[run.words.end..];
            if run.is_indexed {
                let all = [
                    it.elements,
                    it.instances,
                    it.first_element,
                    it.first_vertex,
                    it.first_instance,
                ];
                next[..5].copy_from_slice(&all);
            } else {
                next[..4].copy_from_slice(&[
                    it.elements,
                    it.instances,
                    it.first_element,
                    it.first_instance,
                ]);
            }
            run.words.end += run.words_per_command();
        }
        if self.run_by_key.is_some() {
            // Runs of equal rank stay nearest first. Those that can never merge go by their pages,
            // which saves binding them again.
            self.runs.sort_by_cached_key(|Run { batch, key, .. }| {
                (key.rank(), batch.origin.map(|_| batch.vertices.id))
            });
        }
        let is_long = self.calls.len() > FEW_CALLS;
        frame.has_long_list |= is_long;
        (!self.runs.is_empty()).then_some(DrawList { runs: self.runs, is_long })
    }
}
