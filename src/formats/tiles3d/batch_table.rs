//! The batch table of a binary tile: the properties of its features.

use serde_json::{Map, Value};

use super::feature_table::{DRACO, FeatureTable};
use super::hierarchy::Hierarchy;
use super::stored::{self, about};
use crate::scene::{Code, Column, Load, Problem, Result, Table, Values, allowance};

const HIERARCHY: &str = "3DTILES_batch_table_hierarchy";
/// Where the hierarchy was before it became an extension.
const LEGACY_HIERARCHY: &str = "HIERARCHY";
/// Larger integers do not survive as `f64`.
const EXACT_INTEGERS: u64 = 1 << 53;

pub struct BatchTable<'a> {
    json: Map<String, Value>,
    binary: &'a [u8],
    /// Holds the Draco data of a point cloud.
    feature_table: Option<&'a FeatureTable<'a>>,
}

impl<'a> BatchTable<'a> {
    /// A table that cannot be parsed is reported, and has no properties.
    pub fn parse([text, binary]: [&'a [u8]; 2], load: &mut Load) -> Self {
        let json = about("batch table", stored::parse_object(text, load));
        let json = load.salvage(json);
        Self { json: json.unwrap_or_default(), binary, feature_table: None }
    }

    pub fn compressed_in(self, feature_table: &'a FeatureTable<'a>) -> Self {
        Self { feature_table: Some(feature_table), ..self }
    }

    pub fn into_table(mut self, rows: u32, load: &mut Load) -> Table {
        let mut table = Table { rows: rows as usize, ..Table::default() };
        let mut extensions = self.take_object("extensions").unwrap_or_default();
        self.take_object("extras");
        let legacy = self.take_object(LEGACY_HIERARCHY);
        for (name, value) in self.json {
            if let Some(count) = value.as_array().map(Vec::len).filter(|&it| it != table.rows) {
                let message =
                    format!("the property {name:?} has {count} values for {rows} features");
                load.report(Problem::warning(Code::FeatureCount, message));
            }
            let values = match (self.feature_table, extensions[DRACO]["properties"].get(&name)) {
                (Some(source), Some(id)) => width(&value).and_then(|width| {
                    Ok(vectors(width, source.decompressed(id, width, table.rows)?))
                }),
                _ => property(value, self.binary, table.rows),
            };
            let values = about(&format!("property {name}"), values).map_err(Problem::forgiven);
            table.columns.extend(load.salvage(values).map(|values| Column { name, values }));
        }
        if let Some(json) = extensions.get_mut(HIERARCHY).map(Value::take).or(legacy) {
            let applied = Hierarchy::parse(json, self.binary, load)
                .and_then(|hierarchy| hierarchy.apply(&mut table, load));
            load.salvage(about("batch table hierarchy", applied));
        }
        table
    }

    /// Removes a reserved key, unless it is used for an ordinary property.
    fn take_object(&mut self, key: &str) -> Option<Value> {
        self.json
            .get(key)
            .filter(|value| !value.is_array() && value.get("byteOffset").is_none())?;
        self.json.shift_remove(key)
    }
}

/// Up to `rows` values, from a JSON array or from the binary body.
pub fn property(value: Value, binary: &[u8], rows: usize) -> Result<Values> {
    if let Value::Array(mut cells) = value {
        cells.truncate(rows);
        return Ok(tightest(cells));
    }
    let reader = stored::locate(&value, binary)?
        .ok_or_else(|| Problem::malformed("it is neither an array nor in the binary body"))?;
    let width = width(&value)?;
    let numbers = stored::typed(reader, &value, "", rows.saturating_mul(width))?;
    allowance::spend("properties", rows * width, size_of::<f64>())?;
    Ok(vectors(width, stored::cast(&numbers)))
}

fn width(reference: &Value) -> Result<usize> {
    match reference["type"].as_str().unwrap_or("SCALAR") {
        "SCALAR" => Ok(1),
        "VEC2" => Ok(2),
        "VEC3" => Ok(3),
        "VEC4" | "MAT2" => Ok(4),
        "MAT3" => Ok(9),
        "MAT4" => Ok(16),
        other => Err(Problem::malformed(format!("{other} is not a type"))),
    }
}

fn vectors(width: usize, numbers: Vec<f64>) -> Values {
    if width == 1 { Values::Numbers(numbers) } else { Values::Vectors { width, numbers } }
}

/// The most compact kind of column that gives the same cells back.
pub fn tightest(cells: Vec<Value>) -> Values {
    let number = |cell: &Value| if cell.is_null() { Some(f64::NAN) } else { exact_number(cell) };
    if let Some(numbers) = cells.iter().map(number).collect() {
        return Values::Numbers(numbers);
    }
    if cells.iter().all(|cell| cell.is_string() || cell.is_null()) {
        let text = |cell| if let Value::String(text) = cell { Some(text.into()) } else { None };
        return Values::Text(cells.into_iter().map(text).collect());
    }
    as_vectors(&cells).unwrap_or_else(|| Values::Json(cells.into_iter().map(Some).collect()))
}

fn as_vectors(cells: &[Value]) -> Option<Values> {
    let width = cells.first()?.as_array().map(Vec::len).filter(|&width| width > 1)?;
    let mut numbers = Vec::new();
    for cell in cells {
        for number in cell.as_array().filter(|vector| vector.len() == width)? {
            numbers.push(exact_number(number)?);
        }
    }
    Some(Values::Vectors { width, numbers })
}

fn exact_number(cell: &Value) -> Option<f64> {
    let magnitude = cell.as_u64().or(cell.as_i64().map(i64::unsigned_abs));
    cell.as_f64().filter(|_| magnitude.is_none_or(|magnitude| magnitude <= EXACT_INTEGERS))
}
