use glam::{DVec3, Vec3};

use super::*;
use crate::formats::i3s::document::Document;
use crate::formats::i3s::placement::Placement;
use crate::geo::{Frame, Geodetic};
use crate::scene::Problem;

fn placement(layer: Value, geoid: bool) -> (Placement, Vec<Problem>) {
    let mut load = Load::default();
    let layer = Document::parse(layer.to_string().as_bytes()).unwrap();
    (Placement::of(&layer, OpenOptions { geoid }, &mut load), load.problems)
}

#[test]
fn only_heights_above_sea_level_are_raised() {
    // EGM96 is 17.16 m above the ellipsoid where the equator meets the prime meridian.
    for (model, geoid, expected) in [
        ("gravity_related_height", true, 27.16),
        ("gravity_related_height", false, 10.0),
        ("ellipsoidal", true, 10.0),
    ] {
        let (placement, _) = placement(
            json!({"spatialReference": {"wkid": 4326}, "heightModelInfo": {"heightModel": model}}),
            geoid,
        );
        let height = Geodetic::from_ecef(placement.world_point(DVec3::Z * 10.0)).height;
        assert!((height - expected).abs() < 0.01, "{height} for {model}");
        assert_eq!(placement.heights().contains("EGM96 geoid"), expected != 10.0);
    }
}

#[test]
fn unstated_height_units_follow_the_vertical_system_and_then_the_horizontal() {
    for (system, expected) in [
        (json!({"wkid": 2263}), 30.48),
        (json!({"wkid": 2263, "vcsWkid": 5703}), 100.0),
        (json!({"wkid": 26918, "vcsWkid": 6360}), 30.48),
    ] {
        let (placement, _) = placement(json!({"spatialReference": system}), false);
        let height = Geodetic::from_ecef(placement.world_point(DVec3::new(5e5, 2e5, 100.0))).height;
        assert!((height - expected).abs() < 0.001, "{height} for {system}");
    }
}

#[test]
fn an_unknown_system_is_local_and_an_unknown_datum_is_warned_of() {
    let (local, problems) = placement(json!({"spatialReference": {"wkid": 999_999}}), true);
    assert_eq!((local.frame(), local.world_point(DVec3::ONE)), (Frame::Local, DVec3::ONE));
    assert!(problems[0].message.contains("999999") && problems[0].message.contains("local"));
    // Xian 1980 has no published shift.
    let (placed, problems) = placement(json!({"spatialReference": {"wkid": 2383}}), true);
    assert_eq!(placed.frame(), Frame::Ecef);
    assert!(problems[0].message.contains("datum shift"));
}

#[test]
fn normals_are_turned_out_of_each_frame() {
    // Stored as +z, at a node on the prime meridian whose vertex is a quarter of the way round.
    for (frame, expected) in [
        ("earth-centered", Vec3::Z),
        ("east-north-up", Vec3::X),
        ("vertex-reference-frame", Vec3::Y),
    ] {
        let (placement, _) = placement(
            json!({"spatialReference": {"wkid": 4326}, "store": {"normalReferenceFrame": frame}}),
            false,
        );
        let (mut positions, mut normals) = ([Vec3::X * 90.0], [Vec3::Z]);
        placement.place_positions(DVec3::ZERO, DVec3::ONE, &mut positions);
        placement.place_normals(DVec3::ZERO, &positions, &mut normals);
        assert!(normals[0].distance(expected) < 1e-5, "{} in {frame}", normals[0]);
    }
}
