//! A model as a composite tile: batched ground and buildings, then instanced trees.

use std::io;

use glam::{DVec3, Vec2, Vec3};
use serde_json::{Map, Value, json};

use super::glb::{self, padded_json, words};
use crate::sample::model::{Kind, Model, Planting};
use crate::sample::plan::FIELDS;

type Semantic = fn(&Planting) -> Vec3;

pub fn tree_path(kind: Kind) -> String {
    format!("trees/{}.glb", kind.name())
}

pub fn composite(model: &Model) -> io::Result<Vec<u8>> {
    let mut tiles = batched(model)?;
    for (&kind, plantings) in &model.groves {
        tiles.extend(instanced(kind, plantings, model.mesh.origin)?);
    }
    Ok([&b"cmpt"[..], &words(&[1, 16 + tiles.len(), 1 + model.groves.len()]), &tiles].concat())
}

fn batched(model: &Model) -> io::Result<Vec<u8>> {
    const HEADER_LENGTH: usize = 28;
    let center = model.mesh.origin.to_array();
    let feature_table = json!({"BATCH_LENGTH": model.features.len(), "RTC_CENTER": center});
    let columns = FIELDS.iter().enumerate().map(|(column, &(name, _))| {
        let values = model.features.iter().map(|feature| json!(feature.record.values[column]));
        (name.to_owned(), values.collect())
    });
    let feature_table = padded_json(&feature_table, HEADER_LENGTH)?;
    let batch_table = padded_json(&Value::Object(columns.collect::<Map<_, _>>()), 0)?;
    let glb = glb::encode(&model.mesh, &model.features, Some(&model.jpeg))?;
    let length = HEADER_LENGTH + feature_table.len() + batch_table.len() + glb.len();
    let header = words(&[1, length, feature_table.len(), 0, batch_table.len(), 0]);
    Ok([&b"b3dm"[..], &header, &feature_table, &batch_table, &glb].concat())
}

fn instanced(kind: Kind, plantings: &[Planting], center: DVec3) -> io::Result<Vec<u8>> {
    const HEADER_LENGTH: usize = 32;
    // The model is turned to z-up before it is placed, so its "up" is the instance's second axis.
    let semantics: [(&str, Semantic); 4] = [
        ("POSITION", |planting| planting.foot),
        ("NORMAL_RIGHT", |planting| Vec2::from_angle(planting.turn).extend(0.0)),
        ("NORMAL_UP", |planting| Vec2::from_angle(planting.turn).perp().extend(0.0)),
        ("SCALE_NON_UNIFORM", |planting| planting.scale),
    ];
    let mut feature_table =
        json!({"INSTANCES_LENGTH": plantings.len(), "RTC_CENTER": center.to_array()});
    let mut binary = Vec::new();
    for (name, value) in semantics {
        feature_table[name] = json!({"byteOffset": binary.len()});
        binary.extend(
            plantings
                .iter()
                .flat_map(|planting| value(planting).to_array())
                .flat_map(f32::to_le_bytes),
        );
    }
    let feature_table = padded_json(&feature_table, HEADER_LENGTH)?;
    let count = plantings.len();
    let batch_table =
        padded_json(&json!({"name": vec![kind.species(); count], "use": vec!["tree"; count]}), 0)?;
    let mut uri = format!("../../../{}", tree_path(kind)).into_bytes();
    uri.resize(uri.len().next_multiple_of(8), b' ');
    let length = HEADER_LENGTH + feature_table.len() + binary.len() + batch_table.len() + uri.len();
    let header = words(&[1, length, feature_table.len(), binary.len(), batch_table.len(), 0, 0]);
    Ok([&b"i3dm"[..], &header, &feature_table, &binary, &batch_table, &uri].concat())
}
