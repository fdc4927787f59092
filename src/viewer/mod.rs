//! Layers, a camera and one frame step. The window and the commands all drive this.

mod appearance;
mod attributes;
mod framing;
mod guides;
mod layer;
pub mod navigation;
mod picking;
mod resident;
mod scene_view;
mod shot;
mod styling;
#[cfg(test)]
mod tests;
mod tile_report;
mod tint;

pub use attributes::Attributes;
pub use layer::{Display, Layer};
pub use picking::Picked;
pub use scene_view::{Loading, Marks, Options, Pose, Viewer};
pub use tile_report::{TileReport, TileSummary};
pub use tint::Tint;
