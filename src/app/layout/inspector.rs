//! The small panel that explains what is on screen.

use std::time::Duration;

use egui::{CollapsingHeader, Grid, RichText, ScrollArea, Ui};

use super::{menus, messages, problems};
use crate::app::panels::layers::{self, LayerAction};
use crate::app::panels::{detail, section};
use crate::app::widgets::{format, metrics};
use crate::app::workspace::Workspace;
use crate::view_state;
use crate::viewer::{Marks, Viewer};

const WIDTH: f32 = 270.0;
/// While the Style section is unfolded.
const EDITING_WIDTH: f32 = 380.0;

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let height = ui.max_rect().height() - 100.0 - metrics::STATUS_BAR_HEIGHT;
    egui::Window::new("Inspector").default_pos([12.0, 12.0]).auto_sized().show(ui, |ui| {
        ui.set_width(if workspace.is_styling { EDITING_WIDTH } else { WIDTH });
        menus::show(ui, workspace);
        ui.separator();
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            summary(ui, &mut workspace.viewer);
            messages::missing_layers(ui, workspace);
            ui.separator();
            let title = format!("Layers ({})", workspace.viewer.layers().len());
            let header = CollapsingHeader::new(title).id_salt("layers");
            match header.show(ui, |ui| layers::show(ui, &mut workspace.viewer)).body_returned {
                Some(Some(LayerAction::ZoomTo(layer))) => {
                    workspace.controls.fly_to_frame(&workspace.viewer, Some(layer))
                }
                Some(Some(LayerAction::Remove(layer))) => workspace.remove_layer(layer),
                _ => {}
            }
            let style = ui.collapsing("Style", |ui| show_style_editor(ui, workspace));
            workspace.is_styling = !style.fully_closed();
            ui.collapsing("Measure", |ui| workspace.measuring.show_section(ui, &workspace.viewer));
            ui.collapsing("Bookmarks", |ui| show_bookmarks(ui, workspace));
            ui.collapsing("Light", |ui| workspace.light.show(ui, &mut workspace.viewer));
            let Workspace { viewer, selection, frame_time, .. } = workspace;
            let section = ui.collapsing("Section", |ui| section::show(ui, viewer));
            let detail = ui
                .collapsing("Level of detail", |ui| detail::show(ui, viewer, &mut selection.tile));
            viewer.marks = Marks {
                tile: selection.tile.filter(|_| !detail.fully_closed()),
                section: !section.fully_closed(),
            };
            ui.collapsing("Statistics", |ui| statistics(ui, viewer, *frame_time));
            problems::show(ui, workspace);
        });
    });
}

fn statistics(ui: &mut Ui, viewer: &Viewer, frame_time: Duration) {
    let (stats, totals, limit) = (viewer.stats(), viewer.totals(), viewer.options.memory);
    let rows = [
        Some(("Tiles drawn", format::count(stats.tiles_drawn as u64))),
        (stats.tiles_standing_in > 0)
            .then(|| ("Standing in", format::count(stats.tiles_standing_in as u64))),
        Some(("Tiles loading", format::count(stats.tiles_loading as u64))),
        Some(("Triangles", format::count(totals.triangles))),
        (totals.points > 0).then(|| ("Points", format::count(totals.points))),
        Some((
            "Memory",
            format!("{} of {}", format::bytes(stats.resident_bytes), format::bytes(limit)),
        )),
        Some(("Frame time", format!("{:.1} ms", frame_time.as_secs_f64() * 1000.0))),
    ];
    Grid::new("figures").num_columns(2).show(ui, |ui| {
        for (label, value) in rows.into_iter().flatten() {
            ui.label(label);
            ui.strong(value);
            ui.end_row();
        }
    });
}

/// What is always in sight: what is open, how far loading has got, and the detail asked for.
fn summary(ui: &mut Ui, viewer: &mut Viewer) {
    let names: Vec<_> = viewer.layers().iter().map(|layer| &*layer.description.name).collect();
    ui.add(
        egui::Label::new(RichText::new(format::one_line(&names.join(", "))).strong()).truncate(),
    );
    let stats = viewer.stats();
    let drawn = format!(
        "{} {}, {}",
        format::count(stats.tiles_drawn as u64),
        if stats.tiles_drawn == 1 { "tile" } else { "tiles" },
        format::bytes(stats.resident_bytes)
    );
    if stats.tiles_loading == 0 {
        ui.label(drawn);
    } else {
        let done = (stats.tiles_drawn - stats.tiles_standing_in) as f32;
        let text = format!("{drawn}; loading {}", format::count(stats.tiles_loading as u64));
        let height = ui.text_style_height(&egui::TextStyle::Body);
        let bar = egui::ProgressBar::new(done / (done + stats.tiles_loading as f32));
        ui.add(bar.text(text).desired_height(height).corner_radius(2));
    }
    // Reversed, so that further right is more detail.
    let slider = egui::Slider::new(&mut viewer.options.max_error, 128.0..=1.0)
        .logarithmic(true)
        .clamping(egui::SliderClamping::Edits)
        .max_decimals(1)
        .suffix(" px")
        .text("Detail");
    ui.add(slider).on_hover_text("The error to allow on screen. Fewer pixels mean finer tiles.");
    let warn = |ui: &mut Ui, text: String| ui.colored_label(ui.visuals().warn_fg_color, text);
    if stats.coarsening > 1.0 {
        warn(ui, format!("Detail is lowered to {:.0} px to fit in memory", viewer.allowed_error()));
    }
    if viewer.frozen.is_some() {
        warn(ui, "The selection is frozen".to_owned());
    }
}

fn show_style_editor(ui: &mut Ui, workspace: &mut Workspace) {
    if let Some(purpose) = workspace.style_editor.show(ui, &mut workspace.viewer, &workspace.wake) {
        workspace.chooser.ask(purpose, &workspace.wake);
    }
}

fn show_bookmarks(ui: &mut Ui, workspace: &mut Workspace) {
    let list = &mut workspace.document.scene.bookmarks;
    if let Some(view) = workspace.bookmarks.show(ui, list, &workspace.viewer.camera) {
        workspace.viewer.camera.projection = view_state::projection(&view);
        workspace.controls.fly_to(workspace.viewer.looking_from(view_state::pose(&view)));
    }
}
