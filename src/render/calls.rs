//! A frame's draw calls: what each needs bound, and an order in which that seldom changes.

use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::constants::{Finish, Placement};
use super::content::GpuPart;
use super::{Drawn, LookTable};

pub struct Call<'a> {
    pub drawn: &'a Drawn<'a>,
    pub part: &'a GpuPart,
    /// Calls with the same number need the same [`State`]. Numbers are given as states are met.
    pub state: u32,
    /// Which of the frame's placements is its own.
    pub placement: u32,
    // Copied, so that drawing many at once need not visit their parts again.
    pub elements: Range<u32>,
    pub first_vertex: u32,
    /// Among the parts of its content.
    index: u16,
}

impl Call<'_> {
    pub fn table(&self) -> Option<&LookTable> {
        self.drawn.table_for(self.part)
    }
}

/// What must be bound, by address or id.
#[derive(PartialEq, Eq, Hash)]
struct State {
    family: usize,
    textures: usize,
    vertices: u32,
    looks: Option<u32>,
    index_format: Option<wgpu::IndexFormat>,
    /// For parts that can be drawn together. The others each bring their own.
    finish: Option<[u32; 12]>,
}

/// Kept from one frame for the next, since fresh memory costs more than filling it.
#[derive(Default)]
pub struct Spares {
    pub placements: Vec<Placement>,
    pub buffer: Option<wgpu::Buffer>,
}

/// Makes calls, and gathers their placements.
pub struct Calls {
    eye: DVec3,
    states: FxHashMap<State, u32>,
    pub filled: Spares,
}

impl Calls {
    pub fn new(eye: DVec3, mut spares: Spares) -> Self {
        spares.placements.clear();
        Self { eye, states: FxHashMap::default(), filled: spares }
    }

    #[inline]
    pub fn add<'a>(&mut self, drawn: &'a Drawn, index: usize) -> Call<'a> {
        let part = &drawn.parts.0[index];
        let table = drawn.table_for(part);
        let state = State {
            family: Arc::as_ptr(&part.family).addr(),
            textures: Arc::as_ptr(&part.textures).addr(),
            vertices: part.page,
            looks: table.map(LookTable::page),
            index_format: part.index_format,
            finish: part.can_join.then(|| bytemuck::cast(Finish::shared(part, drawn, table))),
        };
        let next_state = self.states.len() as u32;
        let placements = &mut self.filled.placements;
        let placement = placements.len() as u32;
        placements.push(part.placement.seen(drawn, table, part.origin + drawn.shift - self.eye));
        Call {
            drawn,
            part,
            state: *self.states.entry(state).or_insert(next_state),
            placement,
            elements: part.elements.clone(),
            first_vertex: part.first_vertex,
            index: index.try_into().unwrap_or(u16::MAX),
        }
    }
}

/// Brings together the calls that need the same state. The parts of a content keep their order,
/// which decides between surfaces that coincide, and groups go by their nearest member.
pub fn grouped<'a, 'b>(calls: &'a [Call<'b>]) -> Vec<&'a Call<'b>> {
    /// A key is the part's index in 16 bits, then its state and its place in `calls`.
    const BITS: u32 = 24;
    const PLACE: u64 = (1 << BITS) - 1;
    if calls.len() as u64 > PLACE {
        return calls.iter().collect();
    }
    let key = |(place, call): (u64, &Call)| {
        (u64::from(call.index) << BITS | u64::from(call.state) & PLACE) << BITS | place
    };
    let mut keys: Vec<u64> = (0..).zip(calls).map(key).collect();
    keys.sort_unstable();
    keys.into_iter().map(|key| &calls[(key & PLACE) as usize]).collect()
}
