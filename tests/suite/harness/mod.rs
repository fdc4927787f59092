//! Runs the program and judges its pictures.

mod command;
#[cfg(target_os = "linux")]
mod desktop;
mod screenshot;
mod server;
mod shot;
mod view;

pub use command::{Run, Scene, tilescope};
#[cfg(target_os = "linux")]
pub use desktop::Desktop;
pub use screenshot::assert_matches_reference;
pub use server::{Request, Response, Server};
pub use shot::{Shot, render_model};
pub use view::{BACKGROUND, View};
