//! Reads a whole dataset without a GPU.

mod centers;
mod features;
mod totals;
mod walk;

pub use features::{Query, Record, column_names, each_feature};
pub use totals::{Survey, survey};
