//! The row of menus at the top of the inspector, and their keys.

use egui::{Button, Key, KeyboardShortcut, Modifiers, Ui};

use super::actions::Action;
use super::chooser::Purpose;
use super::workspace::Workspace;
use super::{settings, words};

const SHIFTED: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// Those with Shift come first, since the others would match them too.
const SHORTCUTS: [(Modifiers, Key, Action); 9] = [
    (SHIFTED, Key::O, Action::Ask(Purpose::Add)),
    (SHIFTED, Key::S, Action::Ask(Purpose::SaveScene)),
    (Modifiers::COMMAND, Key::O, Action::Ask(Purpose::Open)),
    (Modifiers::COMMAND, Key::L, Action::Type(Purpose::Open)),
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
    // Or S would fly the camera, if Ctrl is let go first.
    ui.input_mut(|input| input.keys_down.remove(&key));
    Some(action)
}

pub fn keys_of(ui: &Ui, action: &Action) -> String {
    let found = SHORTCUTS.into_iter().find(|(.., other)| other == action);
    found
        .map(|(with, key, _)| ui.format_shortcut(&KeyboardShortcut::new(with, key)))
        .unwrap_or_default()
}

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.menu_button("File", |ui| file(ui, workspace));
        ui.menu_button("Add layer", |ui| {
            item(ui, workspace, "From a file…", Action::Ask(Purpose::Add));
            item(ui, workspace, "From a folder…", Action::Ask(Purpose::AddFolder));
            item(ui, workspace, "From a path or URL…", Action::Type(Purpose::Add));
            ui.menu_button("Recent", |ui| recent(ui, workspace, Action::Add));
        });
        ui.menu_button("View", |ui| view(ui, workspace));
    });
}

fn file(ui: &mut Ui, workspace: &mut Workspace) {
    item(ui, workspace, "Open file…", Action::Ask(Purpose::Open));
    item(ui, workspace, "Open folder…", Action::Ask(Purpose::OpenFolder));
    item(ui, workspace, "Open path or URL…", Action::Type(Purpose::Open));
    ui.menu_button("Open recent", |ui| recent(ui, workspace, Action::Open));
    ui.separator();
    item(ui, workspace, "Save scene", Action::SaveScene);
    item(ui, workspace, "Save scene as…", Action::Ask(Purpose::SaveScene));
    ui.add_enabled_ui(!workspace.screenshot.is_running(), |ui| {
        item(ui, workspace, "Screenshot…", Action::Screenshot);
    });
    item(ui, workspace, "Copy render command", Action::CopyCommand);
    ui.separator();
    item(ui, workspace, "Settings…", Action::Settings);
    item(ui, workspace, "Close scene", Action::Close);
    item(ui, workspace, "Quit", Action::Quit);
}

fn view(ui: &mut Ui, workspace: &mut Workspace) {
    if ui.add(Button::new("Keys and gestures").shortcut_text("?")).clicked() {
        workspace.keys.toggle();
    }
    ui.separator();
    ui.weak("Theme");
    let mut theme = workspace.keeper.settings.theme;
    settings::themes(ui, &mut theme);
    if theme != workspace.keeper.settings.theme {
        workspace.keeper.change_settings(move |settings| settings.theme = theme);
    }
}

fn recent(ui: &mut Ui, workspace: &mut Workspace, action: fn(crate::source::Source) -> Action) {
    let sources = workspace.keeper.recent.sources.clone();
    for source in &sources {
        let (name, _) = words::name_and_place(source);
        if ui.button(name).on_hover_text(words::line(&source.to_string())).clicked() {
            workspace.perform(ui, action(source.clone()));
        }
    }
    if sources.is_empty() {
        ui.weak("Nothing yet");
    } else {
        ui.separator();
        item(ui, workspace, "Clear the list", Action::ForgetRecent);
    }
}

fn item(ui: &mut Ui, workspace: &mut Workspace, label: &str, action: Action) {
    if ui.add(Button::new(label).shortcut_text(keys_of(ui, &action))).clicked() {
        workspace.perform(ui, action);
    }
}
