//! Draco meshes and point clouds. The only module that knows the decoder crate.

use crate::scene::Result;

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

pub fn decode(_bytes: &[u8]) -> Result<Decoded> {
    todo!()
}
