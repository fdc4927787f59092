//! Sorts a shot's parts into passes.

use super::calls::{Calls, Manners, Runs};
use super::{Order, Shot};
use crate::scene::{Topology, prefetch};

/// Contents that take about as long to go through as one takes to come from memory.
const LOOK_AHEAD: usize = 6;
/// Up to this many calls take too little time to be worth reordering, or drawing indirectly.
pub const FEW_CALLS: usize = 256;

pub struct Passes<'a> {
    /// Opaque ones, which get eye-dome lighting.
    pub points: Runs<'a>,
    pub opaque: Runs<'a>,
    /// Furthest first.
    pub blended: Runs<'a>,
    /// Of see-through layers, by their opacity, greatest first: the faintest is likely the cover.
    pub faded: Vec<Runs<'a>>,
    pub wires: Runs<'a>,
}

impl<'a> Passes<'a> {
    pub fn of(shot: &'a Shot) -> Self {
        let count: usize = shot.drawn.iter().map(|drawn| drawn.parts.count()).sum();
        let may_reorder = shot.order == Order::Quickest && count > FEW_CALLS;
        let calls = || Calls::new(may_reorder);
        let (mut points, mut opaque, mut wires) = (calls(), calls(), calls());
        opaque.reserve(count);
        let (mut to_blend, mut faded) = (Vec::new(), Vec::new());
        let mut manners = Manners::default();
        for (place, drawn) in shot.drawn.iter().enumerate() {
            if let Some(later) = shot.drawn.get(place + LOOK_AHEAD) {
                later.parts.list.iter().take(8).for_each(prefetch);
                later.paint.into_iter().for_each(|paint| paint.prefetch());
            }
            let manner = manners.number_of(drawn);
            for (index, part) in drawn.parts() {
                let (batch, table) = (&*part.batch, drawn.table_for(&part.batch));
                let add_to = |calls: &mut Calls<'a>| calls.add(drawn, manner, index, part);
                if shot.look.wireframe && batch.topology == Topology::Triangles {
                    add_to(&mut wires);
                }
                if drawn.opacity < 1.0 {
                    add_to(faded_to(&mut faded, drawn.opacity, may_reorder));
                    continue;
                }
                if batch.blended || table.is_some_and(|table| table.has_translucent) {
                    let center = drawn.content.notes[index].center;
                    to_blend.push((center.distance_squared(shot.camera.eye), drawn, manner, index));
                }
                match batch.topology {
                    _ if batch.blended || table.is_some_and(|table| !table.has_opaque) => {}
                    Topology::Points => add_to(&mut points),
                    Topology::Lines | Topology::Triangles => add_to(&mut opaque),
                }
            }
        }
        to_blend.sort_by(|(a, ..), (b, ..)| b.total_cmp(a));
        let mut blended = Calls::new(false);
        for (_, drawn, manner, index) in to_blend {
            blended.add(drawn, manner, index, &drawn.parts.list[index]);
        }
        faded.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        let [points, opaque, blended, wires] =
            [points, opaque, blended, wires].map(Calls::into_runs);
        let faded = faded.into_iter().map(|(_, calls)| calls.into_runs()).collect();
        Self { points, opaque, blended, faded, wires }
    }

    /// How many calls will be recorded. See-through layers are drawn twice.
    pub fn call_count(&self) -> usize {
        let once = [&self.points, &self.opaque, &self.blended, &self.wires].into_iter();
        once.chain(&self.faded).chain(&self.faded).map(Runs::call_count).sum()
    }
}

fn faded_to<'a, 'b>(
    faded: &'a mut Vec<(f32, Calls<'b>)>,
    opacity: f32,
    may_reorder: bool,
) -> &'a mut Calls<'b> {
    let index = faded.iter().position(|(other, _)| *other == opacity).unwrap_or_else(|| {
        faded.push((opacity, Calls::new(may_reorder)));
        faded.len() - 1
    });
    &mut faded[index].1
}
