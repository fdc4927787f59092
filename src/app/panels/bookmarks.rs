//! The inspector's Bookmarks section.

use egui::{Align, Button, Layout, TextEdit, Ui};

use crate::app::widgets::format;
use crate::geo::Camera;
use crate::saved::{Bookmark, Viewpoint};
use crate::view_state;

#[derive(Default)]
pub struct Bookmarks {
    /// The one being renamed, and its name so far.
    renaming: Option<(usize, String)>,
}

impl Bookmarks {
    /// Gives the view to go to, if one was clicked.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        list: &mut Vec<Bookmark>,
        camera: &Camera,
    ) -> Option<Viewpoint> {
        let (mut chosen, mut removed) = (None, None);
        for (index, bookmark) in list.iter_mut().enumerate() {
            let row = |ui: &mut Ui| {
                if ui.small_button("Remove").clicked() {
                    removed = Some(index);
                }
                if ui.small_button("Rename").clicked() {
                    self.renaming = Some((index, bookmark.name.clone()));
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    if self.name(ui, index, bookmark) {
                        chosen = Some(bookmark.camera.clone());
                    }
                });
            };
            ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), row));
        }
        if let Some(index) = removed {
            list.remove(index);
            self.renaming = None;
        }
        if ui.button("Add this view").on_hover_text("Bookmarks are saved with the scene").clicked()
        {
            let mut names = (list.len() + 1..).map(|number| format!("View {number}"));
            let name = names.find(|name| list.iter().all(|other| other.name != *name));
            list.push(view_state::bookmark(name.unwrap_or_default(), camera));
        }
        chosen
    }

    /// Shows a bookmark's name, or the field to rename it. Returns whether the name was clicked.
    fn name(&mut self, ui: &mut Ui, index: usize, bookmark: &mut Bookmark) -> bool {
        let Some((_, name)) = self.renaming.as_mut().filter(|(renamed, _)| *renamed == index)
        else {
            let button = Button::new(format::one_line(&bookmark.name)).truncate();
            return ui.add(button).on_hover_text("Go to this view").clicked();
        };
        let mut edit = TextEdit::singleline(name).hint_text("Name").show(ui);
        if edit.response.lost_focus() {
            let is_abandoned = ui.input(|input| input.key_pressed(egui::Key::Escape));
            if !is_abandoned && !name.trim().is_empty() {
                name.trim().clone_into(&mut bookmark.name);
            }
            self.renaming = None;
        } else if !edit.response.has_focus() {
            edit.response.request_focus();
            edit.state
                .cursor
                .set_char_range(Some(egui::text::CCursorRange::select_all(&edit.galley)));
            edit.state.store(ui, edit.response.id);
        }
        false
    }
}
