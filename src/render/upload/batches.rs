//! Finds the batch that parts with the same needs share.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use crate::render::content::Batch;
use crate::render::shared::address;

/// The rest of a batch follows from its family and its constants.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    family: usize,
    textures: usize,
    pages: [u32; 2],
    index_format: Option<wgpu::IndexFormat>,
    constants: [u32; 32],
}

#[derive(Default)]
pub struct Batches {
    by_key: Mutex<HashMap<Key, Weak<Batch>>>,
}

impl Batches {
    pub fn share(&self, batch: Batch) -> Arc<Batch> {
        // Points have their place in their batch.
        let Some(instances) = &batch.instances else { return Arc::new(batch) };
        let key = Key {
            family: address(&batch.family),
            textures: address(&batch.textures),
            pages: [batch.vertices.id, instances.id],
            index_format: batch.index_format,
            constants: bytemuck::cast(batch.constants),
        };
        let mut by_key = self.by_key.lock().unwrap_or_else(PoisonError::into_inner);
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
