//! The draw calls of a pass, in runs that need the same state.

use std::ops::Range;

use bytemuck::Zeroable;
use rustc_hash::FxHashMap;

use super::content::{Batch, Command, GpuPart};
use super::shared::address;
use super::{Drawn, LookTable, Mixing};
use crate::scene::Topology;

pub struct Runs<'a> {
    runs: Vec<Gathered<'a>>,
    commands: Vec<Command>,
}

impl Runs<'_> {
    pub fn call_count(&self) -> usize {
        self.commands.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = Run<'_>> {
        self.runs.iter().map(|Gathered { batch, drawn, commands, .. }| Run {
            batch,
            drawn,
            commands: &self.commands[commands.clone()],
        })
    }
}

pub struct Run<'a> {
    pub batch: &'a Batch,
    /// The first of those that it draws from. The others have the same [`Manner`].
    pub drawn: &'a Drawn<'a>,
    pub commands: &'a [Command],
}

impl Run<'_> {
    pub fn table(&self) -> Option<&LookTable> {
        self.drawn.table_for(self.batch)
    }
}

/// A run whose commands lie elsewhere.
struct Gathered<'a> {
    batch: &'a Batch,
    drawn: &'a Drawn<'a>,
    commands: Range<usize>,
    state: State,
}

/// What calls must agree in to share a run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct State {
    batch: usize,
    manner: u32,
    /// Lower ranks are drawn first.
    pub rank: u32,
}

impl State {
    /// `index` is that of the part in its content.
    #[inline]
    pub fn of(part: &GpuPart, index: usize, manner: u32) -> Self {
        // The order of a content's parts decides between surfaces that coincide.
        let rank = if part.is_instanced { u32::MAX } else { index as u32 };
        Self { batch: address(&part.batch), manner, rank }
    }
}

/// The places of the distances, least first. Ties keep their order, so that a picture does not
/// depend on timing.
pub fn nearest_first(distances: impl Iterator<Item = f32>) -> impl Iterator<Item = usize> {
    // Distances are never negative, so their bits sort as they do.
    let key = |(distance, place): (f32, u64)| u64::from(distance.to_bits()) << 32 | place;
    let mut keys: Vec<u64> = distances.zip(0..).map(key).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| key as u32 as usize)
}

/// What contents must agree in to share a run.
#[derive(PartialEq, Eq, Hash)]
struct Manner {
    shift: [u64; 3],
    opacity: u32,
    tint: [u8; 4],
    /// The pages of its looks, how they mix, and the highlighted feature.
    paint: Option<([u32; 2], Mixing, u32)>,
}

/// Numbers manners in the order they are met.
#[derive(Default)]
pub struct Manners(FxHashMap<Manner, u32>);

impl Manners {
    #[inline]
    pub fn number_of(&mut self, drawn: &Drawn) -> u32 {
        let manner = Manner {
            shift: drawn.shift.to_array().map(f64::to_bits),
            opacity: drawn.opacity.to_bits(),
            tint: drawn.tint,
            paint: drawn.paint.map(|paint| {
                let tables = paint.tables();
                (tables.map(LookTable::page), tables[0].mixing, paint.highlighted)
            }),
        };
        let next = self.0.len() as u32;
        *self.0.entry(manner).or_insert(next)
    }
}

pub struct Calls<'a> {
    /// Until the end, their ranges all start at 0.
    runs: Vec<Gathered<'a>>,
    /// Each with the index of its run.
    commands: Vec<(u32, Command)>,
    /// With this, a call joins any run of its state, and without it only the last.
    run_by_state: Option<FxHashMap<State, usize>>,
}

impl<'a> Calls<'a> {
    pub fn new(may_reorder: bool) -> Self {
        Self {
            runs: Vec::new(),
            commands: Vec::new(),
            run_by_state: may_reorder.then(FxHashMap::default),
        }
    }

    pub fn reserve(&mut self, calls: usize) {
        self.commands.reserve(calls);
    }

    /// `index` is that of the part in its content. Calls share a run only if their `manner` is equal.
    #[inline]
    pub fn add(&mut self, drawn: &'a Drawn, manner: u32, index: usize, part: &'a GpuPart) {
        let mut state = State::of(part, index, manner);
        let new = self.runs.len();
        let joined = match &mut self.run_by_state {
            Some(by_state) => *by_state.entry(state).or_insert(new),
            None => {
                state.rank = 0;
                new - usize::from(self.runs.last().is_some_and(|last| last.state == state))
            }
        };
        if joined == new {
            self.runs.push(Gathered { batch: &part.batch, drawn, commands: 0..0, state });
        }
        self.runs[joined].commands.end += 1;
        self.commands.push((joined as u32, part.command));
    }

    /// Runs of equal rank go by their nearest member, but points by their pages.
    pub fn into_runs(mut self) -> Runs<'a> {
        let mut start = 0;
        for run in &mut self.runs {
            let count = std::mem::replace(&mut run.commands, start..start).end;
            start += count;
        }
        let mut commands = vec![Command::zeroed(); start];
        for (run, command) in self.commands {
            let end = &mut self.runs[run as usize].commands.end;
            commands[*end] = command;
            *end += 1;
        }
        if self.run_by_state.is_some() {
            self.runs.sort_by_cached_key(|Gathered { batch, state, .. }| {
                (state.rank, (batch.topology == Topology::Points).then(|| batch.vertices.id))
            });
        }
        Runs { runs: self.runs, commands }
    }
}
