//! Runs the program and judges its pictures.

mod command;
mod screenshot;
mod shot;
mod view;

pub use command::{Run, Scene};
pub use shot::Shot;
pub use view::{BACKGROUND, View};
