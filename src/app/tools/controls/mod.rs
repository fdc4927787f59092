//! Turns the pointer, the fingers and the keys into camera moves.

mod animation;
mod clicks;
mod keyboard;
mod pixel_probe;
mod pointer;

use egui::{Key, Modifiers, Pos2, Sense, Ui};
use glam::{DVec2, DVec3, UVec2};

use self::animation::Animation;
pub use self::clicks::Click;
use self::clicks::Clicks;
use self::keyboard::KeyboardFlight;
use self::pixel_probe::PixelProbe;
use self::pointer::Pointer;
use crate::geo::Camera;
use crate::viewer::navigation::Side;
use crate::viewer::{Framing, Viewer, navigation};

/// The least time, in seconds, between probes under the cursor, and in the middle of the view.
const CURSOR_INTERVAL: f64 = 0.03;
const MIDDLE_INTERVAL: f64 = 0.2;

/// The standard views, with their names and keys.
pub const SIDES: [(Side, &str, Key); 5] = [
    (Side::Top, "Top", Key::T),
    (Side::Front, "Front (from the south)", Key::Num1),
    (Side::Right, "Right side (from the east)", Key::Num2),
    (Side::Back, "Back (from the north)", Key::Num3),
    (Side::Left, "Left side (from the west)", Key::Num4),
];

#[derive(Default)]
pub struct Controls {
    pointer: Pointer,
    clicks: Clicks,
    keyboard: Option<KeyboardFlight>,
    animation: Animation,
    /// Goes on in steps, until the content fills the view or the user moves.
    framing: Option<Framing>,
    cursor: PixelProbe,
    middle: PixelProbe,
    is_over_scene: bool,
}

impl Controls {
    /// Starts a smooth flight, which any input stops. The camera's size is ignored.
    pub fn fly_to(&mut self, camera: Camera) {
        self.animation = Animation::Requested(camera);
    }

    pub fn is_flying(&self) -> bool {
        !matches!(self.animation, Animation::Off)
    }

    /// Flies to a view of one layer, or of all.
    pub fn fly_to_frame(&mut self, viewer: &Viewer, layer: Option<usize>) {
        let framing = Framing::start(viewer, layer);
        self.fly_to(framing.camera);
        self.framing = Some(framing);
    }

    /// Goes to a view of all the layers at once.
    pub fn frame_all(&mut self, viewer: &mut Viewer) {
        let framing = Framing::start(viewer, None);
        (viewer.camera, self.animation) = (framing.camera, Animation::Off);
        self.framing = Some(framing);
    }

    pub fn is_framing(&self) -> bool {
        self.framing.is_some()
    }

    /// Flies on once loading has shown where the content really is, unless the user has moved.
    fn continue_framing(&mut self, ui: &Ui, viewer: &mut Viewer) {
        let (size, is_flying) = (viewer.camera.size, self.is_flying());
        self.framing.take_if(|it| !is_flying && viewer.camera != Camera { size, ..it.camera });
        let Some(framing) = self.framing.as_mut().filter(|_| !is_flying && viewer.is_settled())
        else {
            return;
        };
        if !framing.is_ready(viewer) {
            return ui.request_repaint_after_secs(0.03);
        }
        match framing.next_camera(viewer) {
            // With nothing on screen, a flight would only be a wait.
            Some(camera) if viewer.stats().tiles_drawn == 0 => viewer.camera = camera,
            Some(camera) => self.fly_to(camera),
            None => self.framing = None,
        }
        ui.request_repaint();
    }

    pub fn fly_to_side(&mut self, side: Side, viewer: &Viewer) {
        self.fly_to(navigation::view_from(
            side,
            &viewer.camera,
            viewer.frame(),
            point_ahead(viewer),
        ));
    }

    /// Between perspective and orthographic. What is in the middle of the view keeps its size.
    pub fn switch_projection(&mut self, viewer: &mut Viewer) {
        self.animation = Animation::Off;
        viewer.camera = navigation::other_projection(&viewer.camera, point_ahead(viewer));
    }

    pub fn fly_to_north_up(&mut self, viewer: &Viewer) {
        self.fly_to(navigation::north_up(&viewer.camera, viewer.frame(), point_ahead(viewer)));
    }

    /// Flies nearer to what is at a pixel, if anything is.
    pub fn fly_towards(&mut self, viewer: &Viewer, pixel: UVec2) {
        if let Some(point) = surface_at(viewer, pixel) {
            self.fly_to(navigation::approach(&viewer.camera, viewer.frame(), point));
        }
    }

    pub fn is_over_scene(&self) -> bool {
        self.is_over_scene
    }

    /// The data under the cursor, as of a moment ago.
    pub fn under_cursor(&self) -> Option<DVec3> {
        self.cursor.point()
    }

    /// How far ahead the middle of the view is, in metres.
    pub fn depth(&self, viewer: &Viewer) -> f64 {
        let camera = &viewer.camera;
        let seen = self.middle.point().filter(|&point| camera.project(point).is_some());
        camera.depth_of(seen.unwrap_or_else(|| navigation::focus(camera, viewer.frame())))
    }

    /// Moves the camera for this frame's input. `has_keys` is false while a field or a menu has the
    /// focus.
    pub fn steer(&mut self, ui: &mut Ui, viewer: &mut Viewer, has_keys: bool) -> Option<Click> {
        let response = ui.allocate_rect(ui.max_rect(), Sense::CLICK | Sense::DRAG);
        self.is_over_scene = response.hovered();
        if viewer.layers().is_empty() {
            return None;
        }
        let before = viewer.camera;
        let pressed = |key| has_keys && ui.input_mut(|it| it.consume_key(Modifiers::NONE, key));
        if let Some((side, ..)) = SIDES.into_iter().find(|&(.., key)| pressed(key)) {
            self.fly_to_side(side, viewer);
        }
        if pressed(Key::O) {
            self.switch_projection(viewer);
        }
        if pressed(Key::N) {
            self.fly_to_north_up(viewer);
        }
        self.continue_framing(ui, viewer);
        self.animation.steer(ui, viewer);
        KeyboardFlight::steer(&mut self.keyboard, ui, viewer, has_keys);
        self.pointer.steer(ui, &response, viewer, self.keyboard.is_some());

        self.middle.update(ui, viewer, viewer.camera.size / 2, MIDDLE_INTERVAL);
        match response.hover_pos() {
            None => self.cursor = PixelProbe::default(),
            // A drag or a zoom keeps the same point under the cursor.
            Some(_) if response.dragged() || viewer.camera != before => {}
            Some(at) => self.cursor.update(ui, viewer, pixel(ui, at).as_uvec2(), CURSOR_INTERVAL),
        }
        self.clicks.take(ui, &response)
    }
}

/// Waits for the GPU.
pub fn surface_at(viewer: &Viewer, pixel: UVec2) -> Option<DVec3> {
    // A failed device is reported by the next frame.
    viewer.probe(pixel).ok().flatten().map(|hit| hit.position)
}

fn point_under(viewer: &Viewer, pixel: DVec2) -> DVec3 {
    surface_at(viewer, pixel.as_uvec2())
        .unwrap_or_else(|| navigation::fallback_pivot(&viewer.camera, viewer.frame(), pixel))
}

fn point_ahead(viewer: &Viewer) -> DVec3 {
    point_under(viewer, viewer.camera.size.as_dvec2() / 2.0)
}

fn pixel(ui: &Ui, at: Pos2) -> DVec2 {
    DVec2::new(at.x.into(), at.y.into()) * f64::from(ui.pixels_per_point())
}
