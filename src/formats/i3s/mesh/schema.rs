//! The declared layout of a plain geometry buffer.

use serde_json::Value;

use super::super::document::Document;
use super::super::value_type::scalar_named;
use crate::codec::{Scalar, json};
use crate::scene::{Problem, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Position,
    Normal,
    Uv,
    Color,
    Region,
    FeatureId,
    FaceRange,
    VertexCount,
    FeatureCount,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Array {
    pub meaning: Meaning,
    pub scalar: Scalar,
    pub components: usize,
}

impl Array {
    /// What the standard prescribes for an array of this name.
    pub fn usual(name: &str) -> Self {
        let (meaning, scalar, components) = match name {
            "position" => (Meaning::Position, Scalar::F32, 3),
            "normal" => (Meaning::Normal, Scalar::F32, 3),
            "uv0" => (Meaning::Uv, Scalar::F32, 2),
            "uv1" => (Meaning::Other, Scalar::F32, 2),
            "color" => (Meaning::Color, Scalar::U8, 4),
            "region" | "uvRegion" => (Meaning::Region, Scalar::U16, 4),
            "id" | "featureId" => (Meaning::FeatureId, Scalar::U64, 1),
            "faceRange" => (Meaning::FaceRange, Scalar::U32, 2),
            "vertexCount" => (Meaning::VertexCount, Scalar::U32, 1),
            "featureCount" => (Meaning::FeatureCount, Scalar::U32, 1),
            _ => (Meaning::Other, Scalar::U32, 1),
        };
        Self { meaning, scalar, components }
    }

    /// The usual array, with whatever its declaration says otherwise, in the words of any version.
    fn declared(name: &str, declaration: &Value) -> Self {
        let usual = Self::usual(name);
        let scalar = declaration["valueType"].as_str().and_then(scalar_named);
        let scalar = scalar.or_else(|| declaration["type"].as_str().and_then(scalar_named));
        let components = json::whole(&declaration["valuesPerElement"]);
        let components = components.or(json::whole(&declaration["component"]));
        let components = components.and_then(|count| u8::try_from(count).ok());
        Self {
            scalar: scalar.unwrap_or(usual.scalar),
            components: components.map_or(usual.components, usize::from),
            ..usual
        }
    }

    pub fn element_bytes(&self) -> usize {
        self.scalar.size() * self.components
    }
}

/// A header, then whole arrays without padding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schema {
    pub header: Vec<Array>,
    pub header_bytes: usize,
    pub per_vertex: Vec<Array>,
    pub per_feature: Vec<Array>,
}

const HEADER: [&str; 2] = ["vertexCount", "featureCount"];

impl Schema {
    pub fn usual() -> Self {
        Self {
            header: HEADER.map(Array::usual).into(),
            header_bytes: 8,
            per_vertex: ["position", "normal", "uv0", "color"].map(Array::usual).into(),
            per_feature: ["id", "faceRange"].map(Array::usual).into(),
        }
    }

    /// From the `defaultGeometrySchema` of a layer.
    pub fn of_store(layer: &Document) -> Result<Self> {
        let Some(schema) = layer.get("/store/defaultGeometrySchema") else {
            return Ok(Self::usual());
        };
        let arrays = |order: &str, usual_order: &[&str], declarations: &str| {
            let listed = schema[order].as_array();
            let names = listed.map(|names| names.iter().filter_map(Value::as_str).collect());
            let names: Vec<&str> = names.unwrap_or_else(|| usual_order.to_vec());
            let declared = |name| Some(Array::declared(name, schema[declarations].get(name)?));
            names.into_iter().filter_map(declared).collect::<Vec<_>>()
        };
        let vertex_order = ["position", "normal", "uv0", "color", "region"];
        let per_vertex = arrays("ordering", &vertex_order, "vertexAttributes");
        if !per_vertex.iter().any(|array| array.meaning == Meaning::Position) {
            return Err(Problem::malformed("the defaultGeometrySchema has no positions"));
        }
        let field =
            |field: &Value| Array::declared(field["property"].as_str().unwrap_or(""), field);
        let header: Vec<_> = match schema["header"].as_array() {
            Some(fields) => fields.iter().map(field).collect(),
            None => HEADER.map(Array::usual).into(),
        };
        Ok(Self {
            header_bytes: header.iter().map(Array::element_bytes).sum(),
            header,
            per_vertex,
            per_feature: arrays("featureAttributeOrder", &["id", "faceRange"], "featureAttributes"),
        })
    }

    /// From one of the `geometryBuffers` of a geometry definition, unless it is compressed.
    pub fn of_buffer(buffer: &Value) -> Option<Self> {
        if buffer.get("compressedAttributes").is_some() {
            return None;
        }
        let arrays = |order: &[&str]| {
            order.iter().filter_map(|name| Some(Array::declared(name, buffer.get(name)?))).collect()
        };
        let offset = json::whole(&buffer["offset"]).unwrap_or(0);
        let header_bytes = usize::try_from(offset).unwrap_or(usize::MAX);
        Some(Self {
            header: HEADER.into_iter().take(header_bytes / 4).map(Array::usual).collect(),
            header_bytes,
            per_vertex: arrays(&["position", "normal", "uv0", "uv1", "color", "uvRegion"]),
            per_feature: arrays(&["featureId", "faceRange"]),
        })
    }
}
