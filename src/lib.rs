//! Tilescope opens streamed 3D maps and draws them.

mod codec;
mod formats;
mod geo;
mod render;
mod sample;
mod scene;
mod store;
