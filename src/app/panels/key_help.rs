//! The list of keys and gestures that `?` shows.

use egui::{Align2, Event, Grid, Key, Modifiers, RichText, ScrollArea, Ui};

const WIDTH: f32 = 420.0;

/// Headings, each over its inputs and what they do. "Cmd" stands for Ctrl, or Command on a Mac.
const TABLE: &[(&str, &[(&str, &str)])] = &[
    (
        "Pointer",
        &[
            ("Drag", "Pan"),
            ("Right-drag, Shift+drag", "Orbit the point under the cursor"),
            ("Alt+drag", "Look around on the spot"),
            ("Scroll, pinch", "Zoom towards the cursor"),
            ("Shift+scroll, Alt+scroll", "Turn, tilt"),
            ("Two fingers", "Pan, pinch, twist (Mac, touch screen)"),
            ("Three fingers", "Orbit (touch screen)"),
            ("Click", "Show a feature's attributes"),
            ("Double-click", "Fly there"),
        ],
    ),
    (
        "Camera",
        &[
            ("W A S D, arrows", "Fly; drag meanwhile to steer"),
            ("Q, E", "Go down, up"),
            ("Shift", "Fly faster"),
            ("Alt+arrows", "Look around on the spot"),
            ("F", "Frame all"),
            ("T", "Top view"),
            ("1, 2, 3, 4", "Front, right, back and left views"),
            ("O", "Orthographic or perspective"),
            ("N", "North up"),
        ],
    ),
    (
        "Measuring",
        &[
            ("Enter, double-click", "Finish"),
            ("Backspace", "Take back the last point"),
            ("Esc", "Clear, then stop measuring"),
        ],
    ),
    (
        "General",
        &[
            ("Cmd+O, Cmd+L", "Open a file; a path or URL"),
            ("Cmd+Shift+O", "Add a layer"),
            ("Cmd+S, Cmd+P", "Save the scene; a screenshot"),
            ("Cmd+Q", "Quit"),
            ("Esc", "Clear the selection"),
            ("?, F1", "Show or hide this list"),
        ],
    ),
];

#[derive(Default)]
pub struct KeyHelp {
    is_open: bool,
}

impl KeyHelp {
    pub fn toggle(&mut self) {
        self.is_open = !self.is_open;
    }

    /// Call this before anything else that handles Escape, so that Escape closes the list first.
    pub fn show(&mut self, ui: &Ui, has_keys: bool) {
        // By the character, since layouts differ in the keys that give it.
        let is_question_mark = |event: &Event| matches!(event, Event::Text(text) if text == "?");
        if ui.input(|it| {
            it.key_pressed(Key::F1) || has_keys && it.events.iter().any(is_question_mark)
        }) {
            self.toggle();
        }
        if self.is_open && ui.input_mut(|it| it.consume_key(Modifiers::NONE, Key::Escape)) {
            self.is_open = false;
        }
        let height = ui.max_rect().height() - 100.0;
        egui::Window::new("Keys and gestures")
            .open(&mut self.is_open)
            .order(egui::Order::Foreground)
            .collapsible(false)
            .anchor(Align2::CENTER_CENTER, [0.0, 0.0])
            .auto_sized()
            .show(ui, |ui| {
                ui.set_width(WIDTH);
                ScrollArea::vertical()
                    .max_height(height)
                    .min_scrolled_height(height)
                    .show(ui, table)
            });
    }
}

fn table(ui: &mut Ui) {
    let command = if ui.os().is_mac() { "Cmd" } else { "Ctrl" };
    Grid::new("keys").spacing([24.0, 2.0]).min_row_height(16.0).show(ui, |ui| {
        for (index, (heading, rows)) in TABLE.iter().enumerate() {
            if index > 0 {
                ui.end_row();
            }
            ui.label(RichText::new(*heading).weak());
            ui.end_row();
            for (input, effect) in *rows {
                ui.strong(input.replace("Cmd", command));
                ui.label(*effect);
                ui.end_row();
            }
        }
    });
}
