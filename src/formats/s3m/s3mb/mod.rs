//! The `.s3mb` container, versions 1.0 to 3.01.
//!
//! The inflated body is kept and indexed by name. A skeleton is read in two steps: its layout, which
//! only borrows bytes, and then its values.

mod arrays;
mod copies;
mod draco;
mod envelope;
mod fields;
mod index;
mod indices;
mod materials;
mod meshopt;
mod plain;
mod skeleton;
#[cfg(test)]
pub mod tests;

use std::collections::HashMap;

pub use envelope::recognises;

use self::envelope::Version;
use self::fields::Fields;
use self::index::{SkeletonEntry, TextureEntry};
use self::skeleton::Layout;
use super::model::{Copies, Patch, Run, Skeleton, StoredMaterial, StoredTexture, TileFile};
use crate::codec::Reader;
use crate::scene::{Load, NO_FEATURE, Problem, Result};

struct Container {
    version: Version,
    body: Vec<u8>,
    contents: Contents,
}

#[derive(Default)]
struct Contents {
    patches: Vec<Patch>,
    skeletons: HashMap<String, SkeletonEntry>,
    textures: HashMap<String, TextureEntry>,
    materials: HashMap<String, StoredMaterial>,
}

pub fn read(bytes: Vec<u8>, load: &mut Load) -> Result<Box<dyn TileFile>> {
    let (version, body) = envelope::open(bytes, load)?;
    let mut input = Reader::new(&body);
    let has_ids = input.read::<u32>()? & 1 != 0;
    let patches = input.block().and_then(|block| index::patches(block, version));
    let patches = patches.map_err(about("the patches"))?;
    let block = index::Block::read(&mut input).map_err(about("the skeletons"))?;
    let skeletons = index::skeletons(block, version, &patches, load);
    let mut contents = Contents { patches, skeletons, ..Default::default() };
    // The shapes can be drawn whatever is wrong after them.
    let rest = contents.read_appearance(&mut input, version, load).and_then(|()| match has_ids {
        true => index::ids(&mut input, version, &mut contents.skeletons)
            .map_err(about("the feature ids")),
        false => Ok(()),
    });
    load.salvage(rest);
    Ok(Box::new(Container { version, body, contents }))
}

impl Contents {
    fn read_appearance(
        &mut self,
        input: &mut Reader,
        version: Version,
        load: &mut Load,
    ) -> Result<()> {
        if version < Version::V3 {
            input.sized().map_err(about("the block after the skeletons"))?;
        }
        let block = index::Block::read(input).map_err(about("the textures"))?;
        load.salvage(index::textures(block, &mut self.textures).map_err(about("the textures")));
        let json = input.text().map_err(about("the materials"))?;
        let materials = materials::parse(&json).map_err(about("the materials"));
        self.materials = load.salvage(materials).unwrap_or_default();
        Ok(())
    }
}

/// Says which part of the file a problem is in.
fn about(part: &str) -> impl Fn(Problem) -> Problem {
    move |problem| Problem { message: format!("{part}: {}", problem.message), ..problem }
}

fn about_skeleton(name: &str) -> impl Fn(Problem) -> Problem {
    move |problem| about(&format!("skeleton \"{name}\""))(problem)
}

impl Container {
    fn layout(&self, name: &str) -> Result<(Layout<'_>, &[Run])> {
        let entry = self.contents.skeletons.get(name).ok_or_else(|| {
            Problem::malformed(format!("the file has no readable skeleton \"{name}\""))
        })?;
        let layout = Reader::at(&self.body[entry.block.clone()], entry.offset)
            .and_then(|mut input| Layout::read(&mut input, self.version));
        Ok((layout.map_err(about_skeleton(name))?, &entry.runs))
    }
}

impl TileFile for Container {
    fn patches(&self) -> &[Patch] {
        &self.contents.patches
    }

    fn skeleton(&self, name: &str, load: &mut Load) -> Result<Vec<Skeleton>> {
        let (layout, runs) = self.layout(name)?;
        layout.decode(runs, load).map_err(about_skeleton(name))
    }

    fn feature_ids(&self, skeleton: &str, load: &mut Load) -> Result<Vec<u32>> {
        let (layout, runs) = self.layout(skeleton)?;
        let mut ids: Vec<u32> = runs.iter().map(|(id, _)| *id).collect();
        if layout.is_instanced() {
            let mut bare = Skeleton { copies: layout.copies()?, ..Default::default() };
            skeleton::identify_copies(&mut bare, runs);
            ids = match bare.copies {
                Copies::One => Vec::new(),
                Copies::Instances(copies) => copies.iter().map(|copy| copy.feature).collect(),
                Copies::Pipes(pipes) => pipes.iter().map(|pipe| pipe.feature).collect(),
            };
        } else if runs.is_empty() && layout.has_second_colors() {
            let pieces = self.skeleton(skeleton, load)?;
            ids = pieces.into_iter().flat_map(|piece| piece.feature_ids).collect();
        }
        ids.dedup();
        ids.retain(|&id| id != NO_FEATURE);
        Ok(ids)
    }

    fn material(&self, name: &str) -> Option<&StoredMaterial> {
        self.contents.materials.get(name)
    }

    fn texture(&self, name: &str) -> Option<StoredTexture<'_>> {
        let entry = self.contents.textures.get(name)?;
        Some(StoredTexture { bytes: &self.body[entry.bytes.clone()], ..entry.header })
    }

    fn byte_count(&self) -> usize {
        /// An entry of the index, with its name and its share of a geode.
        const ENTRY_BYTES: usize = 256;
        let Contents { patches, skeletons, textures, materials } = &self.contents;
        let entries = patches.len() + skeletons.len() + textures.len() + materials.len();
        let runs: usize = skeletons.values().map(|entry| entry.runs.len()).sum();
        self.body.len() + entries * ENTRY_BYTES + runs * size_of::<Run>()
    }
}
