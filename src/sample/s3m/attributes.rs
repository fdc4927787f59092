//! The attribute files: the fields beside the `.scp`, and every record beside the root tile.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value as Json, json};

use crate::sample::plan::{Block, FIELDS, FieldKind, Record, Value};
use crate::sample::quadtree::{Quadtree, points};

/// One file serves a whole tree, and beyond this many tiles it would be too large to be of use.
const MOST_TILES: usize = 30_000;

pub fn write(tree: Quadtree, records_file: &Path, fields_file: &Path) -> io::Result<()> {
    let fields = FIELDS.map(|(name, kind)| {
        let (kind, size) = match kind {
            FieldKind::Id | FieldKind::Integer => ("int32", 4),
            FieldKind::Real => ("double", 8),
            FieldKind::Text => ("text", 255),
        };
        json!({"name": name, "alias": name, "type": kind, "size": size})
    });
    fs::write(fields_file, json!({"layerInfos": [{"fieldInfos": fields}]}).to_string())?;
    if tree.count() > MOST_TILES {
        return Ok(());
    }
    let mut text =
        format!(r#"{{"layerInfos":[{{"fieldInfos":{},"records":["#, json!(fields)).into_bytes();
    let mut last_id = Record::ground().id;
    serde_json::to_writer(&mut text, &as_json(&Record::ground()))?;
    let (first, size) = tree.cells(tree.root());
    for block in points(size).map(|at| Block::new(first + at.as_ivec2())) {
        for (id, structure) in (tree.first_id(block.cell)..).zip(&block.structures) {
            write!(text, ",{}", as_json(&Record::new(id, block.cell, structure)))?;
            last_id = id;
        }
    }
    write!(text, r#"],"idRange":{{"minID":1,"maxID":{last_id}}}}}]}}"#)?;

    let mut packed = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(&(text.len() as u32).to_le_bytes())?;
    packed.write_all(&text)?;
    let packed = packed.finish()?;
    let sizes = [text.len() + 4, packed.len()].map(|size| (size as u32).to_le_bytes());
    fs::write(records_file, [sizes.as_flattened(), &packed].concat())
}

/// Every value is written as text.
fn as_json(record: &Record) -> Json {
    let values = FIELDS.iter().zip(&record.values).map(|((name, _), value)| {
        let text = match value {
            Value::Integer(number) => number.to_string(),
            Value::Real(number) => number.to_string(),
            Value::Text(text) => text.clone(),
        };
        json!({"name": name, "field": text})
    });
    json!({"id": record.id, "values": values.collect::<Json>()})
}
