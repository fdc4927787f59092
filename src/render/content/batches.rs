//! The state that a draw call needs. Calls that need the same can be drawn by one command.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use glam::DVec3;
use parking_lot::Mutex;

use crate::render::memory::{Page, address};
use crate::render::pipelines::Family;

pub struct Batch {
    pub family: Arc<Family>,
    /// Bind group 1.
    pub bindings: Option<Arc<wgpu::BindGroup>>,
    /// Vertex buffer 0, which holds the indices too.
    pub vertices: Arc<Page<wgpu::Buffer>>,
    pub index_format: Option<wgpu::IndexFormat>,
    /// Vertex buffer 1.
    pub instances: Option<Arc<Page<wgpu::Buffer>>>,
    /// The drawable's own part of the immediate data, after `RunData` in `fragment.wgsl`.
    pub immediates: Vec<u32>,
    /// What positions are measured from, unless the instances say. A batch with one is not shared.
    pub origin: Option<DVec3>,
    /// Metres between neighbouring samples of a surface, or 0.
    pub spacing: f32,
    pub may_be_indirect: bool,
}

/// The rest of a batch follows from these.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    family: usize,
    bindings: Option<usize>,
    pages: (u32, Option<u32>),
    index_format: Option<wgpu::IndexFormat>,
    immediates: Vec<u32>,
}

#[derive(Default)]
pub struct Batches {
    by_key: Mutex<HashMap<Key, Weak<Batch>>>,
}

impl Batches {
    /// Gives an equal batch that is in use, if there is one.
    pub fn share(&self, batch: Batch) -> Arc<Batch> {
        if batch.origin.is_some() {
            return Arc::new(batch);
        }
        let key = Key {
            family: address(&batch.family),
            bindings: batch.bindings.as_ref().map(address),
            pages: (batch.vertices.id, batch.instances.as_ref().map(|page| page.id)),
            index_format: batch.index_format,
            immediates: batch.immediates.clone(),
        };
        let mut by_key = self.by_key.lock();
        if let Some(earlier) = by_key.get(&key).and_then(Weak::upgrade) {
            return earlier;
        }
        if by_key.len() == by_key.capacity() {
            by_key.retain(|_, batch| batch.strong_count() > 0);
        }
        let batch = Arc::new(batch);
        by_key.insert(key, Arc::downgrade(&batch));
        batch
    }
}
