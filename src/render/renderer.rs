//! One frame's passes: points, their eye-dome lighting, opaque parts, blended parts, see-through
//! layers, wires, guides.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use glam::DVec3;
use wgpu::util::DeviceExt;
use wgpu::{BufferUsages, CommandEncoder, RenderPass, RenderPipeline, TextureFormat};

use super::content::{Batch, GpuPart};
use super::passes::Passes;
use super::picture::Crop;
use super::pipelines::{Pass, Pipelines};
use super::recording::{Recorder, Spares};
use super::screen_pipelines::{self, GuideVertex};
use super::targets::{PassTargets, Targets};
use super::uniforms::FrameUniforms;
use super::{Crowd, Gpu, GpuContent, LookTable, Paint, Painter, Parts, Section, Uploader, layouts};
use crate::geo::{Camera, Frame};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Background {
    #[default]
    Sky,
    Transparent,
    Color([u8; 3]),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Look {
    pub background: Background,
    /// In pixels. `None` sizes points to close the gaps between them.
    pub point_size: Option<f32>,
    /// Physical pixels in a point of the user interface.
    pub pixel_ratio: f32,
    /// The edges of triangles are drawn over them.
    pub wireframe: bool,
    pub section: Option<Section>,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            background: Background::Sky,
            point_size: None,
            pixel_ratio: 1.0,
            wireframe: false,
            section: None,
        }
    }
}

/// The order of opaque draw calls. It shows only where surfaces of two contents coincide exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// As listed, so that the picture never depends on timing.
    Listed,
    /// When there are many, by the pages that they happen to share.
    Quickest,
}

/// Everything that one picture depends on.
pub struct Shot<'a> {
    pub camera: Camera,
    pub frame: Frame,
    pub look: Look,
    /// Nearest first, so that the depth test saves shading.
    pub drawn: Vec<Drawn<'a>>,
    /// Drawn as well, but not seen by a probe, and given no wires.
    pub crowd: Crowd<'a>,
    pub order: Order,
    pub guides: Vec<Guide>,
}

pub struct Drawn<'a> {
    pub content: &'a GpuContent,
    /// The content's own, from a copy that is quicker to reach.
    pub parts: &'a Parts,
    pub paint: Option<&'a Paint>,
    /// The factor by which the points that finer tiles add have narrowed the gaps between its own.
    pub narrowing: f32,
    /// Added to its positions.
    pub shift: DVec3,
    pub opacity: f32,
    /// sRGB, in place of its own colours; all zero for none.
    pub tint: [u8; 4],
    /// The ids that the drawn contents of its layer provide, if there are any.
    pub provided: Option<Arc<HashSet<u64>>>,
}

impl Drawn<'_> {
    #[inline]
    pub(super) fn table_for(&self, batch: &Batch) -> Option<&LookTable> {
        self.paint.map(|paint| paint.table_for(batch))
    }

    /// The parts that have not given way to finer ones, with their indices.
    pub(super) fn parts(&self) -> impl Iterator<Item = (usize, &GpuPart)> {
        let is_provided = |id| self.provided.as_ref().is_some_and(|provided| provided.contains(id));
        let parts = self.parts.list.iter().enumerate();
        parts.filter(move |&(index, part)| {
            !part.may_yield || !self.content.notes[index].yields_to.iter().all(is_provided)
        })
    }
}

/// A line in the scene that is no part of the data.
pub struct Guide {
    pub ends: [DVec3; 2],
    pub color: [u8; 4],
}

pub struct Renderer {
    pub(super) gpu: Gpu,
    pub(super) pipelines: Arc<Pipelines>,
    pub(super) frame_group: wgpu::BindGroup,
    frame_buffer: wgpu::Buffer,
    /// Of the scene that was last drawn.
    targets: Option<Targets>,
    spares: Spares,
    guides: OnceLock<RenderPipeline>,
    eye_dome: OnceLock<RenderPipeline>,
    presenting: Option<(TextureFormat, RenderPipeline)>,
}

impl Renderer {
    pub fn new(gpu: &Gpu) -> Self {
        let pipelines = Arc::new(Pipelines::new(gpu));
        let frame_buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("frame"),
            size: size_of::<FrameUniforms>() as u64,
            usage: BufferUsages::UNIFORM | BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        Self {
            gpu: gpu.clone(),
            frame_group: layouts::bind(
                &gpu.device,
                &pipelines.layouts.frame,
                [frame_buffer.as_entire_binding()],
            ),
            frame_buffer,
            pipelines,
            targets: None,
            spares: Spares::default(),
            guides: OnceLock::new(),
            eye_dome: OnceLock::new(),
            presenting: None,
        }
    }

    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// With `compact_photos`, large JPEGs are compressed to BC1. Pages are shared only while the
    /// memory in use is under `page_share` of its limit, so their holes never take more than that.
    pub fn uploader(&self, compact_photos: bool, page_share: f64) -> Uploader {
        Uploader::new(&self.gpu, Arc::clone(&self.pipelines), compact_photos, page_share)
    }

    pub fn painter(&self, page_share: f64) -> Painter {
        Painter::new(&self.gpu, Arc::clone(&self.pipelines), page_share)
    }

    /// Reversed float depth keeps its precision however near this is. But GL maps depth from -1 to
    /// 1, which throws that precision away, so there the plane keeps as far off as it can.
    pub(super) fn near_plane(&self, shot: &Shot) -> f64 {
        const NEAREST: f64 = 0.001;
        if !self.gpu.has_coarse_depth {
            return NEAREST;
        }
        let Camera { eye, target, .. } = shot.camera;
        let distances = shot
            .drawn
            .iter()
            .filter_map(|drawn| Some(drawn.content.bounds?.distance(eye - drawn.shift)));
        // What lies in a corner of the view is less far ahead than it is distant.
        let clear_ahead = distances.reduce(f64::min).unwrap_or(0.0)
            / shot.camera.half_extent().extend(1.0).length();
        (0.9 * clear_ahead).max(eye.distance(target) / 2000.0).max(NEAREST)
    }

    pub(super) fn write_frame(&self, shot: &Shot, crop: Crop) {
        self.gpu.queue.write_buffer(
            &self.frame_buffer,
            0,
            bytemuck::bytes_of(&FrameUniforms::new(shot, crop, self.near_plane(shot))),
        );
    }

    /// Draws the scene into the renderer's own texture, for [`present`](Self::present).
    pub fn draw(&mut self, shot: &Shot, encoder: &mut CommandEncoder) {
        self.draw_cropped(shot, Crop::whole(shot.camera.size), encoder);
    }

    pub(super) fn draw_cropped(&mut self, shot: &Shot, crop: Crop, encoder: &mut CommandEncoder) {
        self.write_frame(shot, crop);
        let size = crop.size;
        let targets = self.targets.take().filter(|targets| targets.size == size);
        let targets =
            targets.unwrap_or_else(|| Targets::new(&self.gpu, &self.pipelines.layouts, size));

        let passes = Passes::of(shot);
        let spares = std::mem::take(&mut self.spares);
        let calls = passes.call_count() + shot.crowd.call_count();
        let mut recorder = Recorder::new(self, shot, spares, calls);
        let Passes { points, opaque, blended, faded, wires } = passes;
        let (color, resolve) = targets.color();
        let first = PassTargets { color, resolve: None, depth: Some(&targets.depth), clear: true };
        let has_points = points.call_count() > 0;
        if has_points {
            recorder.record(&mut first.begin(encoder), Pass::Opaque, points.iter());
            let mut pass = PassTargets { depth: None, clear: false, ..first }.begin(encoder);
            pass.set_pipeline(
                self.eye_dome
                    .get_or_init(|| screen_pipelines::eye_dome(&self.gpu, &self.pipelines.layouts)),
            );
            self.cover(&mut pass, &targets.depth_group);
        }
        let mut pass = PassTargets { resolve, clear: !has_points, ..first }.begin(encoder);
        recorder.record(&mut pass, Pass::Opaque, shot.crowd.runs().chain(opaque.iter()));
        recorder.record(&mut pass, Pass::Blended, blended.iter());
        for runs in &faded {
            recorder.record(&mut pass, Pass::Depth, runs.iter());
            recorder.record(&mut pass, Pass::Blended, runs.iter());
        }
        if self.gpu.draws_wireframes() {
            recorder.record(&mut pass, Pass::Wires, wires.iter());
        }
        self.draw_guides(&mut pass, shot);
        drop(pass);
        self.spares = recorder.finish();
        self.targets = Some(targets);
    }

    fn draw_guides(&self, pass: &mut RenderPass, shot: &Shot) {
        if shot.guides.is_empty() {
            return;
        }
        let vertex = |end: DVec3, color| GuideVertex {
            offset: (end - shot.camera.eye).as_vec3().to_array(),
            color,
        };
        let vertices: Vec<_> = shot
            .guides
            .iter()
            .flat_map(|guide| guide.ends.map(|end| vertex(end, guide.color)))
            .collect();
        let buffer = self.gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: Some("guides"),
            contents: bytemuck::cast_slice(&vertices),
            usage: BufferUsages::VERTEX,
        });
        pass.set_pipeline(
            self.guides
                .get_or_init(|| screen_pipelines::guides(&self.gpu, &self.pipelines.layouts)),
        );
        pass.set_bind_group(0, &self.frame_group, &[]);
        pass.set_vertex_buffer(0, buffer.slice(..));
        pass.draw(0..vertices.len() as u32, 0..1);
    }

    fn cover(&self, pass: &mut RenderPass, source: &wgpu::BindGroup) {
        pass.set_bind_group(0, &self.frame_group, &[]);
        pass.set_bind_group(1, source, &[]);
        pass.draw(0..3, 0..1);
    }

    /// Puts the scene that was last drawn, over its background, on a target of the same size.
    pub fn present(&mut self, encoder: &mut CommandEncoder, target: &wgpu::Texture) {
        let format = target.format();
        if self.presenting.as_ref().is_none_or(|(made_for, _)| *made_for != format) {
            self.presenting = Some((
                format,
                screen_pipelines::present(&self.gpu, &self.pipelines.layouts, format),
            ));
        }
        let color = &target.create_view(&Default::default());
        let mut pass =
            PassTargets { color, resolve: None, depth: None, clear: true }.begin(encoder);
        if let (Some(targets), Some((_, pipeline))) = (&self.targets, &self.presenting) {
            pass.set_pipeline(pipeline);
            self.cover(&mut pass, &targets.color_group);
        }
    }
}
