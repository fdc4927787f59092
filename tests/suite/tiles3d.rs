//! 3D Tiles: refinement and placement.

use glam::{DMat4, DQuat, DVec3};

use crate::build::images::{self, BLUE, Color, GREEN, RED, WHITE, YELLOW, png};
use crate::build::{Glb, Mesh, Place, Surface, Tile, b3dm};
use crate::harness::{BACKGROUND, Scene, View};

const CHILDREN: [(&str, [f64; 3], Color); 4] = [
    ("ne.b3dm", [5.0, 5.0, 1.0], GREEN),
    ("nw.b3dm", [-5.0, 5.0, 1.0], RED),
    ("se.b3dm", [5.0, -5.0, 1.0], YELLOW),
    ("sw.b3dm", [-5.0, -5.0, 1.0], BLUE),
];

/// A white square with a smaller, coloured one over each quarter.
///
/// At 83 pixels a radian, the root's error of 5 m is 16 pixels from 26 m away: 36 m up.
fn two_levels(refine: &str) -> Scene {
    let square = |half, color| Glb::of(&Mesh::square([0.0; 3], half), Surface::Unlit(color));
    let children = CHILDREN.map(|(name, center, _)| Tile::cube(center, 4.0).content(name));
    let root = Tile::cube([0.0; 3], 10.0).content("root.glb").refined(refine, 5.0, children);
    let scene =
        Scene::new().with("tileset.json", root.tileset()).with("root.glb", square(10.0, WHITE));
    CHILDREN.into_iter().fold(scene, |scene, (name, center, color)| {
        scene.with(name, b3dm(&square(4.0, color), center))
    })
}

#[test]
fn from_afar_only_the_parent_is_drawn() {
    for refine in ["REPLACE", "ADD"] {
        let shot = two_levels(refine).render("tileset.json", View::from_above(37.0));
        assert_eq!(shot.tiles(), ["root.glb"]);
        assert_eq!(shot.color_at([5.0, 5.0, 0.0]), WHITE);
        shot.assert_matches("parent-from-afar");
    }
}

#[test]
fn from_near_children_replace_their_parent() {
    let shot = two_levels("REPLACE").render("tileset.json", View::from_above(35.0));
    assert_eq!(shot.tiles(), CHILDREN.map(|(name, ..)| name));
    for (_, center, color) in CHILDREN {
        assert_eq!(shot.color_at(center), color);
    }
    assert_eq!(shot.color_at([0.0; 3]), BACKGROUND);
    shot.assert_matches("replace-near");
}

#[test]
fn from_near_children_add_to_their_parent() {
    // An added child is drawn once its parent's error is too large at the child's own distance.
    let shot = two_levels("ADD").render("tileset.json", View::from_above(30.0));
    assert_eq!(shot.tiles(), ["ne.b3dm", "nw.b3dm", "root.glb", "se.b3dm", "sw.b3dm"]);
    assert_eq!([shot.color_at([0.0; 3]), shot.color_at([5.0, 5.0, 1.0])], [WHITE, GREEN]);
    shot.assert_matches("add-near");
}

#[test]
fn tiles_out_of_view_are_not_drawn() {
    let view = View { fov: 20.0, ..View::new([5.0, 4.0, 14.0], [5.0, 5.0, 1.0]) };
    assert_eq!(two_levels("REPLACE").render("tileset.json", view).tiles(), ["ne.b3dm"]);
}

#[test]
fn an_external_tileset_is_placed_by_every_transform_above_it() {
    let quarter_turn = DQuat::from_rotation_z(90_f64.to_radians());
    let turned_and_doubled =
        DMat4::from_scale_rotation_translation(DVec3::splat(2.0), quarter_turn, DVec3::X * 4.0);
    let link = Tile::cube([0.0; 3], 4.0).content("inner/tileset.json");
    let links = [link.with("geometricError", 100.into()).transform(turned_and_doubled)];
    let outer = Tile::cube([0.0; 3], 12.0).refined("REPLACE", 500.0, links);
    let inner = Tile::cube([0.0; 3], 2.0).content("../models/quad.glb");
    let quad = Glb::of(&Mesh::square([0.0; 3], 2.0), Surface::Textured(png(&images::quadrants())));
    let scene = Scene::new()
        .with("tileset.json", outer.transform(Place::SOMEWHERE.ecef_from_local()).tileset())
        .with("inner/tileset.json", inner.transform(DMat4::from_translation(DVec3::X)).tileset())
        .with("models/quad.glb", quad);

    // The quad lands with its centre at (4, 2), 8 m wide, and its top to the west.
    let shot = scene.render("tileset.json", View::from_above(14.0).at(Place::SOMEWHERE));
    assert_eq!(shot.tiles(), ["models/quad.glb"]);
    let points = [(0.5, -1.5), (0.5, 5.5), (7.5, -1.5), (7.5, 5.5), (-0.5, 2.0)];
    let colors = points.map(|(x, y)| shot.color_at([x, y, 0.0]));
    assert_eq!(colors, [RED, GREEN, BLUE, YELLOW, BACKGROUND]);
    shot.assert_matches("external-tileset");
}
