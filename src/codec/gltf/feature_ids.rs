//! Says which feature each vertex, texel or instance belongs to. Only the first id set counts.

use std::collections::HashMap;
use std::sync::Arc;

use super::features::{Numbering, Rows};
use super::schema::{DraftIdSets, IdSets, NodeExtensions, Primitive, TextureInfo};
use super::textures::Textures;
use super::vertices::Vertices;
use super::{Gltf, located, material};
use crate::codec::json::Deferred;
use crate::scene::{FeatureIds, Load, Mesh, Problem, Result, Texels, Texture, TextureUse};

pub struct IdSet<'a> {
    pub source: IdSource<'a>,
    pub table: Option<usize>,
    pub null: Option<u32>,
    pub feature_count: usize,
}

pub enum IdSource<'a> {
    Attribute(String),
    Counted(Counter),
    /// The channels hold the bytes of an id, least first.
    Texture {
        info: &'a TextureInfo,
        channels: Vec<usize>,
    },
}

/// Ids that follow from the index of the vertex or instance.
#[derive(Clone, Copy)]
pub struct Counter {
    start: u32,
    /// How many in a row share an id; 0 for all.
    repeat: u32,
}

impl Counter {
    pub fn id(self, index: u32) -> u32 {
        self.start.saturating_add(index.checked_div(self.repeat).unwrap_or(0))
    }
}

impl<'a> IdSet<'a> {
    pub fn of_primitive(primitive: &'a Primitive, gltf: &Gltf<'_>) -> Result<Option<Self>> {
        let extensions = &primitive.extensions;
        Self::first(extensions.features.as_ref(), extensions.draft_features.as_ref(), gltf)
    }

    pub fn of_instances(node: &'a NodeExtensions, gltf: &Gltf<'_>) -> Result<Option<Self>> {
        let draft = node.instancing.as_ref().and_then(|it| it.extensions.draft_features.as_ref());
        Self::first(node.features.as_ref(), draft, gltf)
    }

    fn first(
        current: Option<&'a Deferred<IdSets>>,
        draft: Option<&'a Deferred<DraftIdSets>>,
        gltf: &Gltf<'_>,
    ) -> Result<Option<Self>> {
        match (current, draft) {
            (Some(sets), _) => sets.get().map(Self::current),
            (None, Some(sets)) => Self::draft(sets.get()?, gltf),
            (None, None) => Ok(None),
        }
    }

    fn current(sets: &'a IdSets) -> Option<Self> {
        let set = sets.feature_ids.first()?;
        let source = match (&set.texture, set.attribute.0) {
            (Some(texture), _) => {
                let channels = texture.channels.as_ref();
                let channels =
                    channels.map_or(vec![0], |list| list.iter().map(|it| it.0).collect());
                IdSource::Texture { info: &texture.info, channels }
            }
            (None, Some(number)) => IdSource::Attribute(format!("_FEATURE_ID_{number}")),
            (None, None) => IdSource::Counted(Counter { start: 0, repeat: 1 }),
        };
        let null = set.null_feature_id.0.and_then(|id| u32::try_from(id).ok());
        let count = set.feature_count.0.unwrap_or(0);
        // The null id is not counted, but takes a place among the others.
        let skipped = null.is_some_and(|id| (id as usize) < count);
        let feature_count = count.saturating_add(skipped.into());
        Some(Self { source, table: set.property_table.0, null, feature_count })
    }

    fn draft(sets: &'a DraftIdSets, gltf: &Gltf<'_>) -> Result<Option<Self>> {
        let Some(set) = sets.feature_id_attributes.iter().chain(&sets.feature_id_textures).next()
        else {
            return Ok(None);
        };
        let (name, ids) = (&set.feature_table, &set.feature_ids);
        let table = gltf.metadata()?.and_then(|metadata| {
            let index = metadata.feature_tables.keys().position(|key| key == name)?;
            Some(metadata.property_tables.len() + index)
        });
        let table =
            table.ok_or_else(|| Problem::malformed(format!("there is no table {name:?}")))?;
        let source = match (&ids.texture, &ids.attribute) {
            (Some(info), _) => {
                let channels = ids.channels.chars().filter_map(|it| "rgba".find(it)).collect();
                IdSource::Texture { info, channels }
            }
            (None, Some(name)) => IdSource::Attribute(name.clone()),
            (None, None) => IdSource::Counted(Counter { start: ids.constant, repeat: ids.divisor }),
        };
        Ok(Some(Self { source, table: Some(table), null: None, feature_count: 0 }))
    }
}

/// A fault in the ids costs only the ids.
pub fn salvage_ids<T>(ids: Result<Option<T>>, load: &mut Load) -> Option<T> {
    load.salvage(ids.map_err(|it| located(it, format_args!("feature ids")).forgiven())).flatten()
}

/// What a part needs besides the ids in its mesh.
#[derive(Default)]
pub struct Labels {
    pub first_feature: u32,
    pub texture: Option<TextureUse>,
}

#[derive(PartialEq, Eq, Hash)]
struct IdImage {
    texture: usize,
    channels: Vec<usize>,
    rows: Rows,
    null: Option<u32>,
}

/// Gives primitives their feature ids.
pub struct Labeller<'a> {
    gltf: &'a Gltf<'a>,
    numbering: &'a Numbering,
    /// Never block-compressed, which would change the ids.
    textures: Textures<'a>,
    converted: HashMap<IdImage, TextureUse>,
}

impl<'a> Labeller<'a> {
    pub fn new(gltf: &'a Gltf<'a>, numbering: &'a Numbering) -> Self {
        Self { gltf, numbering, textures: Textures::new(gltf, false), converted: HashMap::new() }
    }

    pub fn label(
        &mut self,
        mesh: &mut Mesh,
        primitive: &Primitive,
        vertices: &Vertices<'_>,
        load: &mut Load,
    ) -> Labels {
        let set = match self.numbering {
            Numbering::Batch(0) => Ok(None),
            Numbering::Batch(_) => Ok(batch_ids(vertices)),
            Numbering::Own { .. } => IdSet::of_primitive(primitive, self.gltf),
        };
        let labels = match set {
            Ok(Some(set)) => self.apply(set, mesh, vertices, load),
            other => other.map(|_| None),
        };
        salvage_ids(labels, load).unwrap_or_default()
    }

    fn apply(
        &mut self,
        set: IdSet<'_>,
        mesh: &mut Mesh,
        vertices: &Vertices<'_>,
        load: &mut Load,
    ) -> Result<Option<Labels>> {
        let (rows, null) = (self.numbering.rows(set.table)?, set.null);
        let mut ids = match set.source {
            IdSource::Attribute(name) if !vertices.has(&name) => {
                return Err(Problem::malformed(format!("a mesh has no {name}")));
            }
            IdSource::Attribute(name) => match vertices.optional(&name, load) {
                Some(ids) => ids.integers(),
                None => return Ok(None),
            },
            IdSource::Counted(counter) => {
                vertices.stored_indices().into_iter().map(|index| counter.id(index)).collect()
            }
            IdSource::Texture { info, channels } => {
                let texture =
                    info.index.0.ok_or_else(|| Problem::malformed("no texture is named"))?;
                let texture = self.texture(IdImage { texture, channels, rows, null }, load)?;
                let Some(uvs) = material::coordinates(info, vertices, load) else {
                    return Ok(None);
                };
                mesh.feature_uvs = uvs;
                return Ok(Some(Labels { first_feature: rows.first, texture: Some(texture) }));
            }
        };
        rows.check(&ids, null, load);
        ids.iter_mut().for_each(|id| *id = rows.row(*id, null));
        let counts_up = ids.iter().copied().eq(0..ids.len() as u32);
        mesh.features =
            if counts_up { FeatureIds::VertexIndex } else { FeatureIds::PerVertex(ids) };
        Ok(Some(Labels { first_feature: rows.first, texture: None }))
    }

    fn texture(&mut self, image: IdImage, load: &mut Load) -> Result<TextureUse> {
        if let Some(known) = self.converted.get(&image) {
            return Ok(known.clone());
        }
        let source = self.textures.get(image.texture, load)?;
        let texture = Arc::new(image.rows_from(&source.texture)?);
        let usage = TextureUse { texture, nearest: true, ..source };
        Ok(self.converted.entry(image).or_insert(usage).clone())
    }
}

impl IdImage {
    fn rows_from(&self, source: &Texture) -> Result<Texture> {
        if !(1..=4).contains(&self.channels.len()) || self.channels.iter().any(|&it| it > 3) {
            return Err(Problem::malformed(format!("{:?} are not channels", self.channels)));
        }
        let (Texels::Rgba8, Some(texels)) = (source.texels, source.levels.first()) else {
            return Err(Problem::unsupported("a block-compressed texture cannot hold them"));
        };
        Texture::afford(source.width, source.height, Texels::Rgba8)?;
        let row = |texel: &[u8; 4]| {
            let id = self.channels.iter().rfold(0, |id, &at| id << 8 | u32::from(texel[at]));
            self.rows.row(id, self.null).to_le_bytes()
        };
        let levels = vec![texels.as_chunks().0.iter().flat_map(row).collect()];
        Ok(Texture { levels, ..*source })
    }
}

fn batch_ids(vertices: &Vertices<'_>) -> Option<IdSet<'static>> {
    let name = ["_BATCHID", "BATCHID", "_FEATURE_ID_0"].into_iter().find(|it| vertices.has(it))?;
    let source = IdSource::Attribute(name.to_owned());
    Some(IdSet { source, table: None, null: None, feature_count: 0 })
}
