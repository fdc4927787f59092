//! Blends the translucent parts, furthest first.

use super::LIGHTING;
use crate::render::content::Roles;
use crate::render::frame::{DrawList, Frame, Recording, Work};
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
            for (index, call) in tile.calls.list.iter().enumerate() {
                let has_yielded =
                    call.roles.contains(Roles::YIELDS) && tile.has_yielded(index, layer);
                if tile.role_change(layer).apply(call.roles).contains(Roles::TRANSLUCENT)
                    && !has_yielded
                {
                    let center = tile.content.notes[index].center;
                    calls.push((center.distance_squared(view.camera.eye), (tile, index)));
                }
            }
        }
        calls.sort_by(|(a, _), (b, _)| b.total_cmp(a));
        let list =
            DrawList::listed(frame, view, &Vec::from_iter(calls.into_iter().map(|it| it.1)))?;
        Some(Box::new(move |recorder| recorder.draw(&list, &placement, &OUTPUT)))
    }

    fn output_for(&self, roles: Roles, _: &Look) -> Option<&Output> {
        roles.contains(Roles::TRANSLUCENT).then_some(&OUTPUT)
    }
}
