//! The records of one layer as typed columns, and tables gathered from them.

use std::collections::HashMap;

use serde_json::Value;

use super::documents::Layer;
use crate::formats::s3m::limits::SHEET_CELLS;
use crate::scene::{Column, Field, Result, Table, Values, allowance, json_number, limits};

/// Whole numbers beyond this do not survive as doubles.
const EXACT: u64 = 1 << 53;

pub struct Sheet {
    row_by_id: HashMap<u32, usize>,
    columns: Vec<Column>,
}

impl Sheet {
    /// `described` supplies the types that the layer's own file leaves out.
    pub fn new(layer: Layer, described: &[Field]) -> Result<Self> {
        let rows = layer.ids.len();
        limits::check("attribute values", rows.saturating_mul(layer.fields.len()), SHEET_CELLS)?;
        allowance::spend("attribute values", rows * layer.fields.len(), size_of::<f64>())?;
        let kinds: HashMap<_, _> = described
            .iter()
            .filter_map(|field| Some((&field.name, field.kind.as_ref()?)))
            .collect();
        let used = layer.fields.into_iter().zip(layer.cells).filter(|(_, cells)| !cells.is_empty());
        let columns = used.map(|(field, written)| {
            let kind = field.kind.as_ref().or_else(|| kinds.get(&field.name).copied());
            let convert = converter(kind.map_or("", String::as_str));
            let mut cells = vec![Some(Value::Null); rows];
            for (row, value) in written {
                cells[row] = Some(match value {
                    Value::String(text) => convert(text.trim()).unwrap_or(Value::String(text)),
                    typed => typed,
                });
            }
            Column { name: field.name, values: tighten(cells) }
        });
        let ids = layer.ids.iter().enumerate().filter_map(|(row, id)| Some(((*id)?, row)));
        Ok(Self { row_by_id: ids.collect(), columns: columns.collect() })
    }

    pub fn byte_count(&self) -> usize {
        let size = |column: &Column| match &column.values {
            Values::Numbers(numbers) | Values::Vectors { numbers, .. } => numbers.len() * 8,
            Values::Text(texts) => {
                texts.iter().map(|t| 32 + t.as_deref().map_or(0, str::len)).sum()
            }
            Values::Json(values) => size_of_val(values.as_slice()),
        };
        self.row_by_id.len() * 16 + self.columns.iter().map(size).sum::<usize>()
    }
}

/// A row for each id. One that no sheet knows has only its id, under `id_field`.
pub fn gather(sheets: &[Sheet], ids: &[u32], id_field: &str) -> Result<Table> {
    let mut columns: Vec<(&str, Vec<Option<Value>>)> = vec![(id_field, vec![None; ids.len()])];
    let mut column_by_name = HashMap::from([(id_field, 0)]);
    for sheet in sheets {
        let found = |(to, id)| Some((to, *sheet.row_by_id.get(id)?));
        let moves: Vec<_> = ids.iter().enumerate().filter_map(found).collect();
        for column in sheet.columns.iter().filter(|_| !moves.is_empty()) {
            let is_id = column.name.eq_ignore_ascii_case(id_field);
            let name = if is_id { id_field } else { &column.name };
            let index = *column_by_name.entry(name).or_insert(columns.len());
            if index == columns.len() {
                limits::check("attribute values", index.saturating_mul(ids.len()), SHEET_CELLS)?;
                columns.push((name, vec![None; ids.len()]));
            }
            // The records' own spelling wins.
            columns[index].0 = &column.name;
            for &(to, from) in &moves {
                columns[index].1[to] = column.values.get(from);
            }
        }
    }
    for (cell, &id) in columns[0].1.iter_mut().zip(ids) {
        // An id field with no declared type is still text here.
        let spells_id = |value: &Value| value.as_str().is_some_and(|text| text.parse() == Ok(id));
        if cell.as_ref().is_none_or(|value| value.is_null() || spells_id(value)) {
            *cell = Some(id.into());
        }
    }
    let column = |(name, cells): (&str, _)| Column { name: name.into(), values: tighten(cells) };
    Ok(Table {
        rows: ids.len(),
        columns: columns.into_iter().map(column).collect(),
        ids: ids.iter().map(|&id| id.into()).collect(),
        classes: Vec::new(),
    })
}

/// Reads the text of a type; `None` leaves it as text.
fn converter(kind: &str) -> fn(&str) -> Option<Value> {
    let kind = kind.to_ascii_lowercase();
    match kind.trim_end_matches(|c: char| c.is_ascii_digit()) {
        "bool" | "boolean" => boolean,
        "byte" | "short" | "int" | "uint" | "integer" | "long" | "float" | "single" | "double" => {
            number
        }
        _ => |_| None,
    }
}

fn boolean(text: &str) -> Option<Value> {
    match text.to_ascii_lowercase().as_str() {
        "" => Some(Value::Null),
        "1" | "true" => Some(true.into()),
        "0" | "false" => Some(false.into()),
        _ => None,
    }
}

fn number(text: &str) -> Option<Value> {
    if text.is_empty() || text.eq_ignore_ascii_case("null") {
        return Some(Value::Null);
    }
    let whole =
        text.parse::<i64>().map(Value::from).or_else(|_| text.parse::<u64>().map(Value::from));
    whole.ok().or_else(|| text.parse().ok().map(json_number))
}

/// The smallest kind of column that gives every cell back.
fn tighten(mut cells: Vec<Option<Value>>) -> Values {
    cells.truncate(cells.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
    let as_number = |cell: &Option<Value>| match cell.as_ref()? {
        Value::Null => Some(f64::NAN),
        value if value.is_f64() || value.as_i64()?.unsigned_abs() <= EXACT => value.as_f64(),
        _ => None,
    };
    if let Some(numbers) = cells.iter().map(as_number).collect() {
        return Values::Numbers(numbers);
    }
    if !cells.iter().all(|cell| matches!(cell, Some(Value::Null | Value::String(_)))) {
        return Values::Json(cells);
    }
    let mut texts = Vec::with_capacity(cells.len());
    texts.extend(cells.into_iter().map(|cell| match cell {
        Some(Value::String(text)) => Some(text.into_boxed_str()),
        _ => None,
    }));
    Values::Text(texts)
}
