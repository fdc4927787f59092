//! The first view.

use glam::{DVec2, Vec3};
use serde_json::json;

use crate::build::images::RED;
use crate::build::{Glb, Mesh, Place, Surface, Tile};
use crate::harness::Scene;

/// The least and the greatest place of a red pixel, as shares of the picture's width and height.
fn red_extent(root: Tile, mesh: &Mesh, flags: &[&str]) -> [DVec2; 2] {
    let scene = Scene::new()
        .with("tileset.json", root.tileset())
        .with("a.glb", Glb::of(mesh, Surface::Unlit(RED)));
    scene
        .run(&[&["render", "tileset.json", "-o", "a.png", "--size=320x180"], flags].concat())
        .exits_with(0);
    let picture = scene.picture("a.png");
    let red = picture.enumerate_pixels().filter(|(.., pixel)| pixel.0[..3] == RED);
    let places = red.map(|(x, y, _)| [DVec2::new(f64::from(x) / 319.0, f64::from(y) / 179.0); 2]);
    places.reduce(|[low, high], [at, _]| [low.min(at), high.max(at)]).expect("nothing is drawn")
}

#[track_caller]
fn assert_whole_and_large([low, high]: [DVec2; 2]) {
    assert!(low.min_element() > 0.0 && high.max_element() < 1.0, "{low} to {high} is cut off");
    assert!((high - low).max_element() > 0.85, "{low} to {high} is small");
}

#[test]
fn the_content_fills_it_whatever_the_volumes_claim() {
    let site =
        || Tile::cube([0.0; 3], 6.0).content("a.glb").transform(Place::SOMEWHERE.ecef_from_local());
    let earth = json!({"region": [-3.1, -1.5, 3.1, 1.5, 0, 500]});
    let roots = [
        site(),
        Tile::cube([900.0, 0.0, 0.0], 5000.0).content("a.glb"),
        Tile::cube([0.0; 3], 1.0).with("boundingVolume", earth).refined("REPLACE", 1e5, [site()]),
    ];
    for root in roots {
        for projection in ["--projection=perspective", "--projection=orthographic"] {
            assert_whole_and_large(red_extent(
                root.clone(),
                &Mesh::square([0.0; 3], 5.0),
                &[projection],
            ));
        }
    }
}

#[test]
fn a_street_that_runs_north_is_turned_across_it() {
    let street = Mesh::quad(Vec3::ZERO, Vec3::X * 8.0, Vec3::Y * 100.0);
    let extent = red_extent(Tile::cube([0.0; 3], 100.0).content("a.glb"), &street, &[]);
    assert_whole_and_large(extent);
    assert!(extent[1].x - extent[0].x > 0.85);
}

#[test]
fn it_goes_near_enough_for_something_to_load() {
    let leaf = Tile::cube([0.0; 3], 2000.0)
        .with("boundingVolume", json!({"box": [0, 0, 0, 2000, 0, 0, 0, 2000, 0, 0, 0, 1]}));
    let empty = leaf.clone().refined("ADD", 20.0, [leaf.clone().content("a.glb")]);
    let [low, high] =
        red_extent(leaf.refined("ADD", 40.0, [empty]), &Mesh::square([0.0; 3], 2000.0), &[]);
    assert!((high - low).min_element() > 0.5);
}
