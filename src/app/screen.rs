//! The window's surface: the scene, then the interface over it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::UVec2;
use wgpu::CurrentSurfaceTexture;
use winit::event::WindowEvent;
use winit::event_loop::OwnedDisplayHandle;
use winit::window::Window;

use super::workspace::Workspace;
use crate::render::{Gpu, GpuError};

/// How soon to try again when the surface has no texture to give.
const RETRY: Duration = Duration::from_millis(50);

pub struct Screen {
    window: Arc<Window>,
    instance: wgpu::Instance,
    surface: wgpu::Surface<'static>,
    format: wgpu::TextureFormat,
    /// The size that the surface is configured for.
    configured: Option<UVec2>,
    gpu: Gpu,
    input: egui_winit::State,
    painter: egui_wgpu::Renderer,
    title: String,
}

impl Screen {
    pub fn new(window: Arc<Window>, display: OwnedDisplayHandle) -> Result<Self, GpuError> {
        let descriptor = || {
            wgpu::InstanceDescriptor::new_with_display_handle_from_env(Box::new(display.clone()))
        };
        let (instance, surface, gpu) = Gpu::first_working(descriptor, |instance| {
            let surface =
                instance.create_surface(Arc::clone(&window)).map_err(|_| GpuError::NoAdapter)?;
            let gpu = Gpu::open(instance, Some(&surface))?;
            Ok((instance.clone(), surface, gpu))
        })?;
        let formats = surface.get_capabilities(&gpu.adapter).formats;
        let format = egui_wgpu::preferred_framebuffer_format(&formats)
            .map_err(|why| GpuError::Refused(why.to_string()))?;

        let context = egui::Context::default();
        super::theme::install(&context);
        context.add_font_provider(Arc::new(egui_system_font_provider::SystemFontProvider::new()));
        let (scale, largest) = (window.scale_factor() as f32, gpu.largest_side() as usize);
        let input = egui_winit::State::new(
            context,
            egui::ViewportId::ROOT,
            &window,
            Some(scale),
            window.theme(),
            Some(largest),
        );
        let painter =
            egui_wgpu::Renderer::new(&gpu.device, format, egui_wgpu::RendererOptions::default());
        Ok(Self {
            window,
            instance,
            surface,
            format,
            configured: None,
            gpu,
            input,
            painter,
            title: String::new(),
        })
    }

    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    pub fn window(&self) -> &Window {
        &self.window
    }

    /// Tells whether the event calls for a frame.
    pub fn take_input(&mut self, event: &WindowEvent) -> bool {
        self.input.on_window_event(&self.window, event).repaint
    }

    /// Draws a frame, and tells how long the next may wait.
    pub fn draw(&mut self, workspace: &mut Workspace) -> Result<Duration, GpuError> {
        let size = UVec2::from(<[u32; 2]>::from(self.window.inner_size()))
            .min(UVec2::splat(self.gpu.largest_side()));
        if size.min_element() == 0 {
            return Ok(Duration::MAX);
        }
        let frame = match self.acquire(size)? {
            Ok(frame) => frame,
            Err(delay) => return Ok(delay),
        };
        let started = Instant::now();
        workspace.viewer.camera.size = size;
        let context = self.input.egui_ctx().clone();
        let mut output =
            context.run_ui(self.input.take_egui_input(&self.window), |ui| workspace.ui(ui));
        self.input
            .handle_platform_output(&self.window, std::mem::take(&mut output.platform_output));
        let delay = output
            .viewport_output
            .get(&egui::ViewportId::ROOT)
            .map_or(Duration::MAX, |out| out.repaint_delay);

        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        workspace.advance();
        let drew_scene = workspace.viewer.draw(&mut encoder);
        workspace.viewer.present(&mut encoder, &frame.texture);
        let uploads = self.paint(output, &mut encoder, &frame.texture);
        self.gpu.queue.submit(uploads.into_iter().chain([encoder.finish()]));
        self.window.pre_present_notify();
        self.gpu.queue.present(frame);
        if drew_scene {
            workspace.frame_time = started.elapsed();
        }
        if self.title != workspace.title() {
            self.title = workspace.title();
            self.window.set_title(&self.title);
        }
        // The inspector was laid out before the scene changed, so it is one frame behind.
        self.gpu.check().map(|()| if drew_scene { Duration::ZERO } else { delay })
    }

    /// The texture to draw on, or how long to wait before asking again.
    fn acquire(&mut self, size: UVec2) -> Result<Result<wgpu::SurfaceTexture, Duration>, GpuError> {
        if self.configured.replace(size) != Some(size) {
            let defaults = self.surface.get_default_config(&self.gpu.adapter, size.x, size.y);
            let defaults =
                defaults.ok_or_else(|| GpuError::Failed("it cannot draw on this window".into()))?;
            let present_mode = wgpu::PresentMode::AutoVsync;
            self.gpu.configure(
                &self.surface,
                &wgpu::SurfaceConfiguration { format: self.format, present_mode, ..defaults },
            );
        }
        Ok(match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(frame) => Ok(frame),
            CurrentSurfaceTexture::Suboptimal(frame) => {
                self.configured = None;
                Ok(frame)
            }
            CurrentSurfaceTexture::Occluded => Err(Duration::MAX),
            CurrentSurfaceTexture::Timeout => Err(RETRY),
            CurrentSurfaceTexture::Lost => {
                let surface = self.instance.create_surface(Arc::clone(&self.window));
                self.surface = surface.map_err(|why| GpuError::Failed(why.to_string()))?;
                self.configured = None;
                Err(RETRY)
            }
            CurrentSurfaceTexture::Outdated | CurrentSurfaceTexture::Validation => {
                self.gpu.check()?;
                self.configured = None;
                Err(RETRY)
            }
        })
    }

    fn paint(
        &mut self,
        mut output: egui::FullOutput,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::Texture,
    ) -> Vec<wgpu::CommandBuffer> {
        let Gpu { device, queue, .. } = &self.gpu;
        for (id, deltas) in output.textures_delta.set.drain() {
            deltas.iter().for_each(|delta| self.painter.update_texture(device, queue, id, delta));
        }
        let shapes = self
            .input
            .egui_ctx()
            .tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point);
        let screen = egui_wgpu::ScreenDescriptor {
            size_in_pixels: [target.width(), target.height()],
            pixels_per_point: output.pixels_per_point,
        };
        let uploads = self.painter.update_buffers(device, queue, encoder, &shapes, &screen);
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &target.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store },
            })],
            ..Default::default()
        });
        self.painter.render(&mut pass.forget_lifetime(), &shapes, &screen);
        output.textures_delta.free.drain().for_each(|id| self.painter.free_texture(&id));
        uploads
    }
}
