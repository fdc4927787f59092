//! Layers, a camera and one frame step. The window and the commands all drive this.

mod framing;
mod guides;
pub mod navigation;
mod scene_view;
mod shot;

pub use scene_view::{Layer, Options, Pose, Viewer};
