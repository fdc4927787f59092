//! Draws the scene as the sun sees it, into shadow maps.
//!
//! Each map is an orthographic view of its own. A picture whose scale is much the same throughout
//! gets one. A deep one gets four cascades, each for a slice of its depths, side by side in the texture.

use bytemuck::Zeroable;
use glam::{DMat3, DMat4, DVec2, DVec3, UVec2};
use wgpu::TextureFormat;

use crate::geo::{Camera, Obb, Projection};
use crate::render::content::Roles;
use crate::render::frame::{Crop, DrawList, FrameBuilder, Recording, ShadowMaps, Tile, View, Work};
use crate::render::look::Look;
use crate::render::pipelines::{Output, Samples, Target};

const SIDE: u32 = 4096;
pub static SHADOWS: Target = Target {
    side: Some(SIDE),
    ..Target::new("shadows", TextureFormat::Depth32Float, Samples::One)
};

static OUTPUT: Output = Output {
    // A roof that is only drawn from above still has to shade the floor.
    is_two_sided: true,
    ..Output::opaque("shadows", &[include_str!("../../../shaders/phases/shadows.wgsl")])
};

/// Where the furthest things appear at most this many times as far as the nearest, one map will do.
const SHALLOW: f64 = 3.0;
/// Each cascade but the last reaches at most this many times as far as the one before.
const WIDEST_STEP: f64 = 6.0;

pub struct Cascades;

impl Work for Cascades {
    fn prepare<'a>(&'static self, frame: &mut FrameBuilder<'a>) -> Option<Recording<'a>> {
        let view = frame.view;
        let sun = view.look.shadow_direction(view.frame, view.camera.target)?;
        let (right, up) = sun.any_orthonormal_pair();
        let world_from_sun = DMat3::from_cols(right, up, sun);
        let in_sun = |tile: &Tile<'a>| {
            let bounds = view.bounds_of(tile)?;
            Some((*tile, bounds, Rect::around(&bounds, &world_from_sun)))
        };
        let receivers = Vec::from_iter(view.tiles.iter().filter_map(in_sun));
        let others = Vec::from_iter(view.shadow_casters.iter().filter_map(in_sun));

        let slices = slices(&view.camera, receivers.iter().map(|(_, bounds, _)| bounds))?;
        let side =
            SIDE.min(frame.gpu.capabilities.largest_side) / if slices.len() > 1 { 2 } else { 1 };
        let (mut maps, mut lists) = (ShadowMaps::zeroed(), Vec::new());
        for (index, slice) in slices.into_iter().enumerate() {
            let seen = receivers.iter().map(|(_, bounds, rect)| (bounds, rect));
            let Some(rect) = rect_to_cover(&view.camera, slice, seen, &world_from_sun) else {
                continue;
            };
            let (camera, rect) = sun_camera(rect, side, view.camera.target, &world_from_sun);
            let casters =
                receivers.iter().chain(&others).filter(|(.., it)| it.overlap(&rect).is_some());
            let sun_view = View {
                camera,
                look: Look { section: view.look.section, ..Look::default() },
                layers: view.layers.clone(),
                tiles: casters.map(|(tile, ..)| *tile).collect(),
                shadow_casters: Vec::new(),
                guides: Vec::new(),
                ..*view
            };
            let mut placement = frame.place(&sun_view, Crop::whole(camera.size));
            let [x, y, side] =
                [index as u32 % 2 * side, index as u32 / 2 * side, side].map(|it| it as f32);
            placement.viewport = Some([x, y, side, side]);
            maps.places[index] = [x, y, side, camera.pixels_per_metre(0.0).recip() as f32];
            maps.map_from_offset[index] =
                map_from_offset(&sun_view, frame).as_mat4().to_cols_array();
            let roles = (Roles::CASTS_SHADOW, Roles::empty());
            let list = DrawList::of(frame, &sun_view, roles, |layer| layer.opacity >= 0.5);
            lists.extend(list.map(|list| (list, placement)));
        }
        lists.first()?;
        frame.set_shadow_maps(&maps);
        Some(Box::new(move |recorder| {
            lists.iter().for_each(|(list, placement)| recorder.draw(list, placement, &OUTPUT));
        }))
    }

    fn output_for(&self, roles: Roles, _: Roles, look: &Look) -> Option<&Output> {
        (look.sun.is_some() && roles.contains(Roles::CASTS_SHADOW)).then_some(&OUTPUT)
    }
}

/// A rectangle square to the sun, in metres from the world's origin.
#[derive(Clone, Copy)]
struct Rect {
    min: DVec2,
    max: DVec2,
}

impl Rect {
    fn at(point: DVec3, reach: DVec2, world_from_sun: &DMat3) -> Self {
        let center = (world_from_sun.transpose() * point).truncate();
        Self { min: center - reach, max: center + reach }
    }

    fn around(bounds: &Obb, world_from_sun: &DMat3) -> Self {
        let reach =
            DVec2::new(bounds.reach(world_from_sun.x_axis), bounds.reach(world_from_sun.y_axis));
        Self::at(bounds.center, reach, world_from_sun)
    }

    fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    fn overlap(&self, other: &Self) -> Option<Self> {
        let (min, max) = (self.min.max(other.min), self.max.min(other.max));
        min.cmple(max).all().then_some(Self { min, max })
    }
}

/// The least and the greatest depth of a box.
fn depths_of(camera: &Camera, bounds: &Obb) -> [f64; 2] {
    let (middle, reach) = (camera.depth_of(bounds.center), bounds.reach(camera.forward()));
    [middle - reach, middle + reach]
}

/// The depths that each map is for, nearest first.
fn slices<'a>(camera: &Camera, boxes: impl Iterator<Item = &'a Obb>) -> Option<Vec<[f64; 2]>> {
    let spans = boxes.map(|bounds| depths_of(camera, bounds));
    let [near, far] = spans.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])?;
    let apparent = camera.apparent_distance();
    let near = if apparent.at(near) > 0.0 { near } else { 0.0 };
    // Boxes often reach up to the eye, where nothing is. The target tells what scale matters.
    let start = near.max(camera.target_depth().min(far) / 8.0);
    let ratio = apparent.at(far) / apparent.at(start);
    if ratio <= SHALLOW || !ratio.is_finite() {
        return Some(vec![[near, far]]);
    }
    let step = ratio.powf(0.25).min(WIDEST_STEP);
    let ends = [near, start * step, start * step.powi(2), start * step.powi(3), far];
    Some(ends.array_windows().copied().collect())
}

/// Around all that can be seen in a slice of the view.
fn rect_to_cover<'a>(
    camera: &Camera,
    [near, far]: [f64; 2],
    receivers: impl Iterator<Item = (&'a Obb, &'a Rect)>,
    world_from_sun: &DMat3,
) -> Option<Rect> {
    let rays = [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE]
        .map(|it| camera.ray(it * camera.size.as_dvec2()));
    let corners = rays.iter().flat_map(|ray| [ray.at(near), ray.at(far)]);
    let slice = corners.map(|at| Rect::at(at, DVec2::ZERO, world_from_sun)).reduce(Rect::union)?;
    let within = receivers.filter(|(bounds, _)| {
        let [least, most] = depths_of(camera, bounds);
        least <= far && most >= near
    });
    within.filter_map(|(_, rect)| rect.overlap(&slice)).reduce(Rect::union)
}

/// A camera that sees a square around `rect`, and that square. Its size changes in steps and its
/// place by whole texels, so that the edges of shadows do not crawl as the view moves.
fn sun_camera(rect: Rect, side: u32, near: DVec3, world_from_sun: &DMat3) -> (Camera, Rect) {
    // With room for the texels that are read around the rim.
    let needed = 0.51 * (rect.max - rect.min).max_element().max(1e-3);
    let half = ((needed.log2() * 4.0).ceil() / 4.0).exp2();
    let texel = 2.0 * half / f64::from(side);
    let center = ((rect.min + rect.max) / 2.0 / texel).round() * texel;
    let target = *world_from_sun * center.extend(near.dot(world_from_sun.z_axis));
    let camera = Camera {
        eye: target + world_from_sun.z_axis * half,
        target,
        up: world_from_sun.y_axis,
        projection: Projection::ORTHOGRAPHIC_90,
        size: UVec2::splat(side),
    };
    (camera, Rect { min: center - half, max: center + half })
}

/// From offsets in the frame's own view to the map's texels and stored depth.
fn map_from_offset(sun_view: &View, frame: &FrameBuilder) -> DMat4 {
    let (camera, depths) = (&sun_view.camera, sun_view.depth_range(&frame.gpu.capabilities));
    let (half, w) = (f64::from(camera.size.x) / 2.0, camera.apparent_distance().at_eye);
    DMat4::from_translation(DVec3::new(half, half, 0.0))
        * DMat4::from_scale(DVec3::new(half, -half, 1.0))
        * (camera.clip_from_offset(depths) / w)
        * DMat4::from_translation(frame.view.camera.eye - camera.eye)
}
