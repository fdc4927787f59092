//! The ground's mesh.

use glam::{UVec2, Vec2, Vec3};

use super::{Mesh, Vertex, atlas};
use crate::sample::plan::land::{self, BEDROCK};
use crate::sample::plan::{Rect, rgb};
use crate::sample::quadtree::points;

pub fn add(mesh: &mut Mesh, area: Rect, segments: UVec2, city: Rect) {
    let first = mesh.next_index();
    let part = |step: UVec2| step.as_vec2() / segments.as_vec2();
    let point = |step: UVec2| area.min + area.size() * part(step);
    let index = |step: UVec2| first + step.y * (segments.x + 1) + step.x;
    for step in points(segments + 1) {
        let at = point(step);
        let position = mesh.position(at, land::height(at));
        let uv = atlas::ground_uv(part(step));
        mesh.vertices.push(Vertex { position, normal: normal(at), uv, color: Vec3::ONE });
    }
    let square = [UVec2::ZERO, UVec2::X, UVec2::ONE, UVec2::Y];
    for step in points(segments) {
        mesh.add_quad(square.map(|corner| index(step + corner)));
    }

    let skirt_depth = 3.0 + area.size().max_element() / 100.0;
    for side in 0..4 {
        let [from, to] = [side, (side + 1) % 4].map(|corner| square[corner] * segments);
        let count = from.chebyshev_distance(to);
        let steps: Vec<UVec2> =
            (0..=count).map(|step| (from * (count - step) + to * step) / count).collect();
        let is_city_edge = city.distance(point(from).midpoint(point(to))) > -1.0;
        if is_city_edge {
            for pair in steps.windows(2) {
                add_cliff(mesh, point(pair[0]), point(pair[1]));
            }
        } else {
            let rim = steps.iter().map(|&step| (index(step), point(step)));
            add_skirt(mesh, &rim.collect::<Vec<_>>(), skirt_depth);
        }
    }
}

/// The same at every level of detail, so that neighbours are lit alike.
fn normal(at: Vec2) -> Vec3 {
    let surface = |at| land::place(at, land::height(at));
    let [east, north] = [Vec2::X, Vec2::Y].map(|axis| surface(at + axis) - surface(at - axis));
    east.cross(north).normalize().as_vec3()
}

/// Hangs a copy of the rim below it, to hide the cracks between tiles of different levels.
fn add_skirt(mesh: &mut Mesh, rim: &[(u32, Vec2)], depth: f32) {
    let first = mesh.next_index();
    for &(index, at) in rim {
        let position = mesh.position(at, (land::height(at) - depth).max(BEDROCK));
        mesh.vertices.push(Vertex { position, ..mesh.vertices[index as usize] });
    }
    for (below, pair) in (first..).zip(rim.windows(2)) {
        mesh.add_quad([below, below + 1, pair[1].0, pair[0].0]);
    }
}

/// Cuts the city's edge down to the bedrock, like a model on a table.
fn add_cliff(mesh: &mut Mesh, from: Vec2, to: Vec2) {
    let uv = atlas::plain_uv();
    let low = |at| (mesh.position(at, BEDROCK), uv, rgb(0x8a7662));
    let high = |at| (mesh.position(at, land::height(at)), uv, rgb(0xb9a07e));
    mesh.add_face(&[low(from), low(to), high(to), high(from)]);
}
