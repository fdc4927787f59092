//! Reads a whole dataset without a GPU.

mod centers;
mod check;
mod features;
mod limits;
mod recent;
#[cfg(test)]
mod testing;
mod totals;
mod walk;

pub use check::{Finding, Group, Pace, Summary, check};
pub use features::{Query, Record, column_names, each_feature};
pub use totals::{Survey, survey};
