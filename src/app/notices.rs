//! What the window says when there is no scene to look at, or a source would not open.

use egui::{Align2, Id, Ui};

use super::opener::Dialog;
use super::workspace::Workspace;
use crate::source::Source;

const WIDTH: f32 = 440.0;

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    if ui.input(|input| !input.raw.hovered_files.is_empty()) {
        card(ui, |ui| ui.heading("Drop to open"));
    } else if let Some(name) = workspace.opening() {
        card(ui, |ui| {
            ui.horizontal_wrapped(|ui| (ui.spinner(), ui.label(format!("Opening {name}"))))
        });
    } else if workspace.viewer.layers().is_empty() {
        card(ui, |ui| start(ui, workspace));
    } else if !workspace.failures.is_empty() {
        card(ui, |ui| {
            failures(ui, workspace);
            if ui.button("Close").clicked() {
                workspace.failures.clear();
            }
        });
    } else if workspace.viewer.is_settled() && workspace.viewer.stats().tiles_drawn == 0 {
        let why = match workspace.viewer.problems().find(|problem| problem.is_error()) {
            Some(problem) => format!("Nothing in this view could be read. {problem}"),
            None => {
                "No tile is in this view at this distance. Zoom in, or press F to frame the data."
                    .to_owned()
            }
        };
        card(ui, |ui| ui.label(why));
    } else if workspace.viewer.is_all_cut_away() {
        card(ui, |ui| ui.label("The section cuts away everything in this view."));
    }
}

fn card<R>(ui: &Ui, contents: impl FnOnce(&mut Ui) -> R) {
    egui::Area::new(Id::unique("notice")).anchor(Align2::CENTER_CENTER, [0.0, 0.0]).show(
        ui,
        |ui| {
            egui::Frame::window(ui.style()).inner_margin(20).show(ui, |ui| {
                ui.set_width(WIDTH);
                contents(ui);
            });
        },
    );
}

fn failures(ui: &mut Ui, workspace: &Workspace) {
    for problem in &workspace.failures {
        ui.colored_label(ui.visuals().error_fg_color, format!("Could not open {problem}"));
        ui.add_space(8.0);
    }
}

fn start(ui: &mut Ui, workspace: &mut Workspace) {
    ui.heading("Tilescope");
    ui.label("Open a package, a tileset or a layer, or drop one on this window.");
    ui.add_space(8.0);
    failures(ui, workspace);
    ui.horizontal(|ui| {
        if ui.button("Open file…").clicked() {
            workspace.ask_for(Dialog::Files);
        }
        if ui.button("Open folder…").clicked() {
            workspace.ask_for(Dialog::Folder);
        }
        if ui.button("Sample city").clicked() {
            workspace.open(vec![Source::Demo]);
        }
    });
    ui.add_space(8.0);
    // Also the way in where the system has no file dialog.
    let field = egui::TextEdit::singleline(&mut workspace.typed_path)
        .hint_text("Or type a path or a URL and press Enter");
    let field = ui.add(field.desired_width(WIDTH));
    let entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
    if !entered && ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    let path = workspace.typed_path.trim().trim_matches('"');
    if entered && !path.is_empty() {
        workspace.open(vec![Source::Path(path.into())]);
    }
}
