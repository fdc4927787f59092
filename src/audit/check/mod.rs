//! Finds every problem in a dataset: what the readers report, and what only the geometry shows.

mod containment;
mod counts;
mod detail_order;
mod place;
mod summary;
#[cfg(test)]
mod tests;
mod weight;

use std::ops::ControlFlow;

use self::place::Whereabouts;
pub use self::summary::{Group, Summary};
use super::recent::Recent;
use super::walk::{Step, all_cores, walk_steps};
use crate::geo::Obb;
use crate::scene::{Code, ContentSource, Dataset, Load, Problem, Result, Tile, Within};

#[derive(Clone, Debug)]
pub struct Finding {
    pub problem: Problem,
    /// A box round the tile at fault, if one is.
    pub place: Option<Obb>,
    /// How bad it is among others of its kind; 0 where that has no measure.
    pub excess: f64,
}

impl Finding {
    fn warning(code: Code, message: String, excess: f64) -> Self {
        Self { excess, ..Problem::warning(code, message).into() }
    }
}

impl From<Problem> for Finding {
    fn from(problem: Problem) -> Self {
        Self { problem, place: None, excess: 0.0 }
    }
}

/// How much of the machine a check takes.
#[derive(Clone, Copy)]
pub struct Pace<'a> {
    pub threads: usize,
    /// Called before each content is read, and may wait.
    pub give_way: &'a (dyn Fn() + Sync),
}

impl Default for Pace<'_> {
    fn default() -> Self {
        Self { threads: all_cores(), give_way: &|| {} }
    }
}

/// What one content gave.
struct Examined {
    findings: Vec<Finding>,
    whereabouts: Whereabouts,
}

/// After each tile, `take` is given its findings, the tiles done and the tiles known to be left.
/// A problem that many tiles share, such as a missing texture, comes once.
pub fn check(
    dataset: &Dataset,
    pace: Pace,
    mut take: impl FnMut(Vec<Finding>, u64, u64) -> ControlFlow<()>,
) {
    let (name, mut told) = (&dataset.description.name, Recent::default());
    let mut tell = |mut findings: Vec<Finding>, done, left| {
        findings.retain(|finding| told.insert(&finding.problem));
        take(findings, done, left)
    };
    let mut flow = tell(dataset.problems.iter().cloned().map(Finding::from).collect(), 0, 1);
    if flow.is_break() {
        return;
    }
    let (mut done, mut whereabouts) = (0, Whereabouts::default());
    let read = |step: &Step, source: &dyn ContentSource, load: &mut Load| {
        (pace.give_way)();
        examine(step, source, load)
    };
    walk_steps(dataset.root.clone(), pace.threads, read, |visit| {
        let mut findings: Vec<_> = visit.problems.into_iter().map(Finding::from).collect();
        findings.extend(detail_order::check(&visit.step));
        if let Some(examined) = visit.value {
            findings.extend(examined.findings);
            whereabouts.extend(examined.whereabouts);
        }
        done += 1;
        flow = tell(blame(findings, &visit.step, name), done, visit.pending as u64);
        flow
    });
    if flow.is_continue() {
        let finding = whereabouts.check(dataset).map(|finding| Finding {
            problem: finding.problem.within(name),
            place: Some(dataset.root.volume.obb()),
            ..finding
        });
        let _ = tell(finding.into_iter().collect(), done, 0);
    }
}

fn examine(
    step: &Step,
    source: &dyn ContentSource,
    load: &mut Load,
) -> Result<(Examined, Vec<Tile>)> {
    // Compressed textures then stay as they are, which is quickest.
    load.block_compression = true;
    let content = source.content(load)?;
    let mut findings = containment::check(&content, step);
    findings.extend(weight::check(&content));
    if !findings.is_empty()
        && let [_, others @ ..] = &source.names()[..]
        && !others.is_empty()
    {
        let aside = format!(" (taken together with {})", others.join(", "));
        findings.iter_mut().for_each(|finding| finding.problem.message += &aside);
    }
    if content.tiles.is_empty() || !content.parts.is_empty() {
        let features = source.features(load);
        findings.extend(load.salvage(features).and_then(|it| counts::check(&content, &it)));
    }
    Ok((Examined { findings, whereabouts: Whereabouts::of(&content) }, content.tiles))
}

/// Gives findings the place of their tile, and its resource if they name none.
fn blame(findings: Vec<Finding>, step: &Step, source_name: &str) -> Vec<Finding> {
    let blamed = |finding: Finding| {
        let content = step.tile.content.as_ref().map(|content| content.name());
        let resource = content.as_deref().or(step.listed_in.as_deref()).unwrap_or(source_name);
        let place = Some(step.tile.volume.obb());
        Finding { problem: finding.problem.within(resource), place, ..finding }
    };
    findings.into_iter().map(blamed).collect()
}

/// A tile by its content, or else by which child to take at each level.
fn label(step: &Step) -> String {
    if step.parent.is_none() {
        return "the root".to_owned();
    }
    if let Some(content) = &step.tile.content {
        return format!("the tile {:?}", content.name());
    }
    let below_root = std::iter::once(step).chain(step.ancestors()).filter(|it| it.parent.is_some());
    let mut path: Vec<_> = below_root.map(|step| step.index.to_string()).collect();
    path.reverse();
    format!("the empty tile root/{}", path.join("/"))
}

/// To three significant digits, or whole if it has more.
fn rounded(number: f64) -> String {
    if !(1e-6..1e12).contains(&number.abs()) && number != 0.0 {
        return format!("{number:.2e}");
    }
    let decimals = (2.0 - number.abs().log10().floor()).clamp(0.0, 8.0) as usize;
    let text = format!("{number:.decimals$}");
    if decimals == 0 { text } else { text.trim_end_matches('0').trim_end_matches('.').to_owned() }
}
