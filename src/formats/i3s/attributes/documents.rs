//! The features that a node of 1.6 or earlier lists in JSON.

use std::collections::HashMap;

use glam::DVec3;
use serde::Deserialize;
use serde_json::Value;

use super::super::paths::{Kind, Paths};
use crate::codec::json::{self, nullable};
use crate::scene::{Column, Result, Table, Values, limits};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct FeatureDocument {
    #[serde(default, deserialize_with = "nullable")]
    feature_data: Vec<Feature>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Feature {
    id: Value,
    position: Value,
    attributes: Value,
}

impl Feature {
    /// In the layer's coordinates, not relative to the node. The height is optional.
    pub fn position(&self) -> Option<DVec3> {
        let axis = |index: usize| json::number(&self.position[index]);
        Some(DVec3::new(axis(0)?, axis(1)?, axis(2).unwrap_or(0.0)))
    }

    fn id(&self) -> Option<u64> {
        json::whole(&self.id)
    }
}

/// The features of all the documents, in order. Each is needed, or later rows would shift.
pub fn read(paths: &Paths, documents: &[String]) -> Result<Vec<Feature>> {
    let mut features = Vec::new();
    for path in documents {
        features.extend(paths.read(path, Kind::Json, json::parse::<FeatureDocument>)?.feature_data);
    }
    Ok(features)
}

/// Ids also fill the column `id_field`, unless the features have such an attribute.
pub fn table(features: Vec<Feature>, id_field: Option<&str>) -> Table {
    // Columns are dense, so features that share no names would need rows² cells.
    let rows = features.len();
    let ids = features.iter().map(Feature::id).collect::<Option<_>>().unwrap_or_default();
    let mut columns: Vec<(String, Vec<Option<Value>>)> = Vec::new();
    let mut by_name = HashMap::new();
    for (row, feature) in features.into_iter().enumerate() {
        let id = id_field.filter(|_| !feature.id.is_null()).map(|name| (name.into(), feature.id));
        let mut cells = Vec::from_iter(id);
        flatten(feature.attributes, &mut cells);
        for (name, value) in cells {
            let index = *by_name.entry(name.clone()).or_insert(columns.len());
            if index == columns.len() && index.saturating_mul(rows) < limits::CONTENT_ITEMS {
                columns.push((name, vec![None; rows]));
            }
            if let Some((_, values)) = columns.get_mut(index) {
                values[row] = Some(value);
            }
        }
    }
    let column = |(name, values)| Column { name, values: Values::Json(values) };
    Table { rows, ids, columns: columns.into_iter().map(column).collect(), ..Table::default() }
}

/// Attributes are an object, or a list of names with values and of groups of further attributes.
/// The JSON parser bounds the depth.
fn flatten(attributes: Value, cells: &mut Vec<(String, Value)>) {
    match attributes {
        Value::Object(members) => cells.extend(members),
        Value::Array(entries) => {
            for entry in entries {
                let Value::Object(mut entry) = entry else { continue };
                match (entry.remove("name"), entry.remove("value"), entry.remove("attributes")) {
                    (_, _, Some(group)) if !group.is_null() => flatten(group, cells),
                    (Some(Value::String(name)), Some(value), _) => cells.push((name, value)),
                    _ => {}
                }
            }
        }
        _ => {}
    }
}
