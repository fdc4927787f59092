//! Blends the translucent parts, furthest first.

use super::LIGHTING;
use crate::render::content::Roles;
use crate::render::frame::{DrawListBuilder, Frame, Order, Recording, Work};
use crate::render::look::Look;
use crate::render::pipelines::Output;

static OUTPUT: Output = Output::blended(
    "translucent",
    &[LIGHTING, include_str!("../../../shaders/phases/translucent.wgsl")],
);

pub struct Sorted;

impl Work for Sorted {
    fn prepare<'a>(&'static self, frame: &mut Frame<'a>) -> Option<Recording<'a>> {
        let (view, placement) = (frame.view, frame.placement);
        let mut calls = Vec::new();
        for tile in view.tiles.iter().filter(|_| frame.roles.contains(Roles::TRANSLUCENT)) {
            let layer = &view.layers[tile.layer as usize];
            for (index, call) in tile.shown_calls(layer) {
                if tile.roles(call.roles, layer).contains(Roles::TRANSLUCENT) {
                    let center = tile.content.notes[index].center;
                    calls.push((center.distance_squared(view.camera.eye), tile, call));
                }
            }
        }
        calls.sort_by(|(a, ..), (b, ..)| b.total_cmp(a));
        let mut builder = DrawListBuilder::new(calls.len(), Order::Listed);
        calls.into_iter().for_each(|(_, tile, call)| builder.add(tile, call));
        let list = builder.finish(frame, view)?;
        Some(Box::new(move |recorder| recorder.draw(&list, &placement, &OUTPUT)))
    }

    fn output_for(&self, roles: Roles, _: &Look) -> Option<&Output> {
        roles.contains(Roles::TRANSLUCENT).then_some(&OUTPUT)
    }
}
