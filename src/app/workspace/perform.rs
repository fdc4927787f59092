//! Carries out actions, and what the user then answers in forms and file dialogs.

use egui::Ui;

use super::Workspace;
use crate::app::actions::Action;
use crate::app::jobs::file_chooser::{Choice, Purpose};
use crate::app::jobs::opening::OpenMode;
use crate::app::jobs::storage::{Destination, Report};
use crate::app::panels::settings::SettingsForm;
use crate::shell_command::{Shell, render_arguments};
use crate::source::Source;
use crate::view_state;

impl Workspace {
    pub fn perform(&mut self, ui: &Ui, action: Action) {
        match action {
            Action::SaveScene | Action::Screenshot | Action::ChoosePath(Purpose::SaveScene)
                if self.viewer.layers().is_empty() => {}
            Action::Open(source) => self.open(vec![source]),
            Action::Add(source) => self.start_opening(vec![source], OpenMode::Add),
            Action::ChoosePath(purpose) => self.chooser.ask(purpose, &self.wake),
            Action::TypePath(purpose) => self.chooser.ask_to_type(purpose),
            Action::ForgetRecent => self.storage.change_recent(|recent| recent.sources.clear()),
            Action::SaveScene => match self.document.path.clone() {
                Some(path) => {
                    let purpose = Purpose::SaveScene;
                    self.take_choice(Choice { purpose, paths: vec![path], may_replace: true });
                }
                None => self.chooser.ask(Purpose::SaveScene, &self.wake),
            },
            Action::Screenshot if self.screenshot.is_running() => {}
            Action::Screenshot => self.screenshot.form_size = Some(self.viewer.camera.size),
            Action::CopyCommand => self.copy_command(ui),
            Action::Settings => self.settings_form = Some(SettingsForm::of(&self.storage.settings)),
            Action::Close => self.close(),
            Action::Quit => self.wants_to_quit = true,
        }
    }

    /// An open form takes all keyboard and pointer input.
    pub fn has_open_form(&self) -> bool {
        self.chooser.is_prompting()
            || self.screenshot.form_size.is_some()
            || self.settings_form.is_some()
    }

    pub fn show_forms(&mut self, ui: &Ui) {
        if let Some(choice) = self.chooser.show(ui) {
            self.take_choice(choice);
        }
        if let Some(size) = self.screenshot.show_form(ui, self.viewer.camera.size) {
            self.chooser.ask(Purpose::Screenshot(size), &self.wake);
        }
        if let Some(is_accepted) = self.settings_form.as_mut().and_then(|form| form.show(ui))
            && let Some(form) = self.settings_form.take().filter(|_| is_accepted)
        {
            self.apply_settings(form);
        }
    }

    /// Takes in the answers of dialogs, and how saving went.
    pub fn advance_files(&mut self) {
        if let Some(choice) = self.chooser.finish() {
            self.take_choice(choice);
        }
        match self.screenshot.finish() {
            Some(Ok(done)) => self.notices.inform(done),
            Some(Err(why)) => self.notices.fail(why),
            None => {}
        }
        while let Some(report) = self.storage.next_report() {
            match report {
                Report::Saved(path) => self.notices.inform(format!("Saved {}", path.display())),
                Report::SavedScene(path) => {
                    self.notices.inform(format!("Saved {}", path.display()));
                    if self.document.pending_path.as_ref() == Some(&path) {
                        self.document.path = self.document.pending_path.take();
                    }
                    let source = Source::Path(path).absolute();
                    self.storage.change_recent(move |recent| recent.add(&source));
                }
                Report::Recent(recent) => self.storage.recent = recent,
                Report::PreferencesFailed(why) => self.notices.fail_preferences(why),
                Report::Failed(why) => self.notices.fail(why),
            }
        }
    }

    fn take_choice(&mut self, Choice { purpose, paths, may_replace }: Choice) {
        let to =
            Destination { path: paths[0].clone(), may_replace, sources: self.document.sources() };
        let sources = paths.into_iter().map(Source::Path).collect();
        self.update_document();
        match purpose {
            Purpose::Open | Purpose::OpenFolder => self.open(sources),
            Purpose::Add | Purpose::AddFolder => self.start_opening(sources, OpenMode::Add),
            // The scene was closed while the dialog was up.
            _ if self.viewer.layers().is_empty() => {}
            Purpose::LoadStyle => self.style_editor.load(to.path, &self.wake),
            Purpose::SaveStyle => self.storage.save_style(self.style_editor.text().to_owned(), to),
            Purpose::SaveScene => {
                self.document.pending_path = Some(to.path.clone());
                let layers = self.document.entries.iter().map(|entry| &entry.layer);
                self.storage.save_scene(self.document.with_layers(layers), to);
            }
            Purpose::Screenshot(size) => {
                self.screenshot.start(&self.document, &self.viewer, size, to, &self.wake);
            }
        }
    }

    fn apply_settings(&mut self, form: SettingsForm) {
        let was = SettingsForm::of(&self.storage.settings);
        form.store(&mut self.storage);
        if form.max_error != was.max_error {
            (self.viewer.options.max_error, self.overrides.max_error) = (form.max_error, None);
        }
        if form.memory_mib != was.memory_mib {
            self.viewer.options.memory = view_state::default_options(&self.storage.settings).memory;
            self.rebuild(&self.viewer.gpu().clone());
        }
    }

    fn copy_command(&mut self, ui: &Ui) {
        self.update_document();
        let scene = self.document.with_layers(self.document.opened().map(|(layer, _)| layer));
        let has_secret = scene.layers.iter().any(|layer| layer.source.has_secret());
        let words =
            render_arguments(scene, &self.viewer.options, self.viewer.camera.size, Shell::NATIVE);
        match words.and_then(|words| Shell::NATIVE.join(&words)) {
            Ok(command) => {
                ui.copy_text(command);
                let remarks = [
                    (has_secret, ", without the query or password of its URL"),
                    (
                        self.viewer.frozen.is_some(),
                        ". It chooses its own tiles, not the frozen ones",
                    ),
                ];
                let remarks: String = remarks.iter().filter(|it| it.0).map(|it| it.1).collect();
                self.notices.inform(format!("Copied the render command{remarks}"));
            }
            Err(why) => self.notices.fail(format!("Could not copy the command: {why}")),
        }
    }
}
