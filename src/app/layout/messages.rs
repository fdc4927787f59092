//! What the window says: why the view is empty, what it is busy with, what went well and what wrong.

use egui::{Align2, Id, Label, Order, RichText, ScrollArea, Ui};

use crate::app::widgets::format;
use crate::app::workspace::Workspace;
use crate::viewer::Viewer;

const WIDTH: f32 = 440.0;
const TOAST_SECONDS: f64 = 5.0;

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let is_empty = workspace.viewer.layers().is_empty();
    if ui.input(|input| !input.raw.hovered_files.is_empty()) {
        card(ui, "drop", |ui| {
            let adds = !is_empty && ui.input(|input| input.modifiers.shift);
            ui.heading(if adds { "Drop to add" } else { "Drop to open" });
            if !is_empty {
                ui.label("Hold Shift to add to the scene that is open.");
            }
        });
    } else if let Some(opening) = &workspace.opening {
        let is_cancelled = card(ui, "opening", |ui| {
            ui.horizontal(|ui| (ui.spinner(), ui.add(Label::new(opening.progress()).wrap())));
            ui.add_space(8.0);
            ui.button("Cancel").clicked()
        });
        workspace.opening.take_if(|_| is_cancelled);
    } else if is_empty {
        let has_keys = !workspace.has_open_form();
        let chosen = card(ui, "start", |ui| {
            workspace.start.heading(ui);
            list_failures(ui, &workspace.notices.failures);
            workspace.start.choices(ui, &workspace.storage.recent.sources, has_keys)
        });
        chosen.into_iter().for_each(|action| workspace.perform(ui, action));
    } else if !workspace.notices.failures.is_empty() {
        card(ui, "failures", |ui| {
            list_failures(ui, &workspace.notices.failures);
            if ui.button("Dismiss").clicked() {
                workspace.notices.failures.clear();
            }
        });
    } else if let Some(why) = why_empty(&workspace.viewer) {
        // It takes no clicks, so that the user can move on from right under it.
        let area = egui::Area::new(Id::unique("empty")).interactable(false);
        area.anchor(Align2::CENTER_CENTER, [0.0, 0.0]).show(ui, |ui| {
            ui.set_max_width(WIDTH);
            let frame = egui::Frame::window(ui.style()).inner_margin(14);
            frame.show(ui, |ui| ui.add(Label::new(why).selectable(false).wrap()));
        });
    }
    toast(ui, workspace);
}

fn why_empty(viewer: &Viewer) -> Option<String> {
    let displays = || viewer.layers().iter().map(|layer| layer.display);
    let are_sublayers_off = || {
        viewer.layers().iter().filter(|layer| layer.display.is_visible).all(|layer| {
            let sublayers = &layer.description.sublayers;
            !sublayers.is_empty() && sublayers.iter().all(|it| it.parent.is_some() || !it.visible)
        })
    };
    let why = if displays().all(|it| !it.is_visible) {
        "Every layer is hidden. Switch one on under Layers."
    } else if displays().all(|it| !it.is_visible || it.opacity <= 0.0) {
        "Every layer is fully transparent. Raise its opacity under Layers."
    } else if viewer.is_all_cut_away() {
        "The section cuts away everything in this view."
    } else if viewer.is_all_styled_away() {
        "The style hides every feature in this view. Change its filter under Style."
    } else if viewer.stats().tiles_drawn > 0 {
        return None;
    } else if !viewer.is_settled() {
        "Loading the first tiles…"
    } else if are_sublayers_off() {
        "Every sublayer is switched off. Switch one on under Layers."
    } else if let Some(problem) = viewer.problems().find(|problem| problem.is_error()) {
        let problem = format::one_line(&problem.to_string());
        return Some(format!("Nothing in this view could be read. {problem}"));
    } else if viewer.is_looking_away() {
        "The camera is looking away from the data. Press F to frame it."
    } else {
        "No tile is in this view at this distance. Zoom in, or press F to frame the data."
    };
    Some(why.to_owned())
}

/// The short-lived message and the screenshot's progress, above the bottom edge.
fn toast(ui: &Ui, workspace: &mut Workspace) {
    let now = ui.input(|input| input.time);
    let Workspace { notices, screenshot, .. } = workspace;
    notices.toast.take_if(|(_, until)| until.is_some_and(|until| until <= now));
    if notices.toast.is_none() && !screenshot.is_running() {
        return;
    }
    let area = egui::Area::new(Id::unique("news")).order(Order::Foreground);
    area.anchor(Align2::CENTER_BOTTOM, [0.0, -44.0]).show(ui, |ui| {
        ui.set_max_width(ui.content_rect().width() * 0.7);
        egui::Frame::popup(ui.style()).inner_margin(10).show(ui, |ui| {
            if let Some((text, until)) = &mut notices.toast {
                ui.request_repaint_after_secs(
                    (*until.get_or_insert(now + TOAST_SECONDS) - now) as f32,
                );
                ui.add(Label::new(RichText::new(format::one_line(text)).strong()).wrap());
            }
            if screenshot.is_running() {
                ui.horizontal(|ui| screenshot.show_progress(ui));
            }
        });
    });
}

/// The layers of the scene that could not be opened, each with a way to drop it.
pub fn missing_layers(ui: &mut Ui, workspace: &mut Workspace) {
    workspace.document.entries.retain(|entry| {
        let row = |ui: &mut Ui| {
            let forget = ui.small_button("Forget").on_hover_text("Leave it out of the scene");
            let text = format!("Not opened: {}", format::name_and_place(&entry.layer.source).0);
            let text = RichText::new(text).color(ui.visuals().error_fg_color);
            ui.add(Label::new(text).truncate());
            forget.clicked()
        };
        entry.dataset.is_some() || !ui.horizontal(row).inner
    });
}

fn card<R>(ui: &Ui, name: &str, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let room = (ui.content_rect().size() - egui::Vec2::splat(72.0)).max(egui::Vec2::ZERO);
    let area =
        egui::Area::new(Id::unique(("notice", name))).anchor(Align2::CENTER_CENTER, [0.0, 0.0]);
    let frame = egui::Frame::window(ui.style()).inner_margin(24).corner_radius(10);
    let scroll = ScrollArea::vertical().max_height(room.y).min_scrolled_height(room.y);
    let inside = |ui: &mut Ui| {
        ui.set_width(WIDTH.min(room.x));
        scroll.show(ui, contents).inner
    };
    area.show(ui, |ui| frame.show(ui, inside).inner).inner
}

fn list_failures(ui: &mut Ui, failures: &[String]) {
    for why in failures {
        let text = why.replace(char::is_control, " ");
        ui.add(Label::new(RichText::new(text).color(ui.visuals().error_fg_color)).wrap());
        ui.add_space(8.0);
    }
}
