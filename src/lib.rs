//! Tilescope opens streamed 3D maps and draws them.

mod app;
mod audit;
mod cli;
mod codec;
mod formats;
mod geo;
mod render;
mod sample;
mod scene;
mod select;
mod source;
mod store;
mod stream;
mod style;
mod viewer;

pub use cli::run;
