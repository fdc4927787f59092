//! Names and values, nested and copyable.

use egui::{Align, CollapsingHeader, Label, Layout, RichText, Ui};
use serde_json::Value;

use super::format;
use crate::scene::Field;

/// The share of a row's width that the name takes.
const NAME_SHARE: f32 = 0.36;
/// Limits the rows at one level, which are laid out every frame. Copying still gives them all.
const MAX_ROWS: usize = 300;
const MAX_DEPTH: usize = 6;

/// A name that is among `fields` goes by its alias.
pub fn rows<'a>(
    ui: &mut Ui,
    members: impl ExactSizeIterator<Item = (impl AsRef<str>, &'a Value)>,
    fields: &[Field],
) {
    level(ui, members, fields, 0);
}

fn level<'a>(
    ui: &mut Ui,
    members: impl ExactSizeIterator<Item = (impl AsRef<str>, &'a Value)>,
    fields: &[Field],
    depth: usize,
) {
    let left_out = members.len().saturating_sub(MAX_ROWS);
    for (name, value) in members.take(MAX_ROWS) {
        let (name, label) = (name.as_ref(), format::field(fields, name.as_ref()));
        if depth < MAX_DEPTH && is_tree(value) {
            tree(ui, CollapsingHeader::new(label).id_salt(name), value, depth + 1);
        } else {
            row(ui, &label, name, value);
        }
    }
    if left_out > 0 {
        ui.weak(format!("and {} more", format::count(left_out as u64)));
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
        Value::Object(members) => level(ui, members.iter(), &[], depth),
        Value::Array(items) => {
            level(ui, items.iter().enumerate().map(|(at, it)| (at.to_string(), it)), &[], depth);
        }
        _ => {}
    });
    shown.header_response.context_menu(|ui| copy_button(ui, value));
}

pub fn row(ui: &mut Ui, label: &str, name: &str, value: &Value) {
    let name_width = ui.available_width() * NAME_SHARE;
    ui.horizontal_top(|ui| {
        ui.vertical(|ui| {
            ui.set_width(name_width);
            let shown = ui.add(Label::new(label).truncate());
            if label != name {
                shown.on_hover_text(format::one_line(name));
            }
        });
        ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
            copy_button(ui, value);
            let text = match value {
                Value::String(text) => RichText::new(format::one_line(text)).strong(),
                Value::Null => RichText::new("null").weak(),
                _ => RichText::new(format::one_line(&value.to_string())).strong(),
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
