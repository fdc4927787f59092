//! The side files of models, and what all the tiles of a dataset share.

use std::sync::Arc;

use crate::codec::gltf::{Externals, UpAxis};
use crate::codec::image;
use crate::scene::{Result, Texture, Within};
use crate::store::{Cache, Resource};

/// Room for a few large atlases. An image that only one tile uses passes through here too.
const IMAGE_CACHE_BYTES: usize = 48 << 20;

/// One for each dataset, external tilesets included.
pub struct Shared {
    /// Only the entry tileset has a say in this.
    pub up_axis: UpAxis,
    /// By name, and whether block compression was allowed.
    images: Cache<(String, bool), Texture>,
}

impl Shared {
    pub fn new(up_axis: UpAxis) -> Arc<Self> {
        Arc::new(Self { up_axis, images: Cache::new(IMAGE_CACHE_BYTES) })
    }
}

/// Resolves a model's URIs against the file that holds it.
#[derive(Clone, Copy)]
pub struct SideFiles<'a> {
    pub base: &'a Resource,
    pub shared: &'a Shared,
}

impl Externals for SideFiles<'_> {
    fn bytes(&self, uri: &str) -> Result<Vec<u8>> {
        self.base.join(uri).read()
    }

    fn texture(&self, uri: &str, block_compression: bool) -> Result<Arc<Texture>> {
        let file = self.base.join(uri);
        let key = (file.name(), block_compression);
        self.shared.images.get(&key, || {
            let texture = image::decode(&file.read()?, block_compression).within(&key.0)?;
            let bytes = texture.byte_count();
            Ok((texture, bytes))
        })
    }
}
