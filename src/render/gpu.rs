//! Finds an adapter and opens it.

use std::sync::{Arc, Mutex, PoisonError};

use wgpu::{Backend, DeviceType, Features};

use super::queue::Queue;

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
    pub(super) samples: u32,
    pub(super) anisotropy: u16,
    pub(super) has_coarse_depth: bool,
    pub(super) has_texture_arrays: bool,
    pub(super) has_base_vertex: bool,
    pub(super) has_multi_draw: bool,
    failure: Arc<Mutex<Option<String>>>,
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
        let offered = adapter.limits();
        let (device, queue) = pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor {
            required_features: Features::IMMEDIATES
                | (adapter.features()
                    & (Features::TEXTURE_COMPRESSION_BC
                        | Features::CLEAR_TEXTURE
                        | Features::INDIRECT_FIRST_INSTANCE
                        | Features::POLYGON_MODE_LINE)),
            // The same modest limits everywhere, so that what works here works on every adapter.
            required_limits: wgpu::Limits {
                max_buffer_size: offered.max_buffer_size,
                max_texture_array_layers: offered.max_texture_array_layers.min(2048),
                max_immediate_size: 128,
                ..wgpu::Limits::downlevel_webgl2_defaults().using_resolution(offered)
            },
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        }))
        .map_err(|why| GpuError::Refused(why.to_string()))?;

        let failure = Arc::<Mutex<Option<String>>>::default();
        let record = {
            let failure = Arc::clone(&failure);
            move |why: String| {
                failure.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(why);
            }
        };
        let record_loss = record.clone();
        device.on_uncaptured_error(Arc::new(move |why: wgpu::Error| record(why.to_string())));
        device.set_device_lost_callback(move |_, why| {
            record_loss(format!("the device was lost: {why}"))
        });

        let info = adapter.get_info();
        let smooth = match std::env::var("TILESCOPE_QUALITY").as_deref() {
            Ok("plain") => false,
            Ok("smooth") => true,
            _ => info.device_type != DeviceType::Cpu,
        };
        // GL cannot read a multisampled depth buffer, which eye-dome lighting needs.
        let samples = if smooth && info.backend != Backend::Gl { 4 } else { 1 };
        let downlevel = adapter.get_downlevel_capabilities().flags;
        Ok(Self {
            has_texture_arrays: info.backend != Backend::Gl
                && device.features().contains(Features::CLEAR_TEXTURE),
            has_base_vertex: downlevel.contains(wgpu::DownlevelFlags::BASE_VERTEX),
            has_multi_draw: info.backend != Backend::Gl
                && downlevel.contains(wgpu::DownlevelFlags::INDIRECT_EXECUTION)
                && device.features().contains(Features::INDIRECT_FIRST_INSTANCE),
            adapter,
            device,
            queue: Queue::new(queue),
            samples,
            anisotropy: if smooth { 16 } else { 1 },
            has_coarse_depth: info.backend == Backend::Gl,
            failure,
        })
    }

    /// The first error that the device reported, if any.
    pub fn check(&self) -> Result<(), GpuError> {
        let failure = self.failure.lock().unwrap_or_else(PoisonError::into_inner);
        failure.clone().map_or(Ok(()), |why| Err(GpuError::Failed(why)))
    }

    pub fn name(&self) -> String {
        let info = self.adapter.get_info();
        format!("{} ({})", info.name, info.backend)
    }

    pub fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == DeviceType::Cpu
    }

    pub fn block_compression(&self) -> bool {
        self.device.features().contains(Features::TEXTURE_COMPRESSION_BC)
    }

    pub fn draws_wireframes(&self) -> bool {
        self.device.features().contains(Features::POLYGON_MODE_LINE)
    }

    pub fn largest_side(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    pub fn check_size(&self, size: glam::UVec2) -> Result<(), GpuError> {
        let fits = size.max_element() <= self.largest_side();
        if fits { Ok(()) } else { Err(GpuError::TooLarge(size.x, size.y, self.largest_side())) }
    }

    /// Zeroes a new page at once. Left to itself, wgpu would do so on the frame thread.
    pub(super) fn clear_page(&self, clear: impl FnOnce(&mut wgpu::CommandEncoder)) {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        clear(&mut encoder);
        self.queue.submit([encoder.finish()]);
    }

    pub fn configure(&self, surface: &wgpu::Surface, configuration: &wgpu::SurfaceConfiguration) {
        self.queue.while_idle(|| surface.configure(&self.device, configuration));
    }

    /// How the shaders see colour textures.
    pub(super) fn color_dimension(&self) -> wgpu::TextureViewDimension {
        if self.has_texture_arrays {
            wgpu::TextureViewDimension::D2Array
        } else {
            wgpu::TextureViewDimension::D2
        }
    }

    /// Blocks until all submitted work is done.
    pub fn finish(&self) -> Result<(), GpuError> {
        let waited = self.device.poll(wgpu::PollType::wait_indefinitely());
        waited.map_err(|why| GpuError::Failed(why.to_string())).and(self.check())
    }
}
