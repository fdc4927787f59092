//! Turns the pointer into camera moves.

use egui::{PointerButton, Pos2, Sense};
use glam::{DVec2, DVec3, UVec2};

use crate::geo::Camera;
use crate::viewer::{Viewer, navigation};

/// Radians for each point that the pointer moves.
const ORBIT_SPEED: f64 = 0.006;
/// The logarithm of the zoom for each point scrolled.
const ZOOM_SPEED: f64 = 0.004;

#[derive(Default)]
pub struct Controls {
    /// The point that a drag started on, and where the pointer last was.
    held: Option<(DVec3, Pos2)>,
    /// Where the last zoom was aimed, the point there, and the camera that it left.
    zoomed: Option<(Pos2, DVec3, Camera)>,
}

impl Controls {
    /// Gives the pixel that was clicked, if one was.
    pub fn steer(&mut self, ui: &mut egui::Ui, viewer: &mut Viewer) -> Option<UVec2> {
        let response = ui.allocate_rect(ui.max_rect(), Sense::click_and_drag());
        let scale = f64::from(ui.pixels_per_point());
        let pixel = |position: Pos2| DVec2::new(position.x.into(), position.y.into()) * scale;
        let frame = viewer.frame();

        if response.drag_started() {
            let pressed_at = ui.input(|input| input.pointer.press_origin());
            self.held = pressed_at.map(|at| (point_under(viewer, pixel(at)), at));
        }
        if response.dragged()
            && let (Some((held, was_at)), Some(at)) =
                (&mut self.held, response.interact_pointer_pos())
            && *was_at != at
        {
            let moved = at - std::mem::replace(was_at, at);
            if response.dragged_by(PointerButton::Primary)
                && ui.input(|input| input.modifiers.is_none())
            {
                navigation::pan(&mut viewer.camera, frame, *held, pixel(at));
            } else {
                let (turn, tilt) =
                    (-f64::from(moved.x) * ORBIT_SPEED, f64::from(moved.y) * ORBIT_SPEED);
                navigation::orbit(&mut viewer.camera, frame, *held, turn, tilt);
            }
        }

        let (scrolled, pinched) =
            ui.input(|input| (input.smooth_scroll_delta.y, input.zoom_delta()));
        let factor = (-f64::from(scrolled) * ZOOM_SPEED).exp() / f64::from(pinched);
        if let Some(at) = response.hover_pos().filter(|_| factor != 1.0) {
            // Zooming keeps the point under the cursor, so one look serves the whole gesture.
            let pivot = match self.zoomed {
                Some((was_at, pivot, camera)) if (was_at, camera) == (at, viewer.camera) => pivot,
                _ => point_under(viewer, pixel(at)),
            };
            navigation::zoom(&mut viewer.camera, pivot, factor);
            self.zoomed = Some((at, pivot, viewer.camera));
        } else {
            self.zoomed = None;
        }
        let clicked_at = response.interact_pointer_pos().filter(|_| response.clicked());
        clicked_at.map(|at| pixel(at).as_uvec2())
    }
}

fn point_under(viewer: &Viewer, pixel: DVec2) -> DVec3 {
    match viewer.probe(pixel.as_uvec2()) {
        Ok(Some(hit)) => hit.position,
        // A failed device is reported by the next frame.
        Ok(None) | Err(_) => navigation::fallback_pivot(&viewer.camera, viewer.frame(), pixel),
    }
}
