//! Vertices, indices and instances.

use wgpu::BufferUsages;
use wgpu::util::DeviceExt;

use crate::render::Gpu;
use crate::render::pages::{Demand, Pages, Slot};
use crate::scene::Reservation;

/// Pages of buffers are measured in these.
pub const WORD: u64 = 4;

pub struct Buffers {
    gpu: Gpu,
    pages: Pages<(), wgpu::Buffer>,
}

impl Buffers {
    pub fn new(gpu: &Gpu, page_share: f64) -> Self {
        Self { gpu: gpu.clone(), pages: Pages::new(page_share) }
    }

    /// The slot starts at a multiple of `stride`, so that a draw call can count from the page's start.
    pub fn upload(&self, bytes: &[u8], stride: u64, memory: Reservation) -> Slot<wgpu::Buffer> {
        let Gpu { device, queue, .. } = &self.gpu;
        let demand = Demand {
            units: (bytes.len() as u64 / WORD) as u32,
            alignment: (stride / WORD) as u32,
            unit_bytes: WORD,
            page_units: if self.gpu.has_base_vertex { u32::MAX } else { 0 },
        };
        let usage = BufferUsages::VERTEX | BufferUsages::INDEX;
        let mut is_written = false;
        let slot = self.pages.place((), demand, memory, |words, is_shared| {
            if !is_shared {
                is_written = true;
                let descriptor =
                    wgpu::util::BufferInitDescriptor { label: None, contents: bytes, usage };
                return device.create_buffer_init(&descriptor);
            }
            let buffer = device.create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size: u64::from(words) * WORD,
                usage: usage | BufferUsages::COPY_DST,
                mapped_at_creation: false,
            });
            self.gpu.clear_page(|encoder| encoder.clear_buffer(&buffer, 0, None));
            buffer
        });
        if !is_written {
            queue.write_buffer(&slot.page.resource, u64::from(slot.range.start) * WORD, bytes);
        }
        slot
    }
}
