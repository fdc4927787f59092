use super::*;
use crate::formats::s3m::layer::tile_path;
use crate::scene::{Code, Detail};

fn leading_to(child: &str) -> Mock {
    let mut mock = Mock::of(square());
    mock.patches[0].child = child.into();
    mock
}

#[test]
fn each_range_mode_has_its_rule() {
    for (mode, detail) in [
        (RangeMode::Distance, Detail::Distance(50.0)),
        (RangeMode::PixelSize, Detail::ScreenSize { metres: 10.0, pixels: 50.0 }),
        (RangeMode::GeometricError, Detail::GeometricError(50.0)),
    ] {
        let mut mock = leading_to("b.s3mb");
        mock.patches[0].mode = mode;
        assert_eq!(tiles([("a.s3mb", mock)])[0].detail, detail);
    }
}

#[test]
fn children_are_relative_to_their_file_and_cycles_are_caught() {
    let top =
        tiles([("t/a.s3mb", leading_to("u\\b.s3mb")), ("t/u/b.s3mb", leading_to("../a.s3mb"))]);
    let below = children(&top[0]).unwrap();
    assert_eq!(below[0].content.as_ref().unwrap().name(), "t/u/b.s3mb");
    assert_eq!(children(&below[0]).err().map(|problem| problem.code), Some(Code::Cycle));
}

#[test]
fn patches_that_name_one_file_refine_together() {
    let mut mock = leading_to("b.s3mb");
    mock.patches.push(patch("b.s3mb", vec![geode("s", DVec3::X)]));
    let tiles = tiles([("a.s3mb", mock)]);
    assert_eq!((tiles.len(), content(&tiles[0]).totals().triangles), (1, 4));
}

#[test]
fn unbelievable_volumes_are_measured() {
    for radius in [None, Some(0.0), Some(f64::NAN), Some(5000.0), Some(1e30)] {
        let mut fine = Mock::of(square());
        fine.patches[0].sphere = radius.map(|radius| Sphere { center: DVec3::ZERO, radius });
        fine.patches[0].geodes = vec![geode("s", DVec3::Z * 3.0)];
        let top = tiles([("a.s3mb", leading_to("b.s3mb")), ("b.s3mb", fine)]);
        let volume = children(&top[0]).unwrap().remove(0).volume;
        assert_eq!(volume.center(), DVec3::new(0.5, 0.5, 3.0), "{radius:?}");
        assert!(volume.radius() < 0.71);
    }
}

#[test]
fn paths_lose_what_exporters_leave_on_them() {
    let written = ["a.osgb", "a.s3mbGeometry", "Geometry/a.s3mb", "a.s3mb\0"];
    assert_eq!(written.map(tile_path), ["a.s3m", "a.s3mb", "Geometry/a.s3mb", "a.s3mb"]);
}
