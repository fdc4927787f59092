//! A measurement's lines and labels, drawn over the scene.

use egui::{Color32, FontId, Mesh, Painter, Pos2, Rect, Shape, Stroke, Ui, pos2, vec2};
use glam::DVec3;

use super::measurement::{Measurement, Tool};
use crate::app::widgets::units;
use crate::geo::{Area, Camera, Frustum, Leg};

// These lie on the scene, which is the same in either theme.
const LINE_COLOR: Color32 = Color32::from_rgb(255, 200, 40);
const OUTLINE_COLOR: Color32 = Color32::from_black_alpha(170);
/// A leg shorter than this on screen has no room for a label.
const MIN_LABELLED_LENGTH: f32 = 40.0;

/// `next` is where a click would put the next point.
pub fn draw(ui: &Ui, camera: &Camera, placed: &Measurement, next: Option<DVec3>) {
    let mut canvas = Canvas { ui, painter: ui.painter(), camera, labels: Vec::new() };
    let mut shown = placed.clone();
    // Straight after a click, the cursor is still on the last point.
    let last = placed.points.last().and_then(|&last| canvas.place(last));
    let is_on_last = |next| last.zip(canvas.place(next)).is_some_and(|(a, b)| a.distance(b) < 4.0);
    shown.points.extend(next.filter(|&next| !is_on_last(next)));

    let legs = shown.legs();
    match (shown.tool, &legs[..]) {
        (Tool::Height, &[leg]) => {
            let (low, high) =
                if leg.rise() < 0.0 { (leg.to, leg.from) } else { (leg.from, leg.to) };
            let vertical = [low, leg.corner()];
            canvas.label(low.midpoint(leg.corner()), units::length(leg.rise().abs()), true);
            canvas.line(&vertical, 2.0);
            canvas.line(&Leg { from: leg.corner(), to: high, ..leg }.path(), 1.0);
        }
        (Tool::Area, [_, _, ..]) => canvas.area(&shown),
        (Tool::Distance, [_, .., last]) => {
            let total = format!("Total {}", units::length(shown.length()));
            canvas
                .labels
                .extend(canvas.place(last.to).map(|at| (at - vec2(0.0, 22.0), total, true)));
        }
        _ => {}
    }
    if shown.tool != Tool::Height {
        legs.iter().for_each(|leg| canvas.leg(leg, legs.len() == 1));
    }
    for at in shown.points.iter().filter_map(|&point| canvas.place(point)) {
        canvas.painter.circle(at, 4.0, LINE_COLOR, Stroke::new(1.5, OUTLINE_COLOR));
    }
    canvas.write_labels();
}

struct Canvas<'a> {
    ui: &'a Ui,
    painter: &'a Painter,
    camera: &'a Camera,
    /// Position, text, and whether it is the main figure. Where two overlap, the earlier is drawn.
    labels: Vec<(Pos2, String, bool)>,
}

impl Canvas<'_> {
    fn place(&self, point: DVec3) -> Option<Pos2> {
        let at = self.camera.project(point)? / f64::from(self.ui.pixels_per_point());
        Some(pos2(at.x as f32, at.y as f32))
    }

    /// Draws a polyline, and returns its segments that are in view.
    fn line(&self, path: &[DVec3], width: f32) -> Vec<[Pos2; 2]> {
        let pieces = path.array_windows().filter_map(|&ends| {
            let [from, to] = Frustum::new(self.camera).clip(ends)?;
            Some([self.place(from)?, self.place(to)?])
        });
        let pieces: Vec<_> = pieces.collect();
        for stroke in [Stroke::new(width + 2.0, OUTLINE_COLOR), Stroke::new(width, LINE_COLOR)] {
            self.painter.extend(pieces.iter().map(|&ends| Shape::line_segment(ends, stroke)));
        }
        pieces
    }

    fn leg(&mut self, leg: &Leg, is_main: bool) {
        let pieces = self.line(&leg.path(), 2.0);
        let on_screen: f32 = pieces.iter().map(|[from, to]| from.distance(*to)).sum();
        if let Some([from, to]) = pieces.get(pieces.len() / 2)
            && on_screen > MIN_LABELLED_LENGTH
        {
            self.labels.push((from.lerp(*to, 0.5), units::length(leg.length()), is_main));
        }
    }

    fn area(&mut self, shown: &Measurement) {
        let text = match Area::of(shown.frame, &shown.points) {
            Some(Area::Flat { level, own, .. }) if own > 1.001 * level => {
                format!("{} level\n{} in its own plane", units::area(level), units::area(own))
            }
            Some(Area::Flat { level, .. }) => format!("{} level", units::area(level)),
            Some(Area::OnEllipsoid(size)) => format!("{} on the ellipsoid", units::area(size)),
            Some(Area::Crossed) | None => return,
        };
        self.label(shown.points.iter().sum::<DVec3>() / shown.points.len() as f64, text, true);
        let outline = shown.legs().into_iter().flat_map(|leg| leg.path().into_iter().skip(1));
        // With a corner behind the eye, the outline alone has to do.
        let Some(outline) = outline.map(|it| self.place(it)).collect::<Option<Vec<_>>>() else {
            return;
        };
        let mut fill = Mesh::default();
        outline.iter().for_each(|&at| fill.colored_vertex(at, LINE_COLOR.gamma_multiply(0.25)));
        earcut::Earcut::new().earcut(outline.iter().map(|at| [at.x, at.y]), &[], &mut fill.indices);
        self.painter.add(fill);
    }

    fn label(&mut self, point: DVec3, text: String, is_main: bool) {
        self.labels.extend(self.place(point).map(|at| (at, text, is_main)));
    }

    fn write_labels(self) {
        let (visuals, mut taken) = (self.ui.visuals(), Vec::<Rect>::new());
        for (at, text, is_main) in self.labels {
            let (fill, color) = match is_main {
                true => (LINE_COLOR, Color32::BLACK),
                false => (visuals.window_fill, visuals.strong_text_color()),
            };
            let text = self.painter.layout_no_wrap(text, FontId::proportional(13.0), color);
            let place = Rect::from_center_size(at, text.size());
            let backing = place.expand2(vec2(5.0, 2.0));
            if !taken.iter().any(|other| other.intersects(backing)) {
                self.painter.rect_filled(backing, 4, fill);
                self.painter.galley(place.min, text, color);
                taken.push(backing);
            }
        }
    }
}
