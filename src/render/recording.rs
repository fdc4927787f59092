//! Records draw calls. Where there are many, those that need the same state go as one command.

use wgpu::{BufferUsages, RenderPass};

use super::calls::{self, Call, Calls, Spares};
use super::constants::{Finish, PartConstants, Placement};
use super::content::GpuInstances;
use super::pipelines::{Pass, Variant};
use super::{Gpu, Order, Renderer, Shot};
use crate::scene::Topology;

/// Up to this many calls take too little time to be worth grouping.
const FEW: usize = 256;
/// The arguments of an indirect draw, in words: fewer without indices.
const MOST_ARGUMENTS: usize = 5;

pub struct Recorder<'a> {
    renderer: &'a Renderer,
    shot: &'a Shot<'a>,
    placements: Vec<Placement>,
    arguments: Vec<u32>,
    /// Will hold the placements, and after them the arguments.
    buffer: wgpu::Buffer,
}

/// What a pass has bound, by address or id.
#[derive(Default)]
struct Bound {
    pipeline: Option<(usize, bool)>,
    textures: Option<usize>,
    looks: Option<u32>,
    vertices: Option<u32>,
    indices: Option<(u32, wgpu::IndexFormat)>,
    /// A page of instances, or else the placements.
    instances: Option<Option<u32>>,
}

/// Tells whether the state was another.
fn changes<T: PartialEq + Copy>(bound: &mut Option<T>, wanted: T) -> bool {
    bound.replace(wanted) != Some(wanted)
}

fn address<T>(value: &T) -> usize {
    std::ptr::from_ref(value).addr()
}

impl<'a> Recorder<'a> {
    /// At most `count` calls may be recorded.
    pub fn new(renderer: &'a Renderer, shot: &'a Shot, calls: Calls, count: usize) -> Self {
        let Spares { placements, buffer } = calls.filled;
        let bytes = (size_of_val(&placements[..]) + count * MOST_ARGUMENTS * 4) as u64;
        let buffer = buffer.filter(|buffer| buffer.size() >= bytes);
        let buffer = buffer.unwrap_or_else(|| create_buffer(&renderer.gpu, bytes));
        Self { renderer, shot, placements, arguments: Vec::new(), buffer }
    }

    /// Must come before the passes are submitted.
    pub fn finish(self) -> Spares {
        let Self { renderer, placements, arguments, buffer, .. } = self;
        let [first, second] = [bytemuck::cast_slice(&placements), bytemuck::cast_slice(&arguments)];
        let size = wgpu::BufferSize::new((first.len() + second.len()) as u64);
        let queue = &renderer.gpu.queue;
        if let Some(mut staged) = size.and_then(|size| queue.write_buffer_with(&buffer, 0, size)) {
            staged.slice(..first.len()).copy_from_slice(first);
            staged.slice(first.len()..).copy_from_slice(second);
        }
        Spares { placements, buffer: Some(buffer) }
    }

    pub fn record(&mut self, pass: &mut RenderPass, kind: Pass, calls: &[Call]) {
        if calls.is_empty() {
            return;
        }
        let are_many = calls.len() > FEW;
        let may_group = are_many && kind != Pass::Blended && self.shot.order == Order::Quickest;
        let calls = if may_group { calls::grouped(calls) } else { calls.iter().collect() };
        let may_join = are_many && kind != Pass::Identify && self.renderer.gpu.has_multi_draw;
        pass.set_bind_group(0, &self.renderer.frame_group, &[]);
        let mut bound = Bound::default();
        for run in calls.chunk_by(|a, b| a.state == b.state) {
            self.bind(pass, kind, run[0], &mut bound);
            if may_join && run.len() > 1 && run[0].part.can_join {
                self.set_constants(pass, run[0]);
                self.draw_together(pass, run);
                continue;
            }
            for call in run {
                self.set_constants(pass, call);
                self.draw(pass, call, &mut bound);
            }
        }
    }

    fn bind(&self, pass: &mut RenderPass, kind: Pass, call: &Call, bound: &mut Bound) {
        let (part, table) = (call.part, call.table());
        if changes(&mut bound.pipeline, (address(&*part.family), table.is_some())) {
            let cut = self.shot.look.section.is_some();
            let variant = Variant { pass: kind, painted: table.is_some(), cut };
            pass.set_pipeline(self.renderer.pipelines.get(&part.family, variant));
        }
        if changes(&mut bound.textures, address(&*part.textures)) {
            pass.set_bind_group(1, &*part.textures, &[]);
        }
        if let Some(table) = table.filter(|table| changes(&mut bound.looks, table.page())) {
            pass.set_bind_group(2, table.bind_group(), &[]);
        }
        let whole_page = || part.mesh.slot.page.resource.slice(..);
        if changes(&mut bound.vertices, part.page) {
            pass.set_vertex_buffer(0, whole_page());
        }
        if let Some(format) = part.index_format
            && changes(&mut bound.indices, (part.page, format))
        {
            pass.set_index_buffer(whole_page(), format);
        }
        let is_single = part.instances.is_none() && part.topology != Topology::Points;
        if is_single && changes(&mut bound.instances, None) {
            pass.set_vertex_buffer(1, self.buffer.slice(..));
        }
    }

    fn set_constants(&self, pass: &mut RenderPass, call: &Call) {
        let constants = PartConstants {
            finish: Finish::own(call.part, call.drawn, call.table()),
            placement: self.placements[call.placement as usize],
        };
        pass.set_immediates(0, bytemuck::bytes_of(&constants));
    }

    fn draw(&self, pass: &mut RenderPass, call: &Call, bound: &mut Bound) {
        let (part, elements) = (call.part, call.elements.clone());
        if part.topology == Topology::Points {
            return pass.draw(0..4, elements);
        }
        let mut copies = call.placement..call.placement + 1;
        if let Some(GpuInstances { slot, range }) = part.instances.as_deref() {
            if changes(&mut bound.instances, Some(slot.page.id)) {
                pass.set_vertex_buffer(1, slot.page.resource.slice(..));
            }
            copies = range.clone();
        }
        match part.index_format {
            Some(_) => pass.draw_indexed(elements, call.first_vertex as i32, copies),
            None => pass.draw(elements, copies),
        }
    }

    /// Each call is one instance, and so finds its placement.
    fn draw_together(&mut self, pass: &mut RenderPass, run: &[&Call]) {
        let offset = (size_of_val(&self.placements[..]) + size_of_val(&self.arguments[..])) as u64;
        let is_indexed = run[0].part.index_format.is_some();
        for Call { elements, first_vertex, placement, .. } in run {
            self.arguments.extend([elements.len() as u32, 1, elements.start]);
            self.arguments.extend(is_indexed.then_some(*first_vertex));
            self.arguments.push(*placement);
        }
        if is_indexed {
            pass.multi_draw_indexed_indirect(&self.buffer, offset, run.len() as u32);
        } else {
            pass.multi_draw_indirect(&self.buffer, offset, run.len() as u32);
        }
    }
}

fn create_buffer(gpu: &Gpu, least_bytes: u64) -> wgpu::Buffer {
    let indirect = if gpu.has_multi_draw { BufferUsages::INDIRECT } else { BufferUsages::empty() };
    gpu.device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("calls"),
        size: least_bytes.max(1024).next_power_of_two(),
        usage: BufferUsages::VERTEX | BufferUsages::COPY_DST | indirect,
        mapped_at_creation: false,
    })
}
