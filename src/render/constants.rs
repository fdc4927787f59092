//! What is the same throughout a draw call, laid out as `part.wgsl` declares it.

use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec3};
use wgpu::VertexAttribute;

use super::content::GpuPart;
use super::{Drawn, LookTable, Mixing};
use crate::scene::{Alpha, Overlay, Part, Wrap};

// The bits of a part's flags, which `part.wgsl` explains.
const OVERLAY_IS_EMISSIVE: u32 = 1;
const KEEPS_ALPHA: u32 = 2;
const MARKERS: u32 = 4;
const REPLACES_POINTS: u32 = 8;
const REPLACES_SURFACES: u32 = 16;
const CLAMPS_FEATURES: [u32; 2] = [32, 64];
const MIRRORS_FEATURES: [u32; 2] = [128, 256];

/// Goes with a command as immediate data, so that a part needs no bind group of its own.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct PartConstants {
    pub finish: Finish,
    pub placement: Placement,
}

const _: () = assert!(size_of::<PartConstants>() == 128, "all that every adapter takes");

/// What may differ between parts that one command draws. They read it as an instance's attributes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Placement {
    rows: [[f32; 4]; 3],
    base_color: [f32; 4],
    layers: u32,
    tint: [u8; 4],
    first_row: u32,
    last_look: u32,
}

impl Placement {
    pub const ATTRIBUTES: [VertexAttribute; 5] = wgpu::vertex_attr_array![
        8 => Float32x4, 9 => Float32x4, 10 => Float32x4, 11 => Float32x4, 12 => Uint32x4
    ];

    /// `layers` are those of its base texture and its overlay.
    pub fn new(part: &Part, world_from_packed: DMat4, layers: [u32; 2]) -> Self {
        Self {
            rows: [0, 1, 2].map(|row| world_from_packed.row(row).as_vec4().to_array()),
            base_color: part.material.base_color.to_array(),
            layers: layers[0] | layers[1] << 16,
            ..Zeroable::zeroed()
        }
    }

    /// `offset` is from the eye to the part's origin. Taking that in f64 is what keeps parts steady.
    #[inline]
    pub fn seen(mut self, drawn: &Drawn, table: Option<&LookTable>, offset: DVec3) -> Self {
        for (row, offset) in self.rows.iter_mut().zip(offset.to_array()) {
            row[3] = offset as f32;
        }
        self.tint = drawn.tint;
        if let Some(table) = table {
            (self.first_row, self.last_look) = (table.first_row(), table.entries - 1);
        }
        self
    }
}

/// The rest, which parts must agree in to be drawn by one command.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Finish {
    emissive: [f32; 3],
    alpha_cutoff: f32,
    flags: u32,
    opacity: f32,
    highlighted: u32,
    first_feature: u32,
    // Parts that are drawn together have no use for these.
    content: u32,
    first_vertex: u32,
    spacing: f32,
    padding: u32,
}

impl Finish {
    pub fn new(part: &Part, spacing: f32) -> Self {
        let material = &part.material;
        let flag = |flag, is_set| if is_set { flag } else { 0 };
        let wrap = |axis: usize| match material.feature_texture.as_ref().map(|it| it.wrap[axis]) {
            Some(Wrap::Clamp) => CLAMPS_FEATURES[axis],
            Some(Wrap::Mirror) => MIRRORS_FEATURES[axis],
            Some(Wrap::Repeat) | None => 0,
        };
        Self {
            emissive: material.emissive.to_array(),
            alpha_cutoff: if let Alpha::Mask(cutoff) = material.alpha { cutoff } else { 0.0 },
            first_feature: part.first_feature,
            flags: flag(
                OVERLAY_IS_EMISSIVE,
                matches!(material.overlay, Some((Overlay::Emissive, _))),
            ) | flag(KEEPS_ALPHA, material.alpha == Alpha::Blend)
                | flag(MARKERS, material.markers)
                | wrap(0)
                | wrap(1),
            spacing,
            ..Zeroable::zeroed()
        }
    }

    /// Without what only a part that is drawn alone needs.
    #[inline]
    pub fn shared(part: &GpuPart, drawn: &Drawn, table: Option<&LookTable>) -> Self {
        let mut finish = Self { opacity: drawn.opacity, spacing: 0.0, ..part.finish };
        if let (Some(paint), Some(table)) = (drawn.paint, table) {
            finish.highlighted = paint.highlighted;
            finish.flags |= match table.mixing {
                Mixing::None => 0,
                Mixing::Usual => REPLACES_POINTS,
                Mixing::Replace => REPLACES_POINTS | REPLACES_SURFACES,
            };
        }
        finish
    }

    pub fn own(part: &GpuPart, drawn: &Drawn, table: Option<&LookTable>) -> Self {
        Self {
            content: drawn.content.id,
            first_vertex: part.first_vertex,
            spacing: part.finish.spacing * drawn.narrowing,
            ..Self::shared(part, drawn, table)
        }
    }
}
