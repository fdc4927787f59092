//! One field's buffer: a header that starts with the count, then the values.

use serde_json::Value;

use crate::codec::{Reader, Scalar, json};
use crate::formats::i3s::value_type::scalar_named;
use crate::scene::{Problem, Result, Values, allowance, limits};

/// Up to this, `f64` holds every integer.
const EXACT: u64 = 1 << 53;

pub struct Decoded {
    pub rows: usize,
    pub values: Values,
    /// Empty unless they were asked for and the values can be ids.
    pub ids: Vec<u64>,
}

/// How a field is stored, from its entry in `attributeStorageInfo`.
pub struct Storage {
    value_type: String,
    width: usize,
}

pub fn holds_object_ids(declared: &Value) -> bool {
    let value_type = declared["attributeValues"]["valueType"].as_str();
    value_type.map_or(declared["objectIds"].is_object(), |name| name.starts_with("Oid"))
}

impl Storage {
    pub fn of(declared: &Value) -> Result<Self> {
        let values = declared.get("attributeValues").unwrap_or(&declared["objectIds"]);
        let value_type = match values["valueType"].as_str() {
            _ if declared["attributeByteCounts"].is_object() => "string",
            Some(name) => name,
            None => return Err(Problem::malformed("its values have no type")),
        };
        let width = json::whole(&values["valuesPerElement"]).unwrap_or(1).max(1);
        Ok(Self {
            value_type: value_type.to_ascii_lowercase(),
            width: usize::try_from(width).unwrap_or(usize::MAX),
        })
    }

    pub fn decode(&self, bytes: &[u8], with_ids: bool) -> Result<Decoded> {
        let mut reader = Reader::new(bytes);
        let rows = limits::check("features", reader.count()?, limits::CONTENT_ITEMS)?;
        allowance::spend("attribute values", rows.min(bytes.len()), size_of::<f64>())?;
        let values = self.values(&mut reader, rows)?;
        let ids = if with_ids { ids(&values) } else { None };
        Ok(Decoded { rows, values, ids: ids.unwrap_or_default() })
    }

    fn values(&self, reader: &mut Reader, rows: usize) -> Result<Values> {
        let count = rows.saturating_mul(self.width);
        let scalar = match self.value_type.as_str() {
            "string" | "date" | "guid" | "globalid" => return strings(reader, rows),
            "oid32" => Scalar::U32,
            "oid64" => Scalar::U64,
            name => scalar_named(name)
                .ok_or_else(|| Problem::unsupported(format!("its type {name} is not read")))?,
        };
        // Values are aligned to their size, unless the buffer is exactly as long as it is
        // without padding.
        let length = count.saturating_mul(scalar.size());
        if reader.rest().len() != length {
            reader.align(scalar.size());
        }
        Ok(match scalar {
            Scalar::I64 => self.wide(reader.vec::<i64>(count)?),
            Scalar::U64 => self.wide(reader.vec::<u64>(count)?),
            _ => self.shaped(scalar.floats(reader.take(length)?, count)?),
        })
    }

    fn shaped(&self, numbers: Vec<f64>) -> Values {
        match self.width {
            1 => Values::Numbers(numbers),
            width => Values::Vectors { width, numbers },
        }
    }

    /// 64-bit integers, which keep every digit.
    fn wide<T: Copy + Into<i128> + Into<Value>>(&self, integers: Vec<T>) -> Values {
        let widened = || integers.iter().map(|&integer| Into::<i128>::into(integer));
        if widened().all(|integer| integer.unsigned_abs() <= EXACT.into()) {
            return self.shaped(widened().map(|integer| integer as f64).collect());
        }
        let cell = |row: &[T]| match row {
            &[only] => Some(Into::<Value>::into(only)),
            _ => Some(row.iter().copied().collect()),
        };
        Values::Json(integers.chunks(self.width).map(cell).collect())
    }
}

/// A string's length counts its closing NUL, so only null has none.
fn strings(reader: &mut Reader, rows: usize) -> Result<Values> {
    let _total_bytes = reader.count()?;
    let texts = reader.vec::<u32>(rows)?.into_iter().map(|length| {
        let bytes = reader.take(length as usize)?;
        Ok((length > 0).then(|| String::from_utf8_lossy(bytes).trim_end_matches('\0').into()))
    });
    texts.collect::<Result<_>>().map(Values::Text)
}

fn ids(values: &Values) -> Option<Vec<u64>> {
    match values {
        Values::Numbers(numbers) => {
            numbers.iter().map(|&id| (id.fract() == 0.0).then_some(id as i64 as u64)).collect()
        }
        Values::Json(cells) => cells.iter().map(|id| id.as_ref()?.as_u64()).collect(),
        Values::Text(_) | Values::Vectors { .. } => None,
    }
}
