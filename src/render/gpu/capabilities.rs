//! What an adapter can do, worked out once when it is opened.

use wgpu::{Adapter, Backend, DeviceType, DownlevelFlags, Features, Limits};

#[derive(Clone, Copy, Debug)]
pub struct Capabilities {
    /// It draws with the processor's cores.
    pub is_software: bool,
    /// It is quick enough to smooth edges and add ambient occlusion as the view moves.
    pub is_smooth: bool,
    /// The user has asked for no effects at all, so that all adapters draw alike.
    pub is_plain: bool,
    /// For each pixel of the scene: 1, or 4 to smooth edges.
    pub samples: u32,
    pub anisotropy: u16,
    /// It samples BC1 to BC7 textures.
    pub block_compression: bool,
    pub wireframes: bool,
    /// Textures of one size can be layers of one array.
    pub texture_arrays: bool,
    /// Meshes can share a buffer, since an indexed call can say where its vertices start.
    pub base_vertex: bool,
    /// Many calls can go as one indirect command.
    pub multi_draw: bool,
    /// Depth keeps its precision however close the near plane is. GL loses that, by mapping depth
    /// from -1 to 1.
    pub precise_depth: bool,
    /// Of a texture, in texels.
    pub largest_side: u32,
    pub most_layers: u32,
    pub largest_buffer: u64,
}

/// Used where the adapter has them.
const OPTIONAL_FEATURES: Features = Features::TEXTURE_COMPRESSION_BC
    .union(Features::CLEAR_TEXTURE)
    .union(Features::INDIRECT_FIRST_INSTANCE)
    .union(Features::POLYGON_MODE_LINE);

impl Capabilities {
    /// The most that any adapter asks of the offset of a uniform block.
    pub const UNIFORM_ALIGNMENT: u32 = 256;
    /// The bytes of immediate data that every adapter takes.
    pub const IMMEDIATE_BYTES: u32 = 128;

    pub fn of(adapter: &Adapter) -> Self {
        let (info, features, limits) = (adapter.get_info(), adapter.features(), adapter.limits());
        let downlevel = adapter.get_downlevel_capabilities().flags;
        let (is_gl, is_software) =
            (info.backend == Backend::Gl, info.device_type == DeviceType::Cpu);
        let quality = std::env::var("TILESCOPE_QUALITY");
        let is_smooth = match quality.as_deref() {
            Ok("plain") => false,
            Ok("smooth") => true,
            _ => !is_software,
        };
        Self {
            is_software,
            is_smooth,
            is_plain: quality.as_deref() == Ok("plain"),
            // GL cannot read a multisampled depth buffer, which screen effects need.
            samples: if is_smooth && !is_gl { 4 } else { 1 },
            anisotropy: if is_smooth { 16 } else { 1 },
            block_compression: features.contains(Features::TEXTURE_COMPRESSION_BC),
            wireframes: features.contains(Features::POLYGON_MODE_LINE),
            // GL cannot view a texture of one layer as an array.
            texture_arrays: !is_gl && features.contains(Features::CLEAR_TEXTURE),
            base_vertex: downlevel.contains(DownlevelFlags::BASE_VERTEX),
            multi_draw: !is_gl
                && downlevel.contains(DownlevelFlags::INDIRECT_EXECUTION)
                && features.contains(Features::INDIRECT_FIRST_INSTANCE),
            precise_depth: !is_gl,
            largest_side: limits.max_texture_dimension_2d,
            most_layers: limits.max_texture_array_layers.min(2048),
            largest_buffer: limits.max_buffer_size,
        }
    }
}

/// Asks for all that the adapter offers. Alignments and immediate data alone are those of the
/// strictest adapter, so that a mistake with them shows on any machine.
pub fn device_descriptor(adapter: &Adapter) -> wgpu::DeviceDescriptor<'static> {
    wgpu::DeviceDescriptor {
        required_features: Features::IMMEDIATES | (adapter.features() & OPTIONAL_FEATURES),
        required_limits: Limits {
            max_immediate_size: Capabilities::IMMEDIATE_BYTES,
            min_uniform_buffer_offset_alignment: Capabilities::UNIFORM_ALIGNMENT,
            min_storage_buffer_offset_alignment: Capabilities::UNIFORM_ALIGNMENT,
            ..adapter.limits()
        },
        memory_hints: wgpu::MemoryHints::MemoryUsage,
        ..Default::default()
    }
}
