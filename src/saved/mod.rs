//! The formats of Tilescope's own files: scenes, settings and recent sources. They know no viewer;
//! `view_state` converts between the two.

mod limits;
mod paths;
mod preferences;
mod scene_file;
mod style_file;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod versioned;

pub use paths::canonical_path;
pub use preferences::{ConfigFile, Preferences, Recent, Settings, Theme};
pub use scene_file::{
    Bookmark, FOV_DEGREES, Geoid, MAX_ERROR, Origin, POINT_SIZE, SavedBackground, SavedLayer,
    SavedProjection, SavedSection, SavedTint, SceneFile, SublayerSwitch, View, Viewpoint,
    parse_background,
};
pub use style_file::write_style;
pub use versioned::{UnknownKeys, Versioned};
