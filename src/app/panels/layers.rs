//! The inspector's Layers section.

use egui::collapsing_header::CollapsingState;
use egui::{DragValue, Label, RichText, Slider, Ui};

use crate::app::widgets::{format, properties};
use crate::geo::Frame;
use crate::scene::{Description, Sublayer};
use crate::viewer::Viewer;

/// What only the workspace can do to a layer.
#[derive(Clone, Copy)]
pub enum LayerAction {
    ZoomTo(usize),
    Remove(usize),
}

pub fn show(ui: &mut Ui, viewer: &mut Viewer) -> Option<LayerAction> {
    let mut action = None;
    for index in 0..viewer.layers().len() {
        let id = ui.make_persistent_id(("layer", index));
        let folding = CollapsingState::load_with_default_open(ui, id, viewer.layers().len() == 1);
        let header = folding.show_header(ui, |ui| {
            let Some(layer) = viewer.layer_mut(index) else { return };
            let name = format::one_line(&layer.description.name);
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
            ui.checkbox(&mut layer.display.is_visible, RichText::new(name).strong());
        });
        header.body(|ui| action = action.or(details(ui, viewer, index)));
    }
    action
}

fn details(ui: &mut Ui, viewer: &mut Viewer, index: usize) -> Option<LayerAction> {
    let scene_frame = viewer.frame();
    let layer = viewer.layer_mut(index)?;
    describe(ui, &layer.description);
    if layer.description.frame == Frame::Local && scene_frame == Frame::Ecef {
        let warning = "It has no place on Earth, so it is not among the other layers";
        ui.colored_label(ui.visuals().warn_fg_color, warning);
    }
    let opacity = Slider::new(&mut layer.display.opacity, 0.0..=1.0)
        .custom_formatter(|share, _| format!("{:.0}%", share * 100.0))
        .custom_parser(|text| Some(text.trim_matches([' ', '%']).parse::<f64>().ok()? / 100.0));
    ui.add(opacity.text("Opacity"));
    ui.horizontal(|ui| {
        let offset = DragValue::new(&mut layer.display.height_offset).range(-1e5..=1e5);
        let field = ui.add(offset.speed(0.1).max_decimals(3).suffix(" m"));
        field.labelled_by(ui.label("Height offset").id);
    });
    let action = ui.horizontal(|ui| {
        let zoom = ui.button("Zoom to").clicked().then_some(LayerAction::ZoomTo(index));
        zoom.or(ui.button("Remove").clicked().then_some(LayerAction::Remove(index)))
    });
    let Description { sublayers, metadata, fields, .. } = &layer.description;
    let switched = (!sublayers.is_empty())
        .then(|| ui.collapsing("Sublayers", |ui| switches(ui, sublayers, None)).body_returned);
    if !fields.is_empty() {
        ui.collapsing(format!("Fields ({})", fields.len()), |ui| {
            let kinds: Vec<_> =
                fields.iter().map(|it| (&it.name, it.kind.clone().into())).collect();
            properties::rows(ui, kinds.iter().map(|(name, kind)| (name, kind)), fields);
        });
    }
    if !metadata.is_empty() {
        ui.collapsing("Metadata", |ui| properties::rows(ui, metadata.iter(), &[]));
    }
    if let Some(Some(Some((sublayer, visible)))) = switched {
        viewer.show_sublayer(index, sublayer, visible);
    }
    action.inner
}

fn describe(ui: &mut Ui, about: &Description) {
    let format = Some(format!("{} {}, {}", about.format, about.version, about.kind));
    let heights = about.heights.as_ref().map(|heights| format!("Heights {heights}"));
    for line in [&format, &about.crs, &heights, &about.copyright].into_iter().flatten() {
        ui.add(Label::new(format::one_line(line)).wrap());
    }
}

/// Shows a checkbox for each sublayer. Returns the one that was toggled, and its new state.
fn switches(ui: &mut Ui, sublayers: &[Sublayer], parent: Option<usize>) -> Option<(usize, bool)> {
    let mut switched = None;
    for (index, sublayer) in sublayers.iter().enumerate().filter(|(_, it)| it.parent == parent) {
        let mut visible = sublayer.visible;
        if ui.checkbox(&mut visible, format::one_line(&sublayer.name)).changed() {
            switched = Some((index, visible));
        }
        if sublayer.visible && sublayers.iter().any(|other| other.parent == Some(index)) {
            switched =
                switched.or(ui.indent(index, |ui| switches(ui, sublayers, Some(index))).inner);
        }
    }
    switched
}
