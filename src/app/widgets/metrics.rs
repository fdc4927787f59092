//! The sizes, in points, of the parts at the window's edges, which other panels must not cover.

pub const STATUS_BAR_HEIGHT: f32 = 22.0;
pub const COMPASS_WIDTH: f32 = 68.0;
pub const COMPASS_MARGIN: f32 = 12.0;
/// The width to leave free at the window's right edge.
pub const COMPASS_CLEARANCE: f32 = COMPASS_WIDTH + 2.0 * COMPASS_MARGIN;
