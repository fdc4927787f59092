//! The batch table hierarchy: features are instances of classes, and inherit from other instances.

use std::collections::HashMap;
use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Map, Value};

use super::batch_table::{property, tightest};
use super::limits::INHERITANCES;
use super::stored::{self, about};
use crate::codec::json::Whole;
use crate::scene::{Code, Column, Load, Problem, Result, Table, Values, allowance, limits};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Document {
    classes: Vec<ClassDocument>,
    instances_length: Whole,
    class_ids: Value,
    parent_counts: Option<Value>,
    parent_ids: Option<Value>,
}

#[derive(Deserialize)]
struct ClassDocument {
    name: String,
    length: Whole,
    #[serde(default)]
    instances: Map<String, Value>,
}

pub struct Hierarchy {
    /// Of every class's properties, each once.
    property_names: Vec<String>,
    classes: Vec<Class>,
    /// The features come first.
    instances: Vec<Member>,
    parent_ids: Vec<u32>,
    /// The parents of instance `i` lie between entries `i` and `i + 1`. Empty if none has any.
    parent_starts: Vec<usize>,
}

struct Class {
    name: String,
    /// Each with the index of its name.
    properties: Vec<(usize, Values)>,
}

#[derive(Clone, Copy)]
struct Member {
    class: usize,
    row: usize,
}

impl Hierarchy {
    pub fn parse(json: Value, binary: &[u8], load: &mut Load) -> Result<Self> {
        let document: Document = stored::inline(&json)?;
        let count = limits::check("instances", document.instances_length.0, limits::CONTENT_ITEMS)?;
        let class_ids = about("classIds", stored::indices(&document.class_ids, binary, count))?;
        let instances = members(&class_ids, document.classes.len())?;
        let (parent_starts, parent_ids) = parents(&document, binary)?;
        if let Some(id) = parent_ids.iter().find(|&&id| id as usize >= count) {
            return Err(Problem::malformed(format!("there is no parent {id}")));
        }
        let (property_names, classes) = classes(document.classes, binary, load);
        Ok(Self { property_names, classes, instances, parent_ids, parent_starts })
    }

    /// Gives each feature its classes and what it inherits. The table's own properties win.
    pub fn apply(&self, table: &mut Table, load: &mut Load) -> Result<()> {
        let rows = table.rows.min(self.instances.len());
        let cell_count = rows.saturating_mul(self.property_names.len());
        limits::check("inherited values", cell_count, limits::CONTENT_ITEMS)?;
        allowance::spend("inherited values", cell_count, size_of::<Value>())?;
        let mut columns = vec![vec![None; rows]; self.property_names.len()];
        let mut lineages: HashMap<Vec<usize>, Arc<[String]>> = HashMap::new();
        let mut walk = Walk { seen_by: vec![usize::MAX; self.instances.len()], steps: 0 };
        let mut classes = Vec::with_capacity(rows);
        let mut class_seen_by = vec![usize::MAX; self.classes.len()];
        for feature in 0..rows {
            let mut lineage = Vec::new();
            for Member { class, row } in self.ancestry(feature, &mut walk, load)? {
                if std::mem::replace(&mut class_seen_by[class], feature) != feature {
                    lineage.push(class);
                }
                for (name, values) in &self.classes[class].properties {
                    let cell = columns.get_mut(*name).and_then(|cells| cells.get_mut(feature));
                    if let Some(cell @ None) = cell {
                        *cell = values.get(row);
                    }
                }
            }
            let names = lineages.entry(lineage).or_insert_with_key(|lineage| {
                lineage.iter().map(|&class| self.classes[class].name.clone()).collect()
            });
            classes.push(Arc::clone(names));
        }
        table.classes = classes;
        for (name, cells) in self.property_names.iter().zip(columns) {
            add_column(table, name, cells);
        }
        Ok(())
    }

    /// The feature and then each of its ancestors once, depth first, the last parent first.
    fn ancestry(&self, feature: usize, walk: &mut Walk, load: &mut Load) -> Result<Vec<Member>> {
        let (mut found, mut pending) = (Vec::new(), vec![feature]);
        while let Some(instance) = pending.pop() {
            if std::mem::replace(&mut walk.seen_by[instance], feature) == feature {
                if instance == feature {
                    let message = "the batch table hierarchy makes a feature its own ancestor";
                    load.report(Problem::warning(Code::Cycle, message));
                }
                continue;
            }
            let member = self.instances[instance];
            found.push(member);
            let parents = match self.parent_starts.get(instance..instance + 2) {
                Some(&[start, end]) => &self.parent_ids[start..end],
                _ => &[],
            };
            walk.steps += 1 + parents.len() + self.classes[member.class].properties.len();
            limits::check("inheritances", walk.steps, INHERITANCES)?;
            // An instance with no parent names itself.
            pending.extend(parents.iter().map(|&id| id as usize).filter(|&id| id != instance));
        }
        Ok(found)
    }
}

struct Walk {
    /// For each instance, the last feature whose ancestry reached it.
    seen_by: Vec<usize>,
    steps: usize,
}

fn members(class_ids: &[u32], class_count: usize) -> Result<Vec<Member>> {
    let mut lengths = vec![0; class_count];
    let member = |&id: &u32| {
        let length = lengths.get_mut(id as usize);
        let length = length.ok_or_else(|| Problem::malformed(format!("there is no class {id}")))?;
        *length += 1;
        Ok(Member { class: id as usize, row: *length - 1 })
    };
    class_ids.iter().map(member).collect()
}

/// Where each instance's parents start, and the parents.
fn parents(document: &Document, binary: &[u8]) -> Result<(Vec<usize>, Vec<u32>)> {
    let Some(ids) = &document.parent_ids else { return Ok(Default::default()) };
    let count = document.instances_length.0;
    let counts = match &document.parent_counts {
        Some(counts) => about("parentCounts", stored::indices(counts, binary, count))?,
        None => vec![1; count],
    };
    let (mut starts, mut total) = (vec![0], 0_usize);
    for count in counts {
        total = total.saturating_add(count as usize);
        starts.push(total);
    }
    Ok((starts, about("parentIds", stored::indices(ids, binary, total))?))
}

fn classes(
    documents: Vec<ClassDocument>,
    binary: &[u8],
    load: &mut Load,
) -> (Vec<String>, Vec<Class>) {
    let (mut names, mut classes) = (Vec::new(), Vec::new());
    let mut indices = HashMap::new();
    for document in documents {
        let mut properties = Vec::new();
        for (name, value) in document.instances {
            let values = property(value, binary, document.length.0);
            let values = about(&format!("property {name}"), values).map_err(Problem::forgiven);
            let Some(values) = load.salvage(values) else { continue };
            let index = indices.entry(name).or_insert_with_key(|name| {
                names.push(name.clone());
                names.len() - 1
            });
            properties.push((*index, values));
        }
        classes.push(Class { name: document.name, properties });
    }
    (names, classes)
}

fn add_column(table: &mut Table, name: &str, mut cells: Vec<Option<Value>>) {
    if table.column(name).is_some() {
        return;
    }
    cells.truncate(cells.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
    let values = match cells.iter().all(Option::is_some) {
        true if cells.is_empty() => return,
        true => tightest(cells.into_iter().flatten().collect()),
        false => Values::Json(cells),
    };
    table.columns.push(Column { name: name.to_owned(), values });
}
