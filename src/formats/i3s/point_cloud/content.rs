//! The points of one node, their colours and their attributes.

use std::sync::Arc;

use glam::DVec3;

use super::super::layer::Layer;
use super::super::paths::Kind;
use super::attribute::{Attribute, Role};
use super::range::Range;
use super::{color, lepcc};
use crate::scene::{
    Column, Content, ContentSource, FeatureIds, Features, Load, Material, Mesh, Part, Result,
    Table, Topology, Values, optional,
};
use crate::store::Cache;

/// What the nodes of a layer share.
pub struct Cloud {
    pub layer: Arc<Layer>,
    attributes: Vec<Attribute>,
    /// The attributes that can colour points, best first.
    colorings: Vec<Coloring>,
    /// The root's points are a sample of the whole cloud.
    root_folder: Option<String>,
}

struct Coloring {
    role: Role,
    attribute: Attribute,
    /// One for the whole layer, so that neighbouring nodes match.
    range: Cache<(), Option<Range>>,
}

impl Cloud {
    pub fn new(layer: &Arc<Layer>, root_folder: Option<String>) -> Self {
        let declared = layer.document.list("/attributeStorageInfo");
        let attributes: Vec<_> = declared.iter().filter_map(Attribute::declared).collect();
        let mut colorings: Vec<_> = (attributes.iter().cloned().chain([Attribute::elevation()]))
            .filter_map(|attribute| {
                Some(Coloring { role: attribute.role?, attribute, range: Cache::new(usize::MAX) })
            })
            .collect();
        colorings.sort_by_key(|coloring| coloring.role);
        colorings.dedup_by_key(|coloring| coloring.role);
        Self { layer: Arc::clone(layer), attributes, colorings, root_folder }
    }

    fn points(&self, folder: &str, load: &mut Load) -> Result<Vec<DVec3>> {
        let (paths, path) = (&self.layer.paths, format!("{folder}/geometries/0"));
        let kind = Kind::Points(&[".bin.pccxyz", ".bin", ".pccxyz"]);
        load.reading(&paths.name(&path), |load| {
            paths.read(&path, kind, |bytes| lepcc::positions(bytes, load))
        })
    }

    fn colors(&self, folder: &str, points: &[DVec3], load: &mut Load) -> Vec<[u8; 4]> {
        let paint = |Coloring { role, attribute, range }: &Coloring| {
            let range = range.get(&(), || Ok((self.range(attribute)?, 0)));
            let range = *load.salvage(range)?;
            if range.is_some_and(|range| !color::is_telling(*role, range)) {
                return None;
            }
            let values = attribute.read(&self.layer.paths, folder, points, load);
            let values = load.salvage(values)?;
            let range = range.filter(|range| !range.is_flat()).or_else(|| Range::of(&values))?;
            color::is_telling(*role, range).then(|| color::paint(*role, &values, range))
        };
        self.colorings.iter().find_map(paint).unwrap_or_default()
    }

    /// Problems with the root are left for when it is read for its own sake.
    fn range(&self, attribute: &Attribute) -> Result<Option<Range>> {
        let (paths, load) = (&self.layer.paths, &mut Load::default());
        // Statistics of colours may be about their packed form rather than their channels.
        if attribute.width == 1
            && let Some(stated) = Range::stated(paths, &attribute.key)?
        {
            return Ok(Some(stated));
        }
        let Some(folder) = &self.root_folder else { return Ok(None) };
        let points = self.points(folder, load);
        let values = points.and_then(|points| attribute.read(paths, folder, &points, load));
        Ok(optional(values)?.and_then(|values| Range::of(&values)))
    }
}

pub struct NodePoints {
    pub cloud: Arc<Cloud>,
    pub folder: String,
}

impl ContentSource for NodePoints {
    fn name(&self) -> String {
        self.cloud.layer.paths.name(&self.folder)
    }

    fn content(&self, load: &mut Load) -> Result<Content> {
        let points = self.cloud.points(&self.folder, load)?;
        // Points are sorted into rows, so this one is about half-way across.
        let Some(&origin) = points.get(points.len() / 2) else {
            return Ok(Content::default());
        };
        let mut mesh = Mesh {
            topology: Topology::Points,
            positions: points.iter().map(|&point| (point - origin).as_vec3()).collect(),
            colors: self.cloud.colors(&self.folder, &points, load),
            features: FeatureIds::VertexIndex,
            ..Mesh::default()
        };
        let placement = &self.cloud.layer.placement;
        let world_from_mesh = placement.place_positions(origin, DVec3::ONE, &mut mesh.positions);
        let material = Material { unlit: true, ..Material::default() };
        Ok(Content {
            parts: vec![Part::new(mesh.validated()?, material, world_from_mesh)],
            feature_count: points.len() as u32,
            ..Content::default()
        })
    }

    fn features(&self, load: &mut Load) -> Result<Features> {
        let points = self.cloud.points(&self.folder, load)?;
        let column = |attribute: &Attribute| {
            let numbers = attribute.read(&self.cloud.layer.paths, &self.folder, &points, load);
            let values = match (attribute.width, load.salvage(numbers)?) {
                (1, numbers) => Values::Numbers(numbers),
                (width, numbers) => Values::Vectors { width, numbers },
            };
            Some(Column { name: attribute.name.clone(), values })
        };
        let columns = self.cloud.attributes.iter().filter_map(column).collect();
        Ok(Table { rows: points.len(), columns, ..Table::default() }.into())
    }
}
