//! Drags, the wheel, the trackpad and the touch screen.

use egui::{InputState, MouseWheelSource, PointerButton, Pos2, Response, Ui, Vec2};
use glam::DVec3;

use super::{pixel, point_under};
use crate::geo::Camera;
use crate::viewer::{Viewer, navigation};

/// Radians for each point that the pointer moves.
const ORBIT_SPEED: f64 = 0.006;
const LOOK_SPEED: f64 = 0.003;
/// The logarithm of the zoom for each point scrolled.
const ZOOM_SPEED: f64 = 0.004;

#[derive(Default)]
pub struct Pointer {
    /// The point that a drag started on, and where the pointer last was.
    held: Option<(DVec3, Pos2)>,
    /// Where the last gesture was aimed, the depth there, and the camera that it left.
    aimed: Option<(Pos2, f64, Camera)>,
}

/// What the wheel or the fingers did in one frame.
#[derive(Default, PartialEq)]
struct Gesture {
    slide: Vec2,
    orbit: Vec2,
    /// Radians clockwise.
    twist: f64,
    /// The logarithm of the magnification.
    zoom: f64,
}

impl Gesture {
    fn of(input: &InputState) -> Self {
        let (twist, zoom) = (input.rotation_delta().into(), f64::from(input.zoom_delta()).ln());
        let (pinch, moved) = (Self { twist, zoom, ..Self::default() }, input.translation_delta());
        let is_trackpad = matches!(
            input.scroll_source(),
            Some(MouseWheelSource::Trackpad | MouseWheelSource::Momentum)
        );
        match input.multi_touch().map(|touch| touch.num_touches) {
            Some(2) => Self { slide: moved, ..pinch },
            Some(_) => Self { orbit: moved, ..Self::default() },
            None if input.modifiers.shift || input.modifiers.alt => Self { orbit: moved, ..pinch },
            // Only where a trackpad can be told from a wheel does it also pinch.
            None if is_trackpad => Self { slide: moved, ..pinch },
            None => Self { zoom: zoom + f64::from(moved.y) * ZOOM_SPEED, ..pinch },
        }
    }
}

impl Pointer {
    pub fn steer(&mut self, ui: &Ui, scene: &Response, viewer: &mut Viewer, is_travelling: bool) {
        let fingers = ui.input(|input| input.multi_touch()).map(|touch| touch.center_pos);
        // The first finger also drags.
        match scene.interact_pointer_pos().filter(|_| scene.dragged() && fingers.is_none()) {
            Some(at) => self.drag(ui, scene, viewer, at, is_travelling),
            None => self.held = None,
        }
        let gesture = ui.input(Gesture::of);
        let is_on_scene = scene.hovered() || scene.dragged();
        match fingers.or(scene.hover_pos()).filter(|_| is_on_scene) {
            Some(at) if gesture != Gesture::default() => self.follow(ui, viewer, at, &gesture),
            _ if fingers.is_some() || ui.input(InputState::is_scrolling) => {}
            _ => self.aimed = None,
        }
    }

    fn drag(&mut self, ui: &Ui, scene: &Response, viewer: &mut Viewer, at: Pos2, looks: bool) {
        let (held, was_at) = self.held.get_or_insert_with(|| {
            let pressed_at = ui.input(|input| input.pointer.press_origin());
            let from = pressed_at.filter(|_| scene.drag_started()).unwrap_or(at);
            (point_under(viewer, pixel(ui, from)), from)
        });
        let moved = at - std::mem::replace(was_at, at);
        if moved == Vec2::ZERO {
            return;
        }
        let modifiers = ui.input(|input| input.modifiers);
        if looks || modifiers.alt {
            turn(viewer, viewer.camera.eye, moved, LOOK_SPEED);
            // Should the drag go on without the key, it goes on from what is now under the cursor.
            let depth = viewer.camera.eye.distance(viewer.camera.target);
            *held = viewer.camera.eye + viewer.camera.ray(pixel(ui, at)) * depth;
        } else if scene.dragged_by(PointerButton::Primary) && modifiers.is_none() {
            let frame = viewer.frame();
            navigation::pan(&mut viewer.camera, frame, *held, pixel(ui, at));
        } else {
            turn(viewer, *held, moved, ORBIT_SPEED);
        }
    }

    fn follow(&mut self, ui: &Ui, viewer: &mut Viewer, at: Pos2, gesture: &Gesture) {
        let (frame, is_touch) = (viewer.frame(), ui.input(InputState::any_touches));
        // Fingers have moved with the slide already; the cursor stays where it is.
        let from = if is_touch { at - gesture.slide } else { at };
        // One look at the scene serves the whole gesture.
        let pivot = match self.aimed {
            Some((was_at, depth, camera))
                if camera == viewer.camera && (is_touch || was_at == at) =>
            {
                camera.eye + camera.ray(pixel(ui, from)) * depth
            }
            _ => point_under(viewer, pixel(ui, from)),
        };
        let depth = (pivot - viewer.camera.eye).dot(viewer.camera.forward());
        if gesture.slide != Vec2::ZERO {
            navigation::pan(&mut viewer.camera, frame, pivot, pixel(ui, from + gesture.slide));
        }
        turn(viewer, pivot, gesture.orbit, ORBIT_SPEED);
        navigation::orbit(&mut viewer.camera, frame, pivot, gesture.twist, 0.0);
        let before = viewer.camera.eye.distance(pivot);
        navigation::zoom(&mut viewer.camera, frame, pivot, (-gesture.zoom).exp());
        self.aimed = Some((at, depth * viewer.camera.eye.distance(pivot) / before, viewer.camera));
    }
}

fn turn(viewer: &mut Viewer, pivot: DVec3, moved: Vec2, speed: f64) {
    let (frame, turn, tilt) = (viewer.frame(), -f64::from(moved.x), f64::from(moved.y));
    navigation::orbit(&mut viewer.camera, frame, pivot, turn * speed, tilt * speed);
}
