//! Sorts a shot's parts into passes.

use super::Shot;
use super::calls::{Call, Calls};
use crate::scene::{Topology, prefetch};

/// Contents that take about as long to go through as one takes to come from memory.
const LOOK_AHEAD: usize = 8;

#[derive(Default)]
pub struct Passes<'a> {
    /// Opaque ones, which get eye-dome lighting.
    pub points: Vec<Call<'a>>,
    pub opaque: Vec<Call<'a>>,
    /// Furthest first.
    pub blended: Vec<Call<'a>>,
    /// Of see-through layers, by their opacity, greatest first: the faintest is likely the cover.
    pub faded: Vec<(f32, Vec<Call<'a>>)>,
    pub wires: Vec<Call<'a>>,
}

impl<'a> Passes<'a> {
    pub fn of(shot: &'a Shot, calls: &mut Calls) -> Self {
        let eye = shot.camera.eye;
        let mut passes = Self { opaque: Vec::with_capacity(shot.drawn.len()), ..Self::default() };
        for (place, drawn) in shot.drawn.iter().enumerate() {
            if let Some(later) = shot.drawn.get(place + LOOK_AHEAD) {
                later.parts.0.iter().take(2).for_each(prefetch);
            }
            for (index, part) in drawn.parts() {
                let table = drawn.table_for(part);
                let mut call = || calls.add(drawn, index);
                if shot.look.wireframe && part.topology == Topology::Triangles {
                    passes.wires.push(call());
                }
                if drawn.opacity < 1.0 {
                    passes.faded_to(drawn.opacity).push(call());
                    continue;
                }
                if part.blended || table.is_some_and(|table| table.has_translucent) {
                    passes.blended.push(call());
                }
                match part.topology {
                    _ if part.blended || table.is_some_and(|table| !table.has_opaque) => {}
                    Topology::Points => passes.points.push(call()),
                    Topology::Lines | Topology::Triangles => passes.opaque.push(call()),
                }
            }
        }
        let distance = |call: &Call| call.part.center.distance_squared(eye);
        passes.blended.sort_by(|a, b| distance(b).total_cmp(&distance(a)));
        passes.faded.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        passes
    }

    /// How many calls will be recorded. See-through layers are drawn twice.
    pub fn call_count(&self) -> usize {
        let faded: usize = self.faded.iter().map(|(_, calls)| 2 * calls.len()).sum();
        self.points.len() + self.opaque.len() + self.blended.len() + faded + self.wires.len()
    }

    fn faded_to(&mut self, opacity: f32) -> &mut Vec<Call<'a>> {
        let index = self.faded.iter().position(|(other, _)| *other == opacity);
        let index = index.unwrap_or_else(|| {
            self.faded.push((opacity, Vec::new()));
            self.faded.len() - 1
        });
        &mut self.faded[index].1
    }
}
