//! A node's geometry and attribute buffers.

use glam::DVec3;

use super::degrees;
use crate::sample::model::Model;
use crate::sample::plan::{Value, land};

/// Positions are offsets from `center`, in degrees and metres.
pub fn geometry(model: &Model, center: DVec3) -> Vec<u8> {
    let (mesh, ecef_from_city) = (&model.mesh, land::ecef_from_city());
    let corners = mesh.triangles.as_flattened();
    let mut bytes =
        [corners.len(), model.features.len()].map(|n| (n as u32).to_le_bytes()).concat();
    let vertices = || mesh.vertices.iter();
    let positions =
        vertices().map(|vertex| degrees(mesh.origin + vertex.position.as_dvec3()) - center);
    let normals =
        vertices().map(|vertex| ecef_from_city.transform_vector3(vertex.normal.as_dvec3()));
    let floats = |vector: DVec3| vector.as_vec3().to_array().map(f32::to_le_bytes);
    unindex(&mut bytes, corners, positions.map(floats));
    unindex(&mut bytes, corners, normals.map(floats));
    unindex(
        &mut bytes,
        corners,
        vertices().map(|vertex| vertex.uv.to_array().map(f32::to_le_bytes)),
    );
    let colors = vertices().map(|vertex| (vertex.color.extend(1.0) * 255.0).round().to_array());
    unindex(&mut bytes, corners, colors.map(|color| [color.map(|channel| channel as u8)]));
    for feature in &model.features {
        bytes.extend(u64::from(feature.record.id).to_le_bytes());
    }
    for feature in &model.features {
        let first_and_last = [feature.triangles.start, feature.triangles.end - 1];
        bytes.extend(first_and_last.map(|triangle| (triangle as u32).to_le_bytes()).concat());
    }
    bytes
}

/// Appends the value of each corner's vertex, since the buffer has no indices.
fn unindex<const WORDS: usize>(
    bytes: &mut Vec<u8>,
    corners: &[u32],
    values: impl Iterator<Item = [[u8; 4]; WORDS]>,
) {
    let values: Vec<_> = values.collect();
    for &corner in corners {
        bytes.extend_from_slice(values[corner as usize].as_flattened());
    }
}

pub fn attribute(model: &Model, column: usize) -> Vec<u8> {
    let mut header = vec![model.features.len() as u32];
    let (mut lengths, mut body) = (Vec::new(), Vec::new());
    for feature in &model.features {
        match &feature.record.values[column] {
            Value::Integer(value) => body.extend(value.to_le_bytes()),
            Value::Real(value) => {
                // Eight-byte values start on a multiple of eight.
                header.resize(2, 0);
                body.extend(value.to_le_bytes());
            }
            Value::Text(text) => {
                lengths.push(text.len() as u32 + 1);
                body.extend(text.bytes().chain([0]));
            }
        }
    }
    if !lengths.is_empty() {
        header.push(body.len() as u32);
    }
    header.into_iter().chain(lengths).flat_map(u32::to_le_bytes).chain(body).collect()
}
