//! Draco meshes and point clouds. The only module that knows the decoder crate.

use bytemuck::Pod;
use draco_core::{
    DataType, DecodeLimits, DecoderBuffer, DracoError, ErrorKind, GeometryAttributeType, Mesh,
    MeshDecoder, PointAttribute,
};

use crate::scene::{Code, Problem, Result, allowance, guarded, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Position,
    Normal,
    Color,
    TexCoord,
    Generic,
}

pub struct Decoded {
    pub vertex_count: usize,
    /// Three for each triangle; none in a point cloud.
    pub indices: Vec<u32>,
    pub attributes: Vec<Attribute>,
}

impl Decoded {
    pub fn by_id(&self, unique_id: usize) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.unique_id == unique_id)
    }

    pub fn by_role(&self, role: Role) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.role == role)
    }
}

pub struct Attribute {
    pub unique_id: usize,
    pub role: Role,
    pub components: usize,
    /// `components` for each vertex, in vertex order.
    pub values: Numbers,
    /// Metadata entries as stored: text, or little-endian numbers.
    pub metadata: Vec<(String, Vec<u8>)>,
}

#[derive(Debug, PartialEq)]
pub enum Numbers {
    I8(Vec<i8>),
    U8(Vec<u8>),
    I16(Vec<i16>),
    U16(Vec<u16>),
    I32(Vec<i32>),
    U32(Vec<u32>),
    F32(Vec<f32>),
    F64(Vec<f64>),
}

/// Every index in the result is below its vertex count.
pub fn decode(bytes: &[u8]) -> Result<Decoded> {
    /// Enough for nearly every stream, as a multiple of its size.
    const USUAL_GROWTH: usize = 64;
    // Only the decoder knows the size of the result, so it is tried with more and more room.
    let (mut room, mut paid) = (bytes.len().saturating_mul(USUAL_GROWTH).max(16 << 10), 0);
    loop {
        allowance::spend("Draco vertices", room - paid, 1)?;
        match guarded(|| decode_within(bytes, room)) {
            Err(why) if why.code == Code::TooLarge && room < 2 * limits::RESOURCE_BYTES => {
                (room, paid) = (room * 2, room);
            }
            mesh => return guarded(|| convert(&mesh?)),
        }
    }
}

fn decode_within(bytes: &[u8], room: usize) -> Result<Mesh> {
    /// About what the decoder keeps for a point or a face.
    const ITEM_BYTES: usize = 32;
    let limits = DecodeLimits::default()
        .with_max_points(limits::MESH_ELEMENTS.min(room / ITEM_BYTES) as u64)
        .with_max_faces((limits::MESH_ELEMENTS / 3).min(room / ITEM_BYTES) as u64)
        .with_max_decoded_bytes(limits::RESOURCE_BYTES.min(room) as u64);
    let mut input = DecoderBuffer::new(bytes).with_limits(limits);
    let mut mesh = Mesh::new();
    MeshDecoder::new().decode(&mut input, &mut mesh).map_err(problem)?;
    Ok(mesh)
}

fn problem(why: DracoError) -> Problem {
    let code = match why.kind() {
        ErrorKind::LimitExceeded => Code::TooLarge,
        _ => Code::Malformed,
    };
    Problem::error(code, format!("the Draco data cannot be decoded: {why}"))
}

fn convert(mesh: &Mesh) -> Result<Decoded> {
    let vertex_count = limits::check("vertices", mesh.num_points(), limits::MESH_ELEMENTS)?;
    let indices: Vec<u32> = mesh.faces().as_flattened().iter().map(|point| point.0).collect();
    if indices.iter().max().is_some_and(|&highest| highest as usize >= vertex_count) {
        return Err(Problem::malformed("a Draco triangle uses a vertex that does not exist"));
    }
    let sources = || (0..mesh.num_attributes()).map(|index| mesh.attribute(index));
    let vertex_bytes: usize = sources()
        .map(|source| source.data_type().byte_length() * usize::from(source.num_components()))
        .sum();
    let total_bytes = vertex_bytes.saturating_mul(vertex_count);
    limits::check("bytes of vertices", total_bytes, limits::RESOURCE_BYTES)?;
    allowance::spend("Draco vertices", total_bytes, 1)?;
    let attributes = sources().map(|source| attribute(mesh, source)).collect::<Result<_>>()?;
    Ok(Decoded { vertex_count, indices, attributes })
}

fn attribute(mesh: &Mesh, source: &PointAttribute) -> Result<Attribute> {
    let role = match source.attribute_type() {
        GeometryAttributeType::Position => Role::Position,
        GeometryAttributeType::Normal => Role::Normal,
        GeometryAttributeType::Color => Role::Color,
        GeometryAttributeType::TexCoord => Role::TexCoord,
        GeometryAttributeType::Generic | GeometryAttributeType::Invalid => Role::Generic,
    };
    let values = numbers(source, mesh.num_points())
        .ok_or_else(|| Problem::malformed("a Draco attribute lacks values for some vertices"))?;
    let metadata = mesh.attribute_metadata_by_unique_id(source.unique_id());
    let entries = metadata.into_iter().flat_map(|found| found.metadata().entries().clone());
    Ok(Attribute {
        unique_id: source.unique_id() as usize,
        role,
        components: source.num_components().into(),
        values,
        metadata: entries.collect(),
    })
}

fn numbers(source: &PointAttribute, count: usize) -> Option<Numbers> {
    Some(match source.data_type() {
        DataType::Int8 => Numbers::I8(per_vertex(source, count)?),
        DataType::Uint8 | DataType::Bool => Numbers::U8(per_vertex(source, count)?),
        DataType::Int16 => Numbers::I16(per_vertex(source, count)?),
        DataType::Uint16 => Numbers::U16(per_vertex(source, count)?),
        DataType::Int32 => Numbers::I32(per_vertex(source, count)?),
        DataType::Uint32 => Numbers::U32(per_vertex(source, count)?),
        DataType::Int64 => {
            Numbers::F64(per_vertex(source, count)?.into_iter().map(|n: i64| n as f64).collect())
        }
        DataType::Uint64 => {
            Numbers::F64(per_vertex(source, count)?.into_iter().map(|n: u64| n as f64).collect())
        }
        DataType::Float32 => Numbers::F32(per_vertex(source, count)?),
        DataType::Float64 => Numbers::F64(per_vertex(source, count)?),
        DataType::Invalid => return None,
    })
}

/// Draco keeps each distinct value once, with a map from vertices to values.
fn per_vertex<T: Pod>(source: &PointAttribute, count: usize) -> Option<Vec<T>> {
    let components = usize::from(source.num_components());
    let (stored, size) = (source.buffer().data(), components * size_of::<T>());
    if size == 0 || usize::try_from(source.byte_stride()) != Ok(size) {
        return None;
    }
    let Some(map) = source.explicit_mapping() else {
        return stored.get(..count * size).map(bytemuck::pod_collect_to_vec);
    };
    let mut values = vec![T::zeroed(); count * components];
    let slots = bytemuck::cast_slice_mut::<T, u8>(&mut values).chunks_exact_mut(size);
    for (slot, index) in slots.zip(map.get(..count)?) {
        // A vertex that no triangle uses may have no value.
        if index.0 != u32::MAX {
            slot.copy_from_slice(stored.get(index.0 as usize * size..)?.get(..size)?);
        }
    }
    Some(values)
}

#[cfg(test)]
pub(crate) mod tests {
    use draco_core::AttributeValueIndex;

    use super::*;

    const POSITIONS: [f32; 9] = [0.0, 0.0, 0.0, 1.5, 0.0, 0.0, 0.0, -2.0, 4.0];

    /// A sequential stream of three vertices, with positions and a labelled 16-bit attribute.
    pub fn stream(triangle: Option<[u8; 3]>) -> Vec<u8> {
        let header = [2, if triangle.is_some() { 2 } else { 3 }, triangle.is_some().into(), 0];
        let metadata = b"\x00\x80\x01\x07\x01\x04kind\x02id\x00\x00\x00";
        let counts = triangle.map_or(vec![3, 0, 0, 0], |[a, b, c]| vec![1, 3, 1, a, b, c]);
        let attributes = [1, 2, 0, 9, 3, 0, 0, 4, 4, 1, 0, 7, 0, 0];
        let (positions, ids) = (bytemuck::cast_slice(&POSITIONS), [5, 0, 6, 0, 0, 1]);
        [&b"DRACO"[..], &header, metadata, &counts, &attributes, positions, &ids].concat()
    }

    #[test]
    fn decodes_meshes_and_point_clouds_with_their_metadata() {
        for (triangle, indices) in [(Some([2, 0, 1]), vec![2, 0, 1]), (None, vec![])] {
            let decoded = decode(&stream(triangle)).unwrap();
            assert_eq!((decoded.vertex_count, &decoded.indices), (3, &indices));
            let positions = decoded.by_role(Role::Position).unwrap();
            assert_eq!(positions.components, 3);
            assert_eq!(positions.values, Numbers::F32(POSITIONS.to_vec()));
            let ids = decoded.by_id(7).unwrap();
            assert_eq!((ids.role, &ids.values), (Role::Generic, &Numbers::U16(vec![5, 6, 256])));
            assert_eq!(ids.metadata, [("kind".to_owned(), b"id".to_vec())]);
        }
    }

    #[test]
    fn shared_values_are_repeated_for_each_vertex() {
        let mut source = PointAttribute::new();
        source.init(GeometryAttributeType::Generic, 2, DataType::Uint8, false, 2);
        source.buffer_mut().write(0, &[1, 2, 3, 4]);
        source.set_explicit_mapping_from(&[1, 0, 1].map(AttributeValueIndex));
        assert_eq!(numbers(&source, 3), Some(Numbers::U8(vec![3, 4, 1, 2, 3, 4])));
        assert_eq!(numbers(&source, 4), None);
    }

    #[test]
    fn refuses_truncated_streams_and_wild_indices() {
        let whole = stream(Some([0, 1, 2]));
        assert!((0..whole.len()).all(|length| decode(&whole[..length]).is_err()));
        assert!(decode(&stream(Some([0, 1, 9]))).is_err());
    }
}
