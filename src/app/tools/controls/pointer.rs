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
    anchor: Option<(DVec3, Pos2)>,
    /// Where the last gesture was on screen, the depth there, and the camera after it.
    last_gesture: Option<(Pos2, f64, Camera)>,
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
            // A system that can tell a trackpad from a wheel also reports pinches, so there
            // scrolling is free to pan.
            None if is_trackpad => Self { slide: moved, ..pinch },
            None => Self { zoom: zoom + f64::from(moved.y) * ZOOM_SPEED, ..pinch },
        }
    }
}

impl Pointer {
    pub fn steer(&mut self, ui: &Ui, scene: &Response, viewer: &mut Viewer, is_flying: bool) {
        let fingers = ui.input(|input| input.multi_touch()).map(|touch| touch.center_pos);
        // The first finger also drags.
        match scene.interact_pointer_pos().filter(|_| scene.dragged() && fingers.is_none()) {
            Some(at) => self.drag(ui, scene, viewer, at, is_flying),
            None => self.anchor = None,
        }
        let gesture = ui.input(Gesture::of);
        let is_on_scene = scene.hovered() || scene.dragged();
        match fingers.or(scene.hover_pos()).filter(|_| is_on_scene) {
            Some(at) if gesture != Gesture::default() => {
                self.apply_gesture(ui, viewer, at, &gesture)
            }
            _ if fingers.is_some() || ui.input(InputState::is_scrolling) => {}
            _ => self.last_gesture = None,
        }
    }

    fn drag(
        &mut self,
        ui: &Ui,
        scene: &Response,
        viewer: &mut Viewer,
        at: Pos2,
        looks_around: bool,
    ) {
        let (anchor, was_at) = self.anchor.get_or_insert_with(|| {
            let pressed_at = ui.input(|input| input.pointer.press_origin());
            let from = pressed_at.filter(|_| scene.drag_started()).unwrap_or(at);
            (point_under(viewer, pixel(ui, from)), from)
        });
        let moved = at - std::mem::replace(was_at, at);
        if moved == Vec2::ZERO {
            return;
        }
        let modifiers = ui.input(|input| input.modifiers);
        if looks_around || modifiers.alt {
            turn(viewer, viewer.camera.eye, moved, LOOK_SPEED);
            // Should the drag go on without the key, it goes on from what is now under the cursor.
            *anchor = viewer.camera.ray(pixel(ui, at)).at(viewer.camera.target_depth());
        } else if scene.dragged_by(PointerButton::Primary) && modifiers.is_none() {
            let frame = viewer.frame();
            navigation::pan(&mut viewer.camera, frame, *anchor, pixel(ui, at));
        } else {
            turn(viewer, *anchor, moved, ORBIT_SPEED);
        }
    }

    fn apply_gesture(&mut self, ui: &Ui, viewer: &mut Viewer, at: Pos2, gesture: &Gesture) {
        let (frame, is_touch) = (viewer.frame(), ui.input(InputState::any_touches));
        // Fingers have moved with the slide already; the cursor stays where it is.
        let from = if is_touch { at - gesture.slide } else { at };
        // Probing waits for the GPU, so the depth from the start of the gesture is used throughout.
        let pivot = match self.last_gesture {
            Some((was_at, depth, camera))
                if camera == viewer.camera && (is_touch || was_at == at) =>
            {
                camera.ray(pixel(ui, from)).at(depth)
            }
            _ => point_under(viewer, pixel(ui, from)),
        };
        if gesture.slide != Vec2::ZERO {
            navigation::pan(&mut viewer.camera, frame, pivot, pixel(ui, from + gesture.slide));
        }
        turn(viewer, pivot, gesture.orbit, ORBIT_SPEED);
        navigation::orbit(&mut viewer.camera, frame, pivot, gesture.twist, 0.0);
        navigation::zoom(&mut viewer.camera, frame, pivot, (-gesture.zoom).exp());
        self.last_gesture = Some((at, viewer.camera.depth_of(pivot), viewer.camera));
    }
}

fn turn(viewer: &mut Viewer, pivot: DVec3, moved: Vec2, speed: f64) {
    let (frame, turn, tilt) = (viewer.frame(), -f64::from(moved.x), f64::from(moved.y));
    navigation::orbit(&mut viewer.camera, frame, pivot, turn * speed, tilt * speed);
}
