//! The feature that was clicked, and the panel of its attributes.

use egui::{Align2, ScrollArea, Ui, vec2};
use glam::UVec2;
use serde_json::Value;

use crate::app::jobs::task::Task;
use crate::app::widgets::properties::{row, rows};
use crate::app::widgets::{format, metrics};
use crate::select::NodeId;
use crate::stream::Waker;
use crate::viewer::{Picked, Viewer};

const WIDTH: f32 = 310.0;
/// The share of the window's height that the panel may take, leaving room for the legends.
const MAX_SHARE: f32 = 0.42;
/// Limits the list, which is laid out every frame.
const MAX_PROBLEMS: usize = 100;

#[derive(Default)]
pub struct Selection {
    /// The tile that was clicked, whether or not it has features.
    pub tile: Option<NodeId>,
    picked: Option<Picked>,
    reading: Option<Task<Picked>>,
}

impl Selection {
    /// Selects what is at a pixel, or nothing.
    pub fn pick(&mut self, viewer: &mut Viewer, pixel: UVec2, wake: &Waker) {
        match viewer.inquire(pixel) {
            Ok(Some(inquiry)) => self.reading = Some(Task::start(wake, || inquiry.answer())),
            // A failed device is reported by the next frame.
            Ok(None) | Err(_) => self.clear(viewer),
        }
    }

    pub fn clear(&mut self, viewer: &mut Viewer) {
        *self = Self::default();
        viewer.highlight(None);
    }

    /// Takes in the attributes once they have been read.
    pub fn advance(&mut self, viewer: &mut Viewer) {
        if let Some(picked) = Task::take_result(&mut self.reading) {
            self.tile = Some(picked.tile);
            self.picked = picked.properties.is_some().then_some(picked);
            viewer.highlight(self.picked.as_ref());
        }
    }

    pub fn show(&mut self, ui: &Ui, viewer: &mut Viewer) {
        let Some(picked) = &self.picked else { return };
        let (corner, height) = (ui.max_rect().right_top(), ui.max_rect().height() * MAX_SHARE);
        let mut is_open = true;
        egui::Window::new("Feature")
            .open(&mut is_open)
            .pivot(Align2::RIGHT_TOP)
            .default_pos(corner + vec2(-metrics::COMPASS_CLEARANCE, 12.0))
            .auto_sized()
            .show(ui, |ui| {
                ui.set_width(WIDTH);
                let area = ScrollArea::vertical().max_height(height).min_scrolled_height(height);
                area.show(ui, |ui| describe(ui, picked, viewer));
                if ui.button("Copy all as JSON").clicked() {
                    ui.copy_text(format!("{:#}", Value::from(picked.properties.clone())));
                }
            });
        if !is_open {
            self.clear(viewer);
        }
    }
}

fn describe(ui: &mut Ui, picked: &Picked, viewer: &Viewer) {
    let Some(layer) = viewer.layers().get(picked.layer) else { return };
    match picked.properties.as_ref().filter(|properties| !properties.is_empty()) {
        Some(properties) => rows(ui, properties.iter(), &layer.description.fields),
        None => drop(ui.weak("It has no attributes")),
    }
    if !picked.meta.is_empty() {
        ui.separator();
        let meta = picked.meta.iter().map(|(name, value)| (name, value));
        ui.push_id("meta", |ui| rows(ui, meta, &[]));
    }
    ui.separator();
    let origin = [
        (!picked.classes.is_empty()).then(|| ("Classes", picked.classes.join(", "))),
        (viewer.layers().len() > 1).then(|| ("Layer", layer.description.name.clone())),
        Some(("Tile", picked.resource.clone())),
    ];
    for (name, text) in origin.into_iter().flatten() {
        row(ui, name, name, &text.into());
    }
    for problem in picked.problems.iter().take(MAX_PROBLEMS) {
        ui.colored_label(ui.visuals().warn_fg_color, format::one_line(&problem.to_string()));
    }
}
