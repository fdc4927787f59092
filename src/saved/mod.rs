//! What Tilescope keeps in files: scenes, settings and recent sources. It knows no window.

mod command;
pub mod files;
mod paths;
mod preferences;
mod request;
mod scene_file;
mod staging;
#[cfg(test)]
mod tests;
mod versioned;

pub use command::{Shell, render_arguments};
pub use preferences::{Kept, Preferences, Recent, Settings, Theme};
pub use request::{Gathered, Overrides, Request};
pub use scene_file::{
    Bookmark, FOV_DEGREES, MAX_ERROR, Origin, POINT_SIZE, SavedLayer, SceneFile, Viewpoint,
    parse_background,
};
#[cfg(any(test, feature = "fuzz"))]
pub use versioned::Versioned;
