//! The Settings form.

use egui::{DragValue, Grid, Ui};

use crate::app::jobs::storage::Storage;
use crate::app::widgets::form;
use crate::saved::{MAX_ERROR, Settings, Theme};
use crate::view_state;

/// The values in the form.
#[derive(Clone, Copy, PartialEq)]
pub struct SettingsForm {
    pub theme: Theme,
    pub max_error: f64,
    pub memory_mib: u32,
}

impl SettingsForm {
    pub fn of(settings: &Settings) -> Self {
        let options = view_state::default_options(settings);
        let memory_mib = (options.memory >> 20) as u32;
        Self { theme: settings.theme, max_error: options.max_error, memory_mib }
    }

    /// Returns `None` while the form stays open, and then whether it was accepted.
    pub fn show(&mut self, ui: &Ui) -> Option<bool> {
        form::show(ui, "Settings", "Apply", |ui| {
            Grid::new("settings").num_columns(2).spacing([16.0, 8.0]).show(ui, |ui| {
                ui.label("Theme");
                ui.horizontal(|ui| themes(ui, &mut self.theme));
                ui.end_row();
                let label = ui.label("Usual detail").id;
                let detail = DragValue::new(&mut self.max_error).range(MAX_ERROR).speed(0.1);
                ui.add(detail.suffix(" px")).labelled_by(label).on_hover_text(
                    "The error to allow on screen, unless a scene states its own. Fewer pixels mean finer tiles.",
                );
                ui.end_row();
                let label = ui.label("Memory limit").id;
                let memory = DragValue::new(&mut self.memory_mib).range(1..=1 << 20).speed(16);
                ui.add(memory.suffix(" MiB"))
                    .labelled_by(label)
                    .on_hover_text("The most that loaded tiles may take on the graphics card");
                ui.end_row();
            });
            false
        })
    }

    /// Stores only what differs, so that another window's changes stand.
    pub fn store(self, storage: &mut Storage) {
        let was = Self::of(&storage.settings);
        storage.change_settings(move |settings| {
            if self.theme != was.theme {
                settings.theme = self.theme;
            }
            if self.max_error != was.max_error {
                settings.max_error = Some(self.max_error);
            }
            if self.memory_mib != was.memory_mib {
                settings.memory_mib = Some(self.memory_mib);
            }
        });
    }
}

pub fn themes(ui: &mut Ui, chosen: &mut Theme) {
    for (theme, name) in [(Theme::System, "System"), (Theme::Light, "Light"), (Theme::Dark, "Dark")]
    {
        ui.radio_value(chosen, theme, name);
    }
}
