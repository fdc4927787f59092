//! What the panels share: the theme, forms, tables of properties, and formatting of text and
//! numbers.

pub mod form;
pub mod format;
pub mod metrics;
pub mod properties;
pub mod theme;
pub mod units;
