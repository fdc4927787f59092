//! Tells a double click from two clicks. egui times them by frame, so the slow frame that a first
//! click can cause would turn a double click into two single ones.

use egui::{Pos2, Response, Ui};
use glam::UVec2;

use super::pixel;

const MAX_SECONDS: f64 = 0.35;
const MAX_POINTS: f32 = 6.0;

/// A click on the scene, with its pixel.
#[derive(Clone, Copy)]
pub enum Click {
    Single(UVec2),
    /// The second of two, or both if they came in one frame.
    Double(UVec2),
}

#[derive(Default)]
pub struct Clicks {
    /// Where the last single click was, and when the frame after it began.
    first: Option<(Pos2, Option<f64>)>,
}

impl Clicks {
    pub fn take(&mut self, ui: &Ui, scene: &Response) -> Option<Click> {
        let now = ui.input(|input| input.time);
        self.first.take_if(|(_, since)| now - *since.get_or_insert(now) > MAX_SECONDS);
        let at = scene.interact_pointer_pos().filter(|_| scene.clicked())?;
        let follows = self.first.take().is_some_and(|(first, _)| first.distance(at) < MAX_POINTS);
        if follows || scene.double_clicked() {
            return Some(Click::Double(pixel(ui, at).as_uvec2()));
        }
        self.first = Some((at, None));
        Some(Click::Single(pixel(ui, at).as_uvec2()))
    }
}
