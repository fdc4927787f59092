//! Which tiles to draw and which to load. Knows no format, clock, thread or GPU.

mod selection;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod tree;
mod view;
mod walk;

pub use selection::{Draw, Need, Reason, Resource, Selection, Want};
pub use tree::{Node, NodeId, State, Tree};
pub use view::{Eagerness, Sun, View};
pub use walk::select;
