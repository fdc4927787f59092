//! Pixels, with wgpu. Draws to a texture of its own, so that the window, a saved picture and the
//! tests all share one path.
//!
//! A picture is a *view* of tiles, drawn by the *phases* in the table of `phases/mod.rs`. What a
//! tile holds is drawn by the *drawables* listed in `drawables/mod.rs`. `docs/drawing.md` follows
//! one frame from start to end.

mod content;
mod drawables;
mod frame;
mod gpu;
mod look;
mod memory;
mod painter;
mod phases;
mod picture;
mod pipelines;
mod probe;
mod renderer;
mod texels;
mod uploader;

pub use content::{Calls, GpuContent, Mixing, Paint, StyleTable};
pub use frame::{Guide, Layer, Order, Tile, View};
pub use gpu::{Gpu, GpuError};
pub use look::{Background, Look, Section};
pub use painter::Painter;
pub use picture::check_picture_size;
pub use probe::{Hit, Probe, Sightline};
pub use renderer::Renderer;
pub use uploader::Uploader;
