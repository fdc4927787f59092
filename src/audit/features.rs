//! Streams a dataset's attribute table.

use std::collections::{BTreeSet, HashSet};
use std::io;
use std::ops::ControlFlow;

use glam::DVec3;

use super::centers::centers;
use super::walk::walk;
use crate::scene::{Code, ContentSource, Load, Problem, Table, Tile};
use crate::style::Filter;

#[derive(Clone, Copy, Default)]
pub struct Query<'a> {
    pub filter: Option<&'a Filter>,
    /// Decode the geometry too, to find where each feature is.
    pub with_positions: bool,
}

pub struct Record<'a> {
    pub table: &'a Table,
    pub row: usize,
    /// The middle of its geometry, in the world frame.
    pub position: Option<DVec3>,
}

/// A table, and for each row whether it passes the filter.
type Filtered = (Table, Vec<bool>);

/// Hands over every feature that has attributes and passes the filter, in the same order each time.
/// One with a layer-wide id comes once; any other once for each content that holds it.
pub fn each_feature(
    root: Tile,
    query: Query,
    mut progress: impl FnMut(u64, u64),
    mut take: impl FnMut(Record) -> io::Result<()>,
) -> io::Result<BTreeSet<Problem>> {
    let read = |source: &dyn ContentSource, load: &mut Load| {
        let tables = source.features(load)?.tables;
        let tables: Vec<Filtered> =
            tables.into_iter().map(|table| filtered(table, query, load)).collect();
        let is_wanted =
            |(table, passes): &Filtered| !table.columns.is_empty() && passes.contains(&true);
        let mut positions = Vec::new();
        if query.with_positions && tables.iter().any(is_wanted) {
            let content = source.content(load);
            positions = load.salvage(content).map(|content| centers(&content)).unwrap_or_default();
        }
        Ok(((tables, positions), source.tiles(load)?))
    };
    let (mut seen, mut problems, mut done, mut outcome) =
        (HashSet::new(), BTreeSet::new(), 0, Ok(()));
    walk(root, read, |visit| {
        problems.extend(visit.problems);
        done += 1;
        progress(done, visit.pending as u64);
        let (tables, positions) = visit.value.unwrap_or_default();
        let rows = tables.iter().flat_map(|(table, passes)| {
            passes.iter().enumerate().map(move |(row, &passes)| (table, row, passes))
        });
        outcome = rows.enumerate().try_for_each(|(feature, (table, row, passes))| {
            if !passes
                || table.columns.is_empty()
                || table.ids.get(row).is_some_and(|&id| !seen.insert(id))
            {
                return Ok(());
            }
            take(Record { table, row, position: positions.get(feature).copied().flatten() })
        });
        if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    outcome.map(|()| problems)
}

fn filtered(table: Table, query: Query, load: &mut Load) -> Filtered {
    let Some(filter) = query.filter.filter(|_| !table.columns.is_empty()) else {
        let all = vec![true; table.rows];
        return (table, all);
    };
    let (passes, error) = filter.matches(&table);
    if let Some(why) = error {
        load.report(Problem::warning(
            Code::Style,
            format!("the filter cannot be evaluated for some features, which are left out: {why}"),
        ));
    }
    (table, passes)
}

/// The name of every column, in the order that they are first met.
pub fn column_names(root: Tile, mut progress: impl FnMut(u64, u64)) -> Vec<String> {
    let read = |source: &dyn ContentSource, load: &mut Load| {
        let columns = source.features(load)?.tables.into_iter().flat_map(|table| table.columns);
        Ok((columns.map(|column| column.name).collect::<Vec<_>>(), source.tiles(load)?))
    };
    let (mut names, mut known, mut done) = (Vec::new(), HashSet::new(), 0);
    walk(root, read, |visit| {
        done += 1;
        progress(done, visit.pending as u64);
        names.extend(visit.value.into_iter().flatten().filter(|name| known.insert(name.clone())));
        ControlFlow::Continue(())
    });
    names
}
