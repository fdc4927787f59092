//! Reads a whole dataset without a GPU.

mod totals;
mod walk;

pub use totals::{Survey, survey};
