//! The inspector's controls for a section: a plane or a box that cuts the scene open.

use egui::{Slider, SliderClamping, Ui};
use glam::{DMat3, DVec2, DVec3};

use crate::geo::{Aabb, Obb};
use crate::render::Section;
use crate::viewer::Viewer;

/// The box around the data, along east, north and up. Positions are shown from its middle.
struct Extent {
    center: DVec3,
    world_from_enu: DMat3,
    corners: Vec<DVec3>,
}

impl Extent {
    fn of(viewer: &Viewer) -> Self {
        let corners = viewer.volume_corners();
        let bounds = Aabb::of(corners.iter().copied());
        let center = if bounds.is_empty() { viewer.camera.target } else { bounds.center() };
        Self { center, world_from_enu: viewer.frame().enu_axes(center), corners }
    }

    /// The least and the greatest position of the data along a direction.
    fn span(&self, direction: DVec3) -> std::ops::RangeInclusive<f64> {
        let along = || self.corners.iter().map(|&corner| (corner - self.center).dot(direction));
        along().fold(-0.01, f64::min)..=along().fold(0.01, f64::max)
    }

    /// Shows a slider for a position along `direction`, and returns whether it moved.
    fn slider(&self, ui: &mut Ui, label: &str, position: &mut f64, direction: DVec3) -> bool {
        let slider = Slider::new(position, self.span(direction)).clamping(SliderClamping::Never);
        ui.add(slider.smart_aim(false).max_decimals(2).suffix(" m").text(label)).changed()
    }
}

pub fn show(ui: &mut Ui, viewer: &mut Viewer) {
    let extent = Extent::of(viewer);
    let mut section = viewer.options.look.section;
    ui.horizontal(|ui| {
        ui.radio_value(&mut section, None, "None");
        if ui.radio(matches!(section, Some(Section::Plane { .. })), "Plane").clicked() {
            let normal = level_towards_eye(viewer, &extent);
            section = Some(Section::Plane { point: looked_at(viewer), normal });
        }
        if ui.radio(matches!(section, Some(Section::Box(_))), "Box").clicked() {
            let center = looked_at(viewer);
            let half_size = DVec3::splat(0.2 * viewer.camera.line_of_sight(center).length());
            section = Some(Section::Box(Obb { center, axes: extent.world_from_enu, half_size }));
        }
    });
    match &mut section {
        None => drop(ui.weak("Cuts the model open at the middle of the view")),
        Some(Section::Plane { point, normal }) => {
            plane_controls(ui, viewer, &extent, point, normal)
        }
        Some(Section::Box(obb)) => box_controls(ui, &extent, obb),
    }
    viewer.options.look.section = section;
}

/// What is at the middle of the view.
fn looked_at(viewer: &Viewer) -> DVec3 {
    let hit = viewer.probe(viewer.camera.size / 2).ok().flatten();
    hit.map_or(viewer.camera.target, |hit| hit.position)
}

fn level_towards_eye(viewer: &Viewer, extent: &Extent) -> DVec3 {
    let right = viewer.camera.world_from_view().x_axis;
    right.cross(extent.world_from_enu.z_axis).normalize_or(-extent.world_from_enu.y_axis)
}

fn plane_controls(
    ui: &mut Ui,
    viewer: &Viewer,
    extent: &Extent,
    point: &mut DVec3,
    normal: &mut DVec3,
) {
    let world_from_enu = extent.world_from_enu;
    let before = (*point - extent.center).dot(*normal);
    let mut position = before;
    if extent.slider(ui, "Position", &mut position, *normal) && position.is_finite() {
        *point += *normal * (position - before);
    }
    let facing = world_from_enu.transpose() * *normal;
    let mut heading = heading_of(facing.truncate());
    let mut tilt = facing.z.clamp(-1.0, 1.0).asin().to_degrees();
    if angle(ui, "Heading", &mut heading, 0.0..=359.9) | angle(ui, "Tilt", &mut tilt, -90.0..=90.0)
    {
        let ((east, north), (up, level)) =
            (heading.to_radians().sin_cos(), tilt.to_radians().sin_cos());
        *normal = world_from_enu * DVec3::new(east * level, north * level, up);
    }
    ui.horizontal(|ui| {
        if ui.button("Level").on_hover_text("Takes off what is above").clicked() {
            *normal = world_from_enu.z_axis;
        }
        if ui.button("Facing me").clicked() {
            *normal = level_towards_eye(viewer, extent);
        }
        if ui.button("Flip").clicked() {
            *normal = -*normal;
        }
    });
}

fn box_controls(ui: &mut Ui, extent: &Extent, obb: &mut Obb) {
    for (axis, labels) in
        [["West", "East"], ["South", "North"], ["Bottom", "Top"]].iter().enumerate()
    {
        let direction = obb.axes.col(axis);
        let middle = (obb.center - extent.center).dot(direction);
        let [mut low, mut high] = [-1.0, 1.0].map(|side| middle + side * obb.half_size[axis]);
        let moved = [(labels[0], &mut low), (labels[1], &mut high)]
            .map(|(label, face)| extent.slider(ui, label, face, direction));
        // A face stops at the opposite one.
        let (low, high) = if moved[0] { (low.min(high), high) } else { (low, high.max(low)) };
        if moved.contains(&true) && (high - low).is_finite() {
            obb.center += direction * ((low + high) / 2.0 - middle);
            obb.half_size[axis] = (high - low) / 2.0;
        }
    }
    let north = (extent.world_from_enu.transpose() * obb.axes.y_axis).truncate();
    let mut turn = north.x.atan2(north.y).to_degrees();
    if angle(ui, "Turn", &mut turn, -45.0..=45.0) {
        obb.axes = extent.world_from_enu * DMat3::from_rotation_z(-turn.to_radians());
    }
}

/// Clockwise from north, in degrees.
fn heading_of(east_and_north: DVec2) -> f64 {
    let DVec2 { x, y } = east_and_north;
    if east_and_north.length() < 1e-9 { 0.0 } else { x.atan2(y).to_degrees().rem_euclid(360.0) }
}

fn angle(
    ui: &mut Ui,
    label: &str,
    degrees: &mut f64,
    range: std::ops::RangeInclusive<f64>,
) -> bool {
    let slider = Slider::new(degrees, range).clamping(SliderClamping::Edits);
    ui.add(slider.max_decimals(1).suffix("°").text(label)).changed()
}
