//! The device: finding and opening one, what it can do, its queue, and reading back from it.

mod capabilities;
mod queue;
mod readback;
mod resources;

use std::sync::{Arc, OnceLock};

pub use self::capabilities::Capabilities;
use self::queue::Queue;
pub use self::readback::Readback;

#[derive(Clone, Debug, thiserror::Error)]
pub enum GpuError {
    #[error("no graphics adapter was found. {ADVICE}")]
    NoAdapter,
    #[error("the graphics adapter could not be opened: {0}")]
    Refused(String),
    #[error("the graphics adapter failed: {0}")]
    Failed(String),
    #[error("{0}×{1} pixels is more than this graphics adapter can draw; a side may have {2}")]
    TooLarge(u32, u32, u32),
    #[error(
        "{0}×{1} pixels is too large a picture; a side may have {2}, and the whole a thousand million"
    )]
    PictureTooLarge(u32, u32, u32),
}

const ADVICE: &str = if cfg!(target_os = "linux") {
    "Install your GPU's Vulkan or OpenGL driver, or the software one: \
     sudo apt install libvulkan1 mesa-vulkan-drivers"
} else {
    "Install or update the driver of your graphics card"
};

#[derive(Clone)]
pub struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: Queue,
    pub capabilities: Capabilities,
    /// The first error that the device reported.
    failure: Arc<OnceLock<String>>,
}

impl Gpu {
    pub fn headless() -> Result<Self, GpuError> {
        let descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env;
        Self::first_working(descriptor, |instance| Self::open(instance, None))
    }

    /// The native backends first. GL is slow to start, so it is only tried when they fail.
    pub fn first_working<T>(
        descriptor: impl Fn() -> wgpu::InstanceDescriptor,
        open: impl Fn(&wgpu::Instance) -> Result<T, GpuError>,
    ) -> Result<T, GpuError> {
        let try_tier = |tier| {
            let descriptor = descriptor();
            open(&wgpu::Instance::new(wgpu::InstanceDescriptor {
                backends: descriptor.backends & tier,
                flags: wgpu::InstanceFlags::empty().with_env(),
                ..descriptor
            }))
        };
        try_tier(wgpu::Backends::PRIMARY).or_else(|why| try_tier(wgpu::Backends::GL).or(Err(why)))
    }

    pub fn open(
        instance: &wgpu::Instance,
        surface: Option<&wgpu::Surface>,
    ) -> Result<Self, GpuError> {
        let adapter =
            pollster::block_on(
                instance.request_adapter(&wgpu::RequestAdapterOptions {
                    power_preference: wgpu::PowerPreference::from_env()
                        .unwrap_or(wgpu::PowerPreference::HighPerformance),
                    compatible_surface: surface,
                    ..Default::default()
                }),
            )
            .map_err(|_| GpuError::NoAdapter)?;
        let descriptor = capabilities::device_descriptor(&adapter);
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|why| GpuError::Refused(why.to_string()))?;

        let failure = Arc::<OnceLock<String>>::default();
        let (on_error, on_loss) = (Arc::clone(&failure), Arc::clone(&failure));
        device.on_uncaptured_error(Arc::new(move |why: wgpu::Error| {
            on_error.get_or_init(|| why.to_string());
        }));
        device.set_device_lost_callback(move |_, why| {
            on_loss.get_or_init(|| format!("the device was lost: {why}"));
        });
        let capabilities = Capabilities::of(&adapter);
        Ok(Self { adapter, device, queue: Queue::new(queue), capabilities, failure })
    }

    /// The first error that the device reported, if any.
    pub fn check(&self) -> Result<(), GpuError> {
        self.failure.get().map_or(Ok(()), |why| Err(GpuError::Failed(why.clone())))
    }

    pub fn name(&self) -> String {
        let info = self.adapter.get_info();
        format!("{} ({})", info.name, info.backend)
    }

    pub fn check_size(&self, size: glam::UVec2) -> Result<(), GpuError> {
        let most = self.capabilities.largest_side;
        if size.max_element() <= most {
            Ok(())
        } else {
            Err(GpuError::TooLarge(size.x, size.y, most))
        }
    }

    pub fn configure(&self, surface: &wgpu::Surface, configuration: &wgpu::SurfaceConfiguration) {
        self.queue.while_idle(|| surface.configure(&self.device, configuration));
    }

    /// Blocks until all submitted work is done.
    pub fn finish(&self) -> Result<(), GpuError> {
        let waited = self.device.poll(wgpu::PollType::wait_indefinitely());
        waited.map_err(|why| GpuError::Failed(why.to_string())).and(self.check())
    }
}
