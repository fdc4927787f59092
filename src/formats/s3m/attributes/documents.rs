//! The JSON and XML of attribute files. Those that describe the fields are the same as those that
//! hold records, without the records.

use std::borrow::Cow;
use std::collections::HashMap;

use serde::Deserialize;
use serde_json::Value;

use crate::codec::json::{self, nullable};
use crate::codec::text;
use crate::codec::xml::{self, Element};
use crate::scene::{Field, Result};
use crate::store::inflate_zlib;

/// Fields and records, with the values as they are written.
#[derive(Default)]
pub struct Layer {
    pub fields: Vec<Field>,
    /// For each field, the rows that have it and their values.
    pub cells: Vec<Vec<(usize, Value)>>,
    /// The feature id of each row.
    pub ids: Vec<Option<u32>>,
    field_by_name: HashMap<String, usize>,
}

pub fn layers(bytes: &[u8], id_field: &str) -> Result<Vec<Layer>> {
    let bytes = unpack(bytes)?;
    let bytes = without_length(&bytes);
    let text = text::decode(bytes);
    let mut layers: Vec<_> = if json::is_object(bytes) {
        let mended: Value;
        let file: JsonFile = match json::parse_str(&text) {
            Ok(file) => file,
            Err(_) => {
                mended = json::parse(bytes)?;
                json::convert(&mended).map_err(json::bad_json)?
            }
        };
        file.layer_infos.into_iter().map(json_layer).collect()
    } else {
        let root = xml::parse(bytes)?;
        let mut groups = ["Layer", "LayerInfo"].iter().map(|tag| root.find_all(tag));
        let elements = groups.find(|found| !found.is_empty()).unwrap_or(vec![&root]);
        elements.into_iter().map(xml_layer).collect()
    };
    layers.iter_mut().for_each(|layer| layer.fill_ids(id_field));
    Ok(layers)
}

/// Packed files have two sizes before their zlib stream, or just the packed one.
fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    let is_zlib_at = |&start: &usize| match bytes.get(start..start + 2) {
        Some(&[0x78, flags]) => {
            // Text can look like the header, but not like a size under 16 MB, or an exact one.
            let size = &bytes[start - 4..start];
            u16::from_be_bytes([0x78, flags]).is_multiple_of(31)
                && (size[3] == 0 || size == ((bytes.len() - start) as u32).to_le_bytes())
        }
        _ => false,
    };
    match [8, 4].into_iter().find(is_zlib_at) {
        Some(start) => inflate_zlib(&bytes[start..]).map(Cow::Owned),
        None => Ok(Cow::Borrowed(bytes)),
    }
}

/// The text may follow its length in bytes, or in the draft's wide characters.
fn without_length(bytes: &[u8]) -> &[u8] {
    let Some((length, rest)) = bytes.split_first_chunk() else { return bytes };
    let length = u32::from_le_bytes(*length) as usize;
    let fits = |length: usize| {
        rest.get(length..).is_some_and(|padding| padding.iter().all(|&byte| byte == 0))
    };
    if fits(length) || fits(length.saturating_mul(2)) { rest } else { bytes }
}

impl Layer {
    /// The index of a field, which is added if it is new.
    fn field(&mut self, name: &str, alias: Option<&str>, kind: Option<&str>) -> usize {
        if let Some(&index) = self.field_by_name.get(name) {
            return index;
        }
        self.field_by_name.insert(name.into(), self.fields.len());
        self.fields.push(Field {
            name: name.into(),
            alias: alias.filter(|alias| !alias.is_empty() && *alias != name).map(Into::into),
            kind: kind.map(|kind| type_name(kind).into()),
        });
        self.cells.push(Vec::new());
        self.fields.len() - 1
    }

    /// A record with no id of its own goes by its id field.
    fn fill_ids(&mut self, id_field: &str) {
        let field = self.fields.iter().position(|field| field.name.eq_ignore_ascii_case(id_field));
        for (row, value) in field.map_or(&[][..], |field| &self.cells[field]) {
            self.ids[*row] = self.ids[*row].or_else(|| id(value));
        }
    }
}

fn id(value: &Value) -> Option<u32> {
    match value {
        Value::String(text) => text.trim().parse().ok(),
        other => json::whole(other)?.try_into().ok(),
    }
}

/// XML has numbers for the types that JSON names.
fn type_name(kind: &str) -> &str {
    match kind {
        "1" => "bool",
        "2" => "byte",
        "3" => "int16",
        "4" => "int32",
        "6" => "float",
        "7" => "double",
        "8" => "date",
        "10" => "text",
        "11" => "longbinary",
        "16" => "int64",
        "23" => "timestamp",
        "127" => "ntext",
        "128" => "geometry",
        other => other,
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct JsonFile<'a> {
    #[serde(borrow, default, deserialize_with = "nullable", alias = "layers")]
    layer_infos: Vec<JsonLayer<'a>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct JsonLayer<'a> {
    #[serde(default, deserialize_with = "nullable")]
    field_infos: Vec<JsonField>,
    #[serde(borrow, default, deserialize_with = "nullable")]
    records: Vec<JsonRecord<'a>>,
}

#[derive(Deserialize)]
struct JsonField {
    name: String,
    alias: Option<String>,
    #[serde(rename = "type")]
    kind: Option<Value>,
}

#[derive(Deserialize)]
struct JsonRecord<'a> {
    #[serde(default)]
    id: Value,
    #[serde(borrow, default, deserialize_with = "nullable")]
    values: Vec<JsonCell<'a>>,
}

#[derive(Deserialize)]
struct JsonCell<'a> {
    #[serde(borrow)]
    name: Cow<'a, str>,
    #[serde(default, alias = "value")]
    field: Value,
}

fn json_layer(stored: JsonLayer) -> Layer {
    let mut layer = Layer::default();
    for field in stored.field_infos {
        let kind =
            field.kind.map(|kind| kind.as_str().map_or_else(|| kind.to_string(), Into::into));
        layer.field(&field.name, field.alias.as_deref(), kind.as_deref());
    }
    for (row, record) in stored.records.into_iter().enumerate() {
        layer.ids.push(id(&record.id));
        for cell in record.values {
            let field = layer.field(&cell.name, None, None);
            layer.cells[field].push((row, cell.field));
        }
    }
    layer
}

fn xml_layer(element: &Element) -> Layer {
    let mut layer = Layer::default();
    let lists = ["FieldInfos", "FieldDefines"].into_iter().flat_map(|tag| element.find_all(tag));
    for field in lists.flat_map(Element::elements) {
        if let Some(name) = field.property("Name") {
            let alias = field.property("Alias").or_else(|| field.property("Caption"));
            layer.field(name, alias, field.property("Type"));
        }
    }
    for (row, record) in element.find_all("Record").into_iter().enumerate() {
        layer.ids.push(record.property("ID").and_then(|id| id.trim().parse().ok()));
        let listed = record.children("Values").flat_map(Element::elements);
        for (position, cell) in listed.chain(record.children("Field")).enumerate() {
            // The draft names no tag for a value: it may give its field's name, bear that name,
            // or only stand in the field's place.
            let field = match cell.property("Name") {
                Some(name) => layer.field(name, None, cell.property("Type")),
                None if (cell.is("Value") || cell.is("Field")) && position < layer.fields.len() => {
                    position
                }
                None => layer.field(cell.name(), None, None),
            };
            let text = cell.property("Value").or_else(|| cell.property("Field"));
            layer.cells[field].push((row, text.unwrap_or(cell.text()).into()));
        }
    }
    layer
}
