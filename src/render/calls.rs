//! Orders the draw calls of a pass, and records them with as few changes of state as that allows.

use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;
use wgpu::RenderPass;

use super::content::{GpuInstances, GpuPart};
use super::pipelines::{Pass, Variant};
use super::uniforms::PartConstants;
use super::{Drawn, LookTable, Order, Renderer, Shot};
use crate::scene::Topology;

/// Up to this many calls take too little time to be worth reordering.
const FEW: usize = 256;

pub struct Call<'a> {
    pub part: &'a GpuPart,
    table: Option<&'a LookTable>,
    /// Among the parts of its content.
    index: u16,
    state: State,
    // Copied from the part in one tight loop, where cache misses overlap as they cannot between
    // calls into wgpu.
    constants: PartConstants,
    elements: Range<u32>,
}

/// What must be bound, by address or id.
#[derive(Clone, Copy, PartialEq)]
struct State {
    family: usize,
    textures: usize,
    vertices: u32,
    looks: Option<u32>,
    index_format: Option<wgpu::IndexFormat>,
    are_points: bool,
    is_instanced: bool,
}

impl<'a> Call<'a> {
    #[inline]
    pub fn new(drawn: &'a Drawn, index: usize, eye: DVec3) -> Self {
        let part = &drawn.content.parts[index];
        let table = drawn.paint.as_ref().map(|paint| paint.table_for(part));
        let state = State {
            family: Arc::as_ptr(&part.family).addr(),
            textures: Arc::as_ptr(&part.textures).addr(),
            vertices: part.page,
            looks: table.map(LookTable::page),
            index_format: part.index_format,
            are_points: part.topology == Topology::Points,
            is_instanced: part.instances.is_some(),
        };
        Self {
            part,
            table,
            index: index.try_into().unwrap_or(u16::MAX),
            state,
            constants: part.constants.for_call(drawn, table, part.origin + drawn.shift - eye),
            elements: part.elements.clone(),
        }
    }
}

impl State {
    fn hash(self) -> u64 {
        let pages = u64::from(self.vertices) << 32 | u64::from(self.looks.unwrap_or(0));
        let mix = |hash: u64, word: u64| {
            (hash.rotate_left(26) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        [self.family as u64, self.textures as u64, pages].into_iter().fold(0, mix)
    }
}

/// For [`Order::Quickest`], brings together the calls that need the same state. The parts of a
/// content keep their order, which decides between surfaces that coincide, and groups go by their
/// nearest member.
fn ordered<'a, 'b>(calls: &'a [Call<'b>], order: Order) -> Vec<&'a Call<'b>> {
    /// A key is the part's index in 16 bits, a hash of its state, and its place in `calls`.
    const PLACE_BITS: u32 = 24;
    const PLACE: u64 = (1 << PLACE_BITS) - 1;
    if order == Order::Listed || calls.len() <= FEW || calls.len() as u64 > PLACE {
        return calls.iter().collect();
    }
    let key = |(place, call): (u64, &Call)| {
        u64::from(call.index) << 48 | (call.state.hash() >> 16 & !PLACE) | place
    };
    let mut keys: Vec<u64> = (0..).zip(calls).map(key).collect();
    keys.sort_unstable();
    let mut groups: Vec<_> = keys.chunk_by(|a, b| a >> PLACE_BITS == b >> PLACE_BITS).collect();
    groups.sort_unstable_by_key(|group| (group[0] >> 48, group[0] & PLACE));
    groups.into_iter().flatten().map(|key| &calls[(key & PLACE) as usize]).collect()
}

/// Tells whether the state was another.
fn changes<T: PartialEq + Copy>(bound: &mut Option<T>, wanted: T) -> bool {
    bound.replace(wanted) != Some(wanted)
}

impl Renderer {
    pub(super) fn record(&self, pass: &mut RenderPass, kind: Pass, shot: &Shot, calls: &[Call]) {
        if calls.is_empty() {
            return;
        }
        let order = if kind == Pass::Blended { Order::Listed } else { shot.order };
        let cut = shot.look.section.is_some();
        pass.set_bind_group(0, &self.frame_group, &[]);
        let (mut pipeline, mut textures, mut looks) = (None, None, None);
        let (mut vertices, mut indices, mut instances) = (None, None, None);
        for Call { part, table, state, constants, elements, .. } in ordered(calls, order) {
            if changes(&mut pipeline, (state.family, table.is_some())) {
                let variant = Variant { pass: kind, painted: table.is_some(), cut };
                pass.set_pipeline(self.pipelines.get(&part.family, variant));
            }
            if changes(&mut textures, state.textures) {
                pass.set_bind_group(1, &*part.textures, &[]);
            }
            if let Some(table) = table.filter(|_| changes(&mut looks, state.looks)) {
                pass.set_bind_group(2, table.bind_group(), &[]);
            }
            let whole_page = || part.mesh.slot.page.resource.slice(..);
            if changes(&mut vertices, state.vertices) {
                pass.set_vertex_buffer(0, whole_page());
            }
            pass.set_immediates(0, bytemuck::bytes_of(constants));
            if state.are_points {
                pass.draw(0..4, elements.clone());
                continue;
            }
            let mut copies = 0..1;
            if state.is_instanced
                && let Some(GpuInstances { slot, range }) = part.instances.as_deref()
            {
                if changes(&mut instances, slot.page.id) {
                    pass.set_vertex_buffer(1, slot.page.resource.slice(..));
                }
                copies = range.clone();
            }
            let Some(format) = state.index_format else {
                pass.draw(elements.clone(), copies);
                continue;
            };
            if changes(&mut indices, (state.vertices, format)) {
                pass.set_index_buffer(whole_page(), format);
            }
            pass.draw_indexed(elements.clone(), constants.first_vertex as i32, copies);
        }
    }
}
