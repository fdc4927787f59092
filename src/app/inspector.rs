//! The small panel that explains what is on screen.

use egui::{CollapsingHeader, Grid, RichText, ScrollArea, Ui};

use super::opener::Dialog;
use super::words;
use super::workspace::{OPEN, Workspace};
use crate::scene::{Problem, Sublayer};
use crate::viewer::{Layer, Viewer};

const WIDTH: f32 = 250.0;
/// While the Style section is unfolded.
const EDITING_WIDTH: f32 = 380.0;
/// The list is laid out every frame, and nobody scrolls further.
const PROBLEMS_LISTED: usize = 100;

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let height = ui.max_rect().height() - 70.0;
    egui::Window::new("Inspector").default_pos([12.0, 12.0]).auto_sized().show(ui, |ui| {
        ui.set_width(if workspace.is_styling { EDITING_WIDTH } else { WIDTH });
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            for index in 0..workspace.viewer.layers().len() {
                ui.push_id(index, |ui| layer(ui, &mut workspace.viewer, index));
            }
            ui.separator();
            figures(ui, workspace);
            ui.separator();
            settings(ui, &mut workspace.viewer);
            let style = ui.collapsing("Style", |ui| workspace.show_styler(ui));
            workspace.is_styling = !style.fully_closed();
            problems(ui, &workspace.viewer);
            ui.separator();
            ui.horizontal(|ui| {
                if ui.button("Open…").on_hover_text(ui.format_shortcut(&OPEN)).clicked() {
                    workspace.ask_for(Dialog::Files);
                }
                if ui.button("Frame all").on_hover_text("F").clicked() {
                    workspace.frame_all();
                }
            });
            ui.small("Drag to pan, right-drag to orbit, scroll to zoom, click for attributes");
        });
    });
}

fn layer(ui: &mut Ui, viewer: &mut Viewer, index: usize) {
    let layer = &viewer.layers()[index];
    describe(ui, layer);
    let sublayers = &layer.description.sublayers;
    if sublayers.is_empty() {
        return;
    }
    let switched =
        ui.collapsing("Sublayers", |ui| switches(ui, sublayers, None)).body_returned.flatten();
    if let Some((sublayer, visible)) = switched {
        viewer.show_sublayer(index, sublayer, visible);
    }
}

/// The sublayer that was switched, if one was, and whether on.
fn switches(ui: &mut Ui, sublayers: &[Sublayer], parent: Option<usize>) -> Option<(usize, bool)> {
    let mut switched = None;
    for (index, sublayer) in sublayers.iter().enumerate().filter(|(_, it)| it.parent == parent) {
        let mut visible = sublayer.visible;
        if ui.checkbox(&mut visible, &sublayer.name).changed() {
            switched = Some((index, visible));
        }
        if sublayer.visible && sublayers.iter().any(|other| other.parent == Some(index)) {
            switched =
                switched.or(ui.indent(index, |ui| switches(ui, sublayers, Some(index))).inner);
        }
    }
    switched
}

fn describe(ui: &mut Ui, layer: &Layer) {
    let about = &layer.description;
    ui.add(egui::Label::new(RichText::new(&about.name).strong()).truncate());
    ui.label(format!("{} {}, {}", about.format, about.version, about.kind));
    let heights = about.heights.as_ref().map(|heights| format!("Heights {heights}"));
    for line in [&about.crs, &heights, &about.copyright].into_iter().flatten() {
        ui.add(egui::Label::new(line).wrap());
    }
}

fn figures(ui: &mut Ui, workspace: &Workspace) {
    let stats = workspace.viewer.stats();
    let limit = workspace.viewer.options.memory;
    let rows = [
        Some(("Tiles drawn", words::count(stats.tiles_drawn as u64))),
        (stats.tiles_standing_in > 0)
            .then(|| ("Standing in", words::count(stats.tiles_standing_in as u64))),
        Some(("Tiles loading", words::count(stats.tiles_loading as u64))),
        Some(("Triangles", words::count(stats.totals.triangles))),
        (stats.totals.points > 0).then(|| ("Points", words::count(stats.totals.points))),
        Some((
            "Memory",
            format!("{} of {}", words::mebibytes(stats.resident_bytes), words::mebibytes(limit)),
        )),
        Some(("Frame time", format!("{:.1} ms", workspace.frame_time.as_secs_f64() * 1000.0))),
    ];
    Grid::new("figures").num_columns(2).show(ui, |ui| {
        for (label, value) in rows.into_iter().flatten() {
            ui.label(label);
            ui.strong(value);
            ui.end_row();
        }
    });
    if stats.coarsening > 1.0 {
        let error = workspace.viewer.options.max_error * stats.coarsening;
        ui.colored_label(
            ui.visuals().warn_fg_color,
            format!("Detail is lowered to {error:.0} px to fit in memory"),
        );
    }
}

fn settings(ui: &mut Ui, viewer: &mut Viewer) {
    // Reversed, so that further right is more detail.
    let slider = egui::Slider::new(&mut viewer.options.max_error, 128.0..=1.0)
        .logarithmic(true)
        .clamping(egui::SliderClamping::Edits)
        .max_decimals(1)
        .suffix(" px")
        .text("Detail");
    ui.add(slider).on_hover_text("The error to allow on screen. Fewer pixels mean finer tiles.");
    ui.checkbox(&mut viewer.options.show_volumes, "Bounding volumes");
}

fn problems(ui: &mut Ui, viewer: &Viewer) {
    let count = viewer.problems().count();
    if count == 0 {
        return;
    }
    let color = |ui: &Ui, is_error| {
        if is_error { ui.visuals().error_fg_color } else { ui.visuals().warn_fg_color }
    };
    let heading = RichText::new(format!("Problems ({count})"))
        .color(color(ui, viewer.problems().any(Problem::is_error)));
    CollapsingHeader::new(heading).id_salt("problems").show(ui, |ui| {
        for problem in viewer.problems().take(PROBLEMS_LISTED) {
            ui.colored_label(color(ui, problem.is_error()), &problem.resource);
            ui.label(&problem.message);
        }
    });
}
