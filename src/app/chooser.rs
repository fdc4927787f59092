//! Asks for a path: with the system's dialog, or with a field where there is none.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui::{Key, TextEdit, Ui};
use glam::UVec2;

use super::notices;
use super::opener::Pending;
use crate::formats::EXTENSIONS;
use crate::stream::Waker;

/// A dialog that is missing answers as one that is cancelled does, but sooner than anyone could.
const QUICKEST_ANSWER: Duration = Duration::from_millis(700);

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
pub struct Chooser {
    /// Go straight to the field.
    pub avoids_dialogs: bool,
    /// Gives `None` if the system has no dialog.
    dialog: Option<Pending<(Purpose, Option<Vec<PathBuf>>)>>,
    prompt: Option<Prompt>,
}

struct Prompt {
    purpose: Purpose,
    text: String,
    may_replace: bool,
}

impl Chooser {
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

    /// What was chosen in a dialog, once.
    pub fn finish(&mut self) -> Option<Choice> {
        let (purpose, paths) = Pending::finish(&mut self.dialog)?;
        if paths.is_none() {
            self.ask_to_type(purpose);
        }
        Choice::new(purpose, paths?, true)
    }

    /// What was typed, once.
    pub fn show(&mut self, ui: &Ui) -> Option<Choice> {
        let Prompt { purpose, text, may_replace } = self.prompt.as_mut()?;
        let (label, verb) = match purpose {
            Purpose::Open | Purpose::OpenFolder => ("Path or URL", "Open"),
            Purpose::Add | Purpose::AddFolder => ("Path or URL", "Add"),
            Purpose::LoadStyle => ("Path", "Load"),
            _ => ("Path", "Save"),
        };
        let is_accepted = notices::form(ui, purpose.title(), verb, |ui| {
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
            // It was another name that the user agreed to.
            may_replace = false;
        }
        Some(Self { purpose, paths, may_replace })
    }
}

/// Tells whether Enter was pressed in it.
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

fn dialog(purpose: Purpose, wake: &Waker) -> Pending<(Purpose, Option<Vec<PathBuf>>)> {
    fn awaited<T: IntoIterator<Item = rfd::FileHandle>>(
        purpose: Purpose,
        wake: &Waker,
        chosen: impl Future<Output = Option<T>> + Send + 'static,
    ) -> Pending<(Purpose, Option<Vec<PathBuf>>)> {
        Pending::start(wake, move || {
            let started = Instant::now();
            let files = pollster::block_on(chosen);
            let paths: Vec<_> = files.into_iter().flatten().map(PathBuf::from).collect();
            let is_missing = paths.is_empty() && started.elapsed() < QUICKEST_ANSWER;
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
