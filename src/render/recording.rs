//! Records runs of draw calls. Where there are many calls, each run goes as one indirect command.

use wgpu::{BufferUsages, RenderPass};

use super::calls::Run;
use super::content::{Batch, Command};
use super::passes::FEW_CALLS;
use super::pipelines::{Pass, Variant};
use super::seats::{SeatingPlan, Sitting};
use super::shared::address;
use super::{Gpu, Renderer, Shot};

/// Kept from one frame for the next, since fresh memory costs more than filling it.
#[derive(Default)]
pub struct Spares {
    seating: SeatingPlan,
    arguments: Vec<u32>,
    /// Takes the arguments.
    buffer: Option<wgpu::Buffer>,
}

pub struct Recorder<'a> {
    renderer: &'a Renderer,
    shot: &'a Shot<'a>,
    spares: Spares,
    is_indirect: bool,
}

/// What a pass has bound, by address or id.
#[derive(Default)]
struct Bound {
    pipeline: Option<(usize, bool)>,
    textures: Option<usize>,
    looks: Option<u32>,
    vertices: Option<u32>,
    indices: Option<(u32, wgpu::IndexFormat)>,
    instances: Option<u32>,
}

/// Tells whether the state was another.
fn changes<T: PartialEq + Copy>(bound: &mut Option<T>, wanted: T) -> bool {
    bound.replace(wanted) != Some(wanted)
}

impl<'a> Recorder<'a> {
    /// At most `calls` may be recorded.
    pub fn new(renderer: &'a Renderer, shot: &'a Shot, mut spares: Spares, calls: usize) -> Self {
        let gpu = &renderer.gpu;
        let sittings = shot.drawn.iter().filter_map(Sitting::of);
        let sittings = sittings.chain(shot.crowd.sittings.iter().copied());
        spares.seating.write(gpu, &renderer.pipelines.layouts, sittings);
        spares.arguments.clear();
        let is_indirect = calls > FEW_CALLS && gpu.has_multi_draw;
        let bytes = (calls * size_of::<Command>()) as u64;
        if is_indirect && spares.buffer.as_ref().is_none_or(|buffer| buffer.size() < bytes) {
            spares.buffer = Some(argument_buffer(gpu, bytes.next_power_of_two()));
        }
        Self { renderer, shot, spares, is_indirect }
    }

    /// Must come before the passes are submitted.
    pub fn finish(self) -> Spares {
        let Spares { arguments, buffer, .. } = &self.spares;
        if let Some(buffer) = buffer.as_ref().filter(|_| !arguments.is_empty()) {
            self.renderer.gpu.queue.write_buffer(buffer, 0, bytemuck::cast_slice(arguments));
        }
        self.spares
    }

    pub fn record<'r>(
        &mut self,
        pass: &mut RenderPass,
        kind: Pass,
        runs: impl Iterator<Item = Run<'r>>,
    ) {
        let mut bound = Bound::default();
        for run in runs {
            let Run { batch, drawn, commands } = run;
            self.bind(pass, kind, &run, &mut bound);
            let origin = batch.origin + drawn.shift - self.shot.camera.eye;
            let constants = batch.constants.for_run(drawn, run.table(), origin);
            pass.set_immediates(0, bytemuck::bytes_of(&constants));
            if self.is_indirect && batch.may_be_indirect && commands.len() > 1 {
                self.draw_together(pass, batch, commands);
            } else {
                commands.iter().for_each(|command| draw(pass, batch, command));
            }
        }
    }

    fn bind(&self, pass: &mut RenderPass, kind: Pass, run: &Run, bound: &mut Bound) {
        let (batch, table) = (run.batch, run.table());
        if bound.pipeline.is_none() {
            pass.set_bind_group(0, &self.renderer.frame_group, &[]);
        }
        if changes(&mut bound.pipeline, (address(&batch.family), table.is_some())) {
            let cut = self.shot.look.section.is_some();
            let variant = Variant { pass: kind, painted: table.is_some(), cut };
            pass.set_pipeline(self.renderer.pipelines.get(&batch.family, variant));
        }
        if changes(&mut bound.textures, address(&batch.textures)) {
            pass.set_bind_group(1, &*batch.textures, &[]);
        }
        if table.is_some() && bound.looks.is_none() {
            pass.set_bind_group(2, self.spares.seating.bind_group(), &[]);
        }
        if let Some(table) = table.filter(|table| changes(&mut bound.looks, table.page())) {
            pass.set_bind_group(3, table.bind_group(), &[]);
        }
        let vertices = &batch.vertices;
        if changes(&mut bound.vertices, vertices.id) {
            pass.set_vertex_buffer(0, vertices.resource.slice(..));
        }
        if let Some(format) = batch.index_format
            && changes(&mut bound.indices, (vertices.id, format))
        {
            pass.set_index_buffer(vertices.resource.slice(..), format);
        }
        if let Some(instances) = &batch.instances
            && changes(&mut bound.instances, instances.id)
        {
            pass.set_vertex_buffer(1, instances.resource.slice(..));
        }
    }

    fn draw_together(&mut self, pass: &mut RenderPass, batch: &Batch, commands: &[Command]) {
        let Spares { arguments, buffer: Some(buffer), .. } = &mut self.spares else { return };
        let (offset, count) = (size_of_val(&arguments[..]) as u64, commands.len() as u32);
        if batch.index_format.is_some() {
            arguments.extend_from_slice(bytemuck::cast_slice(commands));
            return pass.multi_draw_indexed_indirect(buffer, offset, count);
        }
        for it in commands {
            arguments.extend([it.elements, it.instances, it.first_element, it.first_instance]);
        }
        pass.multi_draw_indirect(buffer, offset, count);
    }
}

fn draw(pass: &mut RenderPass, batch: &Batch, command: &Command) {
    let elements = command.first_element..command.first_element + command.elements;
    let instances = command.first_instance..command.first_instance + command.instances;
    match batch.index_format {
        Some(_) => pass.draw_indexed(elements, command.first_vertex as i32, instances),
        None => pass.draw(elements, instances),
    }
}

fn argument_buffer(gpu: &Gpu, size: u64) -> wgpu::Buffer {
    gpu.device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("draw calls"),
        size,
        usage: BufferUsages::INDIRECT | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    })
}
