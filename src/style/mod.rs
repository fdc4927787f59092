//! The 3D Tiles styling language.

mod aspect;
mod columns;
pub mod compose;
mod document;
mod expression;
mod function;
mod lanes;
mod legend;
mod limits;
mod math;
mod parser;
mod pattern;
mod source;
#[cfg(test)]
mod tests;
mod value;

use std::collections::BTreeMap;

use serde_json::Value as Json;

use self::aspect::Aspect;
use self::expression::{Expression, Scope};
pub use self::legend::{Legend, Swatch};
use self::parser::{Compiler, Uses};
use self::source::Source;
use crate::scene::{Column, FeatureLook, Features, Table};

/// A mistake in a style or an expression.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {message}")]
pub struct StyleError {
    /// From 1, in characters, within the text that the user wrote.
    pub line: usize,
    pub column: usize,
    pub message: String,
}

/// Compiled once; evaluated over whole columns, on any thread.
#[derive(Debug)]
pub struct Style {
    aspects: Vec<(Aspect, Expression)>,
    meta: Vec<(String, Expression)>,
    uses: Uses,
    legend: Option<Legend>,
    replaces_color: bool,
}

/// The features of one content.
pub struct Input<'a> {
    /// Rows past those of `features` have no properties.
    pub count: usize,
    pub features: &'a Features,
    /// The point semantics that the style uses, as vectors with a row for each feature.
    pub points: &'a [&'a Column],
}

pub struct Styled {
    /// One for each row.
    pub looks: Vec<FeatureLook>,
    /// The first row that could not be evaluated, and why. Such a row keeps the default for
    /// whichever aspect failed.
    pub error: Option<(usize, String)>,
}

impl Style {
    /// From the text of a style document.
    pub fn parse(text: &str) -> Result<Self, StyleError> {
        document::compile(text)
    }

    pub fn evaluate(&self, input: &Input) -> Styled {
        let mut styled = Styled { looks: vec![FeatureLook::default(); input.count], error: None };
        let beyond = Table { rows: input.count, ..Table::default() };
        let mut first = 0;
        for table in input.features.tables.iter().chain([&beyond]) {
            let scope = Scope { table, points: input.points, first };
            let count = table.rows.min(input.count - first);
            for rows in columns::chunks(0..count) {
                self.evaluate_chunk(&scope, &rows, &mut styled);
            }
            first += count;
        }
        styled
    }

    fn evaluate_chunk(&self, scope: &Scope, rows: &[usize], styled: &mut Styled) {
        let start = scope.first + rows[0];
        let looks = &mut styled.looks[start..][..rows.len()];
        for (aspect, expression) in &self.aspects {
            if let Some((lane, fault)) = aspect.set_all(looks, &expression.at_rows(scope, rows))
                && styled.error.as_ref().is_none_or(|(row, _)| start + lane < *row)
            {
                styled.error = Some((start + lane, format!("{}: {fault}", aspect.key())));
            }
        }
    }

    /// The values of `meta` for one feature; null where there is none.
    /// `points` is as in [`Input`].
    pub fn meta(
        &self,
        features: &Features,
        points: &[&Column],
        feature: u32,
    ) -> Vec<(String, Json)> {
        let empty = Table::default();
        let (table, row) = features.locate(feature).unwrap_or((&empty, 0));
        let scope = Scope { table, points, first: feature as usize - row };
        let value = |it: &Expression| it.at_row(&scope, row).map_or(Json::Null, |it| it.to_json());
        self.meta.iter().map(|(name, expression)| (name.clone(), value(expression))).collect()
    }

    /// Whether it reads any property or class; if not, the attributes need not be read.
    pub fn uses_features(&self) -> bool {
        self.uses.features
    }

    /// `POSITION`, `POSITION_ABSOLUTE`, `COLOR` or `NORMAL`.
    pub fn uses_semantic(&self, name: &str) -> bool {
        self.uses.semantics.contains(&name)
    }

    pub fn has_meta(&self) -> bool {
        !self.meta.is_empty()
    }

    pub fn has_color(&self) -> bool {
        self.aspects.iter().any(|(aspect, _)| *aspect == Aspect::Color)
    }

    /// `"extras": {"colorMode": "replace"}`: the colour stands in for a surface's own.
    pub fn replaces_color(&self) -> bool {
        self.replaces_color
    }

    /// From `"extras": {"legend": {"title": …, "ramp": …, "entries": [[label, CSS colour], …]}}`,
    /// or else worked out from the colour's conditions.
    pub fn legend(&self) -> Option<&Legend> {
        self.legend.as_ref()
    }
}

/// One boolean expression.
#[derive(Debug)]
pub struct Filter(Expression);

impl Filter {
    pub fn parse(expression: &str) -> Result<Self, StyleError> {
        let source = Source::plain(expression);
        let compiled = Compiler::new(&BTreeMap::new()).compile(&source)?;
        match compiled.constant().map(value::Value::condition) {
            Some(Err(fault)) => Err(source.error(0, fault.to_string())),
            _ => Ok(Self(compiled)),
        }
    }

    /// For each row, and the first error met. A row that cannot be evaluated does not match.
    pub fn matches(&self, table: &Table) -> (Vec<bool>, Option<String>) {
        let (mut matches, mut error) = (Vec::with_capacity(table.rows), None);
        for rows in columns::chunks(0..table.rows) {
            let lanes = self.0.at_rows(&Scope::of(table), &rows);
            for lane in 0..rows.len() {
                let answer = lanes.get(lane).and_then(|value| value.condition());
                matches.push(answer.unwrap_or_else(|fault| {
                    error.get_or_insert_with(|| fault.to_string());
                    false
                }));
            }
        }
        (matches, error)
    }
}
