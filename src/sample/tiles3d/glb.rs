//! A mesh as a binary glTF.

use std::io;

use glam::Vec3;
use serde_json::{Value, json};

use crate::sample::model::{Feature, Mesh, Vertex};

const VERTEX_STRIDE: usize = 40;

const UNSIGNED_BYTE: u32 = 5121;
const UNSIGNED_SHORT: u32 = 5123;
const UNSIGNED_INT: u32 = 5125;
const FLOAT: u32 = 5126;

pub fn words(values: &[usize]) -> Vec<u8> {
    values.iter().flat_map(|&value| (value as u32).to_le_bytes()).collect()
}

/// JSON that, placed at `offset`, ends on a multiple of eight bytes.
pub fn padded_json(value: &Value, offset: usize) -> io::Result<Vec<u8>> {
    let mut bytes = serde_json::to_vec(value)?;
    bytes.resize((offset + bytes.len()).next_multiple_of(8) - offset, b' ');
    Ok(bytes)
}

/// With no features there are no batch ids.
pub fn encode(mesh: &Mesh, features: &[Feature], jpeg: Option<&[u8]>) -> io::Result<Vec<u8>> {
    let mut body = vertex_bytes(mesh, features);
    let vertices_end = body.len();
    let index_size = if mesh.vertices.len() <= usize::from(u16::MAX) { 2 } else { 4 };
    for index in mesh.triangles.as_flattened() {
        body.extend_from_slice(&index.to_le_bytes()[..index_size]);
    }
    let indices_end = body.len();
    body.extend_from_slice(jpeg.unwrap_or_default());
    let index_type = if index_size == 2 { UNSIGNED_SHORT } else { UNSIGNED_INT };
    let mut document = document(mesh, [vertices_end, indices_end, body.len()], index_type);
    if !features.is_empty() {
        document["meshes"][0]["primitives"][0]["attributes"]["_BATCHID"] = json!(3);
    }
    if jpeg.is_some() {
        add_texture(&mut document, indices_end..body.len());
    }
    body.resize(body.len().next_multiple_of(8), 0);

    // The file's header and those of its two chunks take 28 bytes.
    let json = padded_json(&document, 28)?;
    let header = words(&[2, 28 + json.len() + body.len(), json.len()]);
    Ok([&b"glTF"[..], &header, b"JSON", &json, &words(&[body.len()]), b"BIN\0", &body].concat())
}

fn y_up(z_up: Vec3) -> Vec3 {
    Vec3::new(z_up.x, z_up.z, -z_up.y)
}

/// glTF's vertex colours are linear.
fn linear_byte(srgb: f32) -> u8 {
    let linear = if srgb <= 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4) };
    (linear * 255.0).round() as u8
}

fn vertex_bytes(mesh: &Mesh, features: &[Feature]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(mesh.vertices.len() * VERTEX_STRIDE);
    for (index, &Vertex { position, normal, uv, color }) in mesh.vertices.iter().enumerate() {
        let batch = features.partition_point(|feature| feature.vertices.end <= index);
        let (p, n) = (y_up(position), y_up(normal));
        let numbers = [p.x, p.y, p.z, n.x, n.y, n.z, uv.x, uv.y, batch as f32];
        bytes.extend_from_slice(numbers.map(f32::to_le_bytes).as_flattened());
        bytes.extend_from_slice(&color.extend(1.0).to_array().map(linear_byte));
    }
    bytes
}

/// `ends` are the offsets in the body at which the vertices, the indices and the image end.
fn document(mesh: &Mesh, ends: [usize; 3], index_type: u32) -> Value {
    let vertices = &mesh.vertices;
    let positions = || vertices.iter().map(|vertex| y_up(vertex.position));
    let attribute = |offset: usize, shape: &str, component: u32| {
        json!({"bufferView": 0, "byteOffset": offset, "type": shape, "componentType": component,
               "count": vertices.len()})
    };
    let mut position = attribute(0, "VEC3", FLOAT);
    position["min"] = json!(positions().fold(Vec3::INFINITY, Vec3::min).to_array());
    position["max"] = json!(positions().fold(Vec3::NEG_INFINITY, Vec3::max).to_array());
    let mut color = attribute(36, "VEC4", UNSIGNED_BYTE);
    color["normalized"] = json!(true);
    json!({
        "asset": {"version": "2.0", "generator": "Tilescope"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{
            "attributes": {"POSITION": 0, "NORMAL": 1, "COLOR_0": 4},
            "indices": 5,
            "material": 0,
        }]}],
        "materials": [{"pbrMetallicRoughness": {"metallicFactor": 0}}],
        "accessors": [
            position,
            attribute(12, "VEC3", FLOAT),
            attribute(24, "VEC2", FLOAT),
            attribute(32, "SCALAR", FLOAT),
            color,
            {"bufferView": 1, "type": "SCALAR", "componentType": index_type,
             "count": mesh.triangles.len() * 3},
        ],
        "bufferViews": [
            {"buffer": 0, "byteLength": ends[0], "byteStride": VERTEX_STRIDE, "target": 34962},
            {"buffer": 0, "byteOffset": ends[0], "byteLength": ends[1] - ends[0], "target": 34963},
        ],
        "buffers": [{"byteLength": ends[2]}],
    })
}

fn add_texture(document: &mut Value, jpeg: std::ops::Range<usize>) {
    document["meshes"][0]["primitives"][0]["attributes"]["TEXCOORD_0"] = json!(2);
    document["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"] = json!({"index": 0});
    document["textures"] = json!([{"source": 0, "sampler": 0}]);
    // Trilinear, clamped to the edge.
    document["samplers"] =
        json!([{"magFilter": 9729, "minFilter": 9987, "wrapS": 33071, "wrapT": 33071}]);
    document["images"] = json!([{"bufferView": 2, "mimeType": "image/jpeg"}]);
    if let Some(views) = document["bufferViews"].as_array_mut() {
        views.push(json!({"buffer": 0, "byteOffset": jpeg.start, "byteLength": jpeg.len()}));
    }
}
