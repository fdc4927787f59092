//! The measurements, on made-up trees. Faults in real files are planted in `tests/suite/check.rs`.

use std::sync::Arc;

use glam::{Affine3A, DMat4, DVec3, Vec3};

use super::*;
use crate::audit::testing::{Made, cube, made};
use crate::geo::{Frame, Geodetic, Region, Sphere, Volume};
use crate::scene::{
    Children, Column, Content, Description, Detail, Instance, Material, Mesh, Part, Severity,
    Table, Texels, Texture, TextureUse, Topology, Values,
};

fn findings_in(frame: Frame, root: Tile) -> Vec<Finding> {
    let description = Description { name: "source".into(), ..Description::new("test", "1", frame) };
    let mut all = Vec::new();
    check(&Dataset { description, root, problems: Vec::new() }, Pace::default(), |found, _, _| {
        all.extend(found);
        ControlFlow::Continue(())
    });
    all
}

fn said(root: Tile) -> Vec<String> {
    let line = |it: &Finding| format!("{} {}", it.problem.code, it.problem);
    findings_in(Frame::Local, root).iter().map(line).collect()
}

fn points(origin: DVec3, positions: &[Vec3]) -> Part {
    let mesh = Mesh { topology: Topology::Points, positions: positions.into(), ..Mesh::default() };
    Part::new(mesh, Material::default(), DMat4::from_translation(origin))
}

fn holding(tile: Tile, part: Part) -> Tile {
    let content = move || Ok(Content { parts: vec![part.clone()], ..Content::default() });
    Tile { content: Some(made("leaf", content)), ..tile }
}

fn with_point(tile: Tile, point: DVec3) -> Tile {
    holding(tile, points(point, &[Vec3::ZERO]))
}

fn over(parent: Tile, detail: Detail, child: Tile) -> Tile {
    Tile { detail, children: Children::Listed(vec![child]), ..parent }
}

fn overshoots(frame: Frame, root: Tile) -> Vec<f64> {
    findings_in(frame, root).iter().map(|it| (it.excess * 100.0).round() / 100.0).collect()
}

#[test]
fn a_sphere_is_measured_by_vertices_and_not_by_the_box_round_them() {
    let ball = |radius| {
        let volume = Volume::Sphere(Sphere { center: DVec3::ZERO, radius });
        holding(Tile { volume, ..cube(1.0) }, points(DVec3::ZERO, &Vec3::AXES.map(|it| it * 10.0)))
    };
    assert_eq!(overshoots(Frame::Local, ball(9.99)), [0.0; 0]);
    assert_eq!(overshoots(Frame::Local, ball(7.5)), [2.5]);
    assert_eq!(overshoots(Frame::Local, Tile { margin: None, ..ball(7.5) }), [0.0; 0]);
    assert_eq!(overshoots(Frame::Local, Tile { margin: Some(1.0), ..ball(10.5) }), [0.0; 0]);
    assert_eq!(overshoots(Frame::Local, Tile { margin: Some(1.0), ..ball(7.5) }), [3.5]);
}

#[test]
fn a_region_is_measured_across_the_antimeridian() {
    let [west, east] = [179.999f64, -179.999].map(f64::to_radians);
    let volume = Volume::Region(Box::new(Region::new([west, 0.0, east, 1e-5, 0.0, 20.0])));
    let at = |longitude, height| {
        let point = Geodetic::from_degrees(longitude, 1e-4, height).to_ecef();
        overshoots(Frame::Ecef, with_point(Tile { volume: volume.clone(), ..cube(1.0) }, point))
    };
    assert_eq!([at(179.9995, 1.0), at(-179.9995, 20.0)], [[0.0; 0]; 2]);
    assert_eq!([at(180.0, 27.0), at(-179.998, 0.0)], [[7.0], [111.32]]);
}

#[test]
fn only_drawn_vertices_count_and_every_copy_does() {
    let mut part = points(DVec3::ZERO, &[Vec3::X, Vec3::X * 99.0, Vec3::NAN]);
    Arc::make_mut(&mut part.mesh).indices = Some(vec![0]);
    assert_eq!(said(holding(cube(2.0), part.clone())), [""; 0]);
    let copy = |x| Instance {
        part_from_mesh: Affine3A::from_translation(Vec3::X * x),
        color: [255; 4],
        feature: 0,
    };
    part.instances = Some([3.0, 5.0, 0.0].map(copy).into());
    assert_eq!(overshoots(Frame::Local, holding(cube(2.0), part)), [4.0]);
    assert_eq!(
        said(holding(cube(2.0), points(DVec3::ZERO, &[Vec3::NAN]))),
        ["malformed leaf: some vertices have positions that are not finite"]
    );
}

#[test]
fn the_volume_at_fault_is_named_and_one_fault_is_told_once() {
    let (rule, point) = (Detail::GeometricError(1.0), DVec3::X * 8.0);
    let tree = |root, middle, leaf| over(cube(root), rule, over(cube(middle), rule, leaf));
    assert_eq!(
        said(tree(10.0, 5.0, with_point(cube(9.0), point))),
        [
            "outside-ancestor leaf: the content reaches 3 m outside the bounding box of the empty tile root/0, which is 10 m across"
        ]
    );
    let tight = Tile { content_volume: Some(Box::new(cube(1.0).volume)), ..cube(2.0) };
    assert_eq!(
        said(tree(4.0, 3.0, with_point(tight, point))),
        [
            "outside-volume leaf: the content reaches 7 m outside the content box of its tile, which is 2 m across"
        ]
    );
}

#[test]
fn every_rule_must_fall_even_through_a_group() {
    let rules: [fn(f64) -> Detail; 3] = [Detail::GeometricError, Detail::Distance, |metres| {
        Detail::ScreenSize { metres, pixels: 100.0 }
    }];
    for rule in rules {
        let count = |above, below| {
            let group = over(cube(1.0), Detail::Always, over(cube(1.0), rule(below), cube(1.0)));
            let found = findings_in(Frame::Local, over(cube(1.0), rule(above), group));
            assert!(found.iter().all(|it| it.problem.code == Code::DetailOrder));
            found.len()
        };
        assert_eq!([count(8.0, 4.0), count(4.0, 8.0)], [0, 1], "{:?}", rule(1.0));
    }
    let unused = Tile { detail: Detail::Distance(9.0), ..cube(1.0) };
    assert_eq!(said(over(cube(1.0), Detail::Distance(1.0), unused)), [""; 0]);
    assert_eq!(
        said(over(cube(1.0), Detail::GeometricError(0.0), cube(1.0))),
        ["detail-order source: the root has children, but an error of 0 never calls for them"]
    );
    let level =
        |child| over(with_point(cube(1.0), DVec3::ZERO), Detail::GeometricError(2.0), child);
    assert_eq!(
        said(level(level(cube(1.0)))),
        ["detail-order leaf: its tile has a geometric error of 2 m, the same as the root above it"]
    );
}

#[test]
fn attributes_must_have_a_row_for_each_feature() {
    let with_rows = |rows| {
        let columns = vec![Column { name: "id".into(), values: Values::Numbers(vec![0.0; rows]) }];
        let parts = vec![points(DVec3::ZERO, &[Vec3::ZERO])];
        let source = Made {
            name: "leaf".into(),
            content: move || {
                Ok(Content { parts: parts.clone(), feature_count: 2, ..Content::default() })
            },
            features: Table { rows, columns, ..Table::default() }.into(),
        };
        said(Tile { content: Some(Arc::new(source)), ..cube(1.0) })
    };
    assert_eq!(with_rows(2), [""; 0]);
    assert_eq!(
        with_rows(3),
        ["feature-count leaf: the geometry has 2 features, but the attributes have 3"]
    );
}

#[test]
fn many_large_textures_make_a_tile_oversized_and_one_used_often_does_not() {
    let textured = || {
        let texture = TextureUse::new(Texture::empty(4096, 4096, Texels::Bc1), Default::default());
        let material = Material { texture: Some(texture), ..Material::default() };
        Part { material, ..points(DVec3::ZERO, &[Vec3::ZERO]) }
    };
    let codes = |parts| -> Vec<_> {
        let found = weight::check(&Content { parts, ..Content::default() });
        found.iter().map(|it| it.problem.code).collect()
    };
    assert_eq!(codes(vec![textured(); 5]), []);
    assert_eq!(codes((0..5).map(|_| textured()).collect()), [Code::OversizedTile]);
}

#[test]
fn a_place_is_implausible_only_if_no_map_would_be_there() {
    let is_doubted = |frame, point| {
        let found = findings_in(frame, with_point(cube(1e8), point));
        found.iter().any(|it| it.problem.code == Code::ImplausiblePlace)
    };
    let on_earth = |degrees, height| {
        is_doubted(Frame::Ecef, Geodetic::from_degrees(degrees, degrees, height).to_ecef())
    };
    assert!(on_earth(0.001, 0.0) && on_earth(40.0, 30e3) && on_earth(40.0, -30e3));
    assert!(!on_earth(5.0, 0.0) && !on_earth(40.0, 8800.0) && !on_earth(40.0, -10e3));
    assert!(is_doubted(Frame::Local, DVec3::new(5e5, 4e6, 0.0)));
    assert!(!is_doubted(Frame::Local, DVec3::splat(3e3)));
}

#[test]
fn a_summary_counts_all_and_keeps_the_worst_of_each_wording() {
    let mut summary = Summary::new(2);
    for number in 0..1000 {
        let message = format!("\"{}\" is {number} m out", "a".repeat(number));
        summary.add(Finding::warning(Code::OutsideVolume, message, (number % 500) as f64));
        summary.add(Problem::malformed("a".repeat(number)).into());
    }
    assert_eq!([Severity::Error, Severity::Warning].map(|it| summary.count(it)), [1000; 2]);
    let groups: Vec<_> = summary.groups().collect();
    assert_eq!([groups[0].kinds.len(), groups[1].kinds.len()], [10, 1]);
    let kept: Vec<_> = groups[1].kinds[0].examples.iter().map(|it| it.excess).collect();
    assert_eq!(kept, [499.0; 2]);
}

#[test]
fn numbers_keep_three_digits() {
    let expected = ["0", "0.0123", "2.5", "100", "12346", "1.00e30"];
    assert_eq!([0.0, 0.012_34, 2.5, 100.0, 12_345.6, 1e30].map(rounded), expected);
}
