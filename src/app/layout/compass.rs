//! The compass, and the buttons for standard views under it.

use egui::accesskit::Role;
use egui::emath::Rot2;
use egui::{Align2, Button, FontId, Id, Response, Sense, Shape, Stroke, Ui, WidgetInfo, vec2};

use crate::app::widgets::metrics::{COMPASS_MARGIN, COMPASS_WIDTH};
use crate::app::workspace::Workspace;
use crate::geo::Frame;
use crate::viewer::navigation::{self, Side};

const RADIUS: f32 = 28.0;
const BUTTON_SIZE: egui::Vec2 = vec2(COMPASS_WIDTH, 22.0);

pub fn show(ui: &Ui, workspace: &mut Workspace) {
    let frame = workspace.viewer.frame();
    let heading = navigation::heading(&workspace.viewer.camera, frame);
    let north = if frame == Frame::Ecef { "North up (N)" } else { "North up, taken as +y (N)" };
    let area = egui::Area::new(Id::unique("compass"))
        .anchor(Align2::RIGHT_TOP, [-COMPASS_MARGIN, COMPASS_MARGIN]);
    area.show(ui, |ui| {
        ui.set_width(COMPASS_WIDTH);
        ui.vertical_centered(|ui| {
            if rose(ui, heading as f32).on_hover_text(north).clicked() {
                workspace.controls.fly_to_north_up(&workspace.viewer);
            }
            ui.add_space(3.0);
            for (side, label, hint) in [
                (Side::Top, "Top", "Look straight down (T)"),
                (Side::Front, "Front", "Look from the south (1)"),
                (Side::Right, "Side", "Look from the east (2)"),
            ] {
                if button(ui, label).on_hover_text(hint).clicked() {
                    workspace.controls.fly_to_side(side, &workspace.viewer);
                }
            }
            if button(ui, "Frame all").on_hover_text("Show all the data (F)").clicked() {
                workspace.frame_all();
            }
            let is_on = workspace.viewer.camera.projection.is_orthographic;
            let toggle = Button::new("Ortho").selected(is_on).min_size(BUTTON_SIZE);
            if ui
                .add(toggle)
                .on_hover_text("Orthographic: the same scale near and far (O)")
                .clicked()
            {
                workspace.controls.switch_projection(&mut workspace.viewer);
            }
        });
    });
}

fn button(ui: &mut Ui, label: &str) -> Response {
    ui.add(Button::new(label).min_size(BUTTON_SIZE))
}

fn rose(ui: &mut Ui, heading: f32) -> Response {
    let (place, response) = ui.allocate_exact_size(vec2(2.0, 2.0) * RADIUS, Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "North up"));
    let (visuals, painter) = (ui.visuals(), ui.painter());
    let is_lit = response.hovered() || response.has_focus();
    let rim = if is_lit { visuals.widgets.hovered.bg_stroke } else { visuals.window_stroke };
    painter.circle(place.center(), RADIUS - 1.0, visuals.window_fill, rim);
    let at = |x, y| place.center() + Rot2::from_angle(-heading) * vec2(x, y);
    for (side, color) in [(-1.0, visuals.error_fg_color), (1.0, visuals.weak_text_color())] {
        let needle = vec![at(5.0 * side, 0.0), at(0.0, 13.0 * side), at(-5.0 * side, 0.0)];
        painter.add(Shape::convex_polygon(needle, color, Stroke::NONE));
    }
    for (x, y) in [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0)] {
        let ends = [18.0, 23.0].map(|radius| at(x * radius, y * radius));
        painter.line_segment(ends, (1.0, visuals.weak_text_color()));
    }
    let font = FontId::proportional(11.0);
    painter.text(at(0.0, -19.5), Align2::CENTER_CENTER, "N", font, visuals.strong_text_color());
    response
}
