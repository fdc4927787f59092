//! Scenes for the tests of this module and of those that use it.

use super::{SavedLayer, SceneFile};
use crate::source::Source;

/// Every key of version 1, and an unknown one in each object. It has to be read for good.
pub const VERSION_1: &str = r##"{
  "format": "tilescope-scene",
  "version": 1,
  "layers": [
    {"source": "data/town.slpk", "visible": false, "opacity": 0.5, "height_offset": -2.5,
     "sublayers": [{"name": "Walls", "index": 3, "visible": false, "x": 1}],
     "style": {"color": "color('red')"}, "x": 2},
    {"source": "https://example.com/tileset.json"},
    {"source": {"sample": "city"}}
  ],
  "camera": {"eye": [1.0, 2.0, 3.0], "target": [0.0, 0.0, 0.1], "up": [0.0, 0.0, 1.0], "fov": 30.0, "x": 3},
  "view": {
    "max_error": 8.0, "background": "#102030", "point_size": 4.0, "tint": "depth",
    "wireframe": true, "volumes": true, "geoid": "none", "x": 4,
    "section": {"shape": "plane", "point": [1.0, 0.0, 0.0], "normal": [0.0, 0.0, 2.0], "x": 5}
  },
  "bookmarks": [{"name": "Gate", "camera": {"eye": [5.0, 0.0, 0.0], "target": [0.0, 0.0, 0.0]}, "x": 6}],
  "x": {"y": [7]}
}"##;

pub fn scene_of(sources: &[Source]) -> SceneFile {
    SceneFile {
        layers: sources.iter().cloned().map(SavedLayer::named).collect(),
        ..Default::default()
    }
}
