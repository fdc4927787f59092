//! Orders the draw calls of a pass, and records them with as few changes of state as that allows.

use std::ptr;
use std::sync::Arc;

use wgpu::RenderPass;

use super::content::GpuPart;
use super::pipelines::Pass;
use super::{Drawn, Paint, Renderer, Shot};
use crate::scene::Topology;

/// Up to this many calls take too little time to be worth reordering.
const FEW: usize = 256;

#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub drawn: &'a Drawn<'a>,
    pub part: &'a GpuPart,
    /// Among the parts of its content.
    pub index: usize,
}

impl Call<'_> {
    /// Equal for calls that need the same state, and seldom for others.
    fn state_hash(&self) -> u32 {
        let Self { drawn, part, .. } = self;
        let paint = drawn.paint.as_ref().map_or(0, Paint::page);
        let state = [
            Arc::as_ptr(&part.family).addr() as u64,
            Arc::as_ptr(&part.textures).addr() as u64,
            u64::from(part.page) << 32 | u64::from(paint),
        ];
        let mix =
            |hash: u64, word: u64| (hash.rotate_left(26) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (state.into_iter().fold(0, mix) >> 32) as u32
    }
}

/// Brings together the calls that need the same state. The parts of a content keep their order,
/// which decides between surfaces that coincide, and groups go by their nearest member.
pub fn group_by_state(calls: &mut Vec<Call>) {
    if calls.len() <= FEW {
        return;
    }
    let key = |(rank, call): (usize, &Call)| (call.index as u32, call.state_hash(), rank as u32);
    let mut keys: Vec<_> = calls.iter().enumerate().map(key).collect();
    keys.sort_by_key(|&(index, state, _)| u64::from(index) << 32 | u64::from(state));
    let mut groups: Vec<_> = keys.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).collect();
    groups.sort_unstable_by_key(|group| (group[0].0, group[0].2));
    *calls = groups.into_iter().flatten().map(|&(.., rank)| calls[rank as usize]).collect();
}

/// Tells whether the state was another.
fn changes<T: PartialEq + Copy>(bound: &mut Option<T>, wanted: T) -> bool {
    bound.replace(wanted) != Some(wanted)
}

impl Renderer {
    pub(super) fn record(&self, pass: &mut RenderPass, kind: Pass, shot: &Shot, calls: &[Call]) {
        pass.set_bind_group(0, &self.frame_group, &[]);
        let (mut pipeline, mut textures, mut looks) = (None, None, None);
        let (mut vertices, mut indices, mut instances) = (None, None, None);
        for &Call { drawn, part, .. } in calls {
            let painted = drawn.paint.is_some();
            if changes(&mut pipeline, (Arc::as_ptr(&part.family), painted)) {
                pass.set_pipeline(self.pipelines.get(&part.family, kind, painted));
            }
            if changes(&mut textures, ptr::from_ref(&*part.textures)) {
                pass.set_bind_group(1, &*part.textures, &[]);
            }
            if let Some(paint) = &drawn.paint
                && changes(&mut looks, paint.page())
            {
                pass.set_bind_group(2, paint.bind_group(), &[]);
            }
            let whole_page = || part.mesh.slot.page.resource.slice(..);
            if changes(&mut vertices, part.page) {
                pass.set_vertex_buffer(0, whole_page());
            }
            let constants = part.constants.for_call(drawn, part.origin - shot.camera.eye);
            pass.set_immediates(0, bytemuck::bytes_of(&constants));
            if part.topology == Topology::Points {
                pass.draw(0..4, part.elements.clone());
                continue;
            }
            let copies = part.instances.as_ref().map_or(0..1, |copies| {
                if changes(&mut instances, copies.slot.page.id) {
                    pass.set_vertex_buffer(1, copies.slot.page.resource.slice(..));
                }
                copies.range.clone()
            });
            let Some(format) = part.index_format else {
                pass.draw(part.elements.clone(), copies);
                continue;
            };
            if changes(&mut indices, (part.page, format)) {
                pass.set_index_buffer(whole_page(), format);
            }
            pass.draw_indexed(part.elements.clone(), constants.first_vertex as i32, copies);
        }
    }
}
