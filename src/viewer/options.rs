//! What a viewer can be asked for.

use glam::DVec3;

use super::Tint;
use crate::render::Look;
use crate::scene::DEFAULT_MAX_ERROR;
use crate::select::NodeId;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    /// The screen-space error to allow, in pixels.
    pub max_error: f64,
    pub look: Look,
    pub show_volumes: bool,
    pub tint: Tint,
    /// The limit on loaded content, in bytes. Fixed once the viewer is made.
    pub memory: u64,
    /// Keep large JPEGs as BC1. Fixed too.
    pub compact_photos: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            max_error: DEFAULT_MAX_ERROR,
            look: Look::default(),
            show_volumes: false,
            tint: Tint::None,
            memory: 1536 << 20,
            compact_photos: true,
        }
    }
}

/// What is loaded on the way to a settled picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loading {
    /// Its tiles and no others.
    Exact,
    /// Also coarse tiles to show meanwhile.
    Progressive,
    /// And when idle, what the camera may want next.
    Anticipating,
}

/// Where to put the camera, in the world frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    pub eye: DVec3,
    pub target: DVec3,
    /// Away from the ground, if not given.
    pub up: Option<DVec3>,
}

/// What is outlined in the window, and never in a saved picture.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Marks {
    pub tile: Option<NodeId>,
    pub section: bool,
}
