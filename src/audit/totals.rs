//! Decodes every content and adds it up.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use super::walk::walk;
use crate::geo::Aabb;
use crate::scene::{ContentSource, Load, Problem, Tile, Totals};

/// Sums over every level of detail.
#[derive(Clone, Debug, Default)]
pub struct Survey {
    pub tiles: u64,
    pub totals: Totals,
    pub bounds: Aabb,
    pub problems: BTreeSet<Problem>,
}

/// `progress` is told the tiles done, and the tiles known to be left.
pub fn survey(root: Tile, mut progress: impl FnMut(u64, u64)) -> Survey {
    let read = |source: &dyn ContentSource, load: &mut Load| {
        let content = source.content(load)?;
        Ok(((content.totals(), content.bounds()), content.tiles))
    };
    let mut survey = Survey::default();
    walk(root, read, |visit| {
        let (totals, bounds) = visit.value.unwrap_or_default();
        survey.tiles += 1;
        survey.totals += totals;
        survey.bounds = survey.bounds.union(bounds);
        survey.problems.extend(visit.problems);
        progress(survey.tiles, visit.pending as u64);
        ControlFlow::Continue(())
    });
    survey
}
