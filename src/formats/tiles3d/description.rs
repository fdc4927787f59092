//! What a tileset says about itself.

use std::collections::HashSet;

use serde_json::Value;

use super::tileset::Header;
use super::{FORMAT, semantics};
use crate::geo::{Frame, SEMI_MAJOR_AXIS, SEMI_MINOR_AXIS, Volume};
use crate::scene::{Children, Description, Field, Tile};

/// How far from the Earth's surface, in metres, a volume still counts as on it.
const SURFACE_MARGIN: f64 = 100e3;

pub fn describe(header: Header, root: &Tile) -> Description {
    let mended = match &root.children {
        Children::Listed(tiles) => root.volume.mended_to_hold(tiles.iter().map(|it| &it.volume)),
        Children::None | Children::Deferred(_) => None,
    };
    let version = match header.asset("version") {
        Some(Value::String(text)) => text.clone(),
        Some(other) => other.to_string(),
        None => "unknown".into(),
    };
    Description {
        kind: "tileset".into(),
        copyright: copyright(&header),
        fields: fields(&header),
        metadata: header.members,
        ..placed(FORMAT, &version, mended.as_ref().unwrap_or(&root.volume))
    }
}

/// The properties of the schema's classes, and then those that 1.0 declares without a type.
fn fields(header: &Header) -> Vec<Field> {
    let typed = header.schema().into_iter().flat_map(semantics::properties);
    let typed = typed.map(|(_, name, property)| Field {
        name: name.clone(),
        alias: property["name"].as_str().map(str::to_owned),
        kind: type_name(property),
    });
    let untyped = header.members.get("properties").and_then(Value::as_object).into_iter().flatten();
    let untyped = untyped.map(|(name, _)| Field { name: name.clone(), alias: None, kind: None });
    let mut seen = HashSet::new();
    typed.chain(untyped).filter(|field| seen.insert(field.name.clone())).collect()
}

/// Such as `STRING`, `FLOAT32` or `VEC3 of UINT8[]`.
fn type_name(property: &Value) -> Option<String> {
    let element = match (property["type"].as_str(), property["componentType"].as_str()) {
        (Some("SCALAR") | None, component) => component?.to_owned(),
        (Some(kind), Some(component)) => format!("{kind} of {component}"),
        (Some(kind), None) => kind.to_owned(),
    };
    Some(if property["array"] == true { element + "[]" } else { element })
}

/// The format does not say whether it means a place on Earth, so the root's volume has to.
pub fn placed(format: &'static str, version: &str, root: &Volume) -> Description {
    let reach = root.radius() + SURFACE_MARGIN;
    let near_surface = SEMI_MINOR_AXIS - reach..=SEMI_MAJOR_AXIS + reach;
    if !matches!(root, Volume::Region(_)) && !near_surface.contains(&root.center().length()) {
        return Description::new(format, version, Frame::Local);
    }
    Description {
        crs: Some("WGS 84, Earth-centred (EPSG:4978)".into()),
        heights: Some("above the WGS 84 ellipsoid".into()),
        ..Description::new(format, version, Frame::Ecef)
    }
}

/// The standard has no place for it, so these are the ones that writers have chosen.
fn copyright(header: &Header) -> Option<String> {
    let extras = header.asset("extras");
    let stated = [
        header.asset("copyright"),
        extras.and_then(|extras| extras.get("copyright")),
        header.members.get("extras").and_then(|extras| extras.get("copyright")),
    ];
    if let Some(text) = stated.into_iter().flatten().find_map(Value::as_str) {
        return Some(text.to_owned());
    }
    let credits = extras?.pointer("/cesium/credits")?.as_array()?;
    let texts = credits.iter().filter_map(|credit| credit.get("html")?.as_str());
    let joined = texts.map(without_tags).collect::<Vec<_>>().join("; ");
    (!joined.is_empty()).then_some(joined)
}

fn without_tags(html: &str) -> String {
    html.split('<').map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text)).collect()
}
