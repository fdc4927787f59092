//! The level-of-detail metrics.

use std::f64::consts::FRAC_PI_4;

use crate::scene::Detail;

pub const SCREEN_AREA: &str = "maxScreenThresholdSQ";
/// It has no published formula, so any other metric goes before it.
const RELATIVE: &str = "screenSpaceRelative";
/// The screen that a relative size is a share of, in pixels.
const NOMINAL_SCREEN: f64 = 1000.0;
/// How far apart points may appear before finer ones are wanted.
const PIXELS_BETWEEN_POINTS: f64 = 3.0;

/// The rule for a node of this diameter in metres, if the metric and threshold give one.
pub fn rule(metric: &str, threshold: f64, diameter: f64) -> Option<Detail> {
    let wider_than =
        |pixels| (diameter > 0.0).then_some(Detail::ScreenSize { metres: diameter, pixels });
    match metric {
        _ if threshold <= 0.0 || threshold.is_nan() => None,
        "maxScreenThreshold" => wider_than(threshold),
        SCREEN_AREA => wider_than((threshold / FRAC_PI_4).sqrt()),
        // The second spelling is the OGC text's.
        "distanceRangeFromDefaultCamera" | "distancRangeFromDefaultCamera" => {
            Some(Detail::Distance(threshold))
        }
        RELATIVE if threshold <= 1.0 => wider_than(threshold * NOMINAL_SCREEN),
        // Real files give a length for the relative size.
        RELATIVE | "removedFeatureDiameter" | "removedFaceDiameter" | "vertexMergeDistance" => {
            Some(Detail::GeometricError(threshold))
        }
        "effectiveDensity" => Some(Detail::ScreenSize {
            metres: threshold.sqrt().recip(),
            pixels: PIXELS_BETWEEN_POINTS,
        }),
        _ => None,
    }
}

/// The rule of a node that lists several metrics, each with its threshold.
pub fn best_rule<'a>(
    metrics: impl Iterator<Item = (&'a str, f64)>,
    diameter: f64,
) -> Option<Detail> {
    let rules = metrics
        .filter_map(|(metric, threshold)| Some((metric, rule(metric, threshold, diameter)?)));
    rules.min_by_key(|(metric, _)| *metric == RELATIVE).map(|(_, rule)| rule)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_metric_gives_a_rule_and_the_relative_one_comes_last() {
        let best = |metrics: &[(&str, f64)]| best_rule(metrics.iter().copied(), 50.0);
        let size = |metres, pixels| Some(Detail::ScreenSize { metres, pixels });
        assert_eq!(best(&[(RELATIVE, 0.25)]), size(50.0, 250.0));
        assert_eq!(best(&[(RELATIVE, 80.0)]), Some(Detail::GeometricError(80.0)));
        assert_eq!(
            best(&[(RELATIVE, 80.0), ("distanceRangeFromDefaultCamera", 9.0)]),
            Some(Detail::Distance(9.0))
        );
        assert_eq!(
            best(&[("new", 1.0), ("removedFaceDiameter", 2.0)]),
            Some(Detail::GeometricError(2.0))
        );
        assert_eq!(best(&[("effectiveDensity", 4.0)]), size(0.5, 3.0));
        assert_eq!(best(&[("maxScreenThreshold", 0.0)]), None);
    }
}
