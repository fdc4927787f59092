//! A skeleton whose arrays have been found, but not yet copied out of the file.

use std::ops::Range;

use bytemuck::{Pod, pod_read_unaligned};
use glam::{Affine3A, DMat4, Mat4, Vec2, Vec3};

use super::span;
use crate::codec::Reader;
use crate::formats::s3m::model::{Copies, Pipe, Primitive, Run, Skeleton};
use crate::scene::{Instance, NO_FEATURE, Problem, Result, limits};

#[derive(Default)]
pub struct StoredSkeleton {
    pub positions: Array,
    pub normals: Array,
    /// Four floats each, or four bytes in one word.
    pub colors: Array,
    /// Feature ids, stored as colours are.
    pub second_colors: Array,
    pub uvs: Vec<Array>,
    pub records: Vec<Records>,
    pub indices: Vec<Indices>,
    /// These win over the ids in the arrays.
    pub runs: Vec<Run>,
}

/// Items of `words` four-byte words each.
#[derive(Default)]
pub struct Array {
    span: Range<usize>,
    words: usize,
}

/// The copies of a skeleton.
pub enum Records {
    /// Floats: three rows of a matrix, a colour and an id.
    Instances(Array),
    /// Floats: two such matrices, two texture coordinates, a scale, a colour and an id.
    Pipes(Array),
    /// Sixteen doubles, which `matrix` makes sense of, and an id.
    Doubles { array: Array, matrix: fn(&[f64; 16]) -> DMat4 },
}

pub struct Indices {
    pub kind: u8,
    pub is_wide: bool,
    /// If empty, the vertices are taken in order.
    pub span: Range<usize>,
    pub material: Option<String>,
}

impl Array {
    pub fn read(reader: &mut Reader, count: usize, words: usize) -> Result<Self> {
        Ok(Self { span: span(reader, count.saturating_mul(words * 4))?, words })
    }

    pub fn is_empty(&self) -> bool {
        self.span.is_empty()
    }

    /// The start of each item; nothing if the items are smaller than a `T`.
    fn items<T: Pod>(&self, bytes: &[u8]) -> impl Iterator<Item = T> {
        let fits = self.words * 4 >= size_of::<T>();
        let bytes = bytes.get(self.span.clone()).filter(|_| fits).unwrap_or_default();
        let items = bytes.chunks_exact(self.words.max(1) * 4);
        items.map(|item| pod_read_unaligned(&item[..size_of::<T>()]))
    }
}

impl Indices {
    /// The header and the indices, up to the names of the materials. Also says whether the byte
    /// that can turn the indices off is set.
    pub fn read(reader: &mut Reader) -> Result<(Self, bool)> {
        let count = reader.count()?;
        let [index_type, used, kind, _] = reader.read::<[u8; 4]>()?;
        if index_type > 3 {
            return Err(Problem::malformed(format!("{index_type} is not a type of index")));
        }
        let is_wide = index_type % 2 == 1;
        let span = span(reader, count.saturating_mul(if is_wide { 4 } else { 2 }))?;
        Ok((Self { kind, is_wide, span, material: None }, used != 0))
    }

    fn decode(&self, bytes: &[u8]) -> Primitive {
        let stored = bytes.get(self.span.clone()).filter(|stored| !stored.is_empty());
        let indices = stored.map(|stored| match self.is_wide {
            true => bytemuck::pod_collect_to_vec(stored),
            false => stored.as_chunks().0.iter().map(|n| u16::from_le_bytes(*n).into()).collect(),
        });
        Primitive { kind: self.kind, indices, material: self.material.clone() }
    }
}

impl StoredSkeleton {
    pub fn decode(&self, bytes: &[u8]) -> Result<Skeleton> {
        let positions: Vec<Vec3> = match self.positions.words {
            1 => return Err(Problem::malformed("positions have only one dimension")),
            2 => self.positions.items(bytes).map(|flat: Vec2| flat.extend(0.0)).collect(),
            _ => self.positions.items(bytes).collect(),
        };
        limits::check("vertices", positions.len(), limits::MESH_ELEMENTS)?;
        let uvs = |set: usize| self.uvs.get(set).map(|uvs| uvs.items(bytes).collect());
        let codes = self.uvs.first().map(|uvs| uvs.items(bytes).map(|uvz: Vec3| uvz.z).collect());
        let mut skeleton = Skeleton {
            positions,
            normals: self.normals.items(bytes).collect(),
            colors: match self.colors.words {
                1 => self.colors.items(bytes).collect(),
                _ => self.colors.items(bytes).map(color).collect(),
            },
            uvs: [0, 1].map(|set| uvs(set).unwrap_or_default()),
            atlas_codes: codes.unwrap_or_default(),
            feature_ids: self.vertex_ids(bytes),
            primitives: self.indices.iter().map(|indices| indices.decode(bytes)).collect(),
            copies: self.copies(bytes),
        };
        skeleton.assign_ids(&self.runs);
        Ok(skeleton)
    }

    pub fn feature_ids(&self, bytes: &[u8]) -> Vec<u32> {
        let mut ids: Vec<_> = match self.copies(bytes) {
            Copies::One => self.vertex_ids(bytes),
            Copies::Instances(copies) => copies.iter().map(|copy| copy.feature).collect(),
            Copies::Pipes(pipes) => pipes.iter().map(|pipe| pipe.feature).collect(),
        };
        ids.extend(self.runs.iter().map(|(id, _)| id));
        ids.retain(|&id| id != NO_FEATURE);
        ids.dedup();
        ids
    }

    fn vertex_ids(&self, bytes: &[u8]) -> Vec<u32> {
        match self.second_colors.words {
            _ if !self.runs.is_empty() || !self.records.is_empty() => Vec::new(),
            1 => self.second_colors.items(bytes).collect(),
            _ => self.second_colors.items(bytes).map(id).collect(),
        }
    }

    fn copies(&self, bytes: &[u8]) -> Copies {
        let own = |id: u32| if self.runs.is_empty() { id } else { NO_FEATURE };
        let (mut instances, mut pipes) = (Vec::new(), Vec::new());
        for records in &self.records {
            match records {
                Records::Instances(array) => {
                    instances.extend(array.items(bytes).map(|row: [[f32; 4]; 5]| Instance {
                        part_from_mesh: from_rows(row.as_flattened()),
                        color: color(row[3]),
                        feature: own(id(row[4])),
                    }));
                }
                Records::Pipes(array) => {
                    pipes.extend(array.items(bytes).map(|word: [f32; 35]| Pipe {
                        geode_from_ends: [from_rows(&word), from_rows(&word[12..])],
                        texture_u: [word[24], word[25]],
                        x_scale: word[26],
                        color: color([word[27], word[28], word[29], word[30]]),
                        feature: own(id([word[31], word[32], word[33], word[34]])),
                    }));
                }
                Records::Doubles { array, matrix } => {
                    instances.extend(array.items(bytes).map(|word: [u32; 33]| {
                        let values = pod_read_unaligned(bytemuck::cast_slice(&word[..32]));
                        let part_from_mesh = Affine3A::from_mat4(matrix(&values).as_mat4());
                        Instance { part_from_mesh, color: [255; 4], feature: word[32] }
                    }));
                }
            }
        }
        match (instances.is_empty(), pipes.is_empty()) {
            (false, _) => Copies::Instances(instances),
            (true, false) => Copies::Pipes(pipes),
            (true, true) => Copies::One,
        }
    }
}

/// From the first twelve numbers.
fn from_rows(rows: &[f32]) -> Affine3A {
    let mut values = Mat4::IDENTITY.to_cols_array();
    values[..12].copy_from_slice(&rows[..12]);
    Affine3A::from_mat4(Mat4::from_cols_array(&values).transpose())
}

fn color(channels: [f32; 4]) -> [u8; 4] {
    channels.map(|channel| (channel * 255.0).round() as u8)
}

/// The alpha is no part of it.
fn id(channels: [f32; 4]) -> u32 {
    u32::from_le_bytes(color(channels)) & 0x00ff_ffff
}
