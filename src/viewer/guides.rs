//! Outlines of bounding volumes and of a view.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::Viewer;
use crate::geo::{Camera, Geodetic, Obb, Region, Sphere, Volume};
use crate::render::{Guide, Section};

/// One colour for each level, in a cycle; told apart with any colour vision (Okabe and Ito).
pub const LEVEL_COLORS: [[u8; 4]; 6] = [
    [230, 159, 0, 255],
    [86, 180, 233, 255],
    [0, 158, 115, 255],
    [240, 228, 66, 255],
    [213, 94, 0, 255],
    [204, 121, 167, 255],
];

const MARK_COLOR: [u8; 4] = [255, 0, 200, 255];

impl Viewer {
    /// The outlines of the frozen view, and of what the inspector points at.
    pub(super) fn mark_guides(&self) -> Vec<Guide> {
        let mut lines = Vec::new();
        self.frozen.iter().for_each(|camera| frustum(camera, &mut lines));
        if let Some(id) = self.marks.tile
            && self.streamer.tree().get(id).is_some()
            && let Some(layer) = self.layer_of(id)
        {
            let volume = &self.streamer.tree()[id].volume;
            outline(volume, self.layers[layer].shift(), MARK_COLOR, &mut lines);
        }
        let section = self.options.look.section.filter(|_| self.marks.section);
        let around = section.and_then(|section| match section {
            Section::Box(obb) => Some(obb),
            Section::Plane { point, normal } => {
                let up = self.frame().enu_axes(point);
                let across = normal
                    .cross(up.z_axis)
                    .try_normalize()
                    .filter(|_| normal.dot(up.z_axis).abs() < 0.999);
                let across = across.unwrap_or(up.x_axis).reject_from(normal).try_normalize()?;
                let axes = glam::DMat3::from_cols(across, normal.cross(across), normal);
                let onto = |at: DVec3| at - normal * normal.dot(at - point);
                Obb::around(axes, self.volume_corners().into_iter().map(onto))
            }
        });
        if let Some(obb) = around {
            outline(&Volume::Box(obb), DVec3::ZERO, MARK_COLOR, &mut lines);
        }
        lines
    }
}

/// The edges of what a camera sees, as far as its target.
fn frustum(camera: &Camera, guides: &mut Vec<Guide>) {
    let rays = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y]
        .map(|corner| camera.ray(corner * camera.size.as_dvec2()));
    let corners = rays.map(|ray| ray.at(camera.target_depth()));
    for (index, &corner) in corners.iter().enumerate() {
        let others = [rays[index].origin, corners[(index + 1) % 4]];
        guides.extend(others.map(|other| Guide { ends: [corner, other], color: MARK_COLOR }));
    }
}

/// `shift` is added to the volume.
pub fn outline(volume: &Volume, shift: DVec3, color: [u8; 4], guides: &mut Vec<Guide>) {
    let mut curve = |steps: u32, at: &dyn Fn(f64) -> DVec3| {
        let along = |step| at(f64::from(step) / f64::from(steps)) + shift;
        guides.extend((0..steps).map(|step| Guide { ends: [along(step), along(step + 1)], color }));
    };
    match volume {
        Volume::Sphere(Sphere { center, radius }) => {
            for (u, v) in [(DVec3::X, DVec3::Y), (DVec3::Y, DVec3::Z), (DVec3::Z, DVec3::X)] {
                curve(32, &|t| center + (u * (t * TAU).cos() + v * (t * TAU).sin()) * *radius);
            }
        }
        Volume::Box(obb) => {
            let corners = obb.corners();
            edges().for_each(|(a, b)| curve(1, &|t| corners[a].lerp(corners[b], t)));
        }
        Volume::Region(region) => {
            for (a, b) in edges() {
                let (a, b) = (region_corner(region, a), region_corner(region, b));
                let steps = (a.truncate().distance(b.truncate()) * 20.0).ceil().max(1.0) as u32;
                curve(steps, &|t| {
                    let [longitude, latitude, height] = a.lerp(b, t).to_array();
                    Geodetic { longitude, latitude, height }.to_ecef()
                });
            }
        }
    }
}

/// The pairs of corner indices that differ in one bit.
fn edges() -> impl Iterator<Item = (usize, usize)> {
    (0..8).flat_map(|a| [1, 2, 4].map(|bit| (a, a | bit))).filter(|(a, b)| a != b)
}

fn region_corner(region: &Region, corner: usize) -> DVec3 {
    let [west, south, east, north, low, high] = region.bounds();
    DVec3::new([west, east][corner & 1], [south, north][corner >> 1 & 1], [low, high][corner >> 2])
}
