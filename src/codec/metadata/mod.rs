//! Binary property tables, as the 3D Metadata specification and its drafts lay them out.
//!
//! `schema` says what a property is, `stored` reaches its bytes, and `column` makes values of them.

mod column;
mod schema;
mod stored;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use serde::Deserialize;

use self::column::Budget;
pub use self::schema::Schema;
use self::stored::Stored;
use super::json::{Whole, nullable};
use crate::scene::{Column, Load, Problem, Result, Table, limits};

/// Gives the bytes of a buffer view, by its index.
pub type Views<'v, 'a> = &'v dyn Fn(usize) -> Result<&'a [u8]>;

/// The JSON of a property table.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct PropertyTable {
    class: String,
    count: Whole,
    #[serde(deserialize_with = "nullable")]
    properties: HashMap<String, Stored>,
}

impl PropertyTable {
    pub fn class(&self) -> &str {
        &self.class
    }

    pub fn rows(&self) -> Result<usize> {
        limits::check("rows of a property table", self.count.0, limits::CONTENT_ITEMS)
    }

    /// Columns are named by property id, in the schema's order. One that is broken is reported
    /// and left out.
    pub fn decode(&self, schema: &Schema, views: Views<'_, '_>, load: &mut Load) -> Result<Table> {
        let rows = self.rows()?;
        let mut budget = Budget::default();
        let mut columns = Vec::new();
        for (name, definition) in &schema.class(&self.class)?.properties {
            let stored = self.properties.get(name);
            let values = schema.property(definition).and_then(|property| match stored {
                Some(stored) => {
                    let source = column::Source { property: &property, stored, views, rows };
                    source.values(&mut budget).map(Some)
                }
                None => column::defaults(&property, rows, &mut budget),
            });
            let values = values.map_err(|problem| Problem {
                message: format!("property {name:?}: {}", problem.message),
                ..problem
            });
            let values = load.salvage(values).flatten();
            columns.extend(values.map(|values| Column { name: name.clone(), values }));
        }
        Ok(Table { rows, columns, ..Table::default() })
    }
}
