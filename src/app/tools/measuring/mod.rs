//! Measuring by clicks on the scene: the tools, and their section of the inspector.

mod measurement;
mod overlay;

use egui::{Align2, Button, CursorIcon, Grid, Id, Key, Label, Modifiers, Ui};
use glam::UVec2;

use self::measurement::{Measurement, Tool};
use super::controls::{self, Click, Controls};
use crate::app::widgets::metrics;
use crate::viewer::Viewer;

/// A double click within this many points of the last point adds no other.
const DOUBLE_CLICK_RADIUS: f64 = 8.0;

#[derive(Default)]
pub struct Measuring {
    /// `Some` while a measuring tool is active.
    measurement: Option<Measurement>,
    /// The next click starts a new measurement.
    is_finished: bool,
    /// The last click hit no data.
    has_missed: bool,
}

impl Measuring {
    pub fn is_active(&self) -> bool {
        self.measurement.is_some()
    }

    pub fn click(&mut self, viewer: &Viewer, click: Click) {
        match click {
            Click::Single(pixel) => self.add(viewer, pixel),
            Click::Double(pixel) => {
                let last = self.measurement.as_ref().and_then(|it| it.points.last());
                let seen = last.and_then(|&last| viewer.camera.project(last));
                let reach = DOUBLE_CLICK_RADIUS * f64::from(viewer.options.look.pixel_ratio);
                if seen.is_none_or(|seen| seen.distance(pixel.as_dvec2()) > reach) {
                    self.add(viewer, pixel);
                }
                self.finish();
            }
        }
    }

    fn add(&mut self, viewer: &Viewer, pixel: UVec2) {
        let point = controls::surface_at(viewer, pixel);
        self.has_missed = point.is_none();
        let (Some(measurement), Some(point)) = (&mut self.measurement, point) else { return };
        if self.is_finished {
            measurement.points.clear();
        }
        measurement.points.push(point);
        self.is_finished = measurement.tool == Tool::Height && measurement.has_enough_points();
    }

    /// Call this before the selection handles Escape, so that Escape clears the measurement first.
    pub fn take_keys(&mut self, ui: &Ui) {
        let Some(measurement) = &self.measurement else { return };
        let pressed = |modifiers, key| ui.input_mut(|input| input.consume_key(modifiers, key));
        if pressed(Modifiers::NONE, Key::Escape) {
            let kept = (!measurement.points.is_empty()).then(|| measurement.emptied());
            self.start(kept);
        } else if pressed(Modifiers::NONE, Key::Backspace) || pressed(Modifiers::COMMAND, Key::Z) {
            self.undo();
        } else if pressed(Modifiers::NONE, Key::Enter) {
            self.finish();
        }
    }

    fn start(&mut self, measurement: Option<Measurement>) {
        *self = Self { measurement, ..Self::default() };
    }

    fn finish(&mut self) {
        self.is_finished = self.measurement.as_ref().is_some_and(Measurement::has_enough_points);
    }

    fn undo(&mut self) {
        let mut measurement = self.measurement.take();
        measurement.as_mut().and_then(|measurement| measurement.points.pop());
        self.start(measurement);
    }

    /// Draws over the scene, and says what to do next.
    pub fn show_overlay(&mut self, ui: &Ui, viewer: &Viewer, controls: &Controls) {
        self.measurement.take_if(|it| it.frame != viewer.frame() || viewer.layers().is_empty());
        let Some(measurement) = &self.measurement else { return };
        if controls.is_over_scene() {
            ui.set_cursor_icon(CursorIcon::Crosshair);
        }
        let next = controls.under_cursor().filter(|_| !self.is_finished);
        overlay::draw(ui, &viewer.camera, measurement, next);
        let hint = match measurement.points.len() {
            _ if self.has_missed => "There is nothing there to measure. Click on the data.",
            _ if self.is_finished => "Click to measure again. Esc clears.",
            0 => "Click the first point. Esc stops measuring.",
            _ if measurement.has_enough_points() => {
                "Click the next point. Enter or a double-click finishes."
            }
            _ => "Click the next point. Backspace takes one back.",
        };
        let above_strip = [0.0, -metrics::STATUS_BAR_HEIGHT - 12.0];
        let area = egui::Area::new(Id::unique("measuring")).interactable(false);
        area.anchor(Align2::CENTER_BOTTOM, above_strip).show(ui, |ui| {
            egui::Frame::popup(ui.style()).show(ui, |ui| ui.add(Label::new(hint).extend()))
        });
    }

    pub fn show_section(&mut self, ui: &mut Ui, viewer: &Viewer) {
        ui.horizontal(|ui| {
            for (tool, name, purpose) in [
                (Tool::Distance, "Distance", "Along a line of any number of points"),
                (Tool::Height, "Height", "How much higher one point is than another"),
                (Tool::Area, "Area", "Inside an outline: ground, a roof or a wall"),
            ] {
                let is_chosen = self.measurement.as_ref().is_some_and(|it| it.tool == tool);
                if ui.add(Button::new(name).selected(is_chosen)).on_hover_text(purpose).clicked() {
                    let fresh = Measurement { tool, frame: viewer.frame(), points: Vec::new() };
                    self.start((!is_chosen).then_some(fresh));
                }
            }
        });
        let Some(measurement) = self.measurement.clone().filter(|it| !it.points.is_empty()) else {
            return;
        };
        let figures = measurement.figures();
        if !figures.is_empty() {
            Grid::new("measured").num_columns(2).show(ui, |ui| {
                for (name, value) in &figures {
                    ui.label(name);
                    ui.strong(value);
                    ui.end_row();
                }
            });
        }
        ui.horizontal(|ui| {
            if ui.button("Undo point").on_hover_text("Backspace").clicked() {
                self.undo();
            }
            if ui.button("Clear").on_hover_text("Esc").clicked() {
                self.start(Some(measurement.emptied()));
            }
            let copy = ui.add_enabled(!figures.is_empty(), Button::new("Copy"));
            if copy.on_hover_text("The figures and the points, for a spreadsheet").clicked() {
                ui.copy_text(measurement.table());
            }
        });
    }
}
