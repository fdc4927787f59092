//! The content of point layers: positions in feature documents (1.6) or in Draco (1.7 and later).

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DMat4, DVec3};

use super::attributes::{NodeAttributes, documents};
use super::index::{NodeDocument, PageMesh, Profile};
use super::layer::Layer;
use super::mesh;
use super::paths::Kind;
use crate::codec::json::Whole;
use crate::geo::Aabb;
use crate::scene::{
    Code, Content, ContentSource, FeatureIds, Features, Load, Material, Mesh, Part, Problem,
    Result, Topology, color, limits,
};

/// Amber, which stands out from sky, ground and buildings alike.
const COLOR: [f32; 4] = [1.0, 0.62, 0.16, 1.0];
/// The side in metres of a cube within which single precision is good to a centimetre.
const CELL: f64 = 500_000.0;

pub struct PointProfile(pub Arc<Layer>);

impl Profile for PointProfile {
    fn paged(self: Arc<Self>, mesh: &PageMesh, origin: DVec3) -> Option<Arc<dyn ContentSource>> {
        let geometry = mesh.geometry.filter(|geometry| geometry.vertex_count != Some(Whole(0)))?;
        let definition = geometry.definition.unwrap_or_default().0;
        let buffers = format!("/geometryDefinitions/{definition}/geometryBuffers");
        let mut buffers = self.0.document.list(&buffers).iter();
        let buffer = buffers.position(|it| it["compressedAttributes"].is_object()).unwrap_or(0);
        Some(Arc::new(NodePoints {
            layer: Arc::clone(&self.0),
            folder: geometry.folder()?,
            positions: Positions::Draco { buffer, origin },
            attributes: NodeAttributes::paged(mesh)?,
        }))
    }

    fn documented(
        self: Arc<Self>,
        path: &str,
        node: &NodeDocument,
        _: DVec3,
    ) -> Option<Arc<dyn ContentSource>> {
        let attributes = NodeAttributes::documented(path, node);
        attributes.feature_documents().first()?;
        let (layer, folder) = (Arc::clone(&self.0), path.to_owned());
        Some(Arc::new(NodePoints { layer, folder, positions: Positions::Listed, attributes }))
    }
}

struct NodePoints {
    layer: Arc<Layer>,
    folder: String,
    positions: Positions,
    attributes: NodeAttributes,
}

enum Positions {
    Listed,
    Draco { buffer: usize, origin: DVec3 },
}

/// A position and its feature.
type Point = (DVec3, u32);

impl NodePoints {
    /// The points in the layer's coordinates, and the number of features.
    fn stored(&self) -> Result<(Vec<Point>, usize)> {
        let paths = &self.layer.paths;
        let Positions::Draco { buffer, origin } = self.positions else {
            let features = documents::read(paths, self.attributes.feature_documents())?;
            let positions = features.iter().map(|it| it.position().unwrap_or(DVec3::NAN));
            return Ok((positions.zip(0..).collect(), features.len()));
        };
        let path = format!("{}/geometries/{buffer}", self.folder);
        let geometry = paths.read(&path, Kind::Binary, mesh::draco_vertices)?;
        let offsets = geometry.mesh.positions.iter();
        let positions = offsets.map(|offset| origin + offset.as_dvec3() * geometry.position_scale);
        Ok(match geometry.mesh.features {
            FeatureIds::PerVertex(rows) => {
                (positions.zip(rows).collect(), geometry.feature_count as usize)
            }
            _ => (positions.zip(0..).collect(), geometry.mesh.positions.len()),
        })
    }
}

impl ContentSource for NodePoints {
    fn name(&self) -> String {
        self.layer.paths.name(&self.folder)
    }

    fn content(&self, load: &mut Load) -> Result<Content> {
        let (stored, features) = self.stored()?;
        let feature_count = limits::check("features", features, limits::CONTENT_ITEMS)? as u32;
        let mut cells: BTreeMap<[i64; 3], Vec<Point>> = BTreeMap::new();
        let mut unplaced = 0;
        for (position, feature) in stored {
            let world = self.layer.placement.world_point(position);
            if world.is_finite() {
                let cell = (world / CELL).round().to_array().map(|index| index as i64);
                cells.entry(cell).or_default().push((world, feature));
            } else {
                unplaced += 1;
            }
        }
        if unplaced > 0 {
            let message = format!("{unplaced} of its points have no usable position");
            load.report(Problem::warning(Code::Malformed, message));
        }
        limits::check("groups of points", cells.len(), limits::CONTENT_PARTS)?;
        let parts = cells.values().map(|points| part(points)).collect();
        Ok(self.layer.symbology.apply(Content { parts, feature_count, ..Content::default() }))
    }

    fn features(&self, load: &mut Load) -> Result<Features> {
        Ok(self.attributes.read(&self.layer, load))
    }
}

fn part(points: &[Point]) -> Part {
    let origin = Aabb::of(points.iter().map(|&(world, _)| world)).center();
    let mesh = Mesh {
        topology: Topology::Points,
        positions: points.iter().map(|&(world, _)| (world - origin).as_vec3()).collect(),
        features: FeatureIds::PerVertex(points.iter().map(|&(_, feature)| feature).collect()),
        ..Mesh::default()
    };
    let base_color = color::linear_from_srgba(COLOR);
    let material = Material { base_color, unlit: true, markers: true, ..Material::default() };
    Part::new(mesh, material, DMat4::from_translation(origin))
}
