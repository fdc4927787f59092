//! The level-of-detail metrics.

use std::f64::consts::FRAC_PI_4;

use crate::scene::Detail;

pub const SCREEN_AREA: &str = "maxScreenThresholdSQ";
const SCREEN_DIAMETER: &str = "maxScreenThreshold";

/// The rule for a node of this diameter in metres, if the metric and threshold give one.
pub fn rule(metric: &str, threshold: f64, diameter: f64) -> Option<Detail> {
    let pixels = match metric {
        SCREEN_DIAMETER => threshold,
        SCREEN_AREA => (threshold / FRAC_PI_4).sqrt(),
        _ => return None,
    };
    (pixels > 0.0 && diameter > 0.0).then_some(Detail::ScreenSize { metres: diameter, pixels })
}
