//! What is the same throughout a run of draw calls, laid out as `part.wgsl` declares it.

use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec3, Vec3};

use super::instances::{rows, split};
use super::{Drawn, LookTable, Mixing};
use crate::scene::{Alpha, FeatureIds, Overlay, Part, Wrap};

// The bits of a part's flags, which `part.wgsl` explains.
const OVERLAY_IS_EMISSIVE: u32 = 1;
const KEEPS_ALPHA: u32 = 2;
const MARKERS: u32 = 4;
const REPLACES_POINTS: u32 = 8;
const REPLACES_SURFACES: u32 = 16;
const CLAMPS_FEATURES: [u32; 2] = [32, 64];
const MIRRORS_FEATURES: [u32; 2] = [128, 256];
const OUTLINE: u32 = 512;

/// Goes with each run as immediate data, so that a part needs no bind group of its own.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct PartConstants {
    rows: [[f32; 4]; 3],
    base_color: [f32; 4],
    coarse_origin: [f32; 3],
    seat: u32,
    emissive: [f32; 3],
    alpha_cutoff: f32,
    content: u32,
    first_feature: u32,
    first_vertex: u32,
    flags: u32,
    spacing: f32,
    highlighted: u32,
    tint: [u8; 4],
    opacity: f32,
}

const _: () = assert!(size_of::<PartConstants>() == 128, "all that every adapter takes");

impl PartConstants {
    /// Holds no more than the shader needs, since parts share a run only if these are equal.
    pub fn new(part: &Part, first_vertex: u32) -> Self {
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
            first_feature: flag(part.first_feature, material.feature_texture.is_some()),
            first_vertex: flag(first_vertex, part.mesh.features == FeatureIds::VertexIndex),
            flags: flag(
                OVERLAY_IS_EMISSIVE,
                matches!(material.overlay, Some((Overlay::Emissive, _))),
            ) | flag(KEEPS_ALPHA, material.alpha == Alpha::Blend)
                | flag(MARKERS, material.markers)
                | flag(OUTLINE, material.is_outline)
                | wrap(0)
                | wrap(1),
            ..Zeroable::zeroed()
        }
    }

    /// Adds what a mesh has in its instances.
    pub fn for_points(
        self,
        part: &Part,
        world_from_packed: DMat4,
        seat: u32,
        spacing: f32,
    ) -> Self {
        let base_color = part.material.base_color.to_array();
        Self {
            rows: rows(world_from_packed, Vec3::ZERO),
            base_color,
            seat,
            spacing,
            first_feature: part.first_feature,
            ..self
        }
    }

    /// `offset` is from the eye to the origin of the batch.
    pub fn for_run(mut self, drawn: &Drawn, table: Option<&LookTable>, offset: DVec3) -> Self {
        let (coarse, fine) = split(offset);
        self.coarse_origin = coarse.to_array();
        self.rows.iter_mut().zip(fine.to_array()).for_each(|(row, fine)| row[3] = fine);
        self.spacing *= drawn.narrowing;
        (self.content, self.tint, self.opacity) = (drawn.content.id, drawn.tint, drawn.opacity);
        if let (Some(paint), Some(table)) = (drawn.paint, table) {
            self.highlighted = paint.highlighted;
            self.flags |= match table.mixing {
                Mixing::None => 0,
                Mixing::Usual => REPLACES_POINTS,
                Mixing::Replace => REPLACES_POINTS | REPLACES_SURFACES,
            };
        }
        self
    }
}
