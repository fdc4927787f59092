//! Pixels, with wgpu. Draws to a texture of its own, so that the window, a saved picture and the
//! tests all share one path.

mod calls;
mod constants;
mod content;
mod gpu;
mod instances;
mod layouts;
mod pages;
mod paint;
mod passes;
mod picture;
mod pipelines;
mod probe;
mod queue;
mod readback;
mod recording;
mod renderer;
mod roster;
mod screen_pipelines;
mod seats;
mod section;
mod shared;
mod targets;
mod texels;
mod uniforms;
mod upload;
mod vertices;

pub use calls::nearest_first;
pub use content::{GpuContent, Parts};
pub use gpu::{Gpu, GpuError};
pub use paint::{LookTable, Mixing, Paint, Painter};
pub use picture::check_picture_size;
pub use probe::{Hit, Probe, Sightline};
pub use renderer::{Background, Drawn, Guide, Look, Order, Renderer, Shot};
pub use roster::{Badge, Crowd, Roster};
pub use section::Section;
pub use upload::Uploader;
