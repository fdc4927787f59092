//! Flying with the keys, at a speed that suits what is near.

use egui::{Key, Ui};
use glam::{DVec2, DVec3};

use super::sounding::Sounding;
use super::{point_ahead, surface_at};
use crate::viewer::{Viewer, navigation};

/// Where to look for what is near, in shares of the view: ahead, the floor, and to each side.
const LOOKOUTS: [DVec2; 4] =
    [DVec2::new(0.5, 0.5), DVec2::new(0.5, 0.9), DVec2::new(0.1, 0.5), DVec2::new(0.9, 0.5)];
const LOOKOUT_INTERVAL: f64 = 0.25;
/// The share of the way to the nearest thing that a second covers.
const PACE: f64 = 0.8;
const SHIFT_FACTOR: f64 = 4.0;
/// In metres a second.
const WALKING_SPEED: f64 = 1.5;
/// In radians a second.
const TURNING_SPEED: f64 = 1.2;
/// A slow frame must not throw the camera through a wall.
const LONGEST_STEP_SECONDS: f32 = 0.1;

/// Lasts while a key is held.
pub struct Travel {
    lookouts: [Sounding; LOOKOUTS.len()],
    /// The nearest thing seen. It is remembered once out of sight.
    nearest: DVec3,
    /// The distance from which all the data is seen.
    scene_size: f64,
}

impl Travel {
    pub fn steer(travel: &mut Option<Self>, ui: &Ui, viewer: &mut Viewer, has_keys: bool) {
        // A tap may begin and end within one frame.
        let way = ui.input(|it| way_of(|key| it.key_down(key) || it.key_pressed(key)));
        let (modifiers, seconds) = ui.input(|it| (it.modifiers, it.stable_dt));
        // A key left down by a shortcut, such as the S of Ctrl+S, starts nothing.
        let is_meant =
            travel.is_some() || ui.input(|it| way_of(|key| it.key_pressed(key))) != DVec3::ZERO;
        if way == DVec3::ZERO || !is_meant || !has_keys || modifiers.command || modifiers.ctrl {
            return *travel = None;
        }
        ui.request_repaint();
        let haste = if modifiers.shift { SHIFT_FACTOR } else { 1.0 };
        let (frame, seconds) = (viewer.frame(), f64::from(seconds.min(LONGEST_STEP_SECONDS)));
        let travel = travel.get_or_insert_with(|| Self::start(viewer));
        if modifiers.alt {
            let (eye, angles) = (viewer.camera.eye, -way * TURNING_SPEED * seconds);
            return navigation::orbit(&mut viewer.camera, frame, eye, angles.x, angles.z);
        }
        let room = travel.room(ui, viewer);
        let step = way.normalize() * speed(room, travel.scene_size) * haste * seconds;
        navigation::travel(&mut viewer.camera, frame, step, room);
    }

    fn start(viewer: &Viewer) -> Self {
        let (whole, size) = (viewer.framing(None), viewer.camera.size.as_dvec2());
        let (ahead, floor) =
            (point_ahead(viewer), surface_at(viewer, (LOOKOUTS[1] * size).as_uvec2()));
        Self {
            lookouts: Default::default(),
            nearest: nearest(viewer.camera.eye, floor.into_iter().chain([ahead])).unwrap_or(ahead),
            scene_size: whole.eye.distance(whole.target),
        }
    }

    /// The distance to the nearest thing.
    fn room(&mut self, ui: &Ui, viewer: &Viewer) -> f64 {
        let (eye, size) = (viewer.camera.eye, viewer.camera.size.as_dvec2());
        for (lookout, share) in self.lookouts.iter_mut().zip(LOOKOUTS) {
            lookout.follow(ui, viewer, (share * size).as_uvec2(), LOOKOUT_INTERVAL);
        }
        let seen = self.lookouts.iter().filter_map(Sounding::point);
        self.nearest = nearest(eye, seen.chain([self.nearest])).unwrap_or(self.nearest);
        eye.distance(self.nearest)
    }
}

fn nearest(eye: DVec3, points: impl Iterator<Item = DVec3>) -> Option<DVec3> {
    points.min_by(|a, b| a.distance(eye).total_cmp(&b.distance(eye)))
}

/// In metres a second. It never falls to nothing, or no wall could be passed.
fn speed(room: f64, scene_size: f64) -> f64 {
    (PACE * room).max(WALKING_SPEED.min(scene_size / 20.0))
}

/// To the right, up and ahead.
fn way_of(is_held: impl Fn(Key) -> bool) -> DVec3 {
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
