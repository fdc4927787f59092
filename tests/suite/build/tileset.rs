//! 3D Tiles tileset JSON.

use glam::DMat4;
use serde_json::{Value, json};

#[derive(Clone)]
pub struct Tile(Value);

impl Tile {
    /// A tile with no error, bounded by a cube.
    pub fn cube([x, y, z]: [f64; 3], half: f64) -> Self {
        let volume = json!({ "box": [x, y, z, half, 0, 0, 0, half, 0, 0, 0, half] });
        Self(json!({ "boundingVolume": volume, "geometricError": 0 }))
    }

    pub fn content(self, uri: &str) -> Self {
        self.with("content", json!({ "uri": uri }))
    }

    pub fn transform(self, parent_from_tile: DMat4) -> Self {
        self.with("transform", json!(parent_from_tile.to_cols_array()))
    }

    /// `refine` is `ADD` or `REPLACE`.
    pub fn refined(self, refine: &str, error: f64, children: impl Into<Vec<Self>>) -> Self {
        let children = children.into().into_iter().map(|child| child.0).collect();
        self.with("refine", refine.into())
            .with("geometricError", error.into())
            .with("children", children)
    }

    pub fn with(mut self, key: &str, value: Value) -> Self {
        self.0[key] = value;
        self
    }

    /// The file with this tile as its root.
    pub fn tileset(mut self) -> Vec<u8> {
        if self.0["refine"].is_null() {
            self.0["refine"] = "REPLACE".into();
        }
        let tileset =
            json!({ "asset": { "version": "1.1" }, "geometricError": 1e4, "root": self.0 });
        tileset.to_string().into_bytes()
    }
}
