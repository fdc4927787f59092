//! Moving about, and what the window says of where it is.

use egui::{Event, Key, Modifiers, MouseWheelSource, PointerButton, Pos2, TouchPhase, vec2};
use glam::{DVec2, DVec3};
use serde_json::json;

use super::{CENTER, SKY, Window};
use crate::geo::Camera;

impl Window {
    /// Looking north at the middle point, from 30 m.
    pub(super) fn facing_the_row() -> Self {
        Self::open(json!({"pointSize": 9}))
    }

    pub(super) fn seen_from(&self) -> Camera {
        self.harness.state().viewer.camera
    }

    pub(super) fn tap(&mut self, key: Key) {
        self.harness.key_press(key);
        self.harness.run_steps(2);
    }

    fn land(&mut self) -> Camera {
        self.wait_until("a landing", |window| !window.harness.state().controls.is_flying());
        self.seen_from()
    }

    fn in_one_frame(&mut self, events: impl IntoIterator<Item = Event>) {
        self.harness.input_mut().events.extend(events);
        self.harness.step();
    }

    fn is_origin_at(&self, at: Pos2) -> bool {
        let seen = self.seen_from().project(DVec3::ZERO).unwrap();
        seen.distance(DVec2::new(at.x.into(), at.y.into())) < 2.0
    }
}

fn button(pos: Pos2, pressed: bool) -> Event {
    Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    }
}

#[test]
fn the_view_buttons_fly_and_any_key_stops_them() {
    let mut window = Window::facing_the_row();
    let start = window.seen_from();
    window.press("Frame all");
    let framed = window.land();
    assert!(framed.eye.x > 1.0 && framed.eye.z > 1.0);
    window.press("Top");
    assert!(window.land().forward().distance(DVec3::NEG_Z) < 1e-9);
    window.press("North up");
    assert!(window.land().world_from_view().y_axis.distance(DVec3::Y) < 1e-9);

    let far = Camera { eye: start.eye * 1e4, ..start };
    window.harness.state_mut().controls.fly_to(far);
    window.harness.run_steps(3);
    window.tap(Key::Space);
    assert!((15.0..1e5).contains(&window.land().eye.length()));
}

#[test]
fn a_double_click_flies_to_data_but_not_to_the_sky() {
    let mut window = Window::facing_the_row();
    for (at, distance) in [(SKY, 30.0), (CENTER, 10.5)] {
        window.harness.hover_at(at);
        window.harness.run_steps(4);
        window.in_one_frame([button(at, true), button(at, false)]);
        // As after a slow frame.
        window.harness.step();
        window.in_one_frame([button(at, true), button(at, false)]);
        assert!((window.land().eye.length() - distance).abs() < 0.2);
    }
}

#[test]
fn keys_fly_unless_a_field_has_them() {
    let mut window = Window::facing_the_row();
    for (key, way) in [(Key::W, DVec3::Y), (Key::ArrowLeft, DVec3::NEG_X), (Key::E, DVec3::Z)] {
        let before = window.seen_from().eye;
        window.tap(key);
        let step = window.seen_from().eye - before;
        assert!(step.normalize().distance(way) < 1e-9 && (1.0..5.0).contains(&step.length()));
    }
    let start = window.seen_from();
    window.harness.key_press_modifiers(Modifiers::ALT, Key::ArrowRight);
    window.harness.run_steps(2);
    let before = window.seen_from();
    assert!(before.eye == start.eye && before.forward().x > 0.05);

    window.press("Style");
    window.retype(egui::accesskit::Role::MultilineTextInput, "{}");
    [Key::W, Key::T].into_iter().for_each(|key| window.tap(key));
    assert_eq!(window.land(), before);
}

#[test]
fn a_trackpad_slides_pinches_and_twists() {
    let mut window = Window::facing_the_row();
    window.harness.hover_at(CENTER);
    window.harness.step();
    window.in_one_frame([Event::Zoom(2.0), Event::Rotate(0.5)]);
    let camera = window.seen_from();
    assert!((camera.eye.length() - 15.0).abs() < 0.1 && window.is_origin_at(CENTER));
    assert!((camera.forward().x + 0.5f64.sin()).abs() < 1e-9);

    let scroll = |phase, delta| Event::MouseWheel {
        unit: egui::MouseWheelUnit::Point,
        delta,
        phase,
        source: MouseWheelSource::Trackpad,
        modifiers: Modifiers::NONE,
    };
    window.in_one_frame([scroll(TouchPhase::Start, vec2(0.0, 0.0))]);
    (0..2).for_each(|_| window.in_one_frame([scroll(TouchPhase::Move, vec2(30.0, 10.0))]));
    assert!(window.is_origin_at(CENTER + vec2(60.0, 20.0)));
}

#[test]
fn two_fingers_carry_and_spread_the_scene() {
    let mut window = Window::facing_the_row();
    let fingers = |phase, middle: Pos2, apart: f32| {
        [(0, -apart), (1, apart)].map(|(id, x)| Event::Touch {
            device_id: egui::TouchDeviceId(0),
            id: egui::TouchId(id),
            phase,
            pos: middle + vec2(x, 0.0),
            force: None,
        })
    };
    window.harness.hover_at(CENTER);
    window.harness.step();
    window.in_one_frame(fingers(TouchPhase::Start, CENTER, 50.0));
    window.harness.step();
    window.in_one_frame(fingers(TouchPhase::Move, CENTER + vec2(40.0, 0.0), 100.0));
    assert!(window.is_origin_at(CENTER + vec2(40.0, 0.0)));
    assert!((window.seen_from().eye.length() - 15.0).abs() < 0.1);
}

#[test]
fn the_strip_gives_scale_position_and_copyright_and_then_rests() {
    let mut window = Window::facing_the_row();
    // 100 points are 3.2 m.
    window.wait_for("2 m");
    window.harness.hover_at(CENTER);
    window.wait_for("x 0.016   y 0.000   z -0.016 m");
    // It panics if frames are still being asked for.
    window.harness.state().viewer.gpu().finish().unwrap();
    window.harness.run();
    window.harness.hover_at(SKY);
    window.wait_until("no position", |window| !window.shows("own frame"));

    for is_visible in [true, false] {
        let layer = window.harness.state_mut().viewer.layer_mut(0).unwrap();
        layer.description.copyright = Some("© The survey".into());
        layer.display.is_visible = is_visible;
        window.harness.run_steps(2);
        assert_eq!(window.shows("© The survey"), is_visible);
    }
}

#[test]
fn a_question_mark_lists_the_keys() {
    let mut window = Window::facing_the_row();
    window.in_one_frame([Event::Text("?".into())]);
    window.wait_for("Fly faster");
    window.tap(Key::Escape);
    window.wait_until("the list to go", |window| !window.shows("Fly faster"));
    window.press("Keys");
    window.wait_for("Fly faster");
}

#[test]
fn the_side_views_and_the_projection_keep_the_scale_in_the_middle() {
    let mut window = Window::facing_the_row();
    let scale = |camera: Camera| camera.pixels_per_metre(camera.depth_of(DVec3::ZERO));
    let before = scale(window.seen_from());
    window.press("Ortho");
    assert!(window.seen_from().projection.is_orthographic);
    window.press("Side");
    assert!(window.land().forward().distance(DVec3::NEG_X) < 1e-9);
    window.tap(Key::Num3);
    let from_the_north = window.land();
    assert!(from_the_north.forward().distance(DVec3::NEG_Y) < 1e-9);
    assert!(from_the_north.projection.is_orthographic);
    assert!((scale(from_the_north) / before - 1.0).abs() < 1e-3 && window.shows("2 m"));
    window.tap(Key::O);
    assert!(!window.seen_from().projection.is_orthographic);
    assert!((scale(window.seen_from()) / before - 1.0).abs() < 1e-3);
}
