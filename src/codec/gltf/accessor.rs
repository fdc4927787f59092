//! Typed arrays, however they are stored: packed, interleaved, sparse or from Draco.

use std::borrow::Cow;

use bytemuck::{Pod, cast_slice, pod_collect_to_vec, pod_read_unaligned};
use glam::Vec4;

use super::limits::UNBACKED_BYTES;
use super::schema::{Accessor, Sparse, SparseArray};
use super::{Gltf, item, located};
use crate::codec::draco::{self, Numbers};
use crate::codec::{Reader, Scalar};
use crate::scene::{Problem, Result, allowance, limits};

fn component_type(code: usize) -> Result<Scalar> {
    Scalar::from_gl(code as u64)
        .ok_or_else(|| Problem::malformed(format!("{code} is no component type")))
}

#[derive(Clone, Copy)]
struct Layout {
    component: Scalar,
    /// Components in an element; at least one.
    width: usize,
    normalized: bool,
}

impl Layout {
    fn of(accessor: &Accessor) -> Result<Self> {
        let width = match accessor.shape.as_str() {
            "SCALAR" => 1,
            "VEC2" => 2,
            "VEC3" => 3,
            "VEC4" => 4,
            "MAT4" => 16,
            other => return Err(Problem::malformed(format!("the type {other:?} does not fit"))),
        };
        let component = component_type(accessor.component_type.0)?;
        Ok(Self { component, width, normalized: accessor.normalized })
    }

    fn size(self) -> usize {
        self.width * self.component.size()
    }
}

/// Scalars or vectors. The bytes end with the last element.
pub struct Elements<'a> {
    bytes: Cow<'a, [u8]>,
    /// At least the size of an element.
    stride: usize,
    layout: Layout,
}

impl<'a> Elements<'a> {
    pub fn from_draco(attribute: &'a draco::Attribute, normalized: bool) -> Self {
        let (component, bytes): (_, &[u8]) = match &attribute.values {
            Numbers::I8(values) => (Scalar::I8, cast_slice(values)),
            Numbers::U8(values) => (Scalar::U8, values),
            Numbers::I16(values) => (Scalar::I16, cast_slice(values)),
            Numbers::U16(values) => (Scalar::U16, cast_slice(values)),
            Numbers::I32(values) => (Scalar::I32, cast_slice(values)),
            Numbers::U32(values) => (Scalar::U32, cast_slice(values)),
            Numbers::F32(values) => (Scalar::F32, cast_slice(values)),
            Numbers::F64(values) => (Scalar::F64, cast_slice(values)),
        };
        let layout = Layout { component, width: attribute.components.max(1), normalized };
        Self::packed(&bytes[..bytes.len() - bytes.len() % layout.size()], layout)
    }

    fn packed(bytes: impl Into<Cow<'a, [u8]>>, layout: Layout) -> Self {
        Self { bytes: bytes.into(), stride: layout.size(), layout }
    }

    /// Elements of the same width as these, with other values.
    fn with_values(&self, values: &[Vec4]) -> Elements<'static> {
        let width = self.layout.width.min(4);
        let floats = values.iter().flat_map(|value| value.to_array().into_iter().take(width));
        let bytes: Vec<u8> = floats.flat_map(f32::to_le_bytes).collect();
        Elements::packed(bytes, Layout { component: Scalar::F32, width, normalized: false })
    }

    /// These elements plus `weight` times those of a morph target.
    pub fn displaced(&self, target: &Elements<'_>, weight: f32) -> Elements<'static> {
        let mut values = self.map_floats(Vec4::from);
        let has = |component| if component < target.layout.width { weight } else { 0.0 };
        let weights = Vec4::from(std::array::from_fn(has));
        for (value, displacement) in values.iter_mut().zip(target.map_floats(Vec4::from)) {
            *value += displacement * weights;
        }
        self.with_values(&values)
    }

    /// `matrix` is column-major, and has one more row and column than an element has components.
    fn dequantized(&self, matrix: &[f32]) -> Result<Elements<'static>> {
        let width = self.layout.width;
        if width > 4 || matrix.len() != (width + 1) * (width + 1) {
            return Err(Problem::malformed("its decodeMatrix does not fit its type"));
        }
        allowance::spend("elements", self.count(), size_of::<Vec4>())?;
        let column = |column: &[f32]| {
            Vec4::from(std::array::from_fn(|row| column.get(row).copied().unwrap_or(0.0)))
        };
        let columns: Vec<Vec4> = matrix.chunks(width + 1).map(column).collect();
        let decoded = |stored: [f32; 4]| {
            let terms = columns[..width].iter().zip(stored).map(|(column, by)| *column * by);
            terms.sum::<Vec4>() + columns[width]
        };
        Ok(self.with_values(&self.map_floats(decoded)))
    }

    pub fn count(&self) -> usize {
        self.bytes.len().div_ceil(self.stride)
    }

    /// Integers are read as fractions of their range, whatever the file said.
    pub fn normalized(self) -> Self {
        Self { layout: Layout { normalized: true, ..self.layout }, ..self }
    }

    /// Only the chosen elements, leaving out any that do not exist.
    pub fn gathered(&self, chosen: &[u32]) -> Self {
        let size = self.layout.size();
        let element =
            |&at: &u32| self.bytes.get((at as usize).checked_mul(self.stride)?..)?.get(..size);
        let bytes: Vec<u8> = chosen.iter().filter_map(element).flatten().copied().collect();
        Self::packed(bytes, self.layout)
    }

    /// Each element as `N` floats in a `T`. Components that it lacks are 1, as alpha should be.
    pub fn vectors<const N: usize, T: Pod + From<[f32; N]>>(&self) -> Vec<T> {
        let Layout { component, width, .. } = self.layout;
        if component == Scalar::F32 && width == N && self.stride == size_of::<T>() {
            return pod_collect_to_vec(&self.bytes);
        }
        self.map_floats(T::from)
    }

    pub fn map_floats<const N: usize, T>(&self, make: impl Fn([f32; N]) -> T) -> Vec<T> {
        let normalized = self.layout.normalized;
        let scaled = move |value: f32, greatest: f32| {
            if normalized { (value / greatest).max(-1.0) } else { value }
        };
        match self.layout.component {
            Scalar::I8 => self.map(1.0, |n: i8| scaled(n.into(), 127.0), make),
            Scalar::U8 => self.map(1.0, |n: u8| scaled(n.into(), 255.0), make),
            Scalar::I16 => self.map(1.0, |n: i16| scaled(n.into(), 32_767.0), make),
            Scalar::U16 => self.map(1.0, |n: u16| scaled(n.into(), 65_535.0), make),
            Scalar::I32 => self.map(1.0, |n: i32| scaled(n as f32, i32::MAX as f32), make),
            Scalar::U32 => self.map(1.0, |n: u32| scaled(n as f32, u32::MAX as f32), make),
            Scalar::I64 => self.map(1.0, |n: i64| scaled(n as f32, i64::MAX as f32), make),
            Scalar::U64 => self.map(1.0, |n: u64| scaled(n as f32, u64::MAX as f32), make),
            Scalar::F32 => self.map(1.0, |n: f32| n, make),
            Scalar::F64 => self.map(1.0, |n: f64| n as f32, make),
        }
    }

    /// The first component of each element, as an index or id. Signed types are read as unsigned,
    /// and floats are rounded; a negative float becomes `u32::MAX`.
    pub fn integers(&self) -> Vec<u32> {
        let only = |[value]: [u32; 1]| value;
        let rounded = |value: f64| if value > -0.5 { (value + 0.5) as u32 } else { u32::MAX };
        match self.layout.component {
            Scalar::I8 | Scalar::U8 => self.map(0, |n: u8| n.into(), only),
            Scalar::I16 | Scalar::U16 => self.map(0, |n: u16| n.into(), only),
            Scalar::I32 | Scalar::U32 if self.stride == 4 => pod_collect_to_vec(&self.bytes),
            Scalar::I32 | Scalar::U32 => self.map(0, |n: u32| n, only),
            Scalar::I64 | Scalar::U64 => {
                self.map(0, |n: u64| n.try_into().unwrap_or(u32::MAX), only)
            }
            Scalar::F32 => self.map(0, |n: f32| rounded(n.into()), only),
            Scalar::F64 => self.map(0, rounded, only),
        }
    }

    fn map<Stored: Pod, Value: Copy, const N: usize, T>(
        &self,
        absent: Value,
        convert: impl Fn(Stored) -> Value,
        make: impl Fn([Value; N]) -> T,
    ) -> Vec<T> {
        let size = self.layout.size();
        let read = |element: &[u8]| {
            let mut values = [absent; N];
            let components = element[..size].chunks_exact(size_of::<Stored>());
            for (value, stored) in values.iter_mut().zip(components) {
                *value = convert(pod_read_unaligned(stored));
            }
            make(values)
        };
        self.bytes.chunks(self.stride).map(read).collect()
    }
}

impl Gltf<'_> {
    pub(super) fn accessor(&self, index: usize) -> Result<Elements<'_>> {
        let accessor = item(&self.document.accessors, index, "accessor")?;
        let elements = self.dense(accessor).and_then(|dense| match &accessor.sparse {
            Some(sparse) => self.substituted(&dense, sparse),
            None => Ok(dense),
        });
        let elements = elements.and_then(|stored| match &accessor.extensions.quantized {
            Some(quantized) => stored.dequantized(&quantized.decode_matrix),
            None => Ok(stored),
        });
        elements.map_err(|problem| located(problem, format_args!("accessor {index}")))
    }

    fn dense(&self, accessor: &Accessor) -> Result<Elements<'_>> {
        let layout = Layout::of(accessor)?;
        let size = layout.size();
        let count = limits::check("elements", accessor.count.0, limits::MESH_ELEMENTS)?;
        let Some(view) = accessor.buffer_view.0 else {
            limits::check("elements without data", count, UNBACKED_BYTES / size)?;
            allowance::spend("elements", count, size)?;
            return Ok(Elements::packed(vec![0; count * size], layout));
        };
        let stated_stride = item(&self.document.buffer_views, view, "buffer view")?.byte_stride;
        // A stride too small for the element, usually 0, can only mean tightly packed.
        let stride = stated_stride.0.or(accessor.byte_stride.0).unwrap_or(0).max(size);
        let span = |gaps: usize| gaps.saturating_mul(stride).saturating_add(size);
        let length = count.checked_sub(1).map_or(0, span);
        let bytes = Reader::at(self.view(view)?, accessor.byte_offset.0)?.take(length)?;
        Ok(Elements { bytes: bytes.into(), stride, layout })
    }

    fn substituted(&self, dense: &Elements<'_>, sparse: &Sparse) -> Result<Elements<'static>> {
        let array = |array: &SparseArray, layout: Layout| {
            let mut reader = Reader::at(self.view(array.buffer_view.0)?, array.byte_offset.0)?;
            reader.take(sparse.count.0.saturating_mul(layout.size()))
        };
        let component = component_type(sparse.indices.component_type.0)?;
        let index_layout = Layout { component, width: 1, normalized: false };
        let targets = Elements::packed(array(&sparse.indices, index_layout)?, index_layout);
        let (stride, layout) = (dense.stride, dense.layout);
        let values = array(&sparse.values, layout)?.chunks_exact(layout.size());
        allowance::spend("elements", dense.bytes.len() + targets.bytes.len(), 1)?;
        let mut bytes = dense.bytes.to_vec();
        for (target, value) in targets.integers().into_iter().zip(values) {
            let element = bytes.chunks_mut(stride).nth(target as usize).ok_or_else(|| {
                Problem::malformed(format!("the sparse index {target} is past the last element"))
            })?;
            element[..value.len()].copy_from_slice(value);
        }
        Ok(Elements { bytes: bytes.into(), stride, layout })
    }
}
