//! Puts a phase's commands in a render pass, binding only what changes.

use wgpu::{BindGroup, RenderPass};

use super::draw_list::Run;
use super::{DrawList, Placement};
use crate::render::content::Batch;
use crate::render::gpu::Capabilities;
use crate::render::memory::address;
use crate::render::pipelines::{Geometry, Output, Pipelines, Switches, Usage, Wgsl};

const FULL_SCREEN: Wgsl =
    Wgsl { name: "full screen", pieces: &[include_str!("../../../shaders/full_screen.wgsl")] };

pub struct Recorder<'a, 'pass> {
    pub pass: &'a mut RenderPass<'pass>,
    pipelines: &'a Pipelines,
    usage: Usage,
    view_group: BindGroup,
    arguments: &'a [u32],
    /// Holds the same, if the adapter can draw from it.
    argument_buffer: Option<&'a wgpu::Buffer>,
}

/// What is bound, by address or id.
#[derive(Default)]
struct Bound {
    pipeline: Option<(usize, bool)>,
    layer: Option<u32>,
    bindings: Option<usize>,
    style_page: Option<u32>,
    vertices: Option<u32>,
    indices: Option<(u32, wgpu::IndexFormat)>,
    instances: Option<u32>,
}

/// Tells whether the state was another.
fn changes<T: PartialEq + Copy>(bound: &mut Option<T>, wanted: T) -> bool {
    bound.replace(wanted) != Some(wanted)
}

impl<'a, 'pass> Recorder<'a, 'pass> {
    pub(super) fn new(
        pass: &'a mut RenderPass<'pass>,
        pipelines: &'a Pipelines,
        usage: Usage,
        view_group: BindGroup,
        (arguments, argument_buffer): (&'a [u32], Option<&'a wgpu::Buffer>),
    ) -> Self {
        Self { pass, pipelines, usage, view_group, arguments, argument_buffer }
    }

    /// Readies the pass for geometry that belongs to no content, in the frame's own view.
    pub fn set_pipeline(&mut self, geometry: Geometry, output: &Output) {
        let family = self.pipelines.family(geometry);
        let usage = Usage { switches: Switches::empty(), ..self.usage };
        self.pass.set_pipeline(&self.pipelines.get(&family, output, usage));
        self.pass.set_bind_group(0, &self.view_group, &[0, 0]);
    }

    /// Runs a shader once for each pixel.
    pub fn cover(&mut self, output: &Output) {
        self.set_pipeline(
            Geometry::new(FULL_SCREEN, wgpu::PrimitiveTopology::TriangleList),
            output,
        );
        self.pass.draw(0..3, 0..1);
    }

    /// `placement` is that of the view which the list was made for.
    pub fn draw(&mut self, list: &DrawList, placement: &Placement, output: &Output) {
        if let Some([x, y, width, height]) = placement.viewport {
            self.pass.set_viewport(x, y, width, height, 0.0, 1.0);
        }
        let mut bound = Bound::default();
        for run in &list.runs {
            self.bind_groups(run, placement, output, &mut bound);
            self.bind_buffers(run.batch, &mut bound);
            self.set_immediates(run, run.shift - placement.eye);
            self.draw_run(run, list.is_long);
        }
    }

    fn bind_groups(
        &mut self,
        run: &Run,
        placement: &Placement,
        output: &Output,
        bound: &mut Bound,
    ) {
        let Run { batch, tile, .. } = run;
        if changes(&mut bound.pipeline, (address(&batch.family), tile.is_painted())) {
            let mut usage = self.usage;
            usage.switches.set(Switches::PAINTED, tile.is_painted());
            self.pass.set_pipeline(&self.pipelines.get(&batch.family, output, usage));
        }
        if changes(&mut bound.layer, tile.layer) {
            let layer_offset =
                placement.layer_offset + tile.layer * Capabilities::UNIFORM_ALIGNMENT;
            self.pass.set_bind_group(0, &self.view_group, &[placement.view_offset, layer_offset]);
        }
        if let Some(bindings) = &batch.bindings
            && changes(&mut bound.bindings, address(bindings))
        {
            self.pass.set_bind_group(1, &**bindings, &[]);
        }
        if tile.is_painted()
            && changes(&mut bound.style_page, tile.paint.map_or(0, |it| it.summary.page))
        {
            let group =
                tile.paint.map_or_else(|| self.pipelines.blank_style_page(), |it| it.bind_group());
            self.pass.set_bind_group(2, group, &[]);
        }
    }

    fn bind_buffers(&mut self, batch: &Batch, bound: &mut Bound) {
        let vertices = &batch.vertices;
        if changes(&mut bound.vertices, vertices.id) {
            self.pass.set_vertex_buffer(0, vertices.resource.slice(..));
        }
        if let Some(format) = batch.index_format
            && changes(&mut bound.indices, (vertices.id, format))
        {
            self.pass.set_index_buffer(vertices.resource.slice(..), format);
        }
        if let Some(instances) = &batch.instances
            && changes(&mut bound.instances, instances.id)
        {
            self.pass.set_vertex_buffer(1, instances.resource.slice(..));
        }
    }

    /// `RunData` of `fragment.wgsl`, then the drawable's own data.
    fn set_immediates(&mut self, Run { batch, tile, .. }: &Run, world_origin: glam::DVec3) {
        let origin = (batch.origin.unwrap_or_default() + world_origin).as_vec3();
        let mut words = [0; Capabilities::IMMEDIATE_BYTES as usize / 4];
        let count = 4 + batch.immediates.len();
        words[..4].copy_from_slice(
            &origin.extend(batch.spacing * tile.narrowing).to_array().map(f32::to_bits),
        );
        words[4..count].copy_from_slice(&batch.immediates);
        self.pass.set_immediates(0, bytemuck::cast_slice(&words[..count]));
    }

    fn draw_run(&mut self, run: &Run, may_be_indirect: bool) {
        let Run { batch, words, .. } = run;
        let commands = self.arguments[words.clone()].chunks_exact(run.words_per_command());
        if let Some(buffer) = self.argument_buffer
            && may_be_indirect
            && batch.may_be_indirect
            && commands.len() > 1
        {
            let (offset, count) = (4 * words.start as u64, commands.len() as u32);
            return match batch.index_format {
                Some(_) => self.pass.multi_draw_indexed_indirect(buffer, offset, count),
                None => self.pass.multi_draw_indirect(buffer, offset, count),
            };
        }
        for command in commands {
            let (elements, first_instance) =
                (command[2]..command[2] + command[0], command[command.len() - 1]);
            let instances = first_instance..first_instance + command[1];
            match batch.index_format {
                Some(_) => self.pass.draw_indexed(elements, command[3] as i32, instances),
                None => self.pass.draw(elements, instances),
            }
        }
    }
}
