//! The attributes that feature documents hold, as a table.

use std::collections::HashMap;

use serde_json::Value;

use super::{id, list};
use crate::scene::{Column, Result, Table, Values, limits};

/// A member of a group is named `group.member`.
pub fn table(features: &[&Value]) -> Result<Table> {
    let mut places = HashMap::new();
    let mut columns: Vec<(String, Vec<Option<Value>>)> = Vec::new();
    for (row, feature) in features.iter().enumerate() {
        let mut cells = Vec::new();
        flatten(&feature["attributes"], "", &mut cells);
        for (name, value) in cells {
            let place = *places.entry(name).or_insert_with_key(|name| {
                columns.push((name.clone(), Vec::new()));
                columns.len() - 1
            });
            let size = columns.len().saturating_mul(features.len());
            limits::check("attribute values", size, limits::CONTENT_ITEMS)?;
            let values = &mut columns[place].1;
            values.resize(row, None);
            values.push(Some(value.clone()));
        }
    }
    let column = |(name, values)| Column { name, values: Values::Json(values) };
    let ids: Option<Vec<u64>> = features.iter().map(|feature| id(&feature["id"])).collect();
    Ok(Table {
        rows: features.len(),
        columns: columns.into_iter().map(column).collect(),
        ids: ids.unwrap_or_default(),
        ..Table::default()
    })
}

/// The JSON parser has already bounded the depth.
fn flatten<'a>(attributes: &'a Value, prefix: &str, cells: &mut Vec<(String, &'a Value)>) {
    for (key, value) in attributes.as_object().into_iter().flatten() {
        if list(value).first().is_some_and(Value::is_object) {
            flatten(value, &format!("{prefix}{key}."), cells);
        } else {
            cells.push((format!("{prefix}{key}"), value));
        }
    }
    for attribute in list(attributes).iter().filter(|attribute| attribute.is_object()) {
        let Some(name) = attribute["name"].as_str() else {
            flatten(attribute, prefix, cells);
            continue;
        };
        let group = attribute.get("group");
        if group.is_none() || !attribute["value"].is_null() {
            cells.push((format!("{prefix}{name}"), &attribute["value"]));
        }
        if let Some(group) = group {
            flatten(group, &format!("{prefix}{name}."), cells);
        }
    }
}
