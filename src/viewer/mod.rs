//! Layers, a camera and one frame step. The window and the commands all drive this.

mod framing;
mod guides;
mod layer;
pub mod navigation;
mod scene_view;
mod shot;

pub use layer::Layer;
pub use scene_view::{Options, Pose, Viewer};
