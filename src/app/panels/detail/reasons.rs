//! In words, why a tile is drawn rather than its parent or its children.

use crate::scene::{Detail, Refine};
use crate::select::Reason;
use crate::viewer::TileReport;

pub fn rule(rule: Detail) -> String {
    match rule {
        Detail::GeometricError(metres) => format!("Geometric error of {} m", rounded(metres)),
        Detail::ScreenSize { metres, pixels } => {
            format!("Refine when its {} m cover {} px", rounded(metres), rounded(pixels))
        }
        Detail::Distance(metres) => format!("Refine within {} m", rounded(metres)),
        Detail::Always => "Always refine".to_owned(),
    }
}

pub fn error(pixels: f64) -> String {
    // The error is huge if the eye is inside the tile's volume, or if the tile only groups others.
    if pixels < 1e6 { format!("{} px", rounded(pixels)) } else { "infinity".to_owned() }
}

/// Rounds to three significant digits, but never a whole number.
fn rounded(value: f64) -> String {
    let decimals = (2.0 - value.abs().log10().floor()).clamp(0.0, 6.0) as usize;
    let text = format!("{value:.decimals$}");
    if decimals == 0 { text } else { text.trim_end_matches('0').trim_end_matches('.').to_owned() }
}

pub fn why(report: &TileReport) -> String {
    let Some((tile, ancestors)) = report.lineage.split_last() else { return String::new() };
    let (own, allowed) = (error(tile.error), error(report.max_error));
    let Some(reason) = report.reason else {
        let has_children = report.has_unread_children || !report.children.is_empty();
        return match ancestors.iter().rfind(|it| it.resource.is_some()) {
            _ if tile.resource.is_none() => "Not drawn: it has no content of its own.".to_owned(),
            Some(above) if above.error <= report.max_error => format!(
                "Not drawn: a coarser tile is good enough, with an error of {} where {allowed} is allowed.",
                error(above.error)
            ),
            _ if has_children
                && tile.error > report.max_error
                && report.refine == Refine::Replace =>
            {
                format!(
                    "Not drawn: its error is {own}, over the {allowed} allowed, so finer tiles take its place."
                )
            }
            _ => "Not drawn: it is out of view, still loading, or could not be read.".to_owned(),
        };
    };
    let too_coarse = format!("Its own error is {own}, over the {allowed} allowed");
    let below = match reason {
        Reason::DetailedEnough => {
            format!(
                "Its own error is {own}, within the {allowed} allowed, so its children are not needed."
            )
        }
        Reason::Leaf => "It has no children: there is nothing finer.".to_owned(),
        Reason::Added => format!("{too_coarse}, so its children are added to it."),
        Reason::ChildrenHidden => format!("{too_coarse}, but its children are not for this view."),
        Reason::ChildFailed => format!("{too_coarse}, but a finer tile could not be read."),
        Reason::AwaitingChildren => format!("{too_coarse}, but its children are still loading."),
        Reason::AwaitingAncestor => {
            return "It is finer than needed, and stays until a coarser tile has loaded."
                .to_owned();
        }
    };
    let above = match ancestors.last() {
        None => "It is the root.".to_owned(),
        Some(parent) if parent.resource.is_none() => "Its parent has no content.".to_owned(),
        Some(parent) if parent.error <= report.max_error => {
            "Its parent could not be read.".to_owned()
        }
        Some(parent) => {
            format!("Its parent is too coarse, with an error of {}.", error(parent.error))
        }
    };
    format!("{above} {below}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_keep_three_digits() {
        let shown = [0.0, 0.012_345, 16.0, 16.04, 120.0, 1234.5].map(rounded);
        assert_eq!(shown, ["0", "0.0123", "16", "16", "120", "1234"]);
    }
}
