//! Compares the features of the geometry with the rows of the attributes.

use super::Finding;
use crate::scene::{Code, Content, Features};

/// What shows within the attributes alone, such as a short column, is reported by the readers.
pub fn check(content: &Content, features: &Features) -> Option<Finding> {
    let has_attributes = features.tables.iter().any(|table| !table.columns.is_empty());
    let rows: usize = features.tables.iter().map(|table| table.rows).sum();
    let count = content.feature_count as usize;
    (has_attributes && rows != count && !content.parts.is_empty()).then(|| {
        let message = format!("the geometry has {count} features, but the attributes have {rows}");
        Finding::warning(Code::FeatureCount, message, rows.abs_diff(count) as f64)
    })
}
