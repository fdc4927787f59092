//! Copies a texture back from the GPU.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Gpu, GpuError};

/// A copy that is on its way.
pub struct Readback {
    gpu: Gpu,
    buffer: wgpu::Buffer,
    row_bytes: usize,
    padded: usize,
    is_done: Arc<AtomicBool>,
}

impl Readback {
    /// Submits `encoder`, and after it a copy of the texture.
    pub fn start(gpu: &Gpu, mut encoder: wgpu::CommandEncoder, texture: &wgpu::Texture) -> Self {
        let row_bytes = texture.width() * texture.format().block_copy_size(None).unwrap_or(4);
        let padded = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let bytes = u64::from(padded) * u64::from(texture.height());
        let buffer = gpu.buffer("readback", bytes, wgpu::BufferUsages::MAP_READ);
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(padded), ..Default::default() };
        let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
        encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
        gpu.queue.submit([encoder.finish()]);
        let is_done = Arc::new(AtomicBool::new(false));
        let done = Arc::clone(&is_done);
        // A failure to map shows in `get_mapped_range`.
        buffer.map_async(wgpu::MapMode::Read, .., move |_| done.store(true, Ordering::Release));
        let (row_bytes, padded) = (row_bytes as usize, padded as usize);
        Self { gpu: gpu.clone(), buffer, row_bytes, padded, is_done }
    }

    /// Whether [`wait`](Self::wait) would return at once.
    pub fn is_done(&self) -> bool {
        self.gpu.device.poll(wgpu::PollType::Poll).is_err() || self.is_done.load(Ordering::Acquire)
    }

    /// Gives the texture's rows without padding.
    pub fn wait(self) -> Result<Vec<u8>, GpuError> {
        if self.is_done.load(Ordering::Acquire) { self.gpu.check() } else { self.gpu.finish() }?;
        let mapped = self.buffer.get_mapped_range(..);
        let mapped = mapped.map_err(|why| GpuError::Failed(why.to_string()))?;
        let rows: Vec<_> = mapped.chunks(self.padded).map(|row| &row[..self.row_bytes]).collect();
        Ok(rows.concat())
    }
}
