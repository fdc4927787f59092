//! Passes on the input that no panel has taken: to the camera, the tools or the workspace.

use egui::{Key, Ui};

use crate::app::jobs::opening::OpenMode;
use crate::app::tools::controls::Click;
use crate::app::workspace::Workspace;
use crate::source::Source;

/// Moves the camera, and sends a click on the scene to the tool that is active.
pub fn handle_scene_input(ui: &mut Ui, workspace: &mut Workspace) {
    let Workspace { viewer, controls, measuring, .. } = workspace;
    if !workspace.keys_were_taken {
        measuring.take_keys(ui);
    }
    match controls.steer(ui, viewer, !workspace.keys_were_taken) {
        Some(click) if measuring.is_active() => measuring.click(viewer, click),
        Some(Click::Single(pixel)) => workspace.selection.pick(viewer, pixel, &workspace.wake),
        Some(Click::Double(pixel)) => controls.fly_towards(viewer, pixel),
        None => {}
    }
    measuring.show_overlay(ui, viewer, controls);
}

pub fn handle_keys_and_drops(ui: &Ui, workspace: &mut Workspace) {
    if !ui.egui_wants_keyboard_input() && ui.input(|input| input.key_pressed(Key::F)) {
        workspace.frame_all();
    }
    if !workspace.keys_were_taken && ui.input(|input| input.key_pressed(Key::Escape)) {
        workspace.selection.clear(&mut workspace.viewer);
    }
    let dropped = ui.input(|input| {
        input.raw.dropped_files.iter().map(|file| Source::Path(file.path().to_owned())).collect()
    });
    let adds = ui.input(|input| input.modifiers.shift);
    workspace.start_opening(dropped, if adds { OpenMode::Add } else { OpenMode::Replace });
}
