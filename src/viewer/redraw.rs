//! Draws for a screen: only when something has changed, and in whatever order is quickest.

use super::{Display, Marks, Options, Viewer};
use crate::geo::Camera;
use crate::render::Order;

/// All that a picture depends on.
#[derive(PartialEq)]
pub struct PictureKey {
    cameras: [Option<Camera>; 2],
    options: Options,
    marks: Marks,
    displays: Vec<Display>,
    /// With no tile new or newly painted, the same number of them means the same ones.
    tile_changes: u64,
    tile_counts: [usize; 2],
}

impl Viewer {
    /// Draws the last update's choice for [`present`](Self::present), unless it is drawn already.
    /// Tells whether it drew.
    pub fn draw(&mut self, encoder: &mut wgpu::CommandEncoder) -> bool {
        let selection = self.streamer.selection();
        let picture = PictureKey {
            cameras: [Some(self.camera), self.frozen],
            options: self.options,
            marks: self.marks,
            displays: self.layers.iter().map(|layer| layer.display).collect(),
            tile_changes: self.tile_changes,
            tile_counts: [selection.draws.len(), selection.shadow_casters.len()],
        };
        if self.last_picture.as_ref() == Some(&picture) {
            return false;
        }
        let mut view = self.view_settings().whole_view(&self.streamer, Order::Quickest);
        view.guides.extend(self.mark_guides());
        self.renderer.draw(&view, encoder);
        self.last_picture = Some(picture);
        true
    }

    pub fn present(&mut self, encoder: &mut wgpu::CommandEncoder, target: &wgpu::Texture) {
        self.renderer.present(encoder, target);
    }

    /// Something to [`present`](Self::present) on, where there is no window.
    pub fn offscreen_target(&self) -> wgpu::Texture {
        self.renderer.offscreen_target(self.camera.size)
    }
}
