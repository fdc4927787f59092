//! What a menu item, a shortcut or a button of the start screen can ask for.

use egui::{Key, KeyboardShortcut, Modifiers, Ui};

use super::jobs::file_chooser::Purpose;
use crate::source::Source;

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Open(Source),
    Add(Source),
    /// Asks for a path with the system's file dialog.
    ChoosePath(Purpose),
    /// Asks for a path with a text field.
    TypePath(Purpose),
    ForgetRecent,
    SaveScene,
    Screenshot,
    CopyCommand,
    Settings,
    Close,
    Quit,
}

const SHIFTED: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// Those with Shift come first, since the others would match them too.
const SHORTCUTS: [(Modifiers, Key, Action); 9] = [
    (SHIFTED, Key::O, Action::ChoosePath(Purpose::Add)),
    (SHIFTED, Key::S, Action::ChoosePath(Purpose::SaveScene)),
    (Modifiers::COMMAND, Key::O, Action::ChoosePath(Purpose::Open)),
    (Modifiers::COMMAND, Key::L, Action::TypePath(Purpose::Open)),
    (Modifiers::COMMAND, Key::S, Action::SaveScene),
    (Modifiers::COMMAND, Key::P, Action::Screenshot),
    (Modifiers::COMMAND, Key::W, Action::Close),
    (Modifiers::COMMAND, Key::Comma, Action::Settings),
    (Modifiers::COMMAND, Key::Q, Action::Quit),
];

/// The action whose keys were pressed.
pub fn pressed(ui: &Ui) -> Option<Action> {
    let mut shortcuts = SHORTCUTS.into_iter();
    let found =
        shortcuts.find(|(with, key, _)| ui.input_mut(|input| input.consume_key(*with, *key)));
    let (_, key, action) = found?;
    // Otherwise the S of Ctrl+S would fly the camera, if Ctrl is let go first.
    ui.input_mut(|input| input.keys_down.remove(&key));
    Some(action)
}

pub fn shortcut_text(ui: &Ui, action: &Action) -> String {
    let found = SHORTCUTS.into_iter().find(|(.., other)| other == action);
    found
        .map(|(with, key, _)| ui.format_shortcut(&KeyboardShortcut::new(with, key)))
        .unwrap_or_default()
}
