//! The materials' JSON, in the spelling of 3.01 and in the one before.

use std::collections::HashMap;

use glam::Mat4;
use serde_json::Value;

use crate::codec::json;
use crate::formats::s3m::model::{StoredMaterial, TextureUnit};
use crate::scene::{Alpha, Result, Wrap};

pub fn parse(text: &str) -> Result<HashMap<String, StoredMaterial>> {
    if text.trim().is_empty() {
        return Ok(HashMap::new());
    }
    let document: Value = json::parse(text.as_bytes())?;
    let listed = items(either(&document, "material", "materials"), &["material"]);
    Ok(listed.map(|stored| (string(either(stored, "id", "name")), material(stored))).collect())
}

fn material(stored: &Value) -> StoredMaterial {
    let states = either(stored, "textureunitstates", "textureStates");
    let mut units: Vec<_> =
        items(states, &["textureunitstate", "textureUnitState"]).map(texture_unit).collect();
    let pbr = match &stored["pbrMetallicRoughness"] {
        nested if nested.is_object() => Some(nested),
        _ => (keyword(&stored["type"]) == "pbr").then_some(stored),
    };
    let mut diffuse = color(&stored["diffuse"]);
    if let Some(pbr) = pbr {
        diffuse = pbr.get("baseColor").map_or(diffuse, color);
        // The other textures are normals, roughness and the like: none is a light map.
        let base = number(&pbr["baseColorTextureIndex"]).unwrap_or(0.0);
        let unit = units.into_iter().nth(base as usize).filter(|_| base >= 0.0);
        units = unit.into_iter().collect();
    }
    let alpha = alpha(stored);
    // Opaque materials are written with an alpha of zero.
    if alpha == Alpha::Opaque && diffuse[3] == 0.0 {
        diffuse[3] = 1.0;
    }
    let double_sided = !keyword(&stored["cullMode"]).ends_with("clockwise");
    StoredMaterial { diffuse, units, alpha, double_sided }
}

fn alpha(stored: &Value) -> Alpha {
    let sorting = either(stored, "transparentsorting", "transparentSorting");
    match keyword(&stored["alphaMode"]).trim_start_matches("am_") {
        "blend" => Alpha::Blend,
        "mask" => Alpha::Mask(number(&stored["alphaCutoff"]).unwrap_or(0.5)),
        "" if number(sorting).is_some_and(|flag| flag != 0.0) => Alpha::Blend,
        _ => Alpha::Opaque,
    }
}

fn texture_unit(stored: &Value) -> TextureUnit {
    let wrap = |axis: &str, newer: &str| {
        let mode = stored.get(newer).unwrap_or(&stored["addressmode"][axis]);
        match (mode.as_u64(), keyword(mode).trim_start_matches("tam_")) {
            (Some(1), _) | (_, "mirror") => Wrap::Mirror,
            (Some(2 | 3), _) | (_, "clamp" | "border") => Wrap::Clamp,
            _ => Wrap::Repeat,
        }
    };
    let numbers = items(either(stored, "texmodmatrix", "matrix"), &[]).filter_map(number);
    // A matrix of zeros is one that was never set.
    let matrix =
        <[f32; 16]>::try_from(numbers.collect::<Vec<_>>()).ok().filter(|it| it != &[0.0; 16]);
    TextureUnit {
        name: string(either(stored, "id", "textureName")),
        url: string(&stored["url"]),
        wrap: [wrap("u", "uAddressMode"), wrap("v", "vAddressMode")],
        texture_from_uv: matrix.as_ref().map_or(Mat4::IDENTITY, Mat4::from_cols_array),
    }
}

fn either<'a>(object: &'a Value, older: &str, newer: &str) -> &'a Value {
    object.get(older).unwrap_or(&object[newer])
}

/// The items of an array, each taken out of the one-key object that it may be wrapped in.
fn items<'a>(array: &'a Value, wrappers: &'a [&str]) -> impl Iterator<Item = &'a Value> {
    let unwrap = |item: &'a Value| wrappers.iter().find_map(|key| item.get(key)).unwrap_or(item);
    array.as_array().into_iter().flatten().map(unwrap)
}

fn color(stored: &Value) -> [f32; 4] {
    [("r", "x"), ("g", "y"), ("b", "z"), ("a", "w")]
        .map(|(name, axis)| number(either(stored, name, axis)).unwrap_or(1.0).clamp(0.0, 1.0))
}

fn number(value: &Value) -> Option<f32> {
    let number = match value {
        Value::Bool(flag) => f32::from(*flag),
        Value::String(text) => text.trim().parse().ok()?,
        other => other.as_f64()? as f32,
    };
    number.is_finite().then_some(number)
}

fn string(value: &Value) -> String {
    match value {
        Value::Number(number) => number.to_string(),
        other => other.as_str().unwrap_or_default().to_owned(),
    }
}

fn keyword(value: &Value) -> String {
    string(value).to_ascii_lowercase()
}
