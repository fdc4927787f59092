//! The one way to the device's queue.
//!
//! The rule: **any number of threads may write at once, but a thread that submits has the queue to
//! itself.** wgpu 30 takes two of its locks in one order when it writes a texture and in the other
//! when it submits work that uses that texture, so a write beside a submit can hang both for good.
//!
//! The lock is held for a copy of bytes that are ready, never for decoding, and a thread that waits
//! to submit goes before later writers. So a frame waits only for the copies already under way.

use std::sync::Arc;

use parking_lot::RwLock;

#[derive(Clone)]
pub struct Queue(Arc<RwLock<wgpu::Queue>>);

impl Queue {
    pub fn new(queue: wgpu::Queue) -> Self {
        Self(Arc::new(RwLock::new(queue)))
    }

    pub fn write_buffer(&self, buffer: &wgpu::Buffer, offset: u64, bytes: &[u8]) {
        self.0.read().write_buffer(buffer, offset, bytes);
    }

    /// `bytes` holds whole rows of `row_bytes` each.
    pub fn write_texture(
        &self,
        destination: wgpu::TexelCopyTextureInfo,
        size: wgpu::Extent3d,
        bytes: &[u8],
        row_bytes: u32,
    ) {
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row_bytes), ..Default::default() };
        self.0.read().write_texture(destination, bytes, layout, size);
    }

    /// Lends the queue to a library for its own writes. It must not submit.
    pub fn write_with<T>(&self, write: impl FnOnce(&wgpu::Queue) -> T) -> T {
        write(&self.0.read())
    }

    pub fn submit(&self, commands: impl IntoIterator<Item = wgpu::CommandBuffer>) {
        self.0.write().submit(commands);
    }

    /// Hands waiting writes to the device, so that their staging memory is freed.
    pub fn flush(&self) {
        self.submit([]);
    }

    /// Presenting may submit too.
    pub fn present(&self, frame: wgpu::SurfaceTexture) {
        self.0.write().present(frame);
    }

    /// Runs something that fails if work is submitted meanwhile, as configuring a surface does.
    pub fn while_idle(&self, work: impl FnOnce()) {
        let _alone = self.0.write();
        work();
    }
}
