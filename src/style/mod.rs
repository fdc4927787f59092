//! The 3D Tiles styling language.

use serde_json::Value;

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
pub struct Style;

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
    /// The first row that could not be evaluated, and why. Such rows keep the default look.
    pub error: Option<(usize, String)>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Legend {
    pub title: String,
    pub entries: Vec<(String, [u8; 4])>,
    /// The colours are stops of a ramp, rather than classes.
    pub is_ramp: bool,
}

impl Style {
    /// From the text of a style document.
    pub fn parse(_text: &str) -> Result<Self, StyleError> {
        todo!()
    }

    pub fn evaluate(&self, _input: &Input) -> Styled {
        todo!()
    }

    /// The values of `meta` for one feature.
    pub fn meta(&self, _features: &Features, _feature: u32) -> Vec<(String, Value)> {
        todo!()
    }

    /// Whether it reads any property or class; if not, the attributes need not be read.
    pub fn uses_features(&self) -> bool {
        todo!()
    }

    /// `POSITION`, `POSITION_ABSOLUTE`, `COLOR` or `NORMAL`.
    pub fn uses_semantic(&self, _name: &str) -> bool {
        todo!()
    }

    pub fn has_color(&self) -> bool {
        todo!()
    }

    /// `"extras": {"colorMode": "replace"}`: the colour stands in for a surface's own.
    pub fn replaces_color(&self) -> bool {
        todo!()
    }

    /// From `"extras": {"legend": {"title": …, "ramp": …, "entries": [[label, CSS colour], …]}}`,
    /// or else worked out from the colour's conditions.
    pub fn legend(&self) -> Option<&Legend> {
        todo!()
    }
}

/// One boolean expression.
pub struct Filter;

impl Filter {
    pub fn parse(_expression: &str) -> Result<Self, StyleError> {
        todo!()
    }

    /// For each row, and the first error met. A row that cannot be evaluated does not match.
    pub fn matches(&self, _table: &Table) -> (Vec<bool>, Option<String>) {
        todo!()
    }
}
