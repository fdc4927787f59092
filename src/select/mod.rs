//! Which tiles to draw and which to load. Knows no format, clock, thread or GPU.

mod selection;
mod tree;
mod view;
mod walk;

pub use selection::{Draw, Need, Reason, Resource, Selection, Want};
pub use tree::{Node, NodeId, State, Tree};
pub use view::{Eagerness, View};
pub use walk::select;
