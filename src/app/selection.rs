//! The feature that was clicked, and the panel of its attributes.

use egui::{Align, Align2, CollapsingHeader, Label, Layout, RichText, ScrollArea, Ui, vec2};
use glam::UVec2;
use serde_json::Value;

use super::opener::Pending;
use super::words;
use crate::scene::Field;
use crate::stream::Waker;
use crate::viewer::{Picked, Viewer};

const WIDTH: f32 = 310.0;
/// Of the window's height; the legends are below.
const MOST_SHARE: f32 = 0.42;
/// Of a row's width.
const NAME_SHARE: f32 = 0.36;
/// At one level. They are laid out every frame, and the copy has them all.
const MOST_ROWS: usize = 300;
const MOST_DEPTH: usize = 6;

#[derive(Default)]
pub struct Selection {
    picked: Option<Picked>,
    reading: Option<Pending<Picked>>,
}

impl Selection {
    /// Selects what is at a pixel, or nothing.
    pub fn pick(&mut self, viewer: &mut Viewer, pixel: UVec2, wake: &Waker) {
        match viewer.inquire(pixel) {
            Ok(Some(inquiry)) => self.reading = Some(Pending::start(wake, || inquiry.answer())),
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
        if let Some(picked) = Pending::finish(&mut self.reading) {
            self.picked = picked.properties.is_some().then_some(picked);
            viewer.highlight(self.picked.as_ref());
        }
    }

    pub fn show(&mut self, ui: &Ui, viewer: &mut Viewer) {
        let Some(picked) = &self.picked else { return };
        let (corner, height) = (ui.max_rect().right_top(), ui.max_rect().height() * MOST_SHARE);
        let mut is_open = true;
        egui::Window::new("Feature")
            .open(&mut is_open)
            .pivot(Align2::RIGHT_TOP)
            .default_pos(corner + vec2(-12.0, 12.0))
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
        Some(properties) => rows(ui, properties.iter(), &layer.description.fields, 0),
        None => drop(ui.weak("It has no attributes")),
    }
    if !picked.meta.is_empty() {
        ui.separator();
        let meta = picked.meta.iter().map(|(name, value)| (name, value));
        ui.push_id("meta", |ui| rows(ui, meta, &[], 0));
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
    for problem in picked.problems.iter().take(MOST_ROWS) {
        ui.colored_label(ui.visuals().warn_fg_color, words::line(&problem.to_string()));
    }
}

fn rows<'a>(
    ui: &mut Ui,
    members: impl ExactSizeIterator<Item = (impl AsRef<str>, &'a Value)>,
    fields: &[Field],
    depth: usize,
) {
    let left_out = members.len().saturating_sub(MOST_ROWS);
    for (name, value) in members.take(MOST_ROWS) {
        let (name, label) = (name.as_ref(), words::field(fields, name.as_ref()));
        if depth < MOST_DEPTH && is_tree(value) {
            tree(ui, CollapsingHeader::new(label).id_salt(name), value, depth + 1);
        } else {
            row(ui, &label, name, value);
        }
    }
    if left_out > 0 {
        ui.weak(format!("and {} more", words::count(left_out as u64)));
    }
}

/// A vector reads better on one line.
fn is_tree(value: &Value) -> bool {
    match value {
        Value::Object(members) => !members.is_empty(),
        Value::Array(items) => items.len() > 4 || !items.iter().all(Value::is_number),
        _ => false,
    }
}

fn tree(ui: &mut Ui, header: CollapsingHeader, value: &Value, depth: usize) {
    let shown = header.show(ui, |ui| match value {
        Value::Object(members) => rows(ui, members.iter(), &[], depth),
        Value::Array(items) => {
            rows(ui, items.iter().enumerate().map(|(at, it)| (at.to_string(), it)), &[], depth);
        }
        _ => {}
    });
    shown.header_response.context_menu(|ui| copy_button(ui, value));
}

fn row(ui: &mut Ui, label: &str, name: &str, value: &Value) {
    let name_width = ui.available_width() * NAME_SHARE;
    ui.horizontal_top(|ui| {
        ui.vertical(|ui| {
            ui.set_width(name_width);
            let shown = ui.add(Label::new(label).truncate());
            if label != name {
                shown.on_hover_text(words::line(name));
            }
        });
        ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
            copy_button(ui, value);
            let text = match value {
                Value::String(text) => RichText::new(words::line(text)).strong(),
                Value::Null => RichText::new("null").weak(),
                _ => RichText::new(words::line(&value.to_string())).strong(),
            };
            ui.vertical(|ui| ui.add(Label::new(text).wrap().selectable(true)));
        });
    });
}

/// Copies the whole of the value, however it is shown.
fn copy_button(ui: &mut Ui, value: &Value) {
    let button = egui::Button::new(RichText::new("Copy").weak()).small();
    if ui.add(button.frame_when_inactive(false)).clicked() {
        ui.copy_text(value.as_str().map_or_else(|| value.to_string(), str::to_owned));
    }
}
