//! Measures how far a content's vertices reach out of the volumes that should hold them.

use std::borrow::Cow;

use glam::{DMat4, DVec3, Vec3};

use super::{Finding, label, rounded};
use crate::audit::walk::Step;
use crate::geo::{Aabb, Geodetic, Obb, Sphere, Volume};
use crate::scene::{Code, Content, Mesh, Tile};

/// Vertices are rounded and quantised after their volume is computed. They may be out by this
/// many metres, and this share of the volume's diameter.
const TOLERANCE_METRES: f64 = 0.01;
const TOLERANCE_SHARE: f64 = 0.001;
/// Copies multiply vertices without bound, so measuring stops at this many for one content.
const MOST_VERTICES: usize = 1 << 27;

/// A volume as its source states it, and the furthest that a vertex has been outside it.
struct Fence {
    volume: Volume,
    tolerance: f64,
    overshoot: f64,
}

impl Fence {
    fn new(volume: Volume, margin: f64) -> Self {
        let tolerance = (TOLERANCE_METRES + TOLERANCE_SHARE * 2.0 * volume.radius()).max(margin);
        Self { volume, tolerance, overshoot: 0.0 }
    }

    /// A reader adds a margin where sound data is known to stick out that far. A volume that it
    /// made up is no fault of the source, and tolerates anything.
    fn of(tile: &Tile) -> Self {
        let Some(margin) = tile.margin.map(f64::from) else {
            return Self::new(tile.volume.clone(), f64::INFINITY);
        };
        let stated = match tile.volume.clone() {
            Volume::Sphere(it) => Volume::Sphere(Sphere { radius: it.radius - margin, ..it }),
            Volume::Box(it) => Volume::Box(Obb { half_size: it.half_size - margin, ..it }),
            region => region,
        };
        Self::new(stated, margin)
    }

    /// `place` keeps the point's geodetic form, which is slow to find, for the next region.
    fn distance(&self, point: DVec3, place: &mut Option<Geodetic>) -> f64 {
        match &self.volume {
            Volume::Region(region) => {
                region.distance_to_place(*place.get_or_insert_with(|| Geodetic::from_ecef(point)))
            }
            other => other.distance(point),
        }
    }

    /// Whether anything in the box with these corners could be further out than is known.
    fn is_threatened_by(&self, corners: &[DVec3; 8]) -> bool {
        let distances = corners.iter().map(|&corner| self.distance(corner, &mut None));
        // A region is not convex: its floor and one of its parallels curve into it.
        let bulge = match self.volume {
            Volume::Region(_) => {
                let across = corners.iter().map(|it| it.distance_squared(corners[0]));
                across.fold(0.0, f64::max) / corners[0].truncate().length().max(1.0)
            }
            _ => 0.0,
        };
        distances.fold(0.0, f64::max) + bulge > self.overshoot.max(self.tolerance)
    }

    fn finding(&self, code: Code, kind: &str, owner: &str) -> Finding {
        let shape = match self.volume {
            Volume::Sphere(_) => "sphere",
            Volume::Box(_) => "box",
            Volume::Region(_) => "region",
        };
        let message = format!(
            "the content reaches {} m outside the {kind} {shape} of {owner}, which is {} m across",
            rounded(self.overshoot),
            rounded(2.0 * self.volume.obb().half_size.max_element()),
        );
        Finding::warning(code, message, self.overshoot)
    }
}

/// At most one finding for the tile's own volumes, and one for those above it.
pub fn check(content: &Content, step: &Step) -> Vec<Finding> {
    if content.parts.is_empty() {
        return Vec::new();
    }
    let tile = &step.tile;
    let tighter = tile.content_volume.as_deref().map(|it| Fence::new(it.clone(), 0.0));
    let mut fences: Vec<_> = tighter.into_iter().chain([Fence::of(tile)]).collect();
    let own_count = fences.len();
    fences.extend(step.ancestors().map(|above| Fence::of(&above.tile)));
    let mut findings = Vec::new();
    if !measure(content, &mut fences) {
        let message = "some vertices have positions that are not finite".to_owned();
        findings.push(Finding::warning(Code::Malformed, message, 0.0));
    }
    let (own, above) = fences.split_at(own_count);
    let mut told = 0.0;
    if let Some((index, fence)) = worst(own, 0.0) {
        let kind = if index + 1 < own_count { "content" } else { "bounding" };
        findings.push(fence.finding(Code::OutsideVolume, kind, "its tile"));
        told = fence.overshoot;
    }
    // Content that has left its own tile leaves those above it too, which is no news.
    if let Some((index, fence)) = worst(above, told)
        && let Some(ancestor) = step.ancestors().nth(index)
    {
        findings.push(fence.finding(Code::OutsideAncestor, "bounding", &label(ancestor)));
    }
    findings
}

/// Of those that are overshot by more than `explained` metres. The first among equals.
fn worst(fences: &[Fence], explained: f64) -> Option<(usize, &Fence)> {
    let breached =
        fences.iter().enumerate().filter(|(_, it)| it.overshoot > explained + it.tolerance);
    breached.min_by(|(_, a), (_, b)| b.overshoot.total_cmp(&a.overshoot))
}

/// Tells whether every vertex is finite.
fn measure(content: &Content, fences: &mut [Fence]) -> bool {
    let (mut is_finite, mut budget) = (true, MOST_VERTICES);
    for part in &content.parts {
        let positions = drawn_positions(&part.mesh);
        is_finite &= positions.iter().all(|position| position.is_finite());
        budget = budget.saturating_sub(positions.len());
        let bounds = Aabb::of(positions.iter().map(|position| position.as_dvec3()));
        if bounds.is_empty() {
            continue;
        }
        let corners_in_mesh = bounds.to_obb().corners();
        for world_from_mesh in part.placements() {
            if budget == 0 {
                return is_finite;
            }
            if !world_from_mesh.is_finite() {
                is_finite = false;
                continue;
            }
            let corners = corners_in_mesh.map(|corner| world_from_mesh.transform_point3(corner));
            let mut threatened: Vec<_> =
                fences.iter_mut().filter(|fence| fence.is_threatened_by(&corners)).collect();
            if !threatened.is_empty() {
                measure_copy(&positions, world_from_mesh, &mut threatened);
                budget = budget.saturating_sub(positions.len());
            }
            budget = budget.saturating_sub(corners.len());
        }
    }
    is_finite
}

fn measure_copy(positions: &[Vec3], world_from_mesh: DMat4, fences: &mut [&mut Fence]) {
    for position in positions.iter().filter(|position| position.is_finite()) {
        let (point, mut place) = (world_from_mesh.transform_point3(position.as_dvec3()), None);
        for fence in &mut *fences {
            fence.overshoot = fence.overshoot.max(fence.distance(point, &mut place));
        }
    }
}

/// Meshes often share one array of vertices, and each uses a part of it.
fn drawn_positions(mesh: &Mesh) -> Cow<'_, [Vec3]> {
    let Some(indices) = &mesh.indices else { return Cow::Borrowed(&mesh.positions) };
    let mut is_taken = vec![false; mesh.positions.len()];
    let first_use = |&index: &u32| {
        let was_taken = std::mem::replace(is_taken.get_mut(index as usize)?, true);
        (!was_taken).then(|| mesh.positions[index as usize])
    };
    indices.iter().filter_map(first_use).collect()
}
