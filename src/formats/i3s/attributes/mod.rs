//! The attributes of a node's features: a binary buffer for each field, or feature documents.

mod column;
pub mod documents;

use serde_json::Value;

use self::column::{Decoded, Storage};
use super::index::{NodeDocument, PageMesh};
use super::layer::Layer;
use super::paths::Kind;
use crate::scene::{Code, Column, Features, Load, Problem, Table, Values, limits, work};

/// Where one node keeps its attributes.
pub struct NodeAttributes {
    /// The path that the `attributes` folder is under.
    folder: String,
    /// The node promises buffers, so it is a problem if there are none.
    has_buffers: bool,
    feature_documents: Vec<String>,
    stated_count: Option<usize>,
}

impl NodeAttributes {
    pub fn paged(mesh: &PageMesh) -> Option<Self> {
        let geometry = mesh.geometry?;
        let folder = mesh.attribute.and_then(|attribute| attribute.folder());
        Some(Self {
            has_buffers: folder.is_some(),
            folder: folder.or_else(|| geometry.folder())?,
            feature_documents: Vec::new(),
            stated_count: (geometry.feature_count.map(|count| count.0))
                .filter(|count| (1..=limits::CONTENT_ITEMS).contains(count)),
        })
    }

    pub fn documented(path: &str, node: &NodeDocument) -> Self {
        let buffer = node.attribute_data.iter().find_map(|link| link.path(path));
        let folder = buffer.as_ref().and_then(|buffer| buffer.rsplit_once("/attributes/"));
        Self {
            folder: folder.map_or(path, |(folder, _)| folder).to_owned(),
            has_buffers: buffer.is_some(),
            feature_documents: node.feature_data.iter().filter_map(|it| it.path(path)).collect(),
            stated_count: None,
        }
    }

    pub fn feature_documents(&self) -> &[String] {
        &self.feature_documents
    }

    pub fn read(&self, layer: &Layer, load: &mut Load) -> Features {
        let mut problems = Vec::new();
        let mut table = self.buffers(layer, &mut problems);
        if table.columns.is_empty() {
            problems.retain(|problem| self.has_buffers || problem.code != Code::Missing);
            let listed = documents::read(&layer.paths, &self.feature_documents);
            if let Some(listed) = load.salvage(listed).filter(|listed| !listed.is_empty()) {
                table = documents::table(listed, object_id_field(layer));
            }
        }
        problems.into_iter().for_each(|problem| load.report(problem));
        table.ids.iter_mut().for_each(|id| *id = id.wrapping_add(layer.id_offset));
        if table.rows == 0 { Features::default() } else { table.into() }
    }

    fn buffers(&self, layer: &Layer, problems: &mut Vec<Problem>) -> Table {
        let id_field = object_id_field(layer);
        let columns: Vec<_> =
            layer.document.list("/attributeStorageInfo").iter().enumerate().collect();
        let fetch = |&(index, declared): &(usize, &Value)| {
            let key = declared["key"].as_str().map_or_else(|| format!("f_{index}"), str::to_owned);
            let name = declared["name"].as_str().unwrap_or(&key).to_owned();
            let path = format!("{}/attributes/{key}/0", self.folder);
            let is_id = id_field == Some(&name);
            let decode = |bytes: &[u8]| Storage::of(declared)?.decode(bytes, is_id);
            let decoded = layer.paths.read(&path, Kind::Binary, decode);
            (name, path, decoded)
        };
        let fetched = match layer.paths.is_remote() {
            true => work::side_by_side(&columns, fetch),
            false => columns.iter().map(fetch).collect(),
        };
        let mut read = Vec::new();
        for (name, path, decoded) in fetched {
            match decoded {
                Ok(decoded) => read.push((name, path, decoded)),
                Err(problem) => {
                    let message = format!("the field {name} was left out: {}", problem.message);
                    problems.push(Problem { message, ..problem });
                }
            }
        }
        let counts: Vec<_> = read.iter().map(|(.., decoded)| decoded.rows).collect();
        let mut table = Table { rows: self.row_count(&counts), ..Table::default() };
        for (name, path, Decoded { rows, mut values, ids }) in read {
            if rows != table.rows {
                let message =
                    format!("the field {name} has {rows} values for {} features", table.rows);
                let resource = layer.paths.stored_name(&path, Kind::Binary);
                problems.push(Problem { resource, ..Problem::warning(Code::Malformed, message) });
                truncate(&mut values, table.rows);
            }
            if ids.len() >= table.rows && table.ids.is_empty() {
                table.ids = ids;
                table.ids.truncate(table.rows);
            }
            table.columns.push(Column { name, values });
        }
        table
    }

    /// What the node says, or else what most of the columns do.
    fn row_count(&self, counts: &[usize]) -> usize {
        let votes = |count: &usize| (counts.iter().filter(|&other| other == count).count(), *count);
        self.stated_count.or_else(|| counts.iter().copied().max_by_key(votes)).unwrap_or(0)
    }
}

fn object_id_field(layer: &Layer) -> Option<&str> {
    let named = |list, is_id: fn(&Value) -> bool| {
        layer.document.list(list).iter().find(|&field| is_id(field))?["name"].as_str()
    };
    named("/fields", |field| field["type"].as_str().is_some_and(|kind| kind.ends_with("OID")))
        .or_else(|| named("/attributeStorageInfo", column::holds_object_ids))
}

fn truncate(values: &mut Values, rows: usize) {
    match values {
        Values::Numbers(numbers) => numbers.truncate(rows),
        Values::Text(texts) => texts.truncate(rows),
        Values::Vectors { width, numbers } => numbers.truncate(rows.saturating_mul(*width)),
        Values::Json(values) => values.truncate(rows),
    }
}
