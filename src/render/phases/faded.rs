//! Draws faded layers. Each is drawn twice, for its depth and then its colour, so that only its
//! nearest surface shows, like a veil over the other layers.

use crate::render::content::Roles;
use crate::render::frame::{DrawList, FrameBuilder, Recording, Work};
use crate::render::pipelines::Output;

const SHADER: &[&str] = &[include_str!("../../../shaders/phases/faded.wgsl")];
static DEPTH: Output =
    Output { writes_color: false, ..Output::opaque("faded depth", SHADER).lit() };
static COLOR: Output = Output::blended("faded colour", SHADER).lit();

pub struct Layers;

impl Work for Layers {
    fn prepare<'a>(&'static self, frame: &mut FrameBuilder<'a>) -> Option<Recording<'a>> {
        let (view, placement) = (frame.view, frame.placement);
        // The faintest comes last, since it is likely the one that covers the others.
        let mut opacities =
            Vec::from_iter(view.layers.iter().map(|it| it.opacity).filter(|it| *it < 1.0));
        opacities.sort_by(|a, b| b.total_cmp(a));
        opacities.dedup();
        let lists = opacities.into_iter().filter_map(|opacity| {
            DrawList::of(frame, view, (Roles::FADED, Roles::empty()), |it| it.opacity == opacity)
        });
        let lists = Some(Vec::from_iter(lists)).filter(|lists| !lists.is_empty())?;
        Some(Box::new(move |recorder| {
            for list in &lists {
                recorder.draw(list, &placement, &DEPTH);
                recorder.draw(list, &placement, &COLOR);
            }
        }))
    }
}
