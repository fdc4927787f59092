//! Draws a view by going through a table of phases.
//!
//! First each phase *prepares*: it makes its draw list, or finds that it has nothing to do. Then
//! the [`Canvas`] uploads what they have added, and each phase *records* its commands.

mod call_cache;
mod canvas;
mod draw_list;
mod paint_index;
mod recorder;
mod targets;
mod uniforms;
mod view;
mod work;

use bytemuck::Pod;
use glam::DVec3;

use self::call_cache::CallCache;
pub use self::canvas::Canvas;
pub use self::draw_list::DrawList;
pub use self::recorder::Recorder;
pub use self::uniforms::ShadowMaps;
use self::uniforms::{LayerUniform, ViewUniform};
pub use self::view::{Crop, Guide, Layer, Order, Tile, View};
pub use self::work::{DrawCalls, FullScreen, Recording, Work};
use super::content::Roles;
use super::gpu::{Capabilities, Gpu};
use super::pipelines::{Switches, Target, Usage};

/// One step of a frame: a row in the table of phases.
pub struct Phase {
    pub name: &'static str,
    /// One that no earlier phase of the frame has written reads as zero.
    pub reads: &'static [&'static Target],
    /// Neighbours in the table that write the same share a render pass.
    pub writes: &'static [&'static Target],
    pub work: &'static dyn Work,
}

impl Phase {
    pub fn usage(&self, switches: Switches) -> Usage {
        Usage {
            phase: self.name,
            reads: self.reads,
            writes: self.writes,
            screen_format: None,
            switches,
        }
    }
}

/// What phases share while they prepare.
pub struct FrameBuilder<'a> {
    pub gpu: &'a Gpu,
    pub view: &'a View<'a>,
    /// Where the shaders find that view.
    pub placement: Placement,
    /// Those that any call of the view has.
    pub roles: Roles,
    /// By the phases so far.
    written: Vec<&'static Target>,
    calls: CallCache,
    uniforms: Vec<u8>,
    /// The commands of all draw lists, as indirect drawing wants them.
    arguments: Vec<u32>,
    /// Some list is long enough to be drawn indirectly.
    has_long_list: bool,
}

/// What one frame leaves for the next.
#[derive(Default)]
struct Reused {
    calls: CallCache,
    /// For its memory, since fresh memory costs more than filling it.
    arguments: Vec<u32>,
}

/// A view's place among the uniforms of a frame.
#[derive(Clone, Copy, Default)]
pub struct Placement {
    view_offset: u32,
    /// That of its first layer. The others follow.
    layer_offset: u32,
    eye: DVec3,
    /// The rectangle of the target that the view is drawn in, if not all of it: x, y, width, height.
    pub viewport: Option<[f32; 4]>,
}

impl<'a> FrameBuilder<'a> {
    fn new(gpu: &'a Gpu, view: &'a View<'a>, crop: Crop, reused: Reused) -> Self {
        let Reused { mut calls, mut arguments } = reused;
        calls.trim();
        arguments.clear();
        let roles = view.tiles.iter().fold(Roles::empty(), |all, tile| {
            all | tile.role_change(&view.layers[tile.layer as usize]).apply(tile.calls.roles)
        });
        let (placement, written, uniforms) = Default::default();
        let mut frame = Self {
            gpu,
            view,
            placement,
            roles,
            written,
            calls,
            uniforms,
            arguments,
            has_long_list: false,
        };
        frame.placement = frame.place(view, crop);
        frame
    }

    /// Adds the uniforms of a view, so that its tiles can be drawn in this frame.
    pub fn place(&mut self, view: &View, crop: Crop) -> Placement {
        self.calls.add(&view.tiles);
        let (eye, depths) = (view.camera.eye, view.depth_range(&self.gpu.capabilities));
        let view_offset = self.add_uniform(ViewUniform::new(view, crop, depths));
        let layer_offset = self.uniforms.len() as u32;
        for layer in &view.layers {
            self.add_uniform(LayerUniform::new(layer, eye));
        }
        Placement { view_offset, layer_offset, eye, viewport: None }
    }

    fn add_uniform(&mut self, uniform: impl Pod) -> u32 {
        let offset = self.uniforms.len();
        self.uniforms.extend_from_slice(bytemuck::bytes_of(&uniform));
        let end = self.uniforms.len().next_multiple_of(Capabilities::UNIFORM_ALIGNMENT as usize);
        self.uniforms.resize(end, 0);
        offset as u32
    }

    /// Tells the shaders of the frame's own view where the shadow maps are.
    pub fn set_shadow_maps(&mut self, maps: &ShadowMaps) {
        let start = ViewUniform::SHADOW_MAPS_OFFSET;
        self.uniforms[start..][..size_of::<ShadowMaps>()].copy_from_slice(bytemuck::bytes_of(maps));
    }

    /// Whether an earlier phase of this frame draws into a target.
    pub fn has_written(&self, target: &Target) -> bool {
        self.written.contains(&target)
    }
}
