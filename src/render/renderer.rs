//! The renderer's front.

use std::sync::Arc;

use parking_lot::Mutex;
use wgpu::CommandEncoder;

use super::frame::{Canvas, Crop, View};
use super::gpu::Gpu;
use super::look::Look;
use super::phases::{self, Compiler};
use super::pipelines::Pipelines;
use super::{Painter, Uploader};

pub struct Renderer {
    pub(super) gpu: Gpu,
    compiler: Arc<Compiler>,
    /// Holds the scene that was last drawn.
    pub(super) canvas: Canvas,
    /// Apart from that, since a probe may come between drawing a frame and submitting it.
    pub(super) probe_canvas: Mutex<Canvas>,
}

impl Renderer {
    pub fn new(gpu: &Gpu) -> Self {
        let pipelines = Arc::new(Pipelines::new(gpu));
        Self {
            gpu: gpu.clone(),
            canvas: Canvas::new(gpu, &pipelines),
            probe_canvas: Canvas::new(gpu, &pipelines).into(),
            compiler: Arc::new(Compiler::new(pipelines)),
        }
    }

    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// With `compact_photos`, large JPEGs are compressed to BC1. Pages are shared only while the
    /// memory in use is under `page_share` of its limit, so their holes never take more than that.
    pub fn uploader(&self, compact_photos: bool, page_share: f64) -> Uploader {
        Uploader::new(&self.gpu, Arc::clone(&self.compiler), compact_photos, page_share)
    }

    pub fn painter(&self, page_share: f64) -> Painter {
        Painter::new(&self.gpu, Arc::clone(&self.compiler), page_share)
    }

    /// Tells the loaders which pipelines the next frames will need.
    pub fn expect(&self, look: &Look) {
        self.compiler.expect(look);
    }

    /// Draws the scene into the renderer's own texture, for [`present`](Self::present).
    pub fn draw(&mut self, view: &View, encoder: &mut CommandEncoder) {
        let size = view.camera.size;
        self.canvas.draw(encoder, view, Crop::whole(size), size, phases::SCENE);
    }

    /// Puts the scene that was last drawn, over its background, on a texture of the same size.
    pub fn present(&mut self, encoder: &mut CommandEncoder, screen: &wgpu::Texture) {
        phases::present(&mut self.canvas, encoder, screen);
    }
}
