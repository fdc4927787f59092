//! Asks for a path: with the system's dialog, or with a field where there is none.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui::{Key, TextEdit, Ui};
use glam::UVec2;

use super::task::Task;
use crate::app::widgets::form;
use crate::formats::EXTENSIONS;
use crate::stream::Waker;

/// Where the system has no file dialog, `rfd` answers as if the user had cancelled. An answer
/// quicker than this is taken to mean that there is none.
const MIN_ANSWER_TIME: Duration = Duration::from_millis(700);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Open,
    OpenFolder,
    Add,
    AddFolder,
    LoadStyle,
    SaveStyle,
    SaveScene,
    Screenshot(UVec2),
}

impl Purpose {
    fn title(self) -> &'static str {
        match self {
            Self::Open | Self::OpenFolder => "Open a 3D map or a scene",
            Self::Add | Self::AddFolder => "Add a layer",
            Self::LoadStyle => "Load a style",
            Self::SaveStyle => "Save the style",
            Self::SaveScene => "Save the scene",
            Self::Screenshot(_) => "Save the screenshot",
        }
    }

    /// The name to offer, if a file is to be written.
    fn new_file(self) -> Option<&'static str> {
        match self {
            Self::SaveStyle => Some("style.json"),
            Self::SaveScene => Some("scene.json"),
            Self::Screenshot(_) => Some("screenshot.png"),
            _ => None,
        }
    }
}

pub struct Choice {
    pub purpose: Purpose,
    /// At least one.
    pub paths: Vec<PathBuf>,
    /// The user has agreed to replace a file of that name.
    pub may_replace: bool,
}

#[derive(Default)]
pub struct FileChooser {
    /// Always use the text field, never the system's dialog.
    pub avoids_dialogs: bool,
    /// Its paths are `None` if the system has no dialog.
    dialog: Option<Task<(Purpose, Option<Vec<PathBuf>>)>>,
    prompt: Option<Prompt>,
}

struct Prompt {
    purpose: Purpose,
    text: String,
    may_replace: bool,
}

impl FileChooser {
    pub fn ask(&mut self, purpose: Purpose, wake: &Waker) {
        if self.avoids_dialogs {
            self.ask_to_type(purpose);
        } else {
            self.dialog.get_or_insert_with(|| dialog(purpose, wake));
        }
    }

    pub fn ask_to_type(&mut self, purpose: Purpose) {
        let offered = purpose.new_file().and_then(|name| std::path::absolute(name).ok());
        let text = offered.map(|path| path.display().to_string()).unwrap_or_default();
        self.prompt = Some(Prompt { purpose, text, may_replace: false });
    }

    pub fn is_prompting(&self) -> bool {
        self.prompt.is_some()
    }

    /// Takes the dialog's answer, if it has come.
    pub fn finish(&mut self) -> Option<Choice> {
        let (purpose, paths) = Task::take_result(&mut self.dialog)?;
        if paths.is_none() {
            self.ask_to_type(purpose);
        }
        Choice::new(purpose, paths?, true)
    }

    /// Shows the text field if it is open, and returns the path when the user accepts it.
    pub fn show(&mut self, ui: &Ui) -> Option<Choice> {
        let Prompt { purpose, text, may_replace } = self.prompt.as_mut()?;
        let (label, verb) = match purpose {
            Purpose::Open | Purpose::OpenFolder => ("Path or URL", "Open"),
            Purpose::Add | Purpose::AddFolder => ("Path or URL", "Add"),
            Purpose::LoadStyle => ("Path", "Load"),
            _ => ("Path", "Save"),
        };
        let is_accepted = form::show(ui, purpose.title(), verb, |ui| {
            let label = ui.label(label).id;
            let is_entered = path_field(ui, TextEdit::singleline(text), label, true);
            if purpose.new_file().is_some() {
                ui.checkbox(may_replace, "Replace a file of that name");
            }
            is_entered
        })?;
        let prompt = self.prompt.take().filter(|_| is_accepted)?;
        Choice::new(
            prompt.purpose,
            typed_path(&prompt.text).into_iter().collect(),
            prompt.may_replace,
        )
    }
}

impl Choice {
    fn new(purpose: Purpose, mut paths: Vec<PathBuf>, mut may_replace: bool) -> Option<Self> {
        let path = paths.first_mut()?;
        if let Some((_, extension)) = purpose.new_file().and_then(|name| name.split_once('.'))
            && path.extension().is_none()
        {
            path.set_extension(extension);
            // The user agreed to replace the name without the extension, not this one.
            may_replace = false;
        }
        Some(Self { purpose, paths, may_replace })
    }
}

/// Shows a field for a path, and returns whether Enter was pressed in it.
pub fn path_field(ui: &mut Ui, field: TextEdit, label: egui::Id, wants_focus: bool) -> bool {
    let field =
        ui.add(field.margin(egui::vec2(6.0, 5.0)).desired_width(f32::INFINITY)).labelled_by(label);
    let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    if wants_focus && !is_entered && ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    is_entered
}

/// Without the quotes that file managers copy, and with `~` as a shell takes it.
pub fn typed_path(text: &str) -> Option<PathBuf> {
    let text = text.trim().trim_matches('"');
    let at_home = text.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    at_home.or_else(|| (!text.is_empty()).then(|| text.into()))
}

fn dialog(purpose: Purpose, wake: &Waker) -> Task<(Purpose, Option<Vec<PathBuf>>)> {
    fn awaited<T: IntoIterator<Item = rfd::FileHandle>>(
        purpose: Purpose,
        wake: &Waker,
        chosen: impl Future<Output = Option<T>> + Send + 'static,
    ) -> Task<(Purpose, Option<Vec<PathBuf>>)> {
        Task::start(wake, move || {
            let started = Instant::now();
            let files = pollster::block_on(chosen);
            let paths: Vec<_> = files.into_iter().flatten().map(PathBuf::from).collect();
            let is_missing = paths.is_empty() && started.elapsed() < MIN_ANSWER_TIME;
            (purpose, (!is_missing).then_some(paths))
        })
    }

    // Made here: macOS wants dialogs to start on the main thread.
    let dialog = rfd::AsyncFileDialog::new().set_title(purpose.title());
    let only = |dialog: rfd::AsyncFileDialog, name: &str, extensions: &[&str]| {
        dialog.add_filter(name, extensions).add_filter("All files", &["*"])
    };
    let dialog = match purpose {
        Purpose::Open | Purpose::Add => only(dialog, "3D maps and scenes", EXTENSIONS),
        Purpose::OpenFolder | Purpose::AddFolder => dialog,
        Purpose::LoadStyle | Purpose::SaveStyle => only(dialog, "Styles", &["json"]),
        Purpose::SaveScene => only(dialog, "Scenes", &["json"]),
        Purpose::Screenshot(_) => only(dialog, "PNG pictures", &["png"]),
    };
    match (purpose, purpose.new_file()) {
        (_, Some(name)) => {
            let chosen = dialog.set_file_name(name).save_file();
            awaited(purpose, wake, async { Some(chosen.await) })
        }
        (Purpose::LoadStyle, _) => {
            let chosen = dialog.pick_file();
            awaited(purpose, wake, async { Some(chosen.await) })
        }
        (Purpose::OpenFolder | Purpose::AddFolder, _) => {
            let chosen = dialog.pick_folder();
            awaited(purpose, wake, async { Some(chosen.await) })
        }
        _ => awaited(purpose, wake, dialog.pick_files()),
    }
}
