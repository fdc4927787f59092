//! Flying with the keys, at a speed that suits what is near.

use egui::{Key, Ui};
use glam::{DVec2, DVec3};

use super::pixel_probe::PixelProbe;
use super::{point_ahead, surface_at};
use crate::viewer::{Viewer, navigation};

/// Where to probe for the nearest surface, as fractions of the view: ahead, the floor, and to each
/// side.
const PROBE_POSITIONS: [DVec2; 4] =
    [DVec2::new(0.5, 0.5), DVec2::new(0.5, 0.9), DVec2::new(0.1, 0.5), DVec2::new(0.9, 0.5)];
const PROBE_INTERVAL: f64 = 0.25;
/// Metres a second, for each metre to the nearest surface.
const SPEED_PER_METRE: f64 = 0.8;
const SHIFT_FACTOR: f64 = 4.0;
/// In metres a second.
const WALKING_SPEED: f64 = 1.5;
/// In radians a second.
const TURNING_SPEED: f64 = 1.2;
/// A slow frame must not throw the camera through a wall.
const MAX_STEP_SECONDS: f32 = 0.1;

/// Lasts while a key is held.
pub struct KeyboardFlight {
    probes: [PixelProbe; PROBE_POSITIONS.len()],
    /// The nearest thing seen. It is remembered once out of sight.
    nearest: DVec3,
    /// The distance from which all the data is seen.
    scene_size: f64,
}

impl KeyboardFlight {
    pub fn steer(flight: &mut Option<Self>, ui: &Ui, viewer: &mut Viewer, has_keys: bool) {
        // A tap may begin and end within one frame.
        let direction = ui.input(|it| direction_of(|key| it.key_down(key) || it.key_pressed(key)));
        let (modifiers, seconds) = ui.input(|it| (it.modifiers, it.stable_dt));
        // A key left down by a shortcut, such as the S of Ctrl+S, starts nothing.
        let is_meant = flight.is_some()
            || ui.input(|it| direction_of(|key| it.key_pressed(key))) != DVec3::ZERO;
        if direction == DVec3::ZERO || !is_meant || !has_keys || modifiers.command || modifiers.ctrl
        {
            return *flight = None;
        }
        ui.request_repaint();
        let boost = if modifiers.shift { SHIFT_FACTOR } else { 1.0 };
        let (frame, seconds) = (viewer.frame(), f64::from(seconds.min(MAX_STEP_SECONDS)));
        let flight = flight.get_or_insert_with(|| Self::start(viewer));
        if modifiers.alt {
            let (eye, angles) = (viewer.camera.eye, -direction * TURNING_SPEED * seconds);
            return navigation::orbit(&mut viewer.camera, frame, eye, angles.x, angles.z);
        }
        let clearance = flight.clearance(ui, viewer);
        let step = direction.normalize() * speed(clearance, flight.scene_size) * boost * seconds;
        navigation::travel(&mut viewer.camera, frame, step, clearance);
    }

    fn start(viewer: &Viewer) -> Self {
        let (whole, size) = (viewer.camera_showing(None), viewer.camera.size.as_dvec2());
        let (ahead, floor) =
            (point_ahead(viewer), surface_at(viewer, (PROBE_POSITIONS[1] * size).as_uvec2()));
        Self {
            probes: Default::default(),
            nearest: nearest(viewer.camera.eye, floor.into_iter().chain([ahead])).unwrap_or(ahead),
            scene_size: whole.eye.distance(whole.target),
        }
    }

    /// The distance to the nearest thing.
    fn clearance(&mut self, ui: &Ui, viewer: &Viewer) -> f64 {
        let (eye, size) = (viewer.camera.eye, viewer.camera.size.as_dvec2());
        for (probe, share) in self.probes.iter_mut().zip(PROBE_POSITIONS) {
            probe.update(ui, viewer, (share * size).as_uvec2(), PROBE_INTERVAL);
        }
        let seen = self.probes.iter().filter_map(PixelProbe::point);
        self.nearest = nearest(eye, seen.chain([self.nearest])).unwrap_or(self.nearest);
        viewer.camera.line_of_sight(self.nearest).length()
    }
}

fn nearest(eye: DVec3, points: impl Iterator<Item = DVec3>) -> Option<DVec3> {
    points.min_by(|a, b| a.distance(eye).total_cmp(&b.distance(eye)))
}

/// In metres a second. It never falls to nothing, or no wall could be passed.
fn speed(clearance: f64, scene_size: f64) -> f64 {
    (SPEED_PER_METRE * clearance).max(WALKING_SPEED.min(scene_size / 20.0))
}

/// To the right, up and ahead.
fn direction_of(is_held: impl Fn(Key) -> bool) -> DVec3 {
    let held = |keys: &[Key]| f64::from(keys.iter().any(|&key| is_held(key)));
    DVec3::new(
        held(&[Key::D, Key::ArrowRight]) - held(&[Key::A, Key::ArrowLeft]),
        held(&[Key::E, Key::PageUp]) - held(&[Key::Q, Key::PageDown]),
        held(&[Key::W, Key::ArrowUp]) - held(&[Key::S, Key::ArrowDown]),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn speed_suits_a_part_a_room_and_a_planet() {
        assert_eq!(speed(0.0, 2.0), 0.1);
        assert_eq!(speed(0.2, 900.0), 1.5);
        assert_eq!(speed(1e7, 2e7), 8e6);
    }
}
