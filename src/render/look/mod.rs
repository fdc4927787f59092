//! The view options that decide how a scene is drawn.

mod section;

use glam::DVec3;
pub use section::Section;

use super::gpu::Capabilities;
use crate::geo::{Frame, SunTime};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Background {
    #[default]
    Sky,
    Transparent,
    Color([u8; 3]),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Look {
    pub background: Background,
    /// In pixels. `None` sizes points to close the gaps between them.
    pub point_size: Option<f32>,
    /// Physical pixels in a point of the user interface.
    pub pixel_ratio: f32,
    /// The edges of triangles are drawn over them.
    pub wireframe: bool,
    pub section: Option<Section>,
    /// Lights the scene from the sun's place at this time, with shadows. Without it the light comes
    /// from the south-west, and casts none.
    pub sun: Option<SunTime>,
    /// Darkens the corners of untextured surfaces. See [`with_defaults`](Self::with_defaults) for `None`.
    pub occlusion: Option<bool>,
    /// Draws thin lines on the creases and outlines of untextured surfaces.
    pub edges: Option<bool>,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            background: Background::Sky,
            point_size: None,
            pixel_ratio: 1.0,
            wireframe: false,
            section: None,
            sun: None,
            occlusion: None,
            edges: None,
        }
    }
}

impl Look {
    /// Decides the effects that the user has not. A still picture can afford more than a moving one.
    pub fn with_defaults(self, capabilities: &Capabilities, is_still: bool) -> Self {
        let is_affordable = !capabilities.is_plain && (capabilities.is_smooth || is_still);
        Self {
            occlusion: self.occlusion.or(Some(is_affordable)),
            edges: self.edges.or(Some(!capabilities.is_plain)),
            ..self
        }
    }

    /// Towards the sun, unless there is none or it has set at `place`.
    pub fn shadow_direction(&self, frame: Frame, place: DVec3) -> Option<DVec3> {
        // At this sine of its elevation, `sunlight.wgsl` has faded its light out.
        const SET: f64 = -0.015;
        Some(self.sun?.direction(frame)).filter(|direction| direction.dot(frame.up(place)) > SET)
    }
}
