//! Lays out the whole interface for one frame. The parts here read and change the whole
//! [`Workspace`]; those that need less are in `panels`.

mod compass;
mod input;
mod inspector;
mod menus;
mod messages;
mod problems;
mod status_bar;

use egui::Ui;

use super::actions::{self, Action};
use super::panels::legends;
use super::widgets::theme;
use super::workspace::Workspace;

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    theme::apply(ui, workspace.storage.settings.theme);
    workspace.viewer.options.look.pixel_ratio = ui.pixels_per_point();
    workspace.keys.show(ui, !workspace.keys_were_taken);
    if let Some(action) =
        actions::pressed(ui).filter(|it| *it == Action::Quit || !workspace.has_open_form())
    {
        workspace.perform(ui, action);
    }
    input::handle_scene_input(ui, workspace);
    input::handle_keys_and_drops(ui, workspace);
    if !workspace.viewer.layers().is_empty() {
        inspector::show(ui, workspace);
        compass::show(ui, workspace);
        status_bar::show(ui, workspace, workspace.document.scene.open_options().geoid);
    }
    workspace.selection.show(ui, &mut workspace.viewer);
    legends::show(ui, &workspace.viewer);
    messages::show(ui, workspace);
    workspace.show_forms(ui);
    workspace.keys_were_taken =
        workspace.has_open_form() || ui.egui_wants_keyboard_input() || egui::Popup::is_any_open(ui);
}
