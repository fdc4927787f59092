//! Layers, a camera and one frame step. The window and the commands all drive this.

mod appearance;
mod attributes;
mod extent;
mod fitting;
mod framing;
mod guides;
mod layer;
mod loaded_tile;
pub mod navigation;
mod options;
mod picking;
mod redraw;
mod resident;
mod scene_view;
mod styling;
#[cfg(test)]
mod tests;
mod tile_report;
mod tint;
mod views;

pub use attributes::Attributes;
pub use framing::Framing;
pub use layer::{Display, Layer};
pub use options::{Loading, Marks, Options, Pose};
pub use picking::Picked;
pub use scene_view::Viewer;
pub use tile_report::{TileReport, TileSummary};
pub use tint::Tint;
