//! Copies a texture back from the GPU.

use super::{Gpu, GpuError};

/// Submits `encoder`, waits, and gives the texture's rows without padding.
pub fn read(
    gpu: &Gpu,
    mut encoder: wgpu::CommandEncoder,
    texture: &wgpu::Texture,
) -> Result<Vec<u8>, GpuError> {
    let row_bytes = texture.width() * texture.format().block_copy_size(None).unwrap_or(4);
    let padded = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("readback"),
        size: u64::from(padded) * u64::from(texture.height()),
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(padded), ..Default::default() };
    let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
    encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
    gpu.queue.submit([encoder.finish()]);
    // A failure to map shows in `get_mapped_range`.
    buffer.map_async(wgpu::MapMode::Read, .., drop);
    gpu.finish()?;
    let mapped = buffer.get_mapped_range(..).map_err(|why| GpuError::Failed(why.to_string()))?;
    let rows: Vec<_> =
        mapped.chunks(padded as usize).map(|row| &row[..row_bytes as usize]).collect();
    Ok(rows.concat())
}
