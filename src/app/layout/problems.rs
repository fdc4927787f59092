//! The inspector's Problems section: what a check has found, and what drawing has met.

use egui::{CollapsingHeader, Color32, Label, Link, ProgressBar, RichText, Ui};

use crate::app::jobs::checks::{Checks, EXAMPLES, Stage};
use crate::app::widgets::format;
use crate::app::workspace::Workspace;
use crate::audit::{Finding, Group, Summary};
use crate::geo::Obb;
use crate::scene::{Problem, Severity};
use crate::viewer::Viewer;

/// Further examples of a kind are folded away.
const EXAMPLES_IN_SIGHT: usize = 3;

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let heading = heading(ui, &workspace.viewer, &workspace.checks);
    CollapsingHeader::new(heading).id_salt("problems").show(ui, |ui| {
        controls(ui, workspace);
        let Workspace { viewer, checks, controls, .. } = workspace;
        for (index, layer) in viewer.layers().iter().enumerate() {
            let found = checks.of(index).map(|check| check.summary.clone());
            let mut summary = found.clone().unwrap_or_else(|| Summary::new(EXAMPLES));
            for (problem, place) in drawing_problems(viewer, index, found.as_ref()) {
                summary.add(Finding { place, ..problem.clone().into() });
            }
            if viewer.layers().len() > 1 && summary.groups().next().is_some() {
                let name = RichText::new(format::one_line(&layer.description.name)).strong();
                ui.add(Label::new(name).truncate());
            }
            for group in summary.groups() {
                if let Some(place) = show_group(ui, index, group) {
                    controls.fly_to(viewer.camera_showing_box(index, place));
                }
            }
        }
    });
}

/// The problems met while drawing a layer, except those of a kind that the check has also found.
fn drawing_problems<'a>(
    viewer: &'a Viewer,
    layer: usize,
    found: Option<&'a Summary>,
) -> impl Iterator<Item = (&'a Problem, Option<Obb>)> {
    let is_covered = move |problem| found.is_some_and(|found| found.has_any_like(problem));
    viewer.problems_of(layer).filter(move |(problem, _)| !is_covered(problem))
}

fn heading(ui: &Ui, viewer: &Viewer, checks: &Checks) -> RichText {
    let count = |severity| -> u64 {
        let in_layer = |layer| {
            let check = checks.of(layer);
            let found = check.as_ref().map(|check| &check.summary);
            let met =
                drawing_problems(viewer, layer, found).filter(|(it, _)| it.severity == severity);
            met.count() as u64 + found.map_or(0, |found| found.count(severity))
        };
        (0..viewer.layers().len()).map(in_layer).sum()
    };
    let (errors, warnings) = (count(Severity::Error), count(Severity::Warning));
    if errors + warnings == 0 {
        return RichText::new("Problems");
    }
    let worst = if errors > 0 { Severity::Error } else { Severity::Warning };
    RichText::new(format!("Problems ({})", format::count(errors + warnings)))
        .color(color(ui, worst))
}

/// Starts and stops the check, and says how far it has got.
fn controls(ui: &mut Ui, workspace: &mut Workspace) {
    let Workspace { checks, document, wake, .. } = workspace;
    let (mut stages, mut done, mut left, mut is_clean) = (Vec::new(), 0, 0, true);
    for check in checks.all() {
        stages.push(check.stage);
        (done, left) = (done + check.tiles_done, left + check.tiles_left);
        is_clean &= check.summary.groups().next().is_none();
    }
    let tiles = format!("{} tile{}", format::count(done), if done == 1 { "" } else { "s" });
    ui.horizontal_wrapped(|ui| {
        if stages.contains(&Stage::Running) {
            if ui.button("Stop").clicked() {
                checks.stop();
            }
            let bar = ProgressBar::new(done as f32 / (done + left).max(1) as f32);
            ui.add(
                bar.text(format!("{tiles} of {}+", format::count(done + left))).corner_radius(2),
            );
            return;
        }
        let hint = "Reads and measures every tile, in the background";
        if ui.button("Check all tiles").on_hover_text(hint).clicked() {
            checks.start(document.opened().map(|(_, dataset)| dataset.clone()).collect(), wake);
        }
        if stages.contains(&Stage::Stopped) {
            ui.label(format!("Stopped after {tiles}"));
        } else if !stages.is_empty() {
            ui.label(if is_clean {
                format!("None in {tiles}")
            } else {
                format!("Checked {tiles}")
            });
        }
    });
}

/// Returns the bounds of the tile whose problem was clicked.
fn show_group(ui: &mut Ui, layer: usize, group: &Group) -> Option<Obb> {
    let title = format!("{} ({})", group.code, format::count(group.count()));
    let header = CollapsingHeader::new(RichText::new(title).color(color(ui, group.severity)));
    let mut clicked = None;
    let mut list = |ui: &mut Ui, findings: &[Finding]| {
        findings.iter().for_each(|finding| clicked = show_finding(ui, finding).or(clicked));
    };
    header.id_salt((layer, group.severity, group.code)).default_open(true).show(ui, |ui| {
        for (index, kind) in group.kinds.iter().enumerate() {
            let (first, rest) = kind.examples.split_at(kind.examples.len().min(EXAMPLES_IN_SIGHT));
            list(ui, first);
            if rest.is_empty() {
                continue;
            }
            let more = format!("{} more", format::count(kind.count - first.len() as u64));
            CollapsingHeader::new(more).id_salt(index).show_unindented(ui, |ui| {
                list(ui, rest);
                if kind.count > kind.examples.len() as u64 {
                    ui.weak("The command tilescope check --json lists them all.");
                }
            });
        }
        ui.label(RichText::new(format!("To mend: {}", group.code.mending())).italics());
    });
    clicked
}

fn show_finding(ui: &mut Ui, Finding { problem, place, .. }: &Finding) -> Option<Obb> {
    let [resource, message] =
        [&problem.resource, &problem.message].map(|text| format::one_line(text));
    if place.is_none() {
        ui.strong(resource);
        ui.label(message);
        return None;
    }
    let row = ui.add(Link::new(resource)) | ui.add(Label::new(message).sense(egui::Sense::click()));
    place.filter(|_| row.on_hover_text("Fly to the tile").clicked())
}

fn color(ui: &Ui, severity: Severity) -> Color32 {
    match severity {
        Severity::Error => ui.visuals().error_fg_color,
        Severity::Warning => ui.visuals().warn_fg_color,
    }
}
