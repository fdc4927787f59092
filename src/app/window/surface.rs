//! A device, and the textures that it gets from the window to draw on.

use std::sync::Arc;
use std::time::Duration;

use glam::UVec2;
use wgpu::CurrentSurfaceTexture;
use winit::event_loop::OwnedDisplayHandle;
use winit::window::Window;

use crate::render::{Gpu, GpuError};

/// How soon to try again when the surface has no texture to give.
const RETRY: Duration = Duration::from_millis(50);

pub enum Acquired {
    Texture(wgpu::SurfaceTexture),
    AskAgainIn(Duration),
    Hidden,
}

pub struct Surface {
    pub gpu: Gpu,
    pub format: wgpu::TextureFormat,
    window: Arc<Window>,
    instance: wgpu::Instance,
    surface: wgpu::Surface<'static>,
    /// The size that the surface is configured for.
    configured: Option<UVec2>,
}

impl Surface {
    pub fn open(window: &Arc<Window>, display: &OwnedDisplayHandle) -> Result<Self, GpuError> {
        let descriptor = || {
            wgpu::InstanceDescriptor::new_with_display_handle_from_env(Box::new(display.clone()))
        };
        Gpu::first_working(descriptor, |instance| {
            let surface =
                instance.create_surface(Arc::clone(window)).map_err(|_| GpuError::NoAdapter)?;
            let gpu = Gpu::open(instance, Some(&surface))?;
            let formats = surface.get_capabilities(&gpu.adapter).formats;
            let format = egui_wgpu::preferred_framebuffer_format(&formats)
                .map_err(|why| GpuError::Refused(why.to_string()))?;
            let (window, instance) = (Arc::clone(window), instance.clone());
            Ok(Self { gpu, format, window, instance, surface, configured: None })
        })
    }

    pub fn acquire(&mut self, size: UVec2) -> Result<Acquired, GpuError> {
        // Some losses of the device are only reported when it is polled.
        let _ = self.gpu.device.poll(wgpu::PollType::Poll);
        self.gpu.check()?;
        if self.configured.replace(size) != Some(size) {
            self.configure(size)?;
        }
        Ok(match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(frame) => Acquired::Texture(frame),
            CurrentSurfaceTexture::Suboptimal(frame) => {
                self.configured = None;
                Acquired::Texture(frame)
            }
            CurrentSurfaceTexture::Occluded => Acquired::Hidden,
            CurrentSurfaceTexture::Timeout => Acquired::AskAgainIn(RETRY),
            CurrentSurfaceTexture::Lost => {
                let surface = self.instance.create_surface(Arc::clone(&self.window));
                self.surface = surface.map_err(|why| GpuError::Failed(why.to_string()))?;
                self.configured = None;
                Acquired::AskAgainIn(RETRY)
            }
            CurrentSurfaceTexture::Outdated | CurrentSurfaceTexture::Validation => {
                self.configured = None;
                Acquired::AskAgainIn(RETRY)
            }
        })
    }

    fn configure(&self, size: UVec2) -> Result<(), GpuError> {
        let defaults = self.surface.get_default_config(&self.gpu.adapter, size.x, size.y);
        let defaults =
            defaults.ok_or_else(|| GpuError::Failed("it cannot draw on this window".into()))?;
        let present_mode = wgpu::PresentMode::AutoVsync;
        self.gpu.configure(
            &self.surface,
            &wgpu::SurfaceConfiguration { format: self.format, present_mode, ..defaults },
        );
        self.gpu.check()
    }
}
