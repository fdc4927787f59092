//! The orthographic projection.

use glam::DVec3;
use serde_json::json;

use crate::build::images::{BLUE, GREEN, RED};
use crate::build::{Glb, Mesh, Place, Surface, Tile};
use crate::harness::{Scene, Shot, View, render_model};

const FLAG: &str = "--projection=orthographic";

fn area_of(shot: &Shot, color: [u8; 3]) -> usize {
    shot.picture.pixels().filter(|pixel| pixel.0[..3] == color).count()
}

#[test]
fn every_depth_has_the_scale_of_the_target_and_can_be_picked() {
    // At 12 pixels to a metre: one at the target, one far below it, and one above the eye.
    let squares = [([-3.0, 0.0, 0.0], RED), ([0.0, 0.0, -40.0], GREEN), ([3.0, 0.0, 30.0], BLUE)];
    let add = |glb: Glb, &(at, color): &([f32; 3], _)| {
        glb.with(&Mesh::square(at, 1.0), Surface::Unlit(color))
    };
    let glb = squares.iter().fold(Glb::default(), add).bytes();
    let view = View { fov: 90.0, ..View::from_above(4.0) }.at(Place::SOMEWHERE);
    assert_eq!(area_of(&render_model(&glb, view, &[]), RED), 24 * 24);
    let shot = render_model(&glb, view, &[FLAG, "--pick=28,48", "--pick=64,48", "--pick=100,48"]);
    for (index, (at, color)) in squares.into_iter().enumerate() {
        assert_eq!(area_of(&shot, color), 24 * 24);
        let picked: [f64; 3] =
            serde_json::from_value(shot.report["picks"][index]["position"].clone()).unwrap();
        let local = view.world_from_local.inverse().transform_point3(picked.into());
        let middle_of_the_pixel =
            DVec3::from(at.map(f64::from)) + DVec3::new(0.5, -0.5, 0.0) / 12.0;
        assert!(local.distance(middle_of_the_pixel) < 1e-3, "{local}");
    }
    shot.assert_matches("orthographic");
}

#[test]
fn detail_follows_the_scale_and_not_the_distance() {
    let level = |name: &str, x: f64, z: f64| {
        let fine = Tile::cube([x, 0.0, z], 1.0).content(&format!("{name}-fine.glb"));
        Tile::cube([x, 0.0, z], 1.0).content(&format!("{name}.glb")).refined("REPLACE", 3.0, [fine])
    };
    let tiles =
        [level("near", -2.0, 0.0), level("far", 2.0, -500.0), level("aside", 200.0, -500.0)];
    let mut scene = Scene::new()
        .with("tileset.json", Tile::cube([0.0; 3], 600.0).refined("ADD", 1e4, tiles).tileset());
    for name in ["near", "far", "aside", "near-fine", "far-fine"] {
        scene = scene.with(
            &format!("{name}.glb"),
            Glb::of(&Mesh::square([0.0; 3], 1.0), Surface::Unlit(RED)),
        );
    }
    let render = |height, flags: &[String]| {
        scene.render_with("tileset.json", View::from_above(height), flags)
    };
    assert_eq!(render(10.0, &[]).tiles(), ["aside.glb", "far.glb", "near-fine.glb"]);
    assert_eq!(render(10.0, &[FLAG.into()]).tiles(), ["far-fine.glb", "near-fine.glb"]);
    assert_eq!(render(20.0, &[FLAG.into()]).tiles(), ["far.glb", "near.glb"]);
}

#[test]
fn a_scene_keeps_its_projection_and_its_section_and_the_flag_wins() {
    let glb = Glb::of(&Mesh::square([0.0, 0.0, -4.0], 1.0), Surface::Unlit(RED));
    let saved = json!({
        "format": "tilescope-scene", "version": 1, "layers": [{"source": "model.glb"}],
        "camera": {"eye": [0, 0, 4], "target": [0, 0, 0], "fov": 90, "projection": "orthographic"},
        "view": {"section": {"shape": "plane", "point": [0.5, 0, 0], "normal": [1, 0, 0]}},
    });
    let scene = Scene::new().with("model.glb", glb).with("plan.json", saved.to_string());
    let red = |flags: &[&str]| {
        scene
            .run(&[&["render", "plan.json", "-o", "a.png", "--size=128x96"], flags].concat())
            .exits_with(0);
        scene.picture("a.png").pixels().filter(|pixel| pixel.0[..3] == RED).count()
    };
    assert_eq!([red(&[]), red(&["--projection=perspective"])], [18 * 24, 9 * 12]);
}

#[test]
fn a_plan_leaves_out_the_far_side_of_the_earth() {
    let (here, there) = (Place::SOMEWHERE, Place { longitude: -48.7, latitude: 37.7, height: 0.0 });
    let site = |place: Place, name| {
        Tile::cube([0.0; 3], 50e3).content(name).transform(place.ecef_from_local())
    };
    let root = Tile::cube([0.0; 3], 7e6).refined(
        "ADD",
        1e7,
        [site(here, "here.glb"), site(there, "never-read.glb")],
    );
    let plates = Glb::default()
        .with(&Mesh::square([0.0, 0.0, 0.05], 5.0), Surface::Unlit(RED))
        .with(&Mesh::square([0.0; 3], 5.0), Surface::Unlit(BLUE));
    let scene = Scene::new().with("tileset.json", root.tileset()).with("here.glb", plates.bytes());
    let shot = scene.render_with("tileset.json", View::from_above(30.0).at(here), &[FLAG.into()]);
    assert_eq!((shot.tiles(), shot.color_at([0.0; 3])), (vec!["here.glb"], RED));
}
