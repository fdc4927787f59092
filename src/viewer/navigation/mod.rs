//! Moves the camera as a map does. Knows no pointer, clock or GPU.

mod attitude;
mod flight;
mod gestures;
#[cfg(test)]
mod tests;
mod views;

pub use flight::Flight;
pub use gestures::{fallback_pivot, focus, orbit, pan, travel, zoom};
pub use views::{Side, approach, heading, north_up, other_projection, view_from};
