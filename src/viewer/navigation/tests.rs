//! Every move, in every kind of place.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3, UVec2};

use super::*;
use crate::geo::{Camera, Frame, Geodetic, SEMI_MAJOR_AXIS};

const SIZE: UVec2 = UVec2::new(800, 600);
const MIDDLE: DVec2 = DVec2::new(400.0, 300.0);
const PIXEL: DVec2 = DVec2::new(450.0, 340.0);

fn over(longitude: f64, latitude: f64, eye_in_enu: DVec3) -> Camera {
    let place = Geodetic::from_degrees(longitude, latitude, 0.0);
    let eye = place.ecef_from_enu().transform_point3(eye_in_enu);
    Camera {
        eye,
        target: place.to_ecef(),
        up: place.up(),
        projection: Default::default(),
        size: SIZE,
    }
}

fn globe() -> Camera {
    Camera {
        eye: DVec3::X * 2e7,
        target: DVec3::ZERO,
        up: DVec3::Z,
        projection: Default::default(),
        size: SIZE,
    }
}

/// Each with the point under `PIXEL`.
fn situations() -> Vec<(String, Frame, Camera, DVec3)> {
    let mut all = vec![("the globe".to_owned(), Frame::Ecef, globe())];
    for (name, eye) in [
        ("a 1 m part", DVec3::new(0.4, -1.0, 0.8)),
        ("a room", DVec3::new(4.0, 1.0, 0.0)),
        ("under a model", DVec3::new(-20.0, 10.0, -30.0)),
        ("a town", DVec3::new(100.0, -250.0, 500.0)),
        ("a continent", DVec3::new(1e6, -4e6, 8e6)),
    ] {
        let local = Camera {
            eye,
            target: DVec3::ZERO,
            up: DVec3::Z,
            projection: Default::default(),
            size: SIZE,
        };
        all.push((format!("{name}, local"), Frame::Local, local));
        all.push((format!("{name}, on Earth"), Frame::Ecef, over(8.0, 47.0, eye)));
    }
    let with_pivot =
        |(name, frame, camera)| (name, frame, camera, fallback_pivot(&camera, frame, PIXEL));
    all.into_iter().map(with_pivot).collect()
}

fn shows_at(camera: &Camera, point: DVec3, pixel: DVec2) -> bool {
    camera.project(point).is_some_and(|seen| seen.distance(pixel) < 0.1)
}

fn roll(camera: &Camera, frame: Frame, at: DVec3) -> f64 {
    camera.world_from_view().x_axis.dot(frame.up(at)).abs()
}

#[test]
fn orbit_and_zoom_keep_the_pivot_under_the_cursor() {
    for (name, frame, mut camera, pivot) in situations() {
        let distance = camera.eye.distance(pivot);
        orbit(&mut camera, frame, pivot, 1.0, -0.3);
        zoom(&mut camera, frame, pivot, 0.5);
        assert!(shows_at(&camera, pivot, PIXEL), "{name}");
        assert!((camera.eye.distance(pivot) / distance - 0.5).abs() < 1e-6, "{name}");
    }
}

#[test]
fn pan_brings_the_held_point_under_the_cursor() {
    for (name, frame, mut camera, held) in situations() {
        let dragged_to = DVec2::new(300.0, 250.0);
        pan(&mut camera, frame, held, dragged_to);
        assert!(shows_at(&camera, held, dragged_to), "{name}");
    }
}

#[test]
fn a_drag_that_slips_off_the_globe_leaves_it_in_the_middle() {
    let mut camera = globe();
    let held = fallback_pivot(&camera, Frame::Ecef, PIXEL);
    pan(&mut camera, Frame::Ecef, held, DVec2::new(795.0, 300.0));
    assert!(shows_at(&camera, DVec3::ZERO, MIDDLE));
    assert!(camera.project(held).unwrap().x > 600.0);
}

#[test]
fn zooming_from_space_to_a_street_ends_level() {
    let mut camera = globe();
    let pixel = DVec2::new(550.0, 200.0);
    let street = fallback_pivot(&camera, Frame::Ecef, pixel);
    assert!(Geodetic::from_ecef(street).height.abs() < 1e-3);
    assert!(roll(&camera, Frame::Ecef, street) > 0.3);
    (0..120).for_each(|_| zoom(&mut camera, Frame::Ecef, street, 0.9));
    assert!(shows_at(&camera, street, pixel) && roll(&camera, Frame::Ecef, street) < 1e-3);
}

#[test]
fn tilt_stops_at_straight_down_and_passes_under_the_model() {
    let mut camera = over(8.0, 47.0, DVec3::new(0.0, -5.0, 10.0));
    let (pivot, vertical) = (camera.target, Frame::Ecef.up(camera.target));
    orbit(&mut camera, Frame::Ecef, pivot, 0.0, 3.0);
    assert!((camera.forward().dot(vertical) + 1.0).abs() < 1e-9);
    orbit(&mut camera, Frame::Ecef, pivot, 0.0, -2.0);
    assert!((camera.eye - pivot).dot(vertical) < 0.0);
    assert!(camera.up.dot(vertical) > 0.0);
}

#[test]
fn heading_is_clockwise_from_north() {
    for (eye, degrees) in [(DVec3::NEG_Y, 0.0), (DVec3::NEG_X, 90.0), (DVec3::X, -90.0)] {
        for height in [-2.0, 0.0, 2.0] {
            let camera = over(-70.0, -33.0, eye.with_z(height));
            assert!((heading(&camera, Frame::Ecef).to_degrees() - degrees).abs() < 1e-5);
        }
    }
    assert!(heading(&globe(), Frame::Ecef).abs() < 1e-9);
}

#[test]
fn top_view_north_up_and_approach_centre_their_point() {
    for (name, frame, camera, point) in situations() {
        let (enu, reach) = (frame.enu_axes(point), camera.eye.distance(point));
        let top = view_from(Side::Top, &camera, frame, point);
        assert!(top.eye.distance(point + enu.z_axis * reach) < 1e-6 * reach, "{name}");
        assert!((heading(&top, frame) - heading(&camera, frame)).abs() < 1e-6, "{name}");
        let plan = north_up(&top, frame, point);
        assert!(plan.world_from_view().abs_diff_eq(enu, 1e-6), "{name}");

        let north = north_up(&camera, frame, point);
        assert!(north.world_from_view().x_axis.distance(enu.x_axis) < 1e-6, "{name}");
        let near = approach(&camera, frame, point);
        assert!((near.eye.distance(point) / reach - 0.35).abs() < 1e-6, "{name}");
        assert!([top, north, near].iter().all(|it| shows_at(it, point, MIDDLE)), "{name}");
        if name.contains("room") {
            assert!(shows_at(&camera, near.eye, PIXEL), "{name}: left the line of sight");
        }
    }
}

#[test]
fn flights_join_any_two_views_without_a_jump() {
    let all = situations();
    for (from_name, frame, from, _) in &all {
        for (to_name, _, to, _) in all.iter().filter(|other| other.1 == *frame) {
            let flight = Flight::new(*from, *to, *frame);
            assert_eq!(flight.at(1.0), *to);
            let mut last = *from;
            for now in (0..=400).map(|step| flight.at(f64::from(step) / 400.0)) {
                let (moved, reach) = (now.eye.distance(last.eye), now.eye.distance(now.target));
                let is_steady = now.world_from_view().abs_diff_eq(last.world_from_view(), 0.05);
                assert!(moved < 0.2 * reach && is_steady, "{from_name} to {to_name}");
                last = now;
            }
        }
    }
}

#[test]
fn a_flight_to_the_far_side_goes_over_the_earth_and_stays_level() {
    let eye = DVec3::new(0.0, -50.0, 50.0);
    for (longitude, latitude) in [(-172.0, -47.0), (-172.0, 60.0), (9.0, 47.0)] {
        let flight = Flight::new(over(8.0, 47.0, eye), over(longitude, latitude, eye), Frame::Ecef);
        let cameras: Vec<_> = (0..100).map(|step| flight.at(f64::from(step) / 100.0)).collect();
        let heights = cameras.iter().map(|camera| Geodetic::from_ecef(camera.eye).height);
        assert!(heights.clone().all(|height| height > 49.0));
        assert!(heights.fold(0.0, f64::max) > 30e3);
        assert!(cameras.iter().all(|it| roll(it, Frame::Ecef, it.target) < 0.01));
    }
}

#[test]
fn travel_goes_right_up_and_ahead_and_looking_around_stays_put() {
    for (name, frame, start, _) in situations() {
        let directions = [start.world_from_view().x_axis, frame.up(start.eye), start.forward()];
        for (step, direction) in DVec3::AXES.into_iter().zip(directions) {
            let mut camera = start;
            travel(&mut camera, frame, step * 0.25, 3.0);
            assert!(camera.eye.distance(start.eye + direction * 0.25) < 1e-6, "{name}");
            assert!(camera.forward().distance(start.forward()) < 1e-5, "{name}");
        }
        let mut camera = start;
        orbit(&mut camera, frame, start.eye, 2.0, -0.2);
        assert!(camera.eye == start.eye && camera.forward() != start.forward(), "{name}");
    }
}

#[test]
fn level_flight_follows_the_earth() {
    let mut camera = over(0.0, 0.0, DVec3::NEG_X);
    let step = DVec3::Z * SEMI_MAJOR_AXIS * FRAC_PI_2 / 1e4;
    (0..10_000).for_each(|_| travel(&mut camera, Frame::Ecef, step, 1000.0));
    let place = Geodetic::from_ecef(camera.eye);
    assert!((place.longitude.to_degrees() - 90.0).abs() < 0.1 && place.height.abs() < 1000.0);
}

#[test]
fn an_orthographic_view_zooms_pans_and_turns_about_a_point_at_any_depth() {
    for (name, frame, perspective, pivot) in situations() {
        let start = other_projection(&perspective, pivot);
        let scale = |camera: &Camera, point| camera.pixels_per_metre(camera.depth_of(point));
        assert!(shows_at(&start, pivot, PIXEL), "{name}");
        assert!((scale(&start, pivot) / scale(&perspective, pivot) - 1.0).abs() < 1e-6, "{name}");
        assert!(other_projection(&start, pivot).eye.distance(perspective.eye) < 1e-3, "{name}");

        let behind_the_eye = start.ray(PIXEL).at(-0.001 * start.target_depth());
        for point in [pivot, behind_the_eye] {
            let mut camera = start;
            zoom(&mut camera, frame, point, 0.5);
            assert!(shows_at(&camera, point, PIXEL), "{name}");
            assert!((scale(&camera, point) / scale(&start, point) - 2.0).abs() < 1e-6, "{name}");
            orbit(&mut camera, frame, point, 0.3, 0.1);
            assert!(shows_at(&camera, point, PIXEL), "{name}");
        }
        let mut camera = start;
        pan(&mut camera, frame, pivot, MIDDLE);
        assert!(shows_at(&camera, pivot, MIDDLE), "{name}");
        travel(&mut camera, frame, DVec3::Z * start.target_depth() / 2.0, 1.0);
        assert!((scale(&camera, pivot) / scale(&start, pivot) - 2.0).abs() < 1e-6, "{name}");
    }
}

#[test]
fn the_sides_are_square_to_the_compass() {
    let camera = over(8.0, 47.0, DVec3::new(100.0, -250.0, 500.0));
    let sides = [Side::Top, Side::Front, Side::Right, Side::Back, Side::Left];
    for (side, looking) in
        sides.into_iter().zip([-DVec3::Z, DVec3::Y, -DVec3::X, -DVec3::Y, DVec3::X])
    {
        let turned = view_from(side, &camera, Frame::Ecef, camera.target);
        assert!(turned.forward().distance(Frame::Ecef.enu_axes(camera.target) * looking) < 1e-9);
        assert!((turned.target_depth() - camera.target_depth()).abs() < 1e-6);
    }
}
