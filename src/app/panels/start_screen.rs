//! The start screen.

use egui::{Align, Button, Label, Layout, RichText, TextEdit, TextureHandle, Ui, vec2};

use crate::app::actions::{self, Action};
use crate::app::jobs::file_chooser::{self, Purpose};
use crate::app::widgets::format;
use crate::source::Source;

const ICON_SIDE: f32 = 64.0;
const BUTTON_HEIGHT: f32 = 34.0;
const MAX_RECENT: usize = 6;

#[derive(Default)]
pub struct StartScreen {
    typed: String,
    icon: Option<TextureHandle>,
}

impl StartScreen {
    pub fn heading(&mut self, ui: &mut Ui) {
        let icon =
            self.icon.get_or_insert_with(|| ui.load_texture("icon", icon(), Default::default()));
        ui.horizontal(|ui| {
            ui.image((icon.id(), vec2(ICON_SIDE, ICON_SIDE)));
            ui.add_space(8.0);
            ui.vertical(|ui| {
                ui.add_space(4.0);
                ui.label(RichText::new("Tilescope").size(28.0).strong());
                ui.label("A viewer for 3D Tiles, I3S and S3M");
            });
        });
        ui.add_space(16.0);
    }

    pub fn choices(&mut self, ui: &mut Ui, recent: &[Source], has_keys: bool) -> Option<Action> {
        let mut chosen = None;
        let buttons = [
            (
                "Open file…",
                Action::ChoosePath(Purpose::Open),
                "A package, a tileset, a layer or a scene",
            ),
            (
                "Open folder…",
                Action::ChoosePath(Purpose::OpenFolder),
                "A folder that holds a tileset or a layer",
            ),
            ("Sample city", Action::Open(Source::Demo), "A made-up city to try things on"),
        ];
        let width = (ui.available_width() - 2.0 * ui.spacing().item_spacing.x) / 3.0;
        ui.horizontal(|ui| {
            for (label, action, about) in buttons {
                let mut button = Button::new(RichText::new(label).size(14.0)).corner_radius(5);
                if action == Action::ChoosePath(Purpose::Open) {
                    let text =
                        RichText::new(label).size(14.0).color(ui.visuals().strong_text_color());
                    button =
                        Button::new(text).corner_radius(5).fill(ui.visuals().selection.bg_fill);
                }
                let hint = format!("{about}\n{}", actions::shortcut_text(ui, &action));
                if ui
                    .add_sized([width, BUTTON_HEIGHT], button)
                    .on_hover_text(hint.trim_end())
                    .clicked()
                {
                    chosen = Some(action);
                }
            }
        });
        ui.add_space(12.0);
        let label = ui.label("Path or URL").id;
        let field =
            TextEdit::singleline(&mut self.typed).hint_text("Type or paste, then press Enter");
        if file_chooser::path_field(ui, field, label, has_keys) {
            chosen = file_chooser::typed_path(&self.typed).map(Source::Path).map(Action::Open);
        }
        if !recent.is_empty() {
            ui.add_space(12.0);
            ui.label("Recent");
        }
        for source in recent.iter().take(MAX_RECENT) {
            let (name, place) = format::name_and_place(source);
            ui.horizontal(|ui| {
                let name = RichText::new(name).color(ui.visuals().hyperlink_color);
                let button = ui.add(Button::new(name).frame_when_inactive(false).truncate());
                if button.clicked() {
                    chosen = Some(Action::Open(source.clone()));
                }
                ui.add(Label::new(RichText::new(place).weak()).truncate());
            });
        }
        ui.add_space(12.0);
        ui.separator();
        ui.horizontal(|ui| {
            ui.weak("Or drop files on this window");
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if ui.add(Button::new("Settings…").frame_when_inactive(false)).clicked() {
                    chosen = Some(Action::Settings);
                }
            });
        });
        chosen
    }

    /// Empties the field once its source is open, since a URL may hold a token.
    pub fn clear(&mut self) {
        self.typed.clear();
    }
}

fn icon() -> egui::ColorImage {
    let whole =
        image::load_from_memory(include_bytes!("../../../assets/icon.png")).unwrap_or_default();
    // The interface's textures have no mip levels.
    let side = 2 * ICON_SIDE as u32;
    let small = image::imageops::thumbnail(&whole.into_rgba8(), side, side);
    egui::ColorImage::from_rgba_unmultiplied([side as usize; 2], &small)
}
