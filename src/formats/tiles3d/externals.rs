//! The side files of models, and what all the tiles of a dataset share.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hasher};
use std::sync::Arc;

use glam::DMat4;

use super::copies::Copies;
use crate::codec::gltf::{Externals, Gltf, UpAxis};
use crate::codec::image;
use crate::scene::{Load, Part, Problem, Result, Texture, Within, allowance};
use crate::store::{Cache, Resource};

/// Room for a few large atlases. An image that only one tile uses passes through here too.
const IMAGE_CACHE_BYTES: usize = 48 << 20;
const MODEL_CACHE_BYTES: usize = 32 << 20;

/// One for each dataset, external tilesets included.
pub struct Shared {
    /// Only the entry tileset has a say in this.
    pub up_axis: UpAxis,
    pub copies: Copies,
    /// By name, and whether block compression was allowed.
    images: Cache<(String, bool), Texture>,
    /// Likewise. An embedded model is named by its folder and a hash of its bytes.
    models: Cache<(String, bool), SharedModel>,
}

/// A model that is drawn as instances, often by many tiles.
struct SharedModel {
    parts: Vec<Part>,
    problems: Vec<Problem>,
}

impl Shared {
    pub fn new(up_axis: UpAxis) -> Arc<Self> {
        Arc::new(Self {
            up_axis,
            copies: Copies::default(),
            images: Cache::new(IMAGE_CACHE_BYTES),
            models: Cache::new(MODEL_CACHE_BYTES),
        })
    }
}

/// Resolves a model's URIs against the file that holds it.
#[derive(Clone, Copy)]
pub struct SideFiles<'a> {
    pub base: &'a Resource,
    pub shared: &'a Shared,
}

impl SideFiles<'_> {
    /// The parts of the glTF at `uri`, upright at the origin of a z-up frame.
    pub fn external_model(&self, uri: &str, load: &mut Load) -> Result<Vec<Part>> {
        let file = self.base.join(uri);
        let (name, files) = (file.name(), SideFiles { base: &file, shared: self.shared });
        self.cached_model(file.key(), load, |load| {
            load.reading(&name, |load| files.upright_parts(&file.read()?, load))
        })
    }

    /// The same for a glTF inside this file, which other tiles are likely to repeat.
    pub fn embedded_model(&self, bytes: &[u8], load: &mut Load) -> Result<Vec<Part>> {
        let mut hasher = DefaultHasher::new();
        hasher.write(bytes);
        let name = format!("{}#{:016x}", self.base.join("./").name(), hasher.finish());
        self.cached_model(name, load, |load| self.upright_parts(bytes, load))
    }

    fn upright_parts(&self, bytes: &[u8], load: &mut Load) -> Result<Vec<Part>> {
        let model = Gltf::parse(bytes, self)?.model(0, load)?;
        Ok(model.placed(DMat4::IDENTITY, self.shared.up_axis))
    }

    fn cached_model(
        &self,
        name: String,
        load: &mut Load,
        decode: impl FnOnce(&mut Load) -> Result<Vec<Part>>,
    ) -> Result<Vec<Part>> {
        let block_compression = load.block_compression;
        let model = self.shared.models.get(&(name, block_compression), || {
            let mut own = Load { block_compression, ..Load::default() };
            let parts = decode(&mut own);
            own.uninterrupted()?;
            let parts = parts?;
            let bytes = approximate_bytes(&parts);
            Ok((SharedModel { parts, problems: own.problems }, bytes))
        })?;
        model.problems.iter().for_each(|problem| load.report(problem.clone()));
        let instances = model.parts.iter().filter_map(|part| part.instances.as_deref());
        let bytes = size_of_val(&model.parts[..]) + instances.map(size_of_val).sum::<usize>();
        allowance::spend("placed meshes", bytes, 1)?;
        Ok(model.parts.clone())
    }
}

fn approximate_bytes(parts: &[Part]) -> usize {
    /// A position, a normal, a colour and texture coordinates.
    const VERTEX_BYTES: usize = 36;
    let (mut meshes, mut textures) = (HashSet::new(), HashSet::new());
    let mut bytes = size_of_val(parts);
    for Part { mesh, material, instances, .. } in parts {
        bytes += instances.as_deref().map_or(0, size_of_val);
        if meshes.insert(Arc::as_ptr(mesh)) {
            bytes += mesh.positions.len() * VERTEX_BYTES;
            bytes += mesh.indices.as_deref().map_or(0, size_of_val);
        }
        for used in material.texture.iter().chain(material.overlay.iter().map(|(_, used)| used)) {
            if textures.insert(Arc::as_ptr(&used.texture)) {
                bytes += used.texture.byte_count();
            }
        }
    }
    bytes
}

impl Externals for SideFiles<'_> {
    fn bytes(&self, uri: &str) -> Result<Vec<u8>> {
        self.base.join(uri).read()
    }

    fn texture(&self, uri: &str, block_compression: bool) -> Result<Arc<Texture>> {
        let file = self.base.join(uri);
        let key = (file.key(), block_compression);
        self.shared.images.get(&key, || {
            let texture = image::decode(&file.read()?, block_compression).within(&key.0)?;
            let bytes = texture.byte_count();
            Ok((texture, bytes))
        })
    }
}
