//! What a layer says about itself.

use serde_json::Value;

use super::layer::Layer;
use crate::scene::{Description, Field};

/// The name under which each is shown, and where the layer keeps it.
const METADATA: [(&str, &str); 7] = [
    ("alias", "/alias"),
    ("description", "/description"),
    ("profile", "/store/profile"),
    ("extent", "/store/extent"),
    ("textureEncoding", "/store/textureEncoding"),
    ("elevationInfo", "/elevationInfo"),
    ("serviceUpdateTimeStamp", "/serviceUpdateTimeStamp"),
];

pub fn describe(layer: &Layer) -> Description {
    let Layer { document, placement, .. } = layer;
    let text = |pointer| document.text(pointer).map(str::to_owned);
    let version = match document.get("/store/version") {
        Some(Value::String(version)) => version.clone(),
        Some(Value::Number(version)) => version.to_string(),
        _ => "unknown".to_owned(),
    };
    let metadata = METADATA.iter().filter_map(|(name, pointer)| {
        let value = document.get(pointer).filter(|value| value.as_str() != Some(""))?;
        Some(((*name).to_owned(), value.clone()))
    });
    let fields: Vec<Field> = document.list("/fields").iter().filter_map(field).collect();
    let columns = document.list("/attributeStorageInfo");
    let is_declared =
        |column: &Value| fields.iter().any(|field| column["name"] == field.name.as_str());
    Description {
        declares_every_field: !columns.is_empty() && columns.iter().all(is_declared),
        name: text("/name").or_else(|| text("/alias")).unwrap_or_default(),
        kind: layer.layer_type.name().to_owned(),
        crs: Some(placement.crs_name().to_owned()),
        heights: Some(placement.heights().to_owned()),
        copyright: text("/copyrightText"),
        fields,
        metadata: metadata.collect(),
        ..Description::new("i3s", version, placement.frame())
    }
}

fn field(declared: &Value) -> Option<Field> {
    let text = |key: &str| declared[key].as_str().filter(|text| !text.is_empty());
    let name = text("name")?;
    Some(Field {
        name: name.to_owned(),
        alias: text("alias").filter(|alias| *alias != name).map(str::to_owned),
        kind: text("type").map(|kind| kind.trim_start_matches("esriFieldType").to_owned()),
    })
}
