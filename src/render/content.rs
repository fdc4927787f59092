//! A content on the GPU.

use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;

use super::pipelines::Family;
use super::vertices::Packing;
use crate::geo::Obb;
use crate::scene::{Reservation, Topology, Totals};

pub struct GpuContent {
    /// Tells this content from every other in a [`Hit`](super::Hit).
    pub id: u32,
    pub totals: Totals,
    pub feature_count: u32,
    /// Around what is drawn, if anything is.
    pub bounds: Option<Obb>,
    /// Metres between neighbouring points; infinite if there are none.
    pub point_spacing: f32,
    /// The ids that make coarser parts give way.
    pub provides: Vec<u64>,
    pub(super) parts: Vec<GpuPart>,
    /// Each part's uniforms, then the instances.
    pub(super) buffer: wgpu::Buffer,
    pub(super) _memory: Reservation,
}

impl GpuContent {
    /// Each takes one draw call, however many points or instances it has.
    pub fn part_count(&self) -> usize {
        self.parts.len()
    }
}

pub struct GpuPart {
    pub family: Arc<Family>,
    pub blended: bool,
    pub center: DVec3,
    pub yields_to: Vec<u64>,
    pub mesh: Arc<GpuMesh>,
    pub bind_group: wgpu::BindGroup,
    /// Where the instances are in the content's buffer, and how many.
    pub instances: Option<(Range<u64>, u32)>,
    /// Keeps the textures counted, and findable by other contents.
    pub _textures: Vec<Arc<GpuTexture>>,
}

pub struct GpuMesh {
    pub buffer: wgpu::Buffer,
    pub packing: Packing,
    pub _memory: Reservation,
}

pub struct GpuTexture {
    pub view: wgpu::TextureView,
    pub _memory: Reservation,
}

impl GpuPart {
    /// `narrowing` shrinks points, in quarter octaves.
    pub fn draw(&self, pass: &mut wgpu::RenderPass, content: &GpuContent, narrowing: u32) {
        let GpuMesh { buffer, packing, .. } = &*self.mesh;
        pass.set_bind_group(1, &self.bind_group, &[]);
        pass.set_vertex_buffer(0, buffer.slice(..packing.vertex_bytes));
        if self.family.shape.topology == Topology::Points {
            return pass.draw(4 * narrowing..4 * narrowing + 4, 0..packing.elements);
        }
        let mut copies = 1;
        if let Some((range, count)) = &self.instances {
            pass.set_vertex_buffer(1, content.buffer.slice(range.clone()));
            copies = *count;
        }
        match packing.index_format {
            Some(format) => {
                pass.set_index_buffer(buffer.slice(packing.vertex_bytes..), format);
                pass.draw_indexed(0..packing.elements, 0, 0..copies);
            }
            None => pass.draw(0..packing.elements, 0..copies),
        }
    }
}
