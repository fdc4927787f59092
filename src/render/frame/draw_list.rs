//! The draw calls of one view in one phase, in runs that need the same state.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Frame, Layer, Order, Tile, View};
use crate::render::content::{Batch, Call, Command, Roles};
use crate::render::memory::address;
use crate::scene::prefetch;

/// Up to this many calls take too little time to be worth reordering, or drawing indirectly.
const FEW_CALLS: usize = 256;
/// Tiles that take about as long to go through as one takes to come from memory.
const LOOK_AHEAD: usize = 8;

pub struct DrawList<'a> {
    pub(super) runs: Vec<Run<'a>>,
    pub(super) layers: &'a [Layer],
    /// It has enough calls to be worth indirect commands.
    pub(super) is_long: bool,
}

/// Calls of one batch, in one layer, whose style tables are in one page.
pub(super) struct Run<'a> {
    pub batch: &'a Batch,
    /// That of the first call.
    pub tile: &'a Tile<'a>,
    /// Its commands, among the frame's arguments.
    pub words: Range<usize>,
    key: Key,
}

/// What calls must agree in to share a run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    batch: usize,
    /// The page of the style table, the layer and the rank, in one word for a quick hash.
    state: u64,
}

impl Key {
    #[inline]
    fn of(tile: &Tile, call: &Call, rank: u16) -> Self {
        let page =
            tile.paint.map_or(if tile.tint.is_some() { u32::MAX } else { 0 }, |it| it.summary.page);
        let state = u64::from(page) << 32 | u64::from(tile.layer) << 16 | u64::from(rank);
        Self { batch: address(&call.batch), state }
    }

    fn rank(self) -> u16 {
        self.state as u16
    }
}

impl<'a> DrawList<'a> {
    /// The calls of some of a view's tiles that have all the roles `with` and none `without`.
    /// `None` if there are none.
    pub fn of(
        frame: &mut Frame,
        view: &'a View<'a>,
        tiles: impl Iterator<Item = &'a Tile<'a>>,
        with: Roles,
        without: Roles,
    ) -> Option<Self> {
        let layer_of = |tile: &Tile| &view.layers[tile.layer as usize];
        let tiles: Vec<_> = tiles
            .filter(|tile| tile.roles(tile.calls.roles, layer_of(tile)).contains(with))
            .collect();
        let most = tiles.iter().map(|tile| tile.calls.count()).sum();
        let mut builder = DrawListBuilder::new(most, view.order);
        for (index, tile) in tiles.iter().enumerate() {
            if let Some(later) = tiles.get(index + LOOK_AHEAD) {
                later.calls.list.iter().step_by(2).take(4).for_each(prefetch);
            }
            let layer = layer_of(tile);
            for (_, call) in tile.shown_calls(layer) {
                if tile.roles(call.roles, layer).matches(with, without) {
                    builder.add(tile, call);
                }
            }
        }
        builder.finish(frame, view)
    }
}

pub struct DrawListBuilder<'a> {
    /// Until the end, the `words` of each run from 0 to the number of its calls.
    runs: Vec<Run<'a>>,
    /// Each with the index of its run.
    commands: Vec<(u32, Command)>,
    /// With this, a call joins any run of its key, and without it only the last.
    run_by_key: Option<FxHashMap<Key, u32>>,
}

impl<'a> DrawListBuilder<'a> {
    /// For about so many calls.
    pub fn new(calls: usize, order: Order) -> Self {
        let may_reorder = order == Order::Quickest && calls > FEW_CALLS;
        let run_by_key = may_reorder.then(FxHashMap::default);
        Self { runs: Vec::new(), commands: Vec::with_capacity(calls), run_by_key }
    }

    #[inline]
    pub fn add(&mut self, tile: &'a Tile<'a>, call: &'a Call) {
        let key = Key::of(tile, call, if self.run_by_key.is_some() { call.rank } else { 0 });
        let new = self.runs.len() as u32;
        let joined = match &mut self.run_by_key {
            Some(by_key) => *by_key.entry(key).or_insert(new),
            None => new - u32::from(self.runs.last().is_some_and(|last| last.key == key)),
        };
        if joined == new {
            self.runs.push(Run { batch: &call.batch, tile, words: 0..0, key });
        }
        self.runs[joined as usize].words.end += 1;
        self.commands.push((joined, call.command));
    }

    /// Adds the commands to the frame's arguments, each run's side by side.
    pub fn finish(mut self, frame: &mut Frame, view: &'a View<'a>) -> Option<DrawList<'a>> {
        let mut start = frame.arguments.len();
        for run in &mut self.runs {
            let calls = std::mem::replace(&mut run.words, start..start).end;
            start += calls * words_per_command(run.batch);
        }
        frame.arguments.resize(start, 0);
        for &(run, it) in &self.commands {
            let Run { batch, words, .. } = &mut self.runs[run as usize];
            let next = &mut frame.arguments[words.end..];
            if batch.index_format.is_some() {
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
            words.end += words_per_command(batch);
        }
        if self.run_by_key.is_some() {
            // Runs of equal rank stay nearest first. Those that can never merge go by their pages,
            // which saves binding them again.
            self.runs.sort_by_cached_key(|Run { batch, key, .. }| {
                (key.rank(), batch.origin.map(|_| batch.vertices.id))
            });
        }
        let is_long = self.commands.len() > FEW_CALLS;
        frame.has_long_list |= is_long;
        (!self.runs.is_empty()).then_some(DrawList {
            runs: self.runs,
            layers: &view.layers,
            is_long,
        })
    }
}

/// The size of the arguments of an indirect call.
pub(super) fn words_per_command(batch: &Batch) -> usize {
    if batch.index_format.is_some() { 5 } else { 4 }
}
