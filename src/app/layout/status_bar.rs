//! The strip along the bottom: the scale, the cursor's position, and whose data this is.

use std::sync::Once;

use egui::{Align, Align2, Id, Label, Layout, Margin, Sense, Shape, Ui, pos2, vec2};
use glam::DVec3;

use crate::app::widgets::{format, metrics, units};
use crate::app::workspace::Workspace;
use crate::geo::{Frame, Geodetic, geoid_height};
use crate::viewer::Viewer;

const MARGIN: i8 = 10;
const MAX_BAR_WIDTH: f32 = 100.0;
/// A fixed width for the scale bar and its label, so that the text after them does not move.
const SCALE_WIDTH: f32 = MAX_BAR_WIDTH + 70.0;

/// `knows_sea_level` is false under `--geoid none`. The height above sea level is then left out.
pub fn show(ui: &Ui, workspace: &mut Workspace, knows_sea_level: bool) {
    let Workspace { viewer, controls, keys, .. } = workspace;
    let (frame, width) = (viewer.frame(), ui.max_rect().width());
    if frame == Frame::Ecef && knows_sea_level {
        // Unpack the geoid in the background: on first use here it would take a frame or two.
        static UNPACK: Once = Once::new();
        UNPACK.call_once(|| drop(std::thread::spawn(|| geoid_height(0.0, 0.0))));
    }
    let metres_per_point =
        f64::from(ui.pixels_per_point()) / viewer.camera.pixels_per_metre(controls.depth(viewer));
    let area = egui::Area::new(Id::unique("status")).anchor(Align2::LEFT_BOTTOM, [0.0, 0.0]);
    area.show(ui, |ui| {
        let strip = egui::Frame::new().fill(ui.visuals().window_fill);
        strip.inner_margin(Margin::symmetric(MARGIN, 0)).show(ui, |ui| {
            let size = vec2((width - 2.0 * f32::from(MARGIN)).max(0.0), metrics::STATUS_BAR_HEIGHT);
            ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
                ui.set_min_size(size);
                if ui.small_button("Keys").on_hover_text("List keys and gestures (?)").clicked() {
                    keys.toggle();
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    scale_bar(ui, metres_per_point);
                    if let Some(point) = controls.under_cursor() {
                        ui.add(Label::new(position(frame, point, knows_sea_level)).truncate());
                    }
                    ui.add_space(12.0);
                    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                        ui.add(Label::new(copyright(viewer)).truncate())
                    });
                });
            });
        });
    });
}

fn scale_bar(ui: &mut Ui, metres_per_point: f64) {
    let Some(metres) = round_down(metres_per_point * f64::from(MAX_BAR_WIDTH)) else { return };
    let start = ui.cursor().left();
    let size = vec2((metres / metres_per_point) as f32, 6.0);
    let (place, bar) = ui.allocate_exact_size(size, Sense::hover());
    let corners = [place.left_top(), place.left_bottom(), place.right_bottom(), place.right_top()];
    let corners = corners.map(|corner| pos2(corner.x.round(), corner.y.round()));
    ui.painter().add(Shape::line(corners.into(), (2.0, ui.visuals().text_color())));
    (bar | ui.label(units::round_length(metres))).on_hover_text("In the middle of the view");
    ui.add_space((start + SCALE_WIDTH - ui.cursor().left()).max(0.0));
}

/// To 1, 2 or 5 times a power of ten.
fn round_down(number: f64) -> Option<f64> {
    let power = 10f64.powf(number.log10().floor());
    let mut steps = [5.0, 2.0, 1.0].map(|step| step * power).into_iter();
    steps.find(|step| step.is_normal() && *step <= number)
}

/// A position as text, which says what its height is measured from.
fn position(frame: Frame, point: DVec3, knows_sea_level: bool) -> String {
    if frame == Frame::Local {
        let [x, y, z] = point.to_array().map(|metres| units::decimal(metres, 3));
        return format!("x {x}   y {y}   z {z} m, in the data's own frame");
    }
    let Geodetic { longitude, latitude, height } = Geodetic::from_ecef(point);
    let angle = |radians: f64, [ahead, behind]: [char; 2]| {
        format!("{:.6}° {}", radians.abs().to_degrees(), if radians < 0.0 { behind } else { ahead })
    };
    let above = |metres: f64, surface| {
        let side = if metres < -0.005 { "below" } else { "above" };
        format!("{} m {side} {surface}", units::decimal(metres.abs(), 2))
    };
    let place = format!("{}   {}", angle(longitude, ['E', 'W']), angle(latitude, ['N', 'S']));
    let ellipsoidal = above(height, "the ellipsoid");
    if knows_sea_level {
        let orthometric = above(height - geoid_height(longitude, latitude), "sea level");
        format!("{place}   {orthometric}, {ellipsoidal}")
    } else {
        format!("{place}   {ellipsoidal}")
    }
}

fn copyright(viewer: &Viewer) -> String {
    let mut lines = Vec::new();
    for layer in viewer.layers().iter().filter(|layer| layer.display.is_visible) {
        let line = layer.description.copyright.as_deref().map(|line| format::one_line(line.trim()));
        lines.extend(line.filter(|line| !line.is_empty() && !lines.contains(line)));
    }
    lines.join(" · ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scale_is_a_round_number() {
        let rounded = [0.03, 1.0, 199.0, 7e6, 0.0, f64::NAN].map(round_down);
        let said = rounded.map(|metres| metres.map(units::round_length).unwrap_or_default());
        assert_eq!(said, ["2 cm", "1 m", "100 m", "5,000 km", "", ""]);
    }

    #[test]
    fn a_position_says_what_its_height_is_above() {
        // Sea level is 32.77 m below the ellipsoid here.
        let point = Geodetic::from_degrees(-74.01, 40.71, -10.0).to_ecef();
        let place = "74.010000° W   40.710000° N  ";
        assert_eq!(
            position(Frame::Ecef, point, true),
            format!("{place} 22.77 m above sea level, 10.00 m below the ellipsoid")
        );
        let unconverted = position(Frame::Ecef, point, false);
        assert_eq!(unconverted, format!("{place} 10.00 m below the ellipsoid"));
    }
}
