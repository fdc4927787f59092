//! The uniform blocks, laid out as the shaders declare them.

use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec3};

use super::{Background, Shot};
use crate::geo::{Frame, Geodetic, SEMI_MAJOR_AXIS};
use crate::scene::color::linear_from_srgba;
use crate::scene::{Alpha, Overlay, Part};

/// Positions reach the GPU as whole cells of this many metres and a remainder. The shader takes
/// the eye's from each, which is exact, so a part's uniforms never change as the camera moves.
const CELL: f64 = 64.0;
/// In east, north and up: from the south-west, 50° high.
const SUN: DVec3 = DVec3::new(-0.37, -0.526, 0.766);

fn split(position: DVec3) -> ([i32; 3], [f32; 3]) {
    let cell = (position / CELL).round().as_ivec3();
    (cell.to_array(), (position - cell.as_dvec3() * CELL).as_vec3().to_array())
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct FrameUniforms {
    clip_from_offset: [f32; 16],
    eye_cell: [i32; 3],
    focal_length: f32,
    eye_in_cell: [f32; 3],
    point_size: f32,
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
    padding: [f32; 2],
}

impl FrameUniforms {
    pub fn new(shot: &Shot, near: f64) -> Self {
        let Shot { camera, look, .. } = shot;
        let narrow = |vector: DVec3| vector.as_vec3().to_array();
        let (eye_cell, eye_in_cell) = split(camera.eye);
        let world_from_enu = shot.frame.enu_axes(camera.eye);
        let altitude = match shot.frame {
            Frame::Ecef => Geodetic::from_ecef(camera.eye).height.max(0.0),
            Frame::Local => 0.0,
        };
        let (axes, half) = (camera.world_from_view(), camera.half_extent());
        let background = match look.background {
            Background::Color([r, g, b]) => {
                linear_from_srgba([r, g, b, 255].map(|c| f32::from(c) / 255.0))
            }
            Background::Sky | Background::Transparent => glam::Vec4::ZERO,
        };
        Self {
            clip_from_offset: camera.clip_from_offset(near).as_mat4().to_cols_array(),
            eye_cell,
            focal_length: camera.focal_length() as f32,
            eye_in_cell,
            point_size: look.point_size.unwrap_or(0.0),
            up: narrow(world_from_enu.z_axis),
            horizon_dip: (SEMI_MAJOR_AXIS / (SEMI_MAJOR_AXIS + altitude)).acos() as f32,
            sun: narrow(world_from_enu * SUN),
            vacuum: ((altitude - 30e3) / 270e3).clamp(0.0, 1.0) as f32,
            ahead: narrow(camera.forward()),
            pixel_ratio: look.pixel_ratio.max(1.0),
            right: narrow(axes.x_axis * half.x),
            sky: u32::from(look.background == Background::Sky),
            top: narrow(axes.y_axis * half.y),
            padding_after_top: 0,
            background: background.to_array(),
            size: camera.size.as_vec2().to_array(),
            padding: [0.0; 2],
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct PartUniforms {
    world_from_part: [[f32; 4]; 3],
    cell: [i32; 3],
    content: u32,
    in_cell: [f32; 3],
    first_feature: u32,
    base_color: [f32; 4],
    emissive: [f32; 3],
    alpha_cutoff: f32,
    spacing: f32,
    overlay_is_emissive: u32,
    keeps_alpha: u32,
    markers: u32,
}

impl PartUniforms {
    /// The alignment that every adapter accepts between uniform blocks in one buffer.
    pub const STRIDE: usize = 256;

    pub fn new(part: &Part, world_from_packed: DMat4, content: u32, spacing: f32) -> Self {
        let material = &part.material;
        let (cell, in_cell) = split(world_from_packed.w_axis.truncate());
        Self {
            world_from_part: [0, 1, 2].map(|axis| world_from_packed.col(axis).as_vec4().to_array()),
            cell,
            content,
            in_cell,
            first_feature: part.first_feature,
            base_color: material.base_color.to_array(),
            emissive: material.emissive.to_array(),
            alpha_cutoff: if let Alpha::Mask(cutoff) = material.alpha { cutoff } else { 0.0 },
            spacing,
            overlay_is_emissive: u32::from(matches!(
                material.overlay,
                Some((Overlay::Emissive, _))
            )),
            keeps_alpha: u32::from(material.alpha == Alpha::Blend),
            markers: u32::from(material.markers),
        }
    }
}
