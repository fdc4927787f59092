//! Polygons: from rings to triangles and outlines.

use std::ops::Range;

use earcut::Earcut;
use glam::DVec3;
use serde_json::Value;

use super::{list, whole};
use crate::scene::{Problem, Result, limits};

/// The kind of segment along which a polygon was divided among nodes.
const CUT: usize = 2;

/// Indices into the polygon's points.
#[derive(Default)]
pub struct Tessellation {
    pub triangles: Vec<u32>,
    pub outline: Vec<u32>,
}

struct Ring {
    points: Range<usize>,
    /// The points at which a cut edge starts.
    cuts: Vec<Range<usize>>,
}

/// `points` are in metres. Without `rings` they make one ring.
pub fn tessellate(rings: &Value, points: &[DVec3]) -> Result<Tessellation> {
    let mut reader = RingReader { points, next: 0, used: 0, polygons: Vec::new() };
    for ring in list(rings) {
        reader.polygon(ring, 0)?;
    }
    if list(rings).is_empty() {
        reader.polygons.push(vec![Ring { points: 0..points.len(), cuts: Vec::new() }]);
    }
    let mut tessellation = Tessellation::default();
    for polygon in &reader.polygons {
        fill(polygon, points, &mut tessellation.triangles);
        polygon.iter().for_each(|ring| outline(ring, points, &mut tessellation.outline));
    }
    Ok(tessellation)
}

struct RingReader<'a> {
    points: &'a [DVec3],
    /// Where a ring starts that does not say.
    next: usize,
    used: usize,
    /// Each is an outer ring and then its holes.
    polygons: Vec<Vec<Ring>>,
}

impl RingReader<'_> {
    fn polygon(&mut self, outer: &Value, depth: usize) -> Result<()> {
        limits::check("levels of rings", depth, limits::NESTING)?;
        let mut rings = Vec::new();
        // The short form is the number of points in the outer ring and in each hole.
        for length in list(outer) {
            rings.push(self.take(self.next, whole(length).unwrap_or(0))?);
        }
        if outer.is_object() {
            rings.push(self.ring(outer)?);
        }
        for hole in list(&outer["inner"]) {
            rings.push(self.ring(hole)?);
            for island in list(&hole["inner"]) {
                self.polygon(island, depth + 1)?;
            }
        }
        self.polygons.push(rings);
        Ok(())
    }

    fn ring(&mut self, descriptor: &Value) -> Result<Ring> {
        let start = whole(&descriptor["start"]).unwrap_or(self.next);
        let (mut end, mut cuts) = (start, Vec::new());
        for [kind, length] in list(&descriptor["segments"]).as_chunks().0 {
            let from = end;
            end = end.saturating_add(whole(length).unwrap_or(0));
            if whole(kind) == Some(CUT) {
                cuts.push(from..end);
            }
        }
        Ok(Ring { cuts, ..self.take(start, end - start)? })
    }

    fn take(&mut self, start: usize, length: usize) -> Result<Ring> {
        let (end, count) = (start.saturating_add(length), self.points.len());
        self.used = self.used.saturating_add(length);
        // Neighbouring rings may share points, but not over and over.
        if end > count || self.used > 4 * count {
            let message = format!("the rings of a polygon need more than its {count} positions");
            return Err(Problem::malformed(message));
        }
        let closing = self.points.get(end).filter(|_| length > 0);
        self.next = end + usize::from(closing.is_some() && closing == self.points.get(start));
        Ok(Ring { points: start..end, cuts: Vec::new() })
    }
}

fn fill(polygon: &[Ring], points: &[DVec3], triangles: &mut Vec<u32>) {
    let Some(outer) = polygon.first().map(|ring| &points[ring.points.clone()]) else { return };
    let Some(&origin) = outer.first() else { return };
    let area: DVec3 = outer.array_windows().map(|&[a, b]| (a - origin).cross(b - origin)).sum();
    let Some(normal) = area.try_normalize() else { return };
    let (across, along) = normal.any_orthonormal_pair();
    let (mut members, mut holes) = (Vec::new(), Vec::new());
    for ring in polygon.iter().filter(|ring| ring.points.len() >= 3) {
        if !members.is_empty() {
            holes.push(members.len() as u32);
        }
        members.extend(ring.points.clone());
    }
    let flat = members.iter().map(|&at| points[at] - origin);
    let mut corners: Vec<u32> = Vec::new();
    Earcut::new().earcut(flat.map(|it| [it.dot(across), it.dot(along)]), &holes, &mut corners);
    for triangle in corners.as_chunks::<3>().0 {
        let [a, b, c] = triangle.map(|corner| members[corner as usize]);
        let faces_front = (points[b] - points[a]).cross(points[c] - points[a]).dot(normal) >= 0.0;
        triangles.extend((if faces_front { [a, b, c] } else { [a, c, b] }).map(|at| at as u32));
    }
}

fn outline(ring: &Ring, points: &[DVec3], lines: &mut Vec<u32>) {
    let mut cuts = ring.cuts.iter().peekable();
    for from in ring.points.clone() {
        while cuts.next_if(|cut| cut.end <= from).is_some() {}
        let is_cut = cuts.peek().is_some_and(|cut| cut.contains(&from));
        let to = if from + 1 == ring.points.end { ring.points.start } else { from + 1 };
        if !is_cut && points[from] != points[to] {
            lines.extend([from as u32, to as u32]);
        }
    }
}
