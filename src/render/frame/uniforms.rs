//! What the shaders know of a view and of a layer, laid out as `view.wgsl` declares it.

use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec2, DVec3};

use super::{Crop, Layer, View};
use crate::geo::{DepthRange, Frame, Geodetic, SEMI_MAJOR_AXIS, split_position};
use crate::render::look::Background;
use crate::scene::color::linear_from_srgba;

/// Unless a time is given. In east, north and up: from the south-west, 50° high.
const SUN: DVec3 = DVec3::new(-0.37, -0.526, 0.766);

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct ViewUniform {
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
    forward: [f32; 4],
    background: [f32; 4],
    size: [f32; 2],
    focal_length: f32,
    point_size: f32,
    clip_z: [f32; 2],
    clip_w: [f32; 2],
    corner: [f32; 2],
    padding_after_corner: [u32; 2],
    section: [[f32; 4]; 6],
    earth_center: [f32; 3],
    has_sun: u32,
    shadow_maps: ShadowMaps,
}

/// Finest first.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct ShadowMaps {
    /// To texels from the map's corner, and the stored depth.
    pub map_from_offset: [[f32; 16]; 4],
    /// The corner in the texture, the side in texels, and a texel's side in metres. All 0 for no map.
    pub places: [[f32; 4]; 4],
}

impl ViewUniform {
    pub const SHADOW_MAPS_OFFSET: usize = std::mem::offset_of!(Self, shadow_maps);

    pub fn new(view: &View, crop: Crop, depths: DepthRange) -> Self {
        let View { camera, look, .. } = view;
        let narrow = |vector: DVec3| vector.as_vec3().to_array();
        let world_from_enu = view.frame.enu_axes(camera.eye);
        let altitude = match view.frame {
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
        let [clip_z, clip_w] =
            camera.clip_depths(depths).map(|it| [it.per_metre as f32, it.at_eye as f32]);
        Self {
            clip_from_offset: (crop_from_clip * camera.clip_from_offset(depths))
                .as_mat4()
                .to_cols_array(),
            up: narrow(world_from_enu.z_axis),
            horizon_dip: (SEMI_MAJOR_AXIS / (SEMI_MAJOR_AXIS + altitude)).acos() as f32,
            sun: narrow(look.sun.map_or(world_from_enu * SUN, |sun| sun.direction(view.frame))),
            vacuum: ((altitude - 30e3) / 270e3).clamp(0.0, 1.0) as f32,
            ahead: narrow(axes * (middle * half).extend(-1.0)),
            pixel_ratio: look.pixel_ratio.max(1.0),
            right: narrow(axes.x_axis * half.x * share.x),
            sky: u32::from(look.background == Background::Sky),
            top: narrow(axes.y_axis * half.y * share.y),
            padding_after_top: 0,
            forward: camera.forward().as_vec3().extend(0.0).into(),
            background: background.to_array(),
            size: crop.size.as_vec2().to_array(),
            focal_length: camera.focal_length() as f32,
            point_size: look.point_size.unwrap_or(0.0),
            clip_z,
            clip_w,
            corner: (crop.corner + crop.target_corner).as_vec2().into(),
            padding_after_corner: [0; 2],
            section: look.section.map(|section| section.planes(camera.eye)).unwrap_or_default(),
            earth_center: narrow(match view.frame {
                Frame::Ecef => -camera.eye,
                Frame::Local => DVec3::Z * -1e15,
            }),
            has_sun: look.sun.is_some().into(),
            shadow_maps: ShadowMaps::zeroed(),
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct LayerUniform {
    coarse_origin: [f32; 3],
    opacity: f32,
    fine_origin: [f32; 3],
    padding: u32,
}

impl LayerUniform {
    pub fn new(layer: &Layer, eye: DVec3) -> Self {
        let (coarse, fine) = split_position(layer.shift - eye);
        Self {
            coarse_origin: coarse.into(),
            opacity: layer.opacity,
            fine_origin: fine.into(),
            padding: 0,
        }
    }
}
