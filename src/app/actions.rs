//! What the menus, their keys and the start screen do.

use egui::Ui;

use super::chooser::{Choice, Purpose};
use super::keeper::{Destination, Report};
use super::opener::Placing;
use super::settings::Form;
use super::workspace::Workspace;
use crate::saved::{Shell, render_arguments};
use crate::source::Source;

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Open(Source),
    Add(Source),
    /// For a path, with a dialog.
    Ask(Purpose),
    /// For a path, with a field.
    Type(Purpose),
    ForgetRecent,
    SaveScene,
    Screenshot,
    CopyCommand,
    Settings,
    Close,
    Quit,
}

impl Workspace {
    pub fn perform(&mut self, ui: &Ui, action: Action) {
        match action {
            Action::SaveScene | Action::Screenshot | Action::Ask(Purpose::SaveScene)
                if self.viewer.layers().is_empty() => {}
            Action::Open(source) => self.open(vec![source]),
            Action::Add(source) => self.bring(vec![source], Placing::Beside),
            Action::Ask(purpose) => self.chooser.ask(purpose, &self.wake),
            Action::Type(purpose) => self.chooser.ask_to_type(purpose),
            Action::ForgetRecent => self.keeper.change_recent(|recent| recent.sources.clear()),
            Action::SaveScene => match self.document.home.clone() {
                Some(path) => {
                    let purpose = Purpose::SaveScene;
                    self.take_choice(Choice { purpose, paths: vec![path], may_replace: true });
                }
                None => self.chooser.ask(Purpose::SaveScene, &self.wake),
            },
            Action::Screenshot if self.screenshot.is_running() => {}
            Action::Screenshot => self.screenshot.wanted = Some(self.viewer.camera.size),
            Action::CopyCommand => self.copy_command(ui),
            Action::Settings => self.settings_form = Some(Form::of(&self.keeper.settings)),
            Action::Close => self.close(),
            Action::Quit => self.wants_to_quit = true,
        }
    }

    /// Whether a form has the keys and the pointer.
    pub fn is_asking(&self) -> bool {
        self.chooser.is_prompting()
            || self.screenshot.wanted.is_some()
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
            self.adopt(form);
        }
    }

    /// Takes in the answers of dialogs, and how saving went.
    pub fn advance_files(&mut self) {
        if let Some(choice) = self.chooser.finish() {
            self.take_choice(choice);
        }
        match self.screenshot.finish() {
            Some(Ok(done)) => self.notices.tell(done),
            Some(Err(why)) => self.notices.fail(why),
            None => {}
        }
        while let Some(report) = self.keeper.next_report() {
            match report {
                Report::Saved(path) => self.notices.tell(format!("Saved {}", path.display())),
                Report::SavedScene(path) => {
                    self.notices.tell(format!("Saved {}", path.display()));
                    if self.document.next_home.as_ref() == Some(&path) {
                        self.document.home = self.document.next_home.take();
                    }
                    let source = Source::Path(path).absolute();
                    self.keeper.change_recent(move |recent| recent.add(&source));
                }
                Report::Recent(recent) => self.keeper.recent = recent,
                Report::NotKept(why) => self.notices.not_kept(why),
                Report::Failed(why) => self.notices.fail(why),
            }
        }
    }

    fn take_choice(&mut self, Choice { purpose, paths, may_replace }: Choice) {
        let to =
            Destination { path: paths[0].clone(), may_replace, sources: self.document.sources() };
        let sources = paths.into_iter().map(Source::Path).collect();
        self.record();
        match purpose {
            Purpose::Open | Purpose::OpenFolder => self.open(sources),
            Purpose::Add | Purpose::AddFolder => self.bring(sources, Placing::Beside),
            // The scene was closed while the dialog was up.
            _ if self.viewer.layers().is_empty() => {}
            Purpose::LoadStyle => self.styler.load(to.path, &self.wake),
            Purpose::SaveStyle => self.keeper.save_style(self.styler.text().to_owned(), to),
            Purpose::SaveScene => {
                self.document.next_home = Some(to.path.clone());
                let layers = self.document.entries.iter().map(|entry| &entry.layer);
                self.keeper.save_scene(self.document.with_layers(layers), to);
            }
            Purpose::Screenshot(size) => {
                self.screenshot.start(&self.document, &self.viewer, size, to, &self.wake);
            }
        }
    }

    fn adopt(&mut self, form: Form) {
        let was = Form::of(&self.keeper.settings);
        form.store(&mut self.keeper);
        if form.max_error != was.max_error {
            (self.viewer.options.max_error, self.overrides.max_error) = (form.max_error, None);
        }
        if form.memory_mib != was.memory_mib {
            self.viewer.options.memory = self.keeper.settings.options().memory;
            self.rebuild(&self.viewer.gpu().clone());
        }
    }

    fn copy_command(&mut self, ui: &Ui) {
        self.record();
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
                self.notices.tell(format!("Copied the render command{remarks}"));
            }
            Err(why) => self.notices.fail(format!("Could not copy the command: {why}")),
        }
    }
}
