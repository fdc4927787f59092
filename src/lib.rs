//! Tilescope opens streamed 3D maps (3D Tiles, I3S and S3M) and draws them.
//!
//! ```no_run
//! let map = tilescope::Map::open("city.slpk")?;
//! println!("{} triangles", map.totals().triangles);
//! let picture = map.render(1280, 720)?;
//! # Ok::<(), tilescope::Error>(())
//! ```

// `scripts/fuzz` builds the library as a program, which libFuzzer starts.
#![cfg_attr(all(feature = "fuzz", not(test)), no_main)]

mod app;
mod audit;
mod cli;
mod codec;
mod files;
mod formats;
#[cfg(any(test, feature = "fuzz"))]
mod fuzz;
mod geo;
mod map;
mod render;
mod request;
mod sample;
mod saved;
mod scene;
mod select;
mod shell_command;
mod source;
mod store;
mod stream;
mod style;
mod view_state;
mod viewer;

pub use cli::run;
pub use map::{Error, Map, Picture, Totals};
