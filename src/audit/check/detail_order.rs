//! Each level of a tree should give way nearer to the eye than the one above it.

use super::{Finding, label, rounded};
use crate::audit::walk::Step;
use crate::scene::{Code, Detail, Refine};

/// Errors are written with few digits, and scaled by transforms that are not quite rigid.
const ROUNDING: f64 = 1.001;
/// A threshold in pixels goes with the size of a volume, which is rarely fitted well.
const LOOSE_FIT: f64 = 1.25;
/// Thresholds in pixels are compared by their distance on a screen of this focal length: 1,080
/// pixels high, with a field of view of 60°.
const FOCAL_LENGTH: f64 = 935.0;

pub fn check(step: &Step) -> Option<Finding> {
    let own = rule(step)?;
    let tile = || if step.tile.content.is_some() { "its tile".to_owned() } else { label(step) };
    let finding = |message, excess| Some(Finding::warning(Code::DetailOrder, message, excess));
    if own == Detail::GeometricError(0.0) && step.has_children {
        let tile = tile();
        return finding(
            format!("{tile} has children, but an error of 0 never calls for them"),
            0.0,
        );
    }
    let (above, theirs) = step.ancestors().find_map(|above| Some((above, rule(above)?)))?;
    let (own, theirs, slack, what) = match (own, theirs) {
        // An error of 0 is reported at the tile that has it.
        (Detail::GeometricError(own), Detail::GeometricError(theirs)) if theirs > 0.0 => {
            (own, theirs, ROUNDING, "has a geometric error of")
        }
        // A leaf's threshold is never used, so writers put anything there.
        _ if !step.has_children => return None,
        (Detail::Distance(own), Detail::Distance(theirs)) => {
            (own, theirs, ROUNDING, "refines within")
        }
        (Detail::GeometricError(_), Detail::GeometricError(_)) => return None,
        _ => (reach(own), reach(theirs), LOOSE_FIT, "has a threshold that refines it within"),
    };
    let replaces_content = step.has_children
        && above.tile.refine == Refine::Replace
        && above.tile.content.is_some()
        && step.tile.content.is_some();
    let relation = if own > theirs * slack {
        format!("more than the {} m of", rounded(theirs))
    } else if own == theirs && replaces_content {
        "the same as".to_owned()
    } else {
        return None;
    };
    let (tile, above) = (tile(), label(above));
    finding(format!("{tile} {what} {} m, {relation} {above} above it", rounded(own)), own / theirs)
}

/// A tile that only groups others, or stands for a further tree, is always entered.
fn rule(step: &Step) -> Option<Detail> {
    Some(step.tile.detail).filter(|&rule| rule != Detail::Always && !step.holds_tiles)
}

/// The distance from the eye within which a tile refines.
fn reach(rule: Detail) -> f64 {
    rule.urgency(1.0, FOCAL_LENGTH, crate::scene::DEFAULT_MAX_ERROR)
}
