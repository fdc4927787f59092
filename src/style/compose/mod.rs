//! Writes style documents for people who would rather choose than type.

mod coloring;
mod document;
mod quoting;
mod stops;
mod tally;
#[cfg(test)]
mod tests;

pub use coloring::{Coloring, along_ramp};
pub use document::Document;
pub use tally::Tally;
