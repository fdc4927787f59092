//! What a view is drawn on: its targets and buffers, which are kept from one frame to the next.

use std::num::NonZeroU64;
use std::sync::Arc;

use glam::UVec2;
use rustc_hash::FxHashMap;
use wgpu::{BindGroup, BindingResource, BufferUsages, CommandEncoder};

use super::paint_index::PaintIndex;
use super::targets::Targets;
use super::uniforms::{LayerUniform, ViewUniform};
use super::{Crop, FrameBuilder, Phase, Recorder, Recording, Reused, View};
use crate::render::gpu::{Capabilities, Gpu};
use crate::render::pipelines::{Output, Pipelines, Switches, Target, Usage};

pub struct Canvas {
    gpu: Gpu,
    pipelines: Arc<Pipelines>,
    targets: Targets,
    paint_index: PaintIndex,
    uniforms: wgpu::Buffer,
    arguments: Option<wgpu::Buffer>,
    reused: Reused,
    /// Bind group 0, by the name of the phase.
    view_groups: FxHashMap<&'static str, BindGroup>,
}

impl Canvas {
    pub fn new(gpu: &Gpu, pipelines: &Arc<Pipelines>) -> Self {
        Self {
            gpu: gpu.clone(),
            pipelines: Arc::clone(pipelines),
            targets: Targets::default(),
            paint_index: PaintIndex::new(gpu),
            uniforms: gpu.buffer("uniforms", 4096, BufferUsages::UNIFORM),
            arguments: None,
            reused: Reused::default(),
            view_groups: FxHashMap::default(),
        }
    }

    /// Draws the part `crop` of a view, on targets of this size. `encoder` must be submitted before
    /// the canvas is drawn on again.
    pub fn draw(
        &mut self,
        encoder: &mut CommandEncoder,
        view: &View,
        crop: Crop,
        size: UVec2,
        table: &'static [Phase],
    ) {
        let gpu = self.gpu.clone();
        let mut frame = FrameBuilder::new(&gpu, view, crop, std::mem::take(&mut self.reused));
        if size != crop.size {
            let (corner, size) = (-crop.target_corner.as_vec2(), crop.size.as_vec2());
            frame.placement.viewport = Some([corner.x, corner.y, size.x, size.y]);
        }
        let (mut phases, mut recordings) = (Vec::<&Phase>::new(), Vec::<Recording>::new());
        for phase in table {
            if let Some(recording) = phase.work.prepare(&mut frame) {
                frame.written.extend(phase.writes);
                phases.push(phase);
                recordings.push(recording);
            }
        }
        self.upload(&frame, size);

        let (mut recordings, mut done) = (recordings.into_iter(), 0);
        for together in phases.chunk_by(|a, b| a.writes == b.writes) {
            let others = (&phases[..done], &phases[done + together.len()..]);
            let mut pass = self.targets.begin(encoder, together[0].writes, others, None);
            for (phase, record) in together.iter().zip(&mut recordings) {
                let usage = phase.usage(Switches::of(&frame.view.look));
                let view_group = self.view_group(usage);
                let arguments = (&frame.arguments[..], self.arguments.as_ref());
                record(&mut Recorder::new(
                    &mut pass,
                    &self.pipelines,
                    usage,
                    view_group,
                    arguments,
                ));
            }
            done += together.len();
        }
        self.reused = Reused { calls: frame.calls, arguments: frame.arguments };
    }

    fn upload(&mut self, frame: &FrameBuilder, size: UVec2) {
        let gpu = &self.gpu;
        self.paint_index.note(gpu, &frame.view.tiles);
        self.paint_index.note(gpu, &frame.view.shadow_casters);
        let mut is_rebound =
            self.paint_index.upload(gpu) | self.targets.provide(gpu, size, &frame.written);
        // A view with no layer still has the next block bound as one.
        let bytes = frame.uniforms.len() as u64 + u64::from(Capabilities::UNIFORM_ALIGNMENT);
        if self.uniforms.size() < bytes {
            self.uniforms =
                gpu.buffer("uniforms", bytes.next_power_of_two(), BufferUsages::UNIFORM);
            is_rebound = true;
        }
        if is_rebound {
            self.view_groups.clear();
        }
        gpu.queue.write_buffer(&self.uniforms, 0, &frame.uniforms);

        if gpu.capabilities.multi_draw && frame.has_long_list {
            let bytes: &[u8] = bytemuck::cast_slice(&frame.arguments);
            self.arguments.take_if(|buffer| buffer.size() < bytes.len() as u64);
            let buffer = self.arguments.get_or_insert_with(|| {
                gpu.buffer(
                    "draw calls",
                    bytes.len().next_power_of_two() as u64,
                    BufferUsages::INDIRECT,
                )
            });
            gpu.queue.write_buffer(buffer, 0, bytes);
        }
    }

    fn view_group(&mut self, usage: Usage) -> BindGroup {
        let group = self.view_groups.entry(usage.phase).or_insert_with(|| {
            let uniforms = [size_of::<ViewUniform>(), size_of::<LayerUniform>()].map(|size| {
                let (buffer, size) = (&self.uniforms, NonZeroU64::new(size as u64));
                BindingResource::Buffer(wgpu::BufferBinding { buffer, offset: 0, size })
            });
            let inputs =
                usage.reads.iter().filter_map(|it| self.targets.readable_or_blank(&self.gpu, it));
            let inputs: Vec<_> = inputs.collect();
            let textures = [&self.paint_index.texture].into_iter().chain(&inputs);
            let resources = uniforms.into_iter().chain(textures.map(BindingResource::TextureView));
            self.gpu.bind_group(&self.pipelines.view_layout(usage.reads), resources)
        });
        group.clone()
    }

    /// Runs a shader over a texture of the caller's, with the view and the targets of the last frame.
    pub fn cover(
        &mut self,
        encoder: &mut CommandEncoder,
        screen: &wgpu::Texture,
        usage: Usage,
        output: &Output,
    ) {
        let view = screen.create_view(&Default::default());
        let mut pass = self.targets.begin(encoder, usage.writes, (&[], &[]), Some(&view));
        let (usage, view_group) =
            (Usage { screen_format: Some(screen.format()), ..usage }, self.view_group(usage));
        Recorder::new(&mut pass, &self.pipelines, usage, view_group, (&[], None)).cover(output);
    }

    /// What the last frame drew into a target, if anything.
    pub fn result(&self, target: &Target) -> Option<&wgpu::Texture> {
        self.targets.readable(target).map(wgpu::TextureView::texture)
    }
}
