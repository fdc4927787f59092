//! A frame of the window: the scene, then the interface over it.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::UVec2;
use winit::event::WindowEvent;
use winit::event_loop::OwnedDisplayHandle;
use winit::keyboard::NamedKey;
use winit::window::Window;

use super::interface_painter::InterfacePainter;
use super::surface::{Acquired, Surface};
use crate::app::layout;
use crate::app::widgets::theme;
use crate::app::workspace::Workspace;
use crate::render::{Gpu, GpuError};

pub struct Screen {
    window: Arc<Window>,
    display: OwnedDisplayHandle,
    surface: Surface,
    input: egui_winit::State,
    painter: InterfacePainter,
    title: String,
    is_covered: bool,
}

impl Screen {
    pub fn new(window: Arc<Window>, display: OwnedDisplayHandle) -> Result<Self, GpuError> {
        let surface = Surface::open(&window, &display)?;
        let context = egui::Context::default();
        theme::install(&context);
        // A blinking cursor would draw frames for as long as a text field has the keys.
        context.all_styles_mut(|style| style.visuals.text_cursor.blink = false);
        context.add_font_provider(Arc::new(egui_system_font_provider::SystemFontProvider::new()));
        let input = egui_winit::State::new(
            context,
            egui::ViewportId::ROOT,
            &window,
            Some(window.scale_factor() as f32),
            window.theme(),
            Some(surface.gpu.capabilities.largest_side as usize),
        );
        let painter = InterfacePainter::new(&surface.gpu, surface.format);
        let title = String::new();
        Ok(Self { window, display, surface, input, painter, title, is_covered: false })
    }

    /// Replaces the device, perhaps with one of another adapter.
    pub fn reopen(&mut self) -> Result<(), GpuError> {
        self.surface = Surface::open(&self.window, &self.display)?;
        self.input.set_max_texture_side(self.gpu().capabilities.largest_side as usize);
        self.painter.move_to(&self.surface.gpu, self.surface.format);
        Ok(())
    }

    pub fn gpu(&self) -> &Gpu {
        &self.surface.gpu
    }

    pub fn window(&self) -> &Window {
        &self.window
    }

    /// Tells whether the event calls for a frame.
    pub fn take_input(&mut self, event: &WindowEvent) -> bool {
        match event {
            WindowEvent::Occluded(is_covered) => self.is_covered = *is_covered,
            // When X11's scale setting changes, winit resizes the window but keeps the old scale
            // until the window moves, and then resizes it again. So it is moved to where it is.
            WindowEvent::ScaleFactorChanged { scale_factor, inner_size_writer }
                if cfg!(target_os = "linux") && *scale_factor != self.window.scale_factor() =>
            {
                if let Ok(position) = self.window.outer_position() {
                    let _ = inner_size_writer.clone().request_inner_size(self.window.inner_size());
                    self.window.set_outer_position(position);
                }
            }
            // No driver loses a device on request, so tests of a debug build press this key.
            WindowEvent::KeyboardInput { event, .. }
                if cfg!(debug_assertions)
                    && event.logical_key == NamedKey::Pause
                    && event.state.is_pressed() =>
            {
                self.gpu().device.destroy();
            }
            _ => {}
        }
        self.input.on_window_event(&self.window, event).repaint
    }

    /// Draws a frame if it can be seen, and tells how long the next may wait.
    pub fn draw(&mut self, workspace: &mut Workspace) -> Result<Duration, GpuError> {
        // egui's renderer panics if the device is lost in the middle of a frame.
        let drawn = panic::catch_unwind(AssertUnwindSafe(|| self.draw_if_seen(workspace)));
        if self.title != workspace.title() {
            self.title = workspace.title();
            self.window.set_title(&self.title);
        }
        drawn.unwrap_or_else(|cause| self.gpu().finish().map(|()| panic::resume_unwind(cause)))
    }

    fn is_hidden(&self) -> bool {
        // X11 may still call a window minimised as it comes back, but it has the focus by then.
        self.is_covered || (!self.window.has_focus() && self.window.is_minimized() == Some(true))
    }

    fn draw_if_seen(&mut self, workspace: &mut Workspace) -> Result<Duration, GpuError> {
        let size = UVec2::from(<[u32; 2]>::from(self.window.inner_size()))
            .min(UVec2::splat(self.gpu().capabilities.largest_side));
        if size.min_element() == 0 || self.is_hidden() {
            return Ok(Duration::MAX);
        }
        match self.surface.acquire(size)? {
            Acquired::Texture(frame) => {
                workspace.viewer.camera.size = size;
                let delay = self.draw_on(frame, workspace);
                self.gpu().check().map(|()| delay)
            }
            Acquired::AskAgainIn(delay) => Ok(delay),
            Acquired::Hidden => Ok(Duration::MAX),
        }
    }

    fn draw_on(&mut self, frame: wgpu::SurfaceTexture, workspace: &mut Workspace) -> Duration {
        let started = Instant::now();
        let context = self.input.egui_ctx().clone();
        let mut output = context
            .run_ui(self.input.take_egui_input(&self.window), |ui| layout::show(ui, workspace));
        self.input
            .handle_platform_output(&self.window, std::mem::take(&mut output.platform_output));
        let delay = output
            .viewport_output
            .get(&egui::ViewportId::ROOT)
            .map_or(Duration::MAX, |out| out.repaint_delay);

        let gpu = &self.surface.gpu;
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        workspace.advance();
        let drew_scene = workspace.viewer.draw(&mut encoder);
        workspace.viewer.present(&mut encoder, &frame.texture);
        let uploads = self.painter.paint(&context, output, &mut encoder, &frame.texture);
        gpu.queue.submit(uploads.into_iter().chain([encoder.finish()]));
        self.window.pre_present_notify();
        gpu.queue.present(frame);
        if drew_scene {
            workspace.frame_time = started.elapsed();
            // The inspector was laid out before the scene changed, so it is one frame behind.
            return Duration::ZERO;
        }
        workspace.viewer.next_retry().map_or(delay, |retry| retry.min(delay))
    }
}
