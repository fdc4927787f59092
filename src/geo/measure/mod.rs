//! Lengths, heights and areas between points, on the Earth or in a local frame.

mod area;
mod leg;
#[cfg(test)]
mod tests;

pub use area::Area;
pub use leg::Leg;
