//! What is the same throughout a frame or a draw call, laid out as the shaders declare it.

use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec2, DVec3};

use super::picture::Crop;
use super::{Background, Drawn, LookTable, Mixing, Shot};
use crate::geo::{Frame, Geodetic, SEMI_MAJOR_AXIS};
use crate::scene::color::linear_from_srgba;
use crate::scene::{Alpha, Overlay, Part, Wrap};

/// In east, north and up: from the south-west, 50° high.
const SUN: DVec3 = DVec3::new(-0.37, -0.526, 0.766);

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct FrameUniforms {
    clip_from_offset: [f32; 16],
    up: [f32; 3],
    horizon_dip: f32,
    sun: [f32; 3],
    vacuum: f32,
    ahead: [f32; 3],
    pixel_ratio: f32,
    right: [f32; 3],
    sky: u32,
    top: [f32; 3],
    padding_after_top: u32,
    background: [f32; 4],
    size: [f32; 2],
    focal_length: f32,
    point_size: f32,
    section: [[f32; 4]; 6],
}

impl FrameUniforms {
    pub fn new(shot: &Shot, crop: Crop, near: f64) -> Self {
        let Shot { camera, look, .. } = shot;
        let narrow = |vector: DVec3| vector.as_vec3().to_array();
        let world_from_enu = shot.frame.enu_axes(camera.eye);
        let altitude = match shot.frame {
            Frame::Ecef => Geodetic::from_ecef(camera.eye).height.max(0.0),
            Frame::Local => 0.0,
        };
        let (axes, half) = (camera.world_from_view(), camera.half_extent());
        // The crop's half size and its middle, in the clip space of the whole view.
        let share = crop.size.as_dvec2() / camera.size.as_dvec2();
        let middle = (crop.corner.as_dvec2() / camera.size.as_dvec2() * 2.0 + share - 1.0)
            * DVec2::new(1.0, -1.0);
        let crop_from_clip = DMat4::from_scale(share.recip().extend(1.0))
            * DMat4::from_translation(-middle.extend(0.0));
        let background = match look.background {
            Background::Color([r, g, b]) => {
                linear_from_srgba([r, g, b, 255].map(|c| f32::from(c) / 255.0))
            }
            Background::Sky | Background::Transparent => glam::Vec4::ZERO,
        };
        Self {
            clip_from_offset: (crop_from_clip * camera.clip_from_offset(near))
                .as_mat4()
                .to_cols_array(),
            up: narrow(world_from_enu.z_axis),
            horizon_dip: (SEMI_MAJOR_AXIS / (SEMI_MAJOR_AXIS + altitude)).acos() as f32,
            sun: narrow(world_from_enu * SUN),
            vacuum: ((altitude - 30e3) / 270e3).clamp(0.0, 1.0) as f32,
            ahead: narrow(axes * (middle * half).extend(-1.0)),
            pixel_ratio: look.pixel_ratio.max(1.0),
            right: narrow(axes.x_axis * half.x * share.x),
            sky: u32::from(look.background == Background::Sky),
            top: narrow(axes.y_axis * half.y * share.y),
            padding_after_top: 0,
            background: background.to_array(),
            size: crop.size.as_vec2().to_array(),
            focal_length: camera.focal_length() as f32,
            point_size: look.point_size.unwrap_or(0.0),
            section: look.section.map(|section| section.planes(camera.eye)).unwrap_or_default(),
        }
    }
}

// The bits of a part's flags, which `part.wgsl` explains.
const OVERLAY_IS_EMISSIVE: u32 = 1;
const KEEPS_ALPHA: u32 = 2;
const MARKERS: u32 = 4;
const REPLACES_POINTS: u32 = 8;
const REPLACES_SURFACES: u32 = 16;
const CLAMPS_FEATURES: [u32; 2] = [32, 64];
const MIRRORS_FEATURES: [u32; 2] = [128, 256];

/// Goes with each draw call as immediate data, so that a part needs no bind group of its own.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct PartConstants {
    rows: [[f32; 4]; 3],
    base_color: [f32; 4],
    emissive: [f32; 3],
    alpha_cutoff: f32,
    pub content: u32,
    first_feature: u32,
    pub first_vertex: u32,
    flags: u32,
    pub layers: u32,
    spacing: f32,
    first_row: u32,
    last_look: u32,
    highlighted: u32,
    tint: [u8; 4],
    opacity: f32,
    padding: u32,
}

const _: () = assert!(size_of::<PartConstants>() == 128, "all that every adapter takes");

impl PartConstants {
    pub fn new(part: &Part, world_from_packed: DMat4, spacing: f32) -> Self {
        let material = &part.material;
        let flag = |flag, is_set| if is_set { flag } else { 0 };
        let wrap = |axis: usize| match material.feature_texture.as_ref().map(|it| it.wrap[axis]) {
            Some(Wrap::Clamp) => CLAMPS_FEATURES[axis],
            Some(Wrap::Mirror) => MIRRORS_FEATURES[axis],
            Some(Wrap::Repeat) | None => 0,
        };
        Self {
            rows: [0, 1, 2].map(|row| world_from_packed.row(row).as_vec4().to_array()),
            base_color: material.base_color.to_array(),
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

    /// `offset` is from the eye to the part's origin. Taking that in f64 is what keeps parts steady.
    #[inline]
    pub fn for_call(mut self, drawn: &Drawn, table: Option<&LookTable>, offset: DVec3) -> Self {
        for (row, offset) in self.rows.iter_mut().zip(offset.to_array()) {
            row[3] = offset as f32;
        }
        self.spacing *= drawn.narrowing;
        (self.tint, self.opacity) = (drawn.tint, drawn.opacity);
        if let (Some(paint), Some(table)) = (&drawn.paint, table) {
            (self.first_row, self.last_look) = (table.first_row(), table.entries - 1);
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
