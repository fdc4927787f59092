//! The inspector's Level of detail section.

mod reasons;

use egui::{Button, Checkbox, ComboBox, Label, RichText, Ui};

use super::legends;
use crate::app::widgets::{format, properties};
use crate::select::NodeId;
use crate::style::Swatch;
use crate::viewer::{TileReport, TileSummary, Tint, Viewer};

/// Limits the list, which is laid out every frame.
const MAX_CHILDREN: usize = 16;

/// `tile` is the one that was clicked. The user can change it to an ancestor or a child here.
pub fn show(ui: &mut Ui, viewer: &mut Viewer, tile: &mut Option<NodeId>) {
    tint(ui, viewer);
    let can_draw = viewer.gpu().capabilities.wireframes;
    ui.add_enabled(can_draw, Checkbox::new(&mut viewer.options.look.wireframe, "Wireframe"))
        .on_disabled_hover_text("This graphics adapter cannot draw one");
    ui.checkbox(&mut viewer.options.show_volumes, "Bounding volumes");
    let mut is_frozen = viewer.frozen.is_some();
    let freeze = ui.checkbox(&mut is_frozen, "Freeze the selection");
    if freeze.on_hover_text("Keeps the tiles chosen for this view while you fly out").changed() {
        viewer.frozen = is_frozen.then_some(viewer.camera);
    }
    ui.separator();
    match tile.and_then(|id| viewer.report_on(id)) {
        Some(report) => *tile = explain(ui, viewer, &report).or(*tile),
        None => drop(ui.weak("Click a tile to see why it is drawn")),
    }
}

fn tint(ui: &mut Ui, viewer: &mut Viewer) {
    let name = |tint| match tint {
        Tint::None => "Own colours",
        Tint::Tile => "Tile",
        Tint::Depth => "Depth in the tree",
        Tint::Error => "Error on screen",
        Tint::Memory => "Memory",
    };
    let chosen = &mut viewer.options.tint;
    ComboBox::from_label("Colour tiles by").selected_text(name(*chosen)).show_ui(ui, |ui| {
        for tint in Tint::ALL {
            ui.selectable_value(chosen, tint, name(tint));
        }
    });
    if *chosen != Tint::None {
        let key = viewer.options.tint.key(&viewer.drawn_depths(), viewer.allowed_error());
        key.into_iter()
            .for_each(|(label, color)| legends::class(ui, &label, &Swatch::Color(color)));
    }
}

/// Says why a tile is drawn. Returns the ancestor or child that was clicked, if any.
fn explain(ui: &mut Ui, viewer: &Viewer, report: &TileReport) -> Option<NodeId> {
    let (tile, ancestors) = report.lineage.split_last()?;
    ui.add(Label::new(RichText::new(reasons::why(report)).strong()).wrap());
    let holds = report.loaded.map(|(_, totals)| match (totals.triangles, totals.points) {
        (triangles, 0) => format!("{} triangles", format::count(triangles)),
        (0, points) => format!("{} points", format::count(points)),
        (triangles, points) => {
            format!("{} triangles, {} points", format::count(triangles), format::count(points))
        }
    });
    let facts = [
        (
            "Layer",
            viewer
                .layers()
                .get(report.layer)
                .filter(|_| viewer.layers().len() > 1)
                .map(|it| it.description.name.clone()),
        ),
        ("Resource", tile.resource.clone()),
        ("Depth", Some(ancestors.len().to_string())),
        ("Memory", report.loaded.map(|(bytes, _)| format::bytes(bytes))),
        ("Holds", holds),
        ("Rule", Some(reasons::rule(report.rule))),
        ("Error", Some(reasons::error(tile.error))),
        ("Distance", Some(format!("{:.1} m", report.distance))),
    ];
    for (name, text) in facts {
        text.into_iter().for_each(|text| properties::row(ui, name, name, &text.into()));
    }
    ui.collapsing("Place in the tree", |ui| {
        let mut chosen = None;
        let children =
            report.children.iter().take(MAX_CHILDREN).map(|it| (report.lineage.len(), it));
        for (depth, relative) in report.lineage.iter().enumerate().chain(children) {
            if entry(ui, depth, relative, relative.id == tile.id) {
                chosen = Some(relative.id);
            }
        }
        if report.children.len() > MAX_CHILDREN {
            ui.weak(format!("and {} more children", report.children.len() - MAX_CHILDREN));
        } else if report.has_unread_children {
            ui.weak("Its children have not been read");
        }
        chosen
    })
    .body_returned?
}

/// Shows a row of the tree, and returns whether it was clicked.
fn entry(ui: &mut Ui, depth: usize, tile: &TileSummary, is_current: bool) -> bool {
    let name = format::one_line(tile.resource.as_deref().unwrap_or("(no content)"));
    let button = Button::selectable(is_current, format!("{depth}  {name}")).truncate();
    ui.add(button).on_hover_text(format!("{name}\nError: {}", reasons::error(tile.error))).clicked()
}
