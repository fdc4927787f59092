//! What the pointer and the keys do on the scene: move the camera, measure, and select a feature.

pub mod controls;
pub mod measuring;
pub mod selection;
