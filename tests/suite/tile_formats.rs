//! Instanced models, point clouds and composites.

use bytemuck::cast_slice;
use serde_json::json;

use crate::build::images::{BLUE, Color, GREEN, RED, YELLOW};
use crate::build::tile_file::{file, padded};
use crate::build::{Glb, Mesh, Place, Surface, Tile, b3dm};
use crate::harness::{BACKGROUND, Scene, Shot, View};

/// A bar 4 m long that starts at the origin and points along x.
fn bar(color: Color) -> Vec<u8> {
    Glb::of(&Mesh::cuboid([2.0, 0.0, 0.0], [2.0, 0.6, 0.1]), Surface::Unlit(color))
}

/// One bar points east from (-7, 3); another, half as large again, points north from (5, 1).
fn i3dm(gltf_format: usize, gltf: &[u8]) -> Vec<u8> {
    let table = padded(&json!({
        "INSTANCES_LENGTH": 2, "POSITION": {"byteOffset": 0}, "NORMAL_RIGHT": {"byteOffset": 24},
        "NORMAL_UP": {"byteOffset": 48}, "SCALE": {"byteOffset": 72},
    }));
    let positions = [-7_f32, 3.0, 0.0, 5.0, 1.0, 0.0];
    let (rights, ups) = ([1.0, 0.0, 0.0, 0.0, 1.0, 0.0], [0.0, 1.0, 0.0, -1.0, 0.0, 0.0]);
    let numbers = [&positions[..], &rights, &ups, &[1.0, 1.5]].concat();
    let body = [&table, cast_slice(&numbers), gltf].concat();
    file(b"i3dm", &[table.len(), 4 * numbers.len(), 0, 0, gltf_format], &body)
}

/// A dense strip from (-6, -6) to (6, -2): green in the west, blue in the east.
fn pnts() -> Vec<u8> {
    let (mut positions, mut colors) = (Vec::new(), Vec::new());
    for (x, y) in (0..=120_u16).flat_map(|x| (0..=40_u16).map(move |y| (x, y))) {
        positions.extend([f32::from(x) / 10.0, f32::from(y) / 10.0, 0.0]);
        colors.extend(if x < 60 { GREEN } else { BLUE });
    }
    let binary = [cast_slice(&positions), &colors[..]].concat();
    let table = padded(&json!({
        "POINTS_LENGTH": positions.len() / 3, "RTC_CENTER": [-6, -6, 0],
        "POSITION": {"byteOffset": 0}, "RGB": {"byteOffset": 4 * positions.len()},
    }));
    file(b"pnts", &[table.len(), binary.len(), 0, 0], &[table, binary].concat())
}

fn cmpt(tiles: &[Vec<u8>]) -> Vec<u8> {
    file(b"cmpt", &[tiles.len()], &tiles.concat())
}

fn render_on_earth(scene: Scene, name: &str) -> Shot {
    let root =
        Tile::cube([0.0; 3], 10.0).content(name).transform(Place::SOMEWHERE.ecef_from_local());
    let view = View::from_above(14.0).at(Place::SOMEWHERE);
    scene.with("tileset.json", root.tileset()).render("tileset.json", view)
}

fn colors<const N: usize>(shot: &Shot, points: [(f64, f64); N]) -> [Color; N] {
    points.map(|(x, y)| shot.color_at([x, y, 0.0]))
}

#[test]
fn instances_of_an_external_model_are_turned_and_scaled() {
    let scene = Scene::new().with("bars.i3dm", i3dm(0, b"bar.glb ")).with("bar.glb", bar(RED));
    let shot = render_on_earth(scene, "bars.i3dm");
    assert_eq!(colors(&shot, [(-4.0, 3.0), (5.0, 6.5), (7.0, 1.5)]), [RED, RED, BACKGROUND]);
    shot.assert_matches("i3dm");
}

#[test]
fn a_lone_draft_i3dm_faces_east_at_each_longitude_and_latitude() {
    let place = Place { height: 0.0, ..Place::SOMEWHERE };
    let places = [[-6.0, 4.0, 0.0], [2.0, -3.0, 0.0]].map(|local| {
        let offset = place.geodetic_offset(local.into());
        [place.longitude + offset.x, place.latitude + offset.y].map(f64::to_radians)
    });
    let glb = bar(YELLOW);
    let tile = file(b"i3dm", &[0, glb.len(), 1, 2], &[&glb, cast_slice(&places)].concat());
    let shot =
        Scene::new().with("old.i3dm", tile).render("old.i3dm", View::from_above(14.0).at(place));
    let found = colors(&shot, [(-3.0, 4.0), (5.0, -3.0), (1.0, -3.0)]);
    assert_eq!(found, [YELLOW, YELLOW, BACKGROUND]);
    shot.assert_matches("i3dm-draft");
}

#[test]
fn points_keep_their_colours() {
    let shot = render_on_earth(Scene::new().with("strip.pnts", pnts()), "strip.pnts");
    let [west, east, north] = colors(&shot, [(-3.0, -4.0), (3.0, -4.0), (0.0, 2.0)]);
    // Eye-dome lighting may shade them a little.
    let is_near = |a: Color, b: Color| a.iter().zip(b).all(|(a, b)| a.abs_diff(b) < 24);
    assert!(is_near(west, GREEN) && is_near(east, BLUE), "{west:?}, {east:?}");
    assert_eq!(north, BACKGROUND);
    shot.assert_matches("pnts");
}

#[test]
fn a_nested_composite_draws_every_kind_of_tile() {
    let tile = cmpt(&[b3dm(&bar(YELLOW), [-2.0, 0.0, 0.0]), cmpt(&[i3dm(1, &bar(RED)), pnts()])]);
    let shot = render_on_earth(Scene::new().with("all.cmpt", tile), "all.cmpt");
    assert_eq!(colors(&shot, [(0.0, 0.0), (5.0, 6.5)]), [YELLOW, RED]);
    assert_ne!(shot.color_at([3.0, -4.0, 0.0]), BACKGROUND);
    shot.assert_matches("cmpt");
}
