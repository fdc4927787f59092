//! A modal form with an accept and a Cancel button.

use egui::{Align, Id, Layout, Ui};

const WIDTH: f32 = 400.0;

/// Returns `None` while the form stays open, and then whether it was accepted. `verb` labels the
/// accept button. `fields` lays out the body, and returns true to accept, as on Enter.
pub fn show(
    ui: &Ui,
    title: &str,
    verb: &str,
    fields: impl FnOnce(&mut Ui) -> bool,
) -> Option<bool> {
    let frame = egui::Frame::window(ui.style()).inner_margin(20).corner_radius(10);
    let shown = egui::Modal::new(Id::unique(("form", title))).frame(frame).show(ui, |ui| {
        ui.set_width(WIDTH);
        ui.spacing_mut().item_spacing.y = 8.0;
        ui.heading(title);
        let mut answer = fields(ui).then_some(true);
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                for (label, accepts) in [(verb, true), ("Cancel", false)] {
                    if ui.add_sized([76.0, 24.0], egui::Button::new(label)).clicked() {
                        answer = Some(accepts);
                    }
                }
            })
        });
        answer
    });
    shown.inner.or_else(|| shown.should_close().then_some(false))
}
