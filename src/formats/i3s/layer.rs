//! What every part of the reader needs to know about one layer.

use super::document::Document;
use super::paths::Paths;
use super::placement::Placement;
use super::symbology::Symbology;
use crate::scene::{Load, OpenOptions, Problem, Result};
use crate::store::Resource;

pub struct Layer {
    /// Each module takes the sections that concern it.
    pub document: Document,
    pub layer_type: LayerType,
    pub paths: Paths,
    /// Added to object ids, to keep those of a building's sublayers apart.
    pub id_offset: u64,
    pub placement: Placement,
    pub symbology: Symbology,
}

impl Layer {
    /// `entry` is the address of the document.
    pub fn new(
        entry: &Resource,
        document: Document,
        options: OpenOptions,
        load: &mut Load,
    ) -> Result<Self> {
        let layer_type = LayerType::of(&document)?;
        Ok(Self {
            layer_type,
            paths: Paths::beside(entry),
            id_offset: 0,
            placement: Placement::of(&document, options, load),
            symbology: Symbology::of(&document, layer_type, load),
            document,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LayerType {
    Object,
    IntegratedMesh,
    Point,
    Line,
    Polygon,
    PointCloud,
    Building,
}

impl LayerType {
    /// Early layers may name only their store's profile.
    fn of(layer: &Document) -> Result<Self> {
        if let Some(implied) = super::feature_model::layer_type(layer) {
            return Ok(implied);
        }
        let word = layer.text("/layerType").or(layer.text("/store/profile"));
        let word = word.ok_or_else(|| Problem::malformed("the layer has no layerType"))?;
        match word.to_ascii_lowercase().as_str() {
            "3dobject" | "meshpyramids" => Ok(Self::Object),
            "integratedmesh" => Ok(Self::IntegratedMesh),
            "point" | "points" => Ok(Self::Point),
            "pointcloud" => Ok(Self::PointCloud),
            "building" => Ok(Self::Building),
            _ => Err(Problem::unsupported(format!("I3S layers of type {word} are not read"))),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Object => "3D object",
            Self::IntegratedMesh => "integrated mesh",
            Self::Point => "point",
            Self::Line => "line",
            Self::Polygon => "polygon",
            Self::PointCloud => "point cloud",
            Self::Building => "building",
        }
    }
}
