//! What the older `.s3m` and the 0.9 draft have in common: arrays that lie uncompressed in the
//! file, and materials in XML.

mod material;
mod skeleton;
#[cfg(test)]
pub mod testing;

use std::collections::HashMap;
use std::ops::Range;

use glam::{DMat4, DVec3};
pub use material::{material, numbers};
pub use skeleton::{Array, Indices, Records, StoredSkeleton};

use super::model::{Patch, Skeleton, StoredMaterial, StoredTexture, TileFile};
use crate::codec::Reader;
use crate::scene::{Load, Problem, Result};

/// The bytes of a file, and where everything lies in them.
#[derive(Default)]
pub struct PlainFile {
    pub bytes: Vec<u8>,
    pub patches: Vec<Patch>,
    pub skeletons: HashMap<String, StoredSkeleton>,
    pub materials: HashMap<String, StoredMaterial>,
    pub textures: HashMap<String, TextureEntry>,
}

pub struct TextureEntry {
    pub width: u32,
    pub height: u32,
    pub codec: u32,
    pub pixel_format: u32,
    pub span: Range<usize>,
}

impl TextureEntry {
    pub fn read(reader: &mut Reader) -> Result<Self> {
        let [width, height, codec, size, pixel_format] = reader.read::<[u32; 5]>()?;
        Ok(Self { width, height, codec, pixel_format, span: span(reader, size as usize)? })
    }
}

impl PlainFile {
    fn stored(&self, name: &str) -> Result<&StoredSkeleton> {
        let absent = || Problem::malformed(format!("there is no skeleton named \"{name}\""));
        self.skeletons.get(name).ok_or_else(absent)
    }
}

impl TileFile for PlainFile {
    fn patches(&self) -> &[Patch] {
        &self.patches
    }

    fn skeleton(&self, name: &str, _: &mut Load) -> Result<Vec<Skeleton>> {
        Ok(vec![self.stored(name)?.decode(&self.bytes)?])
    }

    fn feature_ids(&self, skeleton: &str, _: &mut Load) -> Result<Vec<u32>> {
        Ok(self.stored(skeleton)?.feature_ids(&self.bytes))
    }

    fn material(&self, name: &str) -> Option<&StoredMaterial> {
        self.materials.get(name)
    }

    fn texture(&self, name: &str) -> Option<StoredTexture<'_>> {
        let &TextureEntry { width, height, codec, pixel_format, ref span } =
            self.textures.get(name)?;
        let bytes = self.bytes.get(span.clone())?;
        Some(StoredTexture { width, height, codec, pixel_format, bytes })
    }

    fn byte_count(&self) -> usize {
        let entries = self.patches.len() + self.skeletons.len() + self.materials.len();
        self.bytes.capacity() + entries * 512
    }
}

/// A 32-bit count, then that many items. Each must use up some bytes.
pub fn list<'a, T>(
    reader: &mut Reader<'a>,
    mut item: impl FnMut(&mut Reader<'a>) -> Result<T>,
) -> Result<Vec<T>> {
    (0..reader.count()?).map(|_| item(reader)).collect()
}

/// Steps over some bytes, and says where they were.
pub fn span(reader: &mut Reader, length: usize) -> Result<Range<usize>> {
    let start = reader.position();
    reader.take(length)?;
    Ok(start..reader.position())
}

/// Sixteen numbers column by column, unless a translation at the end of the rows says otherwise.
pub fn affine(values: &[f64; 16]) -> DMat4 {
    let matrix = DMat4::from_cols_array(values);
    if matrix.row(3).truncate() == DVec3::ZERO { matrix } else { matrix.transpose() }
}
