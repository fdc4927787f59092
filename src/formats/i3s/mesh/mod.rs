//! The content of 3D object and integrated mesh layers: one mesh and one material for each node.

mod draco;
pub mod fallback;
mod geometry;
pub mod material;
mod plain;
mod schema;
pub mod shared;
pub mod texture;

use std::sync::Arc;

use glam::DVec3;

use self::geometry::{Geometry, Wanted};
use self::material::Appearance;
use self::schema::Schema;
use super::attributes::NodeAttributes;
use super::index::{MeshResource, NodeDocument, PageMesh, Profile};
use super::layer::{Layer, LayerType};
use super::paths::Kind;
use crate::codec::json::Whole;
use crate::scene::{Content, ContentSource, Features, Load, Part, Result};

/// The positions and features of a Draco buffer, whether or not it has triangles.
pub fn draco_vertices(bytes: &[u8]) -> Result<Geometry> {
    draco::decode(bytes, Wanted { normals: false, uvs: false, features: true })
}

pub struct MeshProfile {
    layer: Arc<Layer>,
    default_schema: Schema,
    /// For each geometry definition, its buffers by number, best first; `None` is Draco.
    definitions: Vec<Vec<(usize, Option<Schema>)>>,
}

impl MeshProfile {
    pub fn new(layer: &Arc<Layer>, load: &mut Load) -> Self {
        let default_schema = Schema::of_store(&layer.document).unwrap_or_else(|problem| {
            load.report(problem.forgiven());
            Schema::usual()
        });
        let definitions = layer.document.list("/geometryDefinitions").iter().map(|definition| {
            let buffers = definition["geometryBuffers"].as_array().into_iter().flatten();
            let mut buffers: Vec<_> = buffers.map(Schema::of_buffer).enumerate().collect();
            // From disk, plain buffers load up to twice as fast as Draco, and are exact. Over a
            // network their size counts for more.
            buffers.sort_by_key(|(_, schema)| schema.is_none() != layer.paths.is_remote());
            buffers
        });
        Self { layer: Arc::clone(layer), default_schema, definitions: definitions.collect() }
    }
}

impl Profile for MeshProfile {
    fn paged(self: Arc<Self>, mesh: &PageMesh, origin: DVec3) -> Option<Arc<dyn ContentSource>> {
        let geometry = mesh.geometry.filter(|geometry| geometry.vertex_count != Some(Whole(0)))?;
        let address = Address::Paged { geometry, material: mesh.material };
        let (folder, attributes) = (geometry.folder()?, NodeAttributes::paged(mesh)?);
        Some(Arc::new(NodeMesh { profile: self, folder, origin, address, attributes }))
    }

    fn documented(
        self: Arc<Self>,
        path: &str,
        node: &NodeDocument,
        origin: DVec3,
    ) -> Option<Arc<dyn ContentSource>> {
        let address = Address::Documented {
            geometry: node.geometry_data.first()?.path(path)?,
            shared: node.shared_resource.as_ref().and_then(|link| link.path(path)),
            textures: node.texture_data.iter().filter_map(|link| link.path(path)).collect(),
        };
        let (folder, attributes) = (path.to_owned(), NodeAttributes::documented(path, node));
        Some(Arc::new(NodeMesh { profile: self, folder, origin, address, attributes }))
    }
}

struct NodeMesh {
    profile: Arc<MeshProfile>,
    folder: String,
    origin: DVec3,
    address: Address,
    attributes: NodeAttributes,
}

enum Address {
    Paged { geometry: MeshResource, material: Option<MeshResource> },
    Documented { geometry: String, shared: Option<String>, textures: Vec<String> },
}

impl NodeMesh {
    /// An integrated mesh lists a feature for each node, which means nothing without attributes.
    fn has_features(&self) -> bool {
        let layer = &self.profile.layer;
        layer.layer_type != LayerType::IntegratedMesh
            || !layer.document.list("/attributeStorageInfo").is_empty()
    }

    fn appearance(&self, load: &mut Load) -> Appearance {
        let layer = &self.profile.layer;
        match &self.address {
            Address::Paged { material: None, .. } => Appearance::default(),
            Address::Paged { material: Some(material), .. } => {
                let folder = material.folder().unwrap_or_else(|| self.folder.clone());
                let definition = material.definition.unwrap_or_default().0;
                material::of_layer(&layer.document, definition, &folder, load)
            }
            Address::Documented { shared, textures, .. } => {
                shared::appearance(layer, shared.as_deref(), textures, load)
            }
        }
    }

    /// The paths that the geometry may be under, best first, each with its schema if it is plain.
    fn buffers(&self) -> Vec<(String, Option<&Schema>)> {
        let definition = match &self.address {
            Address::Paged { geometry, .. } => geometry.definition.unwrap_or_default().0,
            Address::Documented { geometry, .. } => return vec![(geometry.clone(), None)],
        };
        let path = |number: usize| format!("{}/geometries/{number}", self.folder);
        match self.profile.definitions.get(definition) {
            Some(buffers) if !buffers.is_empty() => {
                buffers.iter().map(|(number, schema)| (path(*number), schema.as_ref())).collect()
            }
            _ => vec![(path(0), None), (path(1), None)],
        }
    }

    fn geometry(&self, wanted: Wanted, load: &mut Load) -> Result<Option<Geometry>> {
        let counts = match &self.address {
            Address::Paged { geometry, .. } => plain::Counts {
                vertices: geometry.vertex_count.unwrap_or_default().0,
                features: geometry.feature_count.unwrap_or_default().0,
            },
            Address::Documented { .. } => plain::Counts::default(),
        };
        fallback::first_readable(self.buffers(), load, |(path, schema), load| {
            self.profile.layer.paths.read(&path, Kind::Binary, |bytes| {
                if bytes.starts_with(draco::MAGIC) {
                    return draco::decode(bytes, wanted);
                }
                let schema = schema.unwrap_or(&self.profile.default_schema);
                plain::decode(bytes, schema, counts, wanted, load)
            })
        })
    }
}

impl ContentSource for NodeMesh {
    fn name(&self) -> String {
        self.profile.layer.paths.name(&self.folder)
    }

    fn features(&self, load: &mut Load) -> Result<Features> {
        let read = || self.attributes.read(&self.profile.layer, load);
        Ok(self.has_features().then(read).unwrap_or_default())
    }

    fn content(&self, load: &mut Load) -> Result<Content> {
        let layer = &self.profile.layer;
        let photographed = layer.layer_type == LayerType::IntegratedMesh;
        let appearance = self.appearance(load);
        load.uninterrupted()?;
        let wanted = Wanted {
            normals: !photographed,
            uvs: !appearance.textures.is_empty(),
            features: self.has_features(),
        };
        let Some(mut geometry) = self.geometry(wanted, load)? else {
            return Ok(Content::default());
        };
        let mut content = Content { feature_count: geometry.feature_count, ..Content::default() };
        if geometry.mesh.primitive_count() == 0 {
            return Ok(content);
        }
        let world_from_mesh = geometry.place(&layer.placement, self.origin);
        let mut material = appearance.material_for(&mut geometry.mesh, &layer.paths, load);
        material.unlit = photographed;
        content.parts.push(Part::new(geometry.mesh, material, world_from_mesh));
        Ok(layer.symbology.apply(content.validated(load)?))
    }
}
