//! An opened source.

use serde::Serialize;

use super::{Problem, Tile};
use crate::geo::Frame;

/// Cheap to clone: the tree below the first levels is read on demand.
#[derive(Clone)]
pub struct Dataset {
    pub description: Description,
    pub root: Tile,
    /// What was forgiven while opening.
    pub problems: Vec<Problem>,
}

/// What `info` and the inspector say about a dataset.
#[derive(Clone, Debug)]
pub struct Description {
    pub name: String,
    /// The format's stable identifier, for display only.
    pub format: &'static str,
    pub version: String,
    /// What kind of layer it is, in words: "integrated mesh", "tileset".
    pub kind: String,
    pub frame: Frame,
    /// The coordinate system that the data is stored in, in words.
    pub crs: Option<String>,
    /// What heights are measured from, and whether they were converted, in words.
    pub heights: Option<String>,
    pub copyright: Option<String>,
    /// The attributes that the layer declares.
    pub fields: Vec<Field>,
    /// No content holds any other.
    pub declares_every_field: bool,
    /// Parts that can be switched on and off, each after its parent.
    pub sublayers: Vec<Sublayer>,
    /// The look that the source asks for, as a style document.
    pub style: Option<serde_json::Value>,
    /// Whatever else the source says about itself.
    pub metadata: serde_json::Map<String, serde_json::Value>,
}

impl Description {
    pub fn new(format: &'static str, version: impl Into<String>, frame: Frame) -> Self {
        Self {
            name: String::new(),
            format,
            version: version.into(),
            kind: String::new(),
            frame,
            crs: None,
            heights: None,
            copyright: None,
            fields: Vec::new(),
            declares_every_field: false,
            sublayers: Vec::new(),
            style: None,
            metadata: serde_json::Map::new(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Field {
    pub name: String,
    pub alias: Option<String>,
    /// The source's own word for the type.
    #[serde(rename = "type")]
    pub kind: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Sublayer {
    pub name: String,
    /// The index of the sublayer that it is part of.
    pub parent: Option<usize>,
    pub visible: bool,
    /// Of the siblings marked so, at most one is visible: they show the same thing.
    pub is_alternative: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct OpenOptions {
    /// Raise heights that are measured from sea level to the ellipsoid.
    pub geoid: bool,
}

impl Default for OpenOptions {
    fn default() -> Self {
        Self { geoid: true }
    }
}
