//! What the colours mean, in a corner of the window.

use egui::{
    Align2, Color32, Id, Label, Rect, RichText, ScrollArea, Sense, Stroke, StrokeKind, Ui, vec2,
};

use crate::app::widgets::{format, metrics};
use crate::style::{Legend, Swatch};
use crate::viewer::Viewer;

const MAX_WIDTH: f32 = 200.0;
/// The share of the window's height that the legends may take.
const MAX_SHARE: f32 = 0.4;
/// Limits the list, which is laid out every frame.
const MAX_ENTRIES: usize = 200;
const ROW_HEIGHT: f32 = 18.0;
const SWATCH: f32 = 14.0;

pub fn show(ui: &Ui, viewer: &Viewer) {
    let styles: Vec<_> = (0..viewer.layers().len()).map(|layer| viewer.style(layer)).collect();
    let legends: Vec<_> = (viewer.layers().iter().zip(&styles))
        .filter_map(|(layer, style)| Some((layer, style.as_ref()?.legend()?)))
        .collect();
    if legends.is_empty() {
        return;
    }
    let height = ui.max_rect().height() * MAX_SHARE;
    let area = egui::Area::new(Id::unique("legends"))
        .anchor(Align2::RIGHT_BOTTOM, [-12.0, -12.0 - metrics::STATUS_BAR_HEIGHT]);
    area.show(ui, |ui| {
        egui::Frame::window(ui.style()).inner_margin(8).show(ui, |ui| {
            ui.set_max_width(MAX_WIDTH);
            ui.spacing_mut().interact_size.y = SWATCH;
            ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
                for (layer, shown) in legends {
                    if styles.len() > 1 {
                        truncated_label(
                            ui,
                            RichText::new(format::one_line(&layer.description.name)).weak(),
                        );
                    }
                    legend(ui, shown);
                }
            });
        });
    });
}

fn legend(ui: &mut Ui, legend: &Legend) {
    if !legend.title.is_empty() {
        truncated_label(ui, RichText::new(format::one_line(&legend.title)).strong());
    }
    let entries = &legend.entries[..legend.entries.len().min(MAX_ENTRIES)];
    if legend.is_ramp {
        ramp(ui, entries);
    } else {
        entries.iter().for_each(|(label, swatch)| class(ui, label, swatch));
    }
    if legend.entries.len() > entries.len() {
        ui.weak(format!("and {} more", legend.entries.len() - entries.len()));
    }
}

pub fn class(ui: &mut Ui, label: &str, swatch: &Swatch) {
    match swatch {
        Swatch::Color(color) => row(ui, format::one_line(label).into(), |ui, place| {
            ui.painter().rect_filled(place, 2, color32(*color));
        }),
        Swatch::Varies(expression) => {
            // Stripes, since any one colour would be taken for the features' own.
            row(ui, format::one_line(label).into(), |ui, place| {
                let stroke = Stroke::new(1.0, ui.visuals().weak_text_color());
                ui.painter().rect_stroke(place, 2, stroke, StrokeKind::Inside);
                for shift in [-0.5, 0.0, 0.5].map(|share| vec2(share * SWATCH, 0.0)) {
                    let ends = [place.left_bottom() + shift, place.right_top() + shift];
                    ui.painter().with_clip_rect(place).line_segment(ends, stroke);
                }
            });
            let text = RichText::new(format!("varies: {}", format::one_line(expression))).weak();
            row(ui, text, |_, _| {});
        }
    }
}

/// A bar with the greatest at the top, and each stop's colour level with its label.
fn ramp(ui: &mut Ui, stops: &[(String, Swatch)]) {
    let mut bar = egui::Mesh::default();
    for (label, swatch) in stops.iter().rev() {
        let Swatch::Color(color) = swatch else { continue };
        row(ui, format::one_line(label).into(), |_, swatch| {
            let first = bar.vertices.len() as u32;
            bar.colored_vertex(swatch.left_center(), color32(*color));
            bar.colored_vertex(swatch.right_center(), color32(*color));
            if first > 0 {
                bar.add_triangle(first - 2, first - 1, first);
                bar.add_triangle(first - 1, first, first + 1);
            }
        });
    }
    ui.painter().add(bar);
}

fn row(ui: &mut Ui, label: RichText, swatch: impl FnOnce(&Ui, Rect)) {
    ui.horizontal(|ui| {
        let (place, _) = ui.allocate_exact_size(vec2(SWATCH, ROW_HEIGHT), Sense::hover());
        swatch(ui, Rect::from_center_size(place.center(), vec2(SWATCH, SWATCH)));
        truncated_label(ui, label);
    });
}

fn truncated_label(ui: &mut Ui, text: RichText) {
    ui.add(Label::new(text).truncate());
}

fn color32([red, green, blue, alpha]: [u8; 4]) -> Color32 {
    Color32::from_rgba_unmultiplied(red, green, blue, alpha)
}
