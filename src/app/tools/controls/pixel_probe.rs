//! Keeps track of what is at a pixel, without waiting for the GPU.

use egui::Ui;
use glam::{DVec3, UVec2};

use crate::geo::Camera;
use crate::render::Probe;
use crate::viewer::Viewer;

/// How often to check whether the GPU has answered.
const POLL_SECONDS: f32 = 0.03;

#[derive(Default)]
pub struct PixelProbe {
    /// What the last probe was for: the pixel, the camera, and whether loading had ended.
    last_query: Option<(UVec2, Camera, bool)>,
    not_before: f64,
    running: Option<Probe>,
    point: Option<DVec3>,
}

impl PixelProbe {
    pub fn point(&self) -> Option<DVec3> {
        self.point
    }

    /// Probes again if anything has changed, at most once in `interval` seconds. Asks for frames
    /// only until it is up to date.
    pub fn update(&mut self, ui: &Ui, viewer: &Viewer, pixel: UVec2, interval: f64) {
        if let Some(probe) = self.running.take_if(|probe| probe.is_done()) {
            // A failed device is reported by the next frame.
            self.point = probe.wait().unwrap_or_default().pop().map(|hit| hit.position);
        }
        let (now, was_clicked) = ui.input(|input| (input.time, input.pointer.any_released()));
        let query = Some((pixel, viewer.camera, viewer.is_settled()));
        if was_clicked {
            // The click may hide or move a layer.
            self.last_query = None;
        } else if self.running.is_none() && self.last_query != query && now >= self.not_before {
            (self.last_query, self.not_before) = (query, now + interval);
            self.running = viewer.start_probe(pixel).ok().flatten();
        }
        if self.running.is_some() {
            ui.request_repaint_after_secs(POLL_SECONDS);
        } else if self.last_query != query {
            ui.request_repaint_after_secs(POLL_SECONDS.max((self.not_before - now) as f32));
        }
    }
}
