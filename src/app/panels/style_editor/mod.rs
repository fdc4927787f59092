//! The inspector's Style section.

mod color_by;
mod draft;
mod load;

use std::path::PathBuf;

use egui::{ComboBox, Label, ScrollArea, TextEdit, Ui};

use self::color_by::ColorBy;
use self::draft::Draft;
use crate::app::jobs::file_chooser::Purpose;
use crate::app::jobs::task::Task;
use crate::app::widgets::format;
use crate::stream::Waker;
use crate::viewer::Viewer;

const EDITOR_HEIGHT: f32 = 190.0;

/// One editor for each of the viewer's layers, of which the chosen one is shown.
#[derive(Default)]
pub struct StyleEditor {
    editors: Vec<LayerEditor>,
    chosen: usize,
}

struct LayerEditor {
    draft: Draft,
    color_by: ColorBy,
    loading: Option<Task<Result<String, String>>>,
    /// Why the last load or colouring failed, until the next change.
    failure: Option<String>,
}

impl StyleEditor {
    /// For a layer that was just added to the viewer, with the style that it was given, if any.
    pub fn add(&mut self, viewer: &mut Viewer, style: Option<String>) {
        let layer = self.editors.len();
        self.editors.push(LayerEditor::new(match style {
            Some(text) => Draft::from_text(layer, text),
            None => Draft::of_source(viewer, layer),
        }));
    }

    pub fn remove(&mut self, layer: usize) {
        self.editors.retain(|editor| editor.draft.layer != layer);
        (0..).zip(&mut self.editors).for_each(|(layer, editor)| editor.draft.layer = layer);
        self.chosen = self.chosen.saturating_sub(usize::from(self.chosen >= layer));
    }

    /// The last good text of each layer's style, unless that is its source's own.
    pub fn saved_text(&self) -> impl Iterator<Item = Option<&str>> {
        self.editors.iter().map(|editor| editor.draft.saved_text.as_deref())
    }

    /// What is in the editor.
    pub fn text(&self) -> &str {
        self.editors.get(self.chosen).map_or("{}", |editor| editor.draft.source())
    }

    pub fn load(&mut self, path: PathBuf, wake: &Waker) {
        if let Some(editor) = self.editors.get_mut(self.chosen) {
            editor.loading = Some(load::start(path, wake));
        }
    }

    /// Takes in what other threads have finished.
    pub fn advance(&mut self, viewer: &mut Viewer) {
        self.editors.iter_mut().for_each(|editor| editor.advance(viewer));
    }

    /// Returns what to ask a path for, if Load or Save was clicked.
    pub fn show(&mut self, ui: &mut Ui, viewer: &mut Viewer, wake: &Waker) -> Option<Purpose> {
        if self.editors.len() > 1 {
            let name = |index: usize| format::one_line(&viewer.layers()[index].description.name);
            ComboBox::from_label("Layer").truncate().width(240.0).show_index(
                ui,
                &mut self.chosen,
                self.editors.len(),
                name,
            );
        }
        let editor = self.editors.get_mut(self.chosen)?;
        ui.push_id(self.chosen, |ui| editor.show(ui, viewer, wake)).inner
    }
}

impl LayerEditor {
    fn new(draft: Draft) -> Self {
        Self { draft, color_by: ColorBy::default(), loading: None, failure: None }
    }

    fn advance(&mut self, viewer: &mut Viewer) {
        if let Some(coloring) = self.color_by.finish() {
            let colored = coloring.and_then(|coloring| self.draft.color(viewer, coloring));
            self.failure = colored.err();
            if self.failure.is_some() {
                self.color_by.forget();
            }
        }
        match Task::take_result(&mut self.loading) {
            Some(Ok(text)) => {
                self.draft.text = text;
                self.take_edit(viewer);
            }
            Some(Err(why)) => self.failure = Some(why),
            None => {}
        }
    }

    fn take_edit(&mut self, viewer: &mut Viewer) {
        self.draft.apply_text(viewer);
        self.color_by.forget();
        self.failure = None;
    }

    fn show(&mut self, ui: &mut Ui, viewer: &mut Viewer, wake: &Waker) -> Option<Purpose> {
        // These rewrite the text, which would lose an unfinished edit.
        ui.add_enabled_ui(self.draft.mistake.is_none(), |ui| {
            ui.horizontal(|ui| self.color_by.show(ui, viewer, self.draft.layer, wake));
            ui.horizontal(|ui| self.filter(ui, viewer));
        });
        self.editor(ui, viewer);
        let wanted = ui.horizontal(|ui| self.buttons(ui, viewer)).inner;
        self.messages(ui, viewer);
        wanted
    }

    fn filter(&mut self, ui: &mut Ui, viewer: &mut Viewer) {
        let label = caption(ui, "Filter");
        let field = TextEdit::singleline(&mut self.draft.filter).hint_text("${height} > 20");
        let field = field.font(egui::TextStyle::Monospace).desired_width(f32::INFINITY);
        if ui.add(field).labelled_by(label).changed() {
            self.draft.apply_filter(viewer);
            self.failure = None;
        }
    }

    fn editor(&mut self, ui: &mut Ui, viewer: &mut Viewer) {
        let label = ui.weak("Style document").id;
        // Lines are not wrapped, so that they are the lines that a mistake counts.
        let mut unwrapped = |ui: &Ui, text: &dyn egui::TextBuffer, _: f32| {
            let font = egui::TextStyle::Monospace.resolve(ui.style());
            let color = ui.visuals().widgets.inactive.text_color();
            ui.painter().layout_no_wrap(text.as_str().to_owned(), font, color)
        };
        let editor = TextEdit::multiline(&mut self.draft.text)
            .code_editor()
            .hint_text("{\"color\": \"color('orange')\"}")
            .desired_rows(6)
            .desired_width(ui.available_width())
            .layouter(&mut unwrapped);
        let area = ScrollArea::both().max_height(EDITOR_HEIGHT).min_scrolled_height(EDITOR_HEIGHT);
        if area.show(ui, |ui| ui.add(editor)).inner.labelled_by(label).changed() {
            self.take_edit(viewer);
        }
    }

    fn buttons(&mut self, ui: &mut Ui, viewer: &mut Viewer) -> Option<Purpose> {
        let load = ui.button("Load…").clicked().then_some(Purpose::LoadStyle);
        let save = ui.button("Save…").clicked().then_some(Purpose::SaveStyle);
        if ui.button("Reset").on_hover_text("Back to the source's own style").clicked() {
            *self = Self::new(Draft::of_source(viewer, self.draft.layer));
        }
        load.or(save)
    }

    fn messages(&self, ui: &mut Ui, viewer: &Viewer) {
        let (error, warning) = (ui.visuals().error_fg_color, ui.visuals().warn_fg_color);
        let draft = &self.draft;
        let messages = [
            draft.mistake.as_ref().map(|why| (error, format!("Not applied: {why}"))),
            (draft.filter_mistake.as_ref())
                .map(|why| (error, format!("Filter, column {}: {}", why.column, why.message))),
            self.failure.clone().map(|why| (error, why)),
            viewer.style_error(draft.layer).map(|why| (warning, why.to_string())),
        ];
        for (color, message) in messages.into_iter().flatten() {
            ui.add(Label::new(egui::RichText::new(format::one_line(&message)).color(color)).wrap());
        }
    }
}

/// A label of fixed width, so that the controls beside such labels line up.
fn caption(ui: &mut Ui, text: &str) -> egui::Id {
    const WIDTH: f32 = 58.0;
    let label = ui.label(text);
    ui.add_space((WIDTH - label.rect.width()).max(0.0));
    label.id
}
