//! How each feature of a content looks: a small table beside the geometry, so that restyling and
//! highlighting upload nothing else.

use std::sync::Arc;

use wgpu::util::DeviceExt;
use wgpu::{BindingResource, BufferUsages};

use super::pipelines::{Pass, Pipelines};
use super::{Gpu, GpuContent, layouts};
use crate::scene::{FeatureLook, NO_FEATURE};

/// Rows wrap at this many texels. Every adapter allows it.
const WIDTH: u32 = 2048;
pub const BYTES_PER_FEATURE: u64 = 8;

// The flags of an entry; its low half is the point size in sixteenths of a pixel.
const HIDDEN: u32 = 1 << 16;

pub struct LookTable {
    view: wgpu::TextureView,
    entries: u32,
    /// The colour stands in for that of points; of surfaces too, or else it multiplies theirs.
    replaces: [bool; 2],
    has_opaque: bool,
    has_translucent: bool,
}

pub struct Paint {
    pub(super) bind_group: wgpu::BindGroup,
    pub(super) has_opaque: bool,
    pub(super) has_translucent: bool,
}

/// How a style's colour meets the content's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mixing {
    /// The style gives no colour.
    None,
    /// It multiplies a surface's colour, and replaces a point's.
    Usual,
    Replace,
}

/// Makes paints, on any thread.
#[derive(Clone)]
pub struct Painter {
    gpu: Gpu,
    pipelines: Arc<Pipelines>,
}

impl Painter {
    pub(super) fn new(gpu: &Gpu, pipelines: Arc<Pipelines>) -> Self {
        Self { gpu: gpu.clone(), pipelines }
    }

    /// The last look is for whatever belongs to no feature.
    pub fn table(&self, looks: &[FeatureLook], mixing: Mixing) -> LookTable {
        let most = WIDTH as usize * self.gpu.largest_side() as usize;
        let looks = &looks[..looks.len().min(most)];
        let entries = looks.len().max(1) as u32;
        let size = wgpu::Extent3d {
            width: entries.min(WIDTH),
            height: entries.div_ceil(WIDTH),
            depth_or_array_layers: 1,
        };
        let pack = |look: &FeatureLook| {
            let size =
                look.point_size.map_or(0, |pixels| (pixels * 16.0).clamp(1.0, 4096.0) as u32);
            [u32::from_le_bytes(look.color), size | if look.is_shown { 0 } else { HIDDEN }]
        };
        let mut texels: Vec<[u32; 2]> = looks.iter().map(pack).collect();
        texels.resize((size.width * size.height) as usize, [u32::MAX, 0]);
        let descriptor = wgpu::TextureDescriptor {
            label: Some("feature looks"),
            size,
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rg32Uint,
            usage: wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        };
        let texture = self.gpu.device.create_texture_with_data(
            &self.gpu.queue,
            &descriptor,
            Default::default(),
            bytemuck::cast_slice(&texels),
        );
        let alphas = || looks.iter().filter(|look| look.is_shown).map(|look| look.color[3]);
        LookTable {
            view: texture.create_view(&Default::default()),
            entries,
            replaces: [mixing != Mixing::None, mixing == Mixing::Replace],
            has_opaque: alphas().any(|alpha| alpha == u8::MAX),
            has_translucent: alphas().any(|alpha| alpha < u8::MAX),
        }
    }

    /// Compiles what drawing a content with this paint takes, which spares the frame thread.
    pub fn prepare(&self, content: &GpuContent, paint: &Paint) {
        for part in &content.parts {
            if part.blended || paint.has_translucent {
                self.pipelines.get(&part.family, Pass::Blended, true);
            }
            if !part.blended && paint.has_opaque {
                self.pipelines.get(&part.family, Pass::Opaque, true);
            }
        }
    }

    /// `None` if there is nothing to change.
    pub fn paint(&self, table: Option<&LookTable>, highlighted: Option<u32>) -> Option<Paint> {
        let plain;
        let table = match table {
            Some(table) => table,
            None => {
                highlighted?;
                plain = self.table(&[FeatureLook::default()], Mixing::None);
                &plain
            }
        };
        let [points, surfaces] = table.replaces.map(u32::from);
        let header = self.gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: Some("paint"),
            contents: bytemuck::bytes_of(&[
                table.entries - 1,
                highlighted.unwrap_or(NO_FEATURE),
                points,
                surfaces,
            ]),
            usage: BufferUsages::UNIFORM,
        });
        let resources = [header.as_entire_binding(), BindingResource::TextureView(&table.view)];
        Some(Paint {
            bind_group: layouts::bind(&self.gpu.device, &self.pipelines.layouts.paint, resources),
            has_opaque: table.has_opaque,
            has_translucent: table.has_translucent,
        })
    }
}
