//! When a tile is detailed enough.

/// The screen-space error, in pixels, at which every rule is taken at its word.
pub const DEFAULT_MAX_ERROR: f64 = 16.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Detail {
    /// Refine when this error, in metres, covers more pixels than the viewer allows.
    GeometricError(f64),
    /// Refine when `metres` covers more than `pixels` on screen.
    ScreenSize { metres: f64, pixels: f64 },
    /// Refine when the eye is nearer than this many metres.
    Distance(f64),
    /// The tile only groups others, and is never good enough by itself.
    Always,
}

impl Detail {
    /// Above 1 when a tile at this distance must refine. `focal_length` is in pixels.
    #[inline]
    pub fn urgency(self, distance: f64, focal_length: f64, max_error: f64) -> f64 {
        let error_at_one_metre = match self {
            Self::GeometricError(metres) => metres * focal_length,
            Self::ScreenSize { metres, pixels } => {
                DEFAULT_MAX_ERROR * metres * focal_length / pixels
            }
            Self::Distance(metres) => DEFAULT_MAX_ERROR * metres,
            Self::Always => return f64::INFINITY,
        };
        error_at_one_metre / (distance.max(1e-7) * max_error)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_rule_reaches_one_at_its_own_threshold_and_follows_the_slider() {
        for rule in [
            Detail::GeometricError(1.6),
            Detail::ScreenSize { metres: 30.0, pixels: 300.0 },
            Detail::Distance(100.0),
        ] {
            assert!((rule.urgency(100.0, 1000.0, 16.0) - 1.0).abs() < 1e-12, "{rule:?}");
            assert!((rule.urgency(100.0, 1000.0, 8.0) - 2.0).abs() < 1e-12, "{rule:?}");
        }
    }
}
