//! Runs a flight by the clock, until it ends or the user takes over.

use egui::{Event, Ui};

use crate::geo::Camera;
use crate::viewer::Viewer;
use crate::viewer::navigation::Flight;

#[derive(Default)]
pub enum Animation {
    #[default]
    Off,
    /// It starts with the next frame, so the input that asked for it does not stop it.
    Requested(Camera),
    Flying {
        flight: Box<Flight>,
        started: f64,
        left_at: Camera,
    },
}

impl Animation {
    pub fn steer(&mut self, ui: &Ui, viewer: &mut Viewer) {
        let (now, size) = (ui.input(|input| input.time), viewer.camera.size);
        match self {
            Self::Off => return,
            Self::Requested(to) => {
                let flight = Flight::new(viewer.camera, Camera { size, ..*to }, viewer.frame());
                *self =
                    Self::Flying { flight: flight.into(), started: now, left_at: viewer.camera };
            }
            Self::Flying { flight, started, left_at } => {
                let was_moved = viewer.camera != Camera { size, ..*left_at };
                if was_moved || ui.input(|input| input.raw.events.iter().any(takes_over)) {
                    return *self = Self::Off;
                }
                let time = (now - *started) / flight.seconds();
                viewer.camera = Camera { size, ..flight.at(time) };
                *left_at = viewer.camera;
                if time >= 1.0 {
                    *self = Self::Off;
                }
            }
        }
        ui.request_repaint();
    }
}

fn takes_over(event: &Event) -> bool {
    match event {
        Event::Key { pressed, .. } | Event::PointerButton { pressed, .. } => *pressed,
        Event::MouseWheel { .. } | Event::Zoom(_) | Event::Rotate(_) => true,
        _ => false,
    }
}
