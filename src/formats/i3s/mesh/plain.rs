//! Uncompressed geometry buffers: three vertices for each triangle, and no indices.

use std::borrow::Cow;

use bytemuck::{Pod, pod_collect_to_vec};
use glam::DVec3;

use super::geometry::{self, Geometry, Wanted};
use super::schema::{Array, Meaning, Schema};
use crate::codec::{Reader, Scalar};
use crate::scene::{FeatureIds, Load, Mesh, NO_FEATURE, Problem, Result, limits};

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub vertices: usize,
    pub features: usize,
}

/// `stated` is what the node says, for buffers that have no header.
pub fn decode(
    bytes: &[u8],
    schema: &Schema,
    stated: Counts,
    wanted: Wanted,
    load: &mut Load,
) -> Result<Geometry> {
    let counts = counts(bytes, schema, stated)?;
    let mut reader = Reader::at(bytes, schema.header_bytes)?;
    let schema = fitted(schema, counts, reader.rest().len());
    let mut mesh = vertices(&mut reader, &schema, counts.vertices, wanted)?;
    let mut feature_count = 0;
    if wanted.features && counts.features > 0 {
        match feature_indices(&mut reader, &schema, counts) {
            Ok(indices) => (mesh.features, feature_count) = (indices, counts.features as u32),
            Err(problem) => load.report(Problem::warning(
                problem.code,
                format!("the features of its geometry were left out: {}", problem.message),
            )),
        }
    }
    Ok(Geometry { mesh: mesh.validated()?, position_scale: DVec3::ONE, feature_count })
}

fn counts(bytes: &[u8], schema: &Schema, mut counts: Counts) -> Result<Counts> {
    let mut reader = Reader::new(bytes);
    for field in &schema.header {
        let value = unsigned(reader.take(field.element_bytes())?);
        match field.meaning {
            Meaning::VertexCount => counts.vertices = value,
            Meaning::FeatureCount => counts.features = value,
            _ => {}
        }
    }
    limits::check("vertices", counts.vertices, limits::MESH_ELEMENTS)?;
    Mesh::afford(counts.vertices.min(bytes.len() / size_of::<[f32; 3]>()), 0)?;
    Ok(counts)
}

/// The schema, or one with a usual mistake undone if only that accounts for the buffer's length.
fn fitted(schema: &Schema, counts: Counts, length: usize) -> Cow<'_, Schema> {
    let fits = |schema: &Schema| {
        let bytes = |arrays: &[Array], count: usize| {
            arrays.iter().map(Array::element_bytes).sum::<usize>().saturating_mul(count)
        };
        let vertex_bytes = bytes(&schema.per_vertex, counts.vertices);
        length.checked_sub(vertex_bytes) == Some(bytes(&schema.per_feature, counts.features))
    };
    if fits(schema) {
        return Cow::Borrowed(schema);
    }
    // One schema serves a whole layer, yet only the nodes with an atlas have regions.
    let mut other_regions = schema.clone();
    other_regions.per_vertex.retain(|array| array.meaning != Meaning::Region);
    if other_regions == *schema {
        other_regions.per_vertex.push(Array::usual("region"));
    }
    let mut short_ids = schema.clone();
    let ids = short_ids.per_feature.iter_mut().filter(|array| array.meaning == Meaning::FeatureId);
    ids.for_each(|array| array.scalar = Scalar::U32);
    [other_regions, short_ids].into_iter().find(fits).map_or(Cow::Borrowed(schema), Cow::Owned)
}

fn vertices(reader: &mut Reader, schema: &Schema, count: usize, wanted: Wanted) -> Result<Mesh> {
    let mut mesh = Mesh::default();
    for array in &schema.per_vertex {
        let bytes = reader.take(count.saturating_mul(array.element_bytes()))?;
        match (array.meaning, array.scalar, array.components) {
            (Meaning::Position, scalar, 3) => mesh.positions = floats(bytes, scalar),
            (Meaning::Normal, scalar, 3) if wanted.normals => mesh.normals = floats(bytes, scalar),
            (Meaning::Uv, scalar, 2) if wanted.uvs => mesh.uvs = floats(bytes, scalar),
            (Meaning::Color, Scalar::U8, width) => mesh.colors = geometry::colors(bytes, width),
            (Meaning::Region, Scalar::U16, 4) if wanted.uvs => {
                mesh.uv_regions = pod_collect_to_vec(bytes);
            }
            _ => {}
        }
    }
    if mesh.positions.len() != count {
        return Err(Problem::unsupported("the positions are not three floating-point numbers"));
    }
    Ok(mesh)
}

/// Vectors of `f32`; none if the array holds integers.
fn floats<T: Pod>(bytes: &[u8], scalar: Scalar) -> Vec<T> {
    match scalar {
        Scalar::F32 => pod_collect_to_vec(bytes),
        Scalar::F64 => {
            let narrow = |&bytes| f64::from_le_bytes(bytes) as f32;
            pod_collect_to_vec(&bytes.as_chunks().0.iter().map(narrow).collect::<Vec<_>>())
        }
        _ => Vec::new(),
    }
}

fn feature_indices(reader: &mut Reader, schema: &Schema, counts: Counts) -> Result<FeatureIds> {
    limits::check("features", counts.features, limits::CONTENT_ITEMS)?;
    for array in &schema.per_feature {
        let bytes = reader.take(counts.features * array.element_bytes())?;
        if (array.meaning, array.components) == (Meaning::FaceRange, 2) {
            let ranges = bytes.chunks_exact(array.element_bytes()).map(|range| {
                let (first, last) = range.split_at(array.scalar.size());
                (unsigned(first), unsigned(last))
            });
            return Ok(FeatureIds::PerVertex(spread(ranges, counts.vertices)));
        }
    }
    Ok(FeatureIds::None)
}

/// From each feature's first and last triangle to each vertex's feature.
fn spread(ranges: impl Iterator<Item = (usize, usize)>, vertices: usize) -> Vec<u32> {
    // In order, each vertex is written once however much the ranges overlap.
    let mut ranges: Vec<_> = ranges.zip(0..).filter(|((first, last), _)| first <= last).collect();
    ranges.sort_unstable();
    let first_vertex = |triangle: usize| triangle.saturating_mul(3).min(vertices);
    let mut features = Vec::with_capacity(vertices);
    for ((first, last), feature) in ranges {
        features.resize(first_vertex(first).max(features.len()), NO_FEATURE);
        features.resize(first_vertex(last.saturating_add(1)).max(features.len()), feature);
    }
    features.resize(vertices, NO_FEATURE);
    features
}

/// A little-endian integer of any width, saturating.
fn unsigned(bytes: &[u8]) -> usize {
    bytes.iter().rev().fold(0, |sum: usize, &byte| sum.saturating_mul(256) | usize::from(byte))
}
