//! The small panel that explains what is on screen.

use std::time::Duration;

use egui::{CollapsingHeader, Grid, RichText, ScrollArea, Ui};

use super::layers::Wish;
use super::workspace::Workspace;
use super::{cutter, detail, layers, menus, notices, problems, words};
use crate::viewer::{Marks, Viewer};

const WIDTH: f32 = 270.0;
/// While the Style section is unfolded.
const EDITING_WIDTH: f32 = 380.0;

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let height = ui.max_rect().height() - 100.0 - super::status::HEIGHT;
    egui::Window::new("Inspector").default_pos([12.0, 12.0]).auto_sized().show(ui, |ui| {
        ui.set_width(if workspace.is_styling { EDITING_WIDTH } else { WIDTH });
        menus::show(ui, workspace);
        ui.separator();
        ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            summary(ui, &mut workspace.viewer);
            notices::missing_layers(ui, workspace);
            ui.separator();
            let title = format!("Layers ({})", workspace.viewer.layers().len());
            let folder = CollapsingHeader::new(title).id_salt("layers");
            match folder.show(ui, |ui| layers::show(ui, &mut workspace.viewer)).body_returned {
                Some(Some(Wish::ZoomTo(layer))) => {
                    workspace.controls.fly_to(workspace.viewer.framing(Some(layer)))
                }
                Some(Some(Wish::Remove(layer))) => workspace.remove_layer(layer),
                _ => {}
            }
            let style = ui.collapsing("Style", |ui| workspace.show_styler(ui));
            workspace.is_styling = !style.fully_closed();
            ui.collapsing("Measure", |ui| workspace.measuring.show_section(ui, &workspace.viewer));
            ui.collapsing("Bookmarks", |ui| workspace.show_bookmarks(ui));
            let Workspace { viewer, selection, frame_time, .. } = workspace;
            let section = ui.collapsing("Section", |ui| cutter::show(ui, viewer));
            let detail = ui
                .collapsing("Level of detail", |ui| detail::show(ui, viewer, &mut selection.tile));
            viewer.marks = Marks {
                tile: selection.tile.filter(|_| !detail.fully_closed()),
                section: !section.fully_closed(),
            };
            ui.collapsing("Statistics", |ui| figures(ui, viewer, *frame_time));
            problems::show(ui, workspace);
        });
    });
}

fn figures(ui: &mut Ui, viewer: &Viewer, frame_time: Duration) {
    let (stats, totals, limit) = (viewer.stats(), viewer.totals(), viewer.options.memory);
    let rows = [
        Some(("Tiles drawn", words::count(stats.tiles_drawn as u64))),
        (stats.tiles_standing_in > 0)
            .then(|| ("Standing in", words::count(stats.tiles_standing_in as u64))),
        Some(("Tiles loading", words::count(stats.tiles_loading as u64))),
        Some(("Triangles", words::count(totals.triangles))),
        (totals.points > 0).then(|| ("Points", words::count(totals.points))),
        Some((
            "Memory",
            format!("{} of {}", words::bytes(stats.resident_bytes), words::bytes(limit)),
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
    ui.add(egui::Label::new(RichText::new(words::line(&names.join(", "))).strong()).truncate());
    let stats = viewer.stats();
    let drawn = format!(
        "{} {}, {}",
        words::count(stats.tiles_drawn as u64),
        if stats.tiles_drawn == 1 { "tile" } else { "tiles" },
        words::bytes(stats.resident_bytes)
    );
    if stats.tiles_loading == 0 {
        ui.label(drawn);
    } else {
        let done = (stats.tiles_drawn - stats.tiles_standing_in) as f32;
        let text = format!("{drawn}; loading {}", words::count(stats.tiles_loading as u64));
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
