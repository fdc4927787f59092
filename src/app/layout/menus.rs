//! The row of menus at the top of the inspector.

use egui::{Button, Ui};

use crate::app::actions::{Action, shortcut_text};
use crate::app::jobs::file_chooser::Purpose;
use crate::app::panels::settings;
use crate::app::tools::controls::SIDES;
use crate::app::widgets::format;
use crate::app::workspace::Workspace;

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.menu_button("File", |ui| file(ui, workspace));
        ui.menu_button("Add layer", |ui| {
            item(ui, workspace, "From a file…", Action::ChoosePath(Purpose::Add));
            item(ui, workspace, "From a folder…", Action::ChoosePath(Purpose::AddFolder));
            item(ui, workspace, "From a path or URL…", Action::TypePath(Purpose::Add));
            ui.menu_button("Recent", |ui| recent(ui, workspace, Action::Add));
        });
        ui.menu_button("View", |ui| view(ui, workspace));
    });
}

fn file(ui: &mut Ui, workspace: &mut Workspace) {
    item(ui, workspace, "Open file…", Action::ChoosePath(Purpose::Open));
    item(ui, workspace, "Open folder…", Action::ChoosePath(Purpose::OpenFolder));
    item(ui, workspace, "Open path or URL…", Action::TypePath(Purpose::Open));
    ui.menu_button("Open recent", |ui| recent(ui, workspace, Action::Open));
    ui.separator();
    item(ui, workspace, "Save scene", Action::SaveScene);
    item(ui, workspace, "Save scene as…", Action::ChoosePath(Purpose::SaveScene));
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
    let Workspace { viewer, controls, .. } = workspace;
    for (side, label, key) in SIDES {
        if ui.add(Button::new(label).shortcut_text(key.name())).clicked() {
            controls.fly_to_side(side, viewer);
        }
    }
    let is_on = viewer.camera.projection.is_orthographic;
    if ui.add(Button::selectable(is_on, "Orthographic").shortcut_text("O")).clicked() {
        controls.switch_projection(viewer);
    }
    ui.separator();
    if ui.add(Button::new("Keys and gestures").shortcut_text("?")).clicked() {
        workspace.keys.toggle();
    }
    ui.separator();
    ui.weak("Theme");
    let mut theme = workspace.storage.settings.theme;
    settings::themes(ui, &mut theme);
    if theme != workspace.storage.settings.theme {
        workspace.storage.change_settings(move |settings| settings.theme = theme);
    }
}

fn recent(ui: &mut Ui, workspace: &mut Workspace, action: fn(crate::source::Source) -> Action) {
    let sources = workspace.storage.recent.sources.clone();
    for source in &sources {
        let (name, _) = format::name_and_place(source);
        if ui.button(name).on_hover_text(format::one_line(&source.to_string())).clicked() {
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
    if ui.add(Button::new(label).shortcut_text(shortcut_text(ui, &action))).clicked() {
        workspace.perform(ui, action);
    }
}
