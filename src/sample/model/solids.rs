//! The meshes of buildings.

use std::f32::consts::TAU;

use glam::{UVec2, Vec2, Vec3};

use super::Mesh;
use super::atlas::{self, PANEL};
use crate::sample::plan::{Facade, Outline, Roof, STOREY, Solid, Structure};
use crate::sample::quadtree::points;

/// Metres from one window to the next.
const BAY: f32 = 3.3;

/// Leaves out the parts, other than the first, that are smaller than `least_extent`.
pub fn add_structure(mesh: &mut Mesh, structure: &Structure, least_extent: f32) {
    let (foot, height) = (structure.foot(), structure.height());
    for (index, solid) in structure.solids.iter().enumerate() {
        if index == 0 || solid.extent() >= least_extent {
            Mason { mesh, solid, foot, height }.build();
        }
    }
}

struct Mason<'a> {
    mesh: &'a mut Mesh,
    solid: &'a Solid,
    /// Of the whole structure.
    foot: f32,
    height: f32,
}

impl Mason<'_> {
    fn build(&mut self) {
        let outline = outline(self.solid);
        for (index, &from) in outline.iter().enumerate() {
            self.wall(from, outline[(index + 1) % outline.len()]);
        }
        match self.solid.roof {
            Roof::Pitched { rise, hip } => self.pitched_roof(rise, hip),
            Roof::Flat => {
                let corner =
                    |&at| (self.on_wall(at, 1.0), atlas::plain_uv(), self.solid.roof_color);
                let corners: Vec<_> = outline.iter().map(corner).collect();
                self.mesh.add_face(&corners);
            }
        }
    }

    /// The position at a fraction of the way up from a point of the outline.
    fn on_wall(&self, at: Vec2, up: f32) -> Vec3 {
        let Solid { footprint, bottom, top, taper, .. } = *self.solid;
        let at = at + (footprint.center() - at) * (1.0 - taper) * up;
        self.mesh.position(at, self.foot + bottom + (top - bottom) * up)
    }

    /// Less of the sky reaches the foot of a wall, and glass mirrors more of it higher up.
    fn wall_color(&self, up: f32) -> Vec3 {
        let Solid { bottom, top, color, facade, .. } = *self.solid;
        let rise = ((bottom + (top - bottom) * up) / self.height).clamp(0.0, 1.0);
        match facade {
            Facade::Glass => (color * 0.84).lerp(color.lerp(Vec3::ONE, 0.55), rise),
            _ => color * (0.92 + 0.08 * rise),
        }
    }

    /// The texture does not repeat, so a large wall is made of several panels of windows.
    fn wall(&mut self, from: Vec2, to: Vec2) {
        let Solid { bottom, top, facade, .. } = *self.solid;
        let windows = match facade {
            Facade::Plain => Vec2::ONE,
            _ => Vec2::new(from.distance(to) / BAY, (top - bottom) / STOREY).round().max(Vec2::ONE),
        };
        // A few metres of stretch save a second panel.
        let windows =
            windows.with_x(if windows.x <= PANEL + 2.0 { windows.x.min(PANEL) } else { windows.x });
        for panel in points((windows / PANEL).ceil().as_uvec2()) {
            let start = panel.as_vec2() * PANEL;
            let size = (windows - start).min(Vec2::splat(PANEL));
            let corners = [UVec2::ZERO, UVec2::X, UVec2::ONE, UVec2::Y].map(|corner| {
                let within = corner.as_vec2() * size;
                let part = (start + within) / windows;
                let position = self.on_wall(from.lerp(to, part.x), part.y);
                (position, atlas::facade_uv(facade, within), self.wall_color(part.y))
            });
            self.mesh.add_face(&corners);
        }
    }

    fn pitched_roof(&mut self, rise: f32, hip: f32) {
        let Solid { footprint, top, color, roof_color, .. } = *self.solid;
        let (size, mut corners) = (footprint.size(), footprint.corners());
        if size.y > size.x {
            corners.rotate_left(1);
        }
        let inset = (corners[1] - corners[0]).normalize() * hip * size.min_element() / 2.0;
        let ridge =
            [corners[3].midpoint(corners[0]) + inset, corners[1].midpoint(corners[2]) - inset];
        let ridge = ridge.map(|at| self.mesh.position(at, self.foot + top + rise));
        let eaves = corners.map(|at| self.mesh.position(at, self.foot + top));
        let uv = atlas::plain_uv();
        let (low, high) = (roof_color * 0.9, roof_color);
        let (end_low, end_high) = if hip > 0.0 { (low, high) } else { (color * 0.96, color) };
        for (side, [near, far]) in [(0, ridge), (2, [ridge[1], ridge[0]])] {
            let [a, b, c] = [0, 1, 2].map(|step| eaves[(side + step) % 4]);
            let slope = [(a, uv, low), (b, uv, low), (far, uv, high), (near, uv, high)];
            let is_pointed = near.distance(far) < 0.1;
            self.mesh.add_face(&slope[..if is_pointed { 3 } else { 4 }]);
            self.mesh.add_face(&[(b, uv, end_low), (c, uv, end_low), (far, uv, end_high)]);
        }
    }
}

/// Anticlockwise.
fn outline(solid: &Solid) -> Vec<Vec2> {
    let (rect, corners) = (solid.footprint, solid.footprint.corners());
    match solid.outline {
        Outline::Square => corners.to_vec(),
        Outline::Chamfered => (0..4)
            .flat_map(|side| {
                [0.2, 0.8].map(|part| corners[side].lerp(corners[(side + 1) % 4], part))
            })
            .collect(),
        Outline::Round => (0..14)
            .map(|step| {
                rect.center() + Vec2::from_angle(step as f32 * TAU / 14.0) * rect.size() / 2.0
            })
            .collect(),
    }
}
