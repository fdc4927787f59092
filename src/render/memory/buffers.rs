//! Vertices, indices and instances.

use wgpu::BufferUsages;

use super::{Demand, Pages, Slot};
use crate::render::gpu::Gpu;
use crate::scene::Reservation;

/// Pages of buffers are measured in these.
const WORD: u64 = 4;

pub type BufferSlot = Slot<wgpu::Buffer>;

impl BufferSlot {
    /// The bytes before it in its page.
    pub fn offset(&self) -> u64 {
        u64::from(self.range.start) * WORD
    }
}

pub struct Buffers {
    gpu: Gpu,
    pages: Pages<(), wgpu::Buffer>,
}

impl Buffers {
    pub fn new(gpu: &Gpu, page_share: f64) -> Self {
        Self { gpu: gpu.clone(), pages: Pages::new(page_share) }
    }

    /// The slot starts at a multiple of `stride`, so that a draw call can count from the page's start.
    pub fn allocate(&self, bytes: u64, stride: u64, memory: Reservation) -> BufferSlot {
        let demand = Demand {
            units: (bytes / WORD) as u32,
            alignment: (stride / WORD) as u32,
            unit_bytes: WORD,
            page_units: if self.gpu.capabilities.base_vertex { u32::MAX } else { 0 },
        };
        self.pages.place((), demand, memory, |words, is_shared| {
            let usage = BufferUsages::VERTEX | BufferUsages::INDEX;
            let buffer = self.gpu.buffer("vertices", u64::from(words) * WORD, usage);
            if is_shared {
                // Left to itself, wgpu would zero the unwritten part on the frame thread.
                self.gpu.run(|encoder| encoder.clear_buffer(&buffer, 0, None));
            }
            buffer
        })
    }

    pub fn write(&self, slot: &BufferSlot, bytes: &[u8]) {
        self.gpu.queue.write_buffer(&slot.page.resource, slot.offset(), bytes);
    }
}
