//! Against figures known from geometry and geodesy.

use glam::{DVec3, dvec3};

use super::*;
use crate::geo::{Frame, Geodetic};

fn ground((longitude, latitude): (f64, f64)) -> DVec3 {
    Geodetic::from_degrees(longitude, latitude, 0.0).to_ecef()
}

/// The same points in a local frame, and high on a mountain.
fn in_both_frames<const N: usize>(points: [DVec3; N]) -> [(Frame, [DVec3; N]); 2] {
    let ecef_from_enu = Geodetic::from_degrees(-70.0, -33.0, 4000.0).ecef_from_enu();
    [(Frame::Local, points), (Frame::Ecef, points.map(|it| ecef_from_enu.transform_point3(it)))]
}

#[test]
fn a_short_leg_is_straight() {
    for (frame, [from, to, corner]) in
        in_both_frames([dvec3(3.0, 4.0, 12.0), DVec3::ZERO, dvec3(0.0, 0.0, 12.0)])
    {
        let leg = Leg { frame, from, to };
        let found = dvec3(leg.length(), leg.level_length(), leg.rise());
        assert!(found.distance(dvec3(13.0, 5.0, -12.0)) < 1e-4, "{found}");
        assert!(leg.corner().distance(corner) < 1e-4);
        assert_eq!(Leg { frame, from, to: from }.length(), 0.0);
    }
}

#[test]
fn a_long_leg_follows_the_ellipsoid() {
    for (from, to, metres) in [
        ((179.5, 0.0), (-179.5, 0.0), 111_319.491),
        ((20.0, 0.0), (20.0, 90.0), 10_001_965.729),
        ((0.0, -90.0), (0.0, 90.0), 20_003_931.459),
        // Flinders Peak to Buninyong, and New York to London.
        ((144.424_867_889, -37.951_033_417), (143.926_495_528, -37.652_821_139), 54_972.271),
        ((-73.8, 40.6), (-0.5, 51.6), 5_551_759.4),
    ] {
        let leg = Leg { frame: Frame::Ecef, from: ground(from), to: ground(to) };
        for found in [leg.length(), leg.level_length()] {
            assert!((found / metres - 1.0).abs() < 1e-6, "{found} for {metres}");
        }
        assert!(leg.rise().abs() < 1e-6);
    }
}

#[test]
fn a_roof_and_a_wall_have_a_level_area_and_their_own() {
    // An L of three unit squares, stretched.
    let outline = [(0.0, 0.0), (2.0, 0.0), (2.0, 1.0), (1.0, 1.0), (1.0, 2.0), (0.0, 2.0)];
    for (uphill, expected) in [
        (dvec3(0.0, 4.0, 0.0), dvec3(12.0, 12.0, 0.0)),
        (dvec3(0.0, -4.0, 3.0), dvec3(12.0, 15.0, 0.75f64.atan())),
        (dvec3(0.0, 0.0, 3.0), dvec3(0.0, 9.0, 90f64.to_radians())),
    ] {
        for (frame, corners) in in_both_frames(outline.map(|(x, y)| DVec3::X * x + uphill * y)) {
            let Some(Area::Flat { level, own, slope }) = Area::of(frame, &corners) else {
                panic!("not flat")
            };
            assert!(dvec3(level, own, slope).distance(expected) < 1e-4, "{level} {own} {slope}");
        }
    }
}

#[test]
fn a_large_area_lies_on_the_ellipsoid() {
    const WHOLE_EARTH: f64 = 510_065_621.724e6;
    for (corners, expected) in [
        (&[(0.0, 0.0), (90.0, 0.0), (0.0, 90.0)][..], WHOLE_EARTH / 8.0),
        (&[(0.0, 90.0), (-175.0, 0.0), (175.0, 0.0)], WHOLE_EARTH / 72.0),
        (&[(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)], 12_308.778e6),
    ] {
        let corners: Vec<_> = corners.iter().copied().map(ground).collect();
        let Some(Area::OnEllipsoid(found)) = Area::of(Frame::Ecef, &corners) else {
            panic!("not on the ellipsoid")
        };
        assert!((found / expected - 1.0).abs() < 1e-5, "{found} for {expected}");
    }
}

#[test]
fn a_line_and_a_bow_tie_have_no_area() {
    for (frame, corners) in in_both_frames([DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::X + DVec3::Y]) {
        assert_eq!(Area::of(frame, &corners), Some(Area::Crossed));
        assert_eq!(Area::of(frame, &corners[..2]), None);
    }
}
