//! `check`: sound data passes, and each code is found where its fault is planted.

use glam::{DMat4, DVec3};
use image::RgbImage;
use serde_json::{Value, json};

use crate::build::images::{self, RED, png};
use crate::build::tile_file::{file, padded};
use crate::build::{Glb, Mesh, Node, Place, Slpk, Surface, TextureFile, Tile};
use crate::harness::{Response, Scene, Server};

/// A square that reaches 4 m from the origin.
fn square() -> Vec<u8> {
    Glb::of(&Mesh::square([0.0; 3], 4.0), Surface::Unlit(RED))
}

fn cube(half: f64) -> Tile {
    Tile::cube([0.0; 3], half)
}

fn tileset(root: Tile) -> Scene {
    Scene::new().with("tileset.json", root.tileset()).with("square.glb", square())
}

fn with_content(bytes: impl AsRef<[u8]>) -> Scene {
    tileset(cube(5.0).content("content")).with("content", bytes)
}

/// The source has one problem, which the manual explains. `kind` is its severity and code.
#[track_caller]
fn assert_finds(scene: &Scene, source: &str, kind: &str, resource: &str, words: &str) {
    let (severity, code) = kind.split_once(' ').unwrap();
    let report =
        scene.run(&["check", source, "--json"]).exits_with((severity == "error").into()).json();
    let [problem] = &report["problems"].as_array().unwrap()[..] else { panic!("{report}") };
    let text = |key: &str| problem[key].as_str().unwrap();
    assert_eq!((text("severity"), text("code")), (severity, code), "{report}");
    assert!(text("resource").ends_with(resource) && text("message").contains(words), "{report}");
    let manual = include_str!("../../docs/problems.md");
    let row = manual.lines().find(|line| line.starts_with(&format!("| `{code}` |")));
    assert!(row.is_some_and(|row| row.contains(text("mend"))), "the manual lacks {problem}");
}

#[test]
fn the_sample_city_is_clean_in_every_format() {
    for format in ["3d-tiles", "slpk", "s3m"] {
        let scene = Scene::new();
        scene.run(&["sample", "city", "--format", format, "--tiles", "14"]).exits_with(0);
        let report = scene.run(&["check", "city", "--json"]).exits_with(0).json();
        assert_eq!(report["problems"], json!([]), "{format}");
        assert!(report["tiles"].as_u64() >= Some(14), "{report}");
    }
}

#[test]
fn a_source_that_cannot_be_opened_is_a_problem_like_any_other() {
    let scene = Scene::new().with("notes.txt", "not a map");
    assert_finds(&scene, "absent.slpk", "error missing", "absent.slpk", "no such file");
    assert_finds(&scene, "notes.txt", "error unknown-format", "notes.txt", "no format");
}

#[test]
fn what_cannot_be_read_is_an_error() {
    let scene = tileset(cube(5.0).content("absent.glb"));
    assert_finds(&scene, ".", "error missing", "absent.glb", "no such file");
    assert_finds(&with_content(&square()[..60]), ".", "error malformed", "content", "");
    let mut future = file(b"b3dm", &[0; 4], &square());
    future[4] = 2;
    assert_finds(&with_content(future), ".", "error unsupported", "content", "version 2");
    let scene = tileset(cube(5.0).content("tileset.json"));
    assert_finds(&scene, ".", "error cycle", "tileset.json", "refers back");
}

#[test]
fn a_server_that_refuses_differs_from_one_that_is_down() {
    for (status, kind) in [(403, "error unreadable"), (503, "error unavailable")] {
        let server = Server::start(move |request| match request.path.ends_with(".json") {
            true => Response::ok(cube(5.0).content("square.glb").tileset()),
            false => Response::status(status),
        });
        assert_finds(&Scene::new(), &server.url("/tileset.json"), kind, "square.glb", "server");
    }
}

#[test]
fn what_a_reader_forgave_is_a_warning() {
    let scene = tileset(cube(5.0).content("square.glb").with("refine", "BOTH".into()));
    assert_finds(&scene, ".", "warning malformed", "tileset.json", "BOTH");
}

#[test]
fn content_outside_a_volume_is_measured() {
    let scene = tileset(cube(5.0).refined(
        "ADD",
        9.0,
        [Tile::cube([3.5, 0.0, 0.0], 5.0).content("square.glb")],
    ));
    assert_finds(&scene, ".", "warning outside-volume", "square.glb", "reaches 2.5 m outside");
    let middle =
        Tile::cube([3.0, 0.0, 0.0], 5.0).refined("ADD", 4.0, [cube(5.0).content("square.glb")]);
    let scene = tileset(cube(9.0).refined("ADD", 9.0, [middle]));
    assert_finds(&scene, ".", "warning outside-ancestor", "square.glb", "reaches 2 m outside");
}

#[test]
fn an_error_or_a_threshold_that_rises_is_found() {
    let child = cube(5.0).content("square.glb").with("geometricError", 20.into());
    let scene = tileset(cube(5.0).refined("REPLACE", 10.0, [child]));
    assert_finds(&scene, ".", "warning detail-order", "square.glb", "20 m, more than the 10 m");

    let nodes = [node().refined(9e4, [node().refined(1e4, [node()])])];
    let scene = Scene::new().with("a.slpk", Slpk::of(Place::SOMEWHERE, &nodes));
    assert_finds(&scene, "a.slpk", "warning detail-order", "nodes/1", "threshold");
}

fn node() -> Node {
    Node::new(Mesh::square([0.0; 3], 5.0), TextureFile::Png(png(&images::quadrants())))
}

#[test]
fn counts_of_features_that_disagree_are_found() {
    let batched = |names: Value, ids: [f32; 6]| {
        let mut glb = Glb::default().with(&Mesh::square([0.0; 3], 4.0), Surface::Unlit(RED));
        let ids = glb.add_floats(json!({"type": "SCALAR", "count": 6}), bytemuck::cast_slice(&ids));
        let glb = glb
            .edited(|it| it["meshes"][0]["primitives"][0]["attributes"]["_BATCHID"] = ids.into());
        let mut table = padded(&json!({"BATCH_LENGTH": 2}));
        table.extend(b"    ");
        let batch = padded(&json!({"name": names}));
        with_content(file(
            b"b3dm",
            &[table.len(), 0, batch.len(), 0],
            &[table, batch, glb].concat(),
        ))
    };
    let kind = "warning feature-count";
    assert_finds(
        &batched(json!(["a", "b", "c"]), [1.0; 6]),
        ".",
        kind,
        "content",
        "3 values for 2",
    );
    assert_finds(&batched(json!(["a", "b"]), [2.0; 6]), ".", kind, "content", "feature id 2");
}

#[test]
fn oversized_tiles_and_textures_are_found() {
    let wide = Surface::Textured(png(&RgbImage::new(8192, 2)));
    let scene = with_content(Glb::of(&Mesh::square([0.0; 3], 4.0), wide));
    assert_finds(&scene, ".", "warning oversized-texture", "content", "8192×2");
    let dense = Mesh { positions: vec![glam::Vec3::ONE; 3 * 500_001], ..Mesh::default() };
    let scene = with_content(Glb::of(&dense, Surface::Unlit(RED)));
    assert_finds(&scene, ".", "warning oversized-tile", "content", "500001 triangles");
}

#[test]
fn a_place_that_is_implausible_or_unknown_is_found() {
    let placed = |transform| tileset(cube(5.0).content("square.glb").transform(transform));
    let kind = "warning implausible-place";
    let aloft = placed(Place { height: 30e3, ..Place::SOMEWHERE }.ecef_from_local());
    assert_finds(&aloft, "tileset.json", kind, "tileset.json", "30 km or more above");
    let projected = placed(DMat4::from_translation(DVec3::new(3e5, 4e5, 0.0)));
    assert_finds(&projected, "tileset.json", kind, "tileset.json", "500 km from the origin");

    let unknown =
        Slpk::stating(Place::SOMEWHERE, &[], json!({"spatialReference": {"wkid": 999_999}}));
    let report = Scene::new().with("a.slpk", unknown).run(&["check", "a.slpk", "--json"]).json();
    assert!(
        report["problems"].as_array().unwrap().iter().any(|it| it["code"] == "placement"),
        "{report}"
    );
}

/// A quadtree in which every tile is said to have a content, and none has.
fn implicit(subtree_levels: u32, levels: u32) -> Scene {
    let tiling = json!({
        "subdivisionScheme": "QUADTREE", "subtreeLevels": subtree_levels, "availableLevels": levels,
        "subtrees": {"uri": "all.json"},
    });
    let subtree = json!({
        "tileAvailability": {"constant": 1}, "contentAvailability": [{"constant": 1}],
        "childSubtreeAvailability": {"constant": 0},
    });
    let root = cube(5.0).content("{level}-{x}-{y}.glb").with("geometricError", 64.into());
    tileset(root.with("implicitTiling", tiling)).with("all.json", subtree.to_string())
}

#[test]
fn repeats_are_grouped_for_people_and_complete_in_json() {
    let scene = implicit(6, 6);
    let report = scene.run(&["check", ".", "--json"]).exits_with(1).json();
    assert_eq!(
        (report["problems"].as_array().unwrap().len(), &report["errors"]),
        (1365, &json!(1365))
    );
    let text = scene.run(&["check", "."]).exits_with(1).stdout;
    let lines: Vec<_> = text.lines().collect();
    assert_eq!(lines[..2], ["error: missing (1,365)", "  0-0-0.glb: there is no such file"]);
    assert!(
        lines.len() == 8 && lines[4] == "  and 1,362 more" && lines[5].contains("To mend"),
        "{text}"
    );
}

#[test]
fn a_tree_without_end_is_refused_by_every_command_that_walks_it() {
    let scene = implicit(25, 25);
    let report = scene.run(&["check", ".", "--json"]).exits_with(1).json();
    let refusals =
        report["problems"].as_array().unwrap().iter().filter(|it| it["code"] == "too-large");
    assert_eq!(refusals.map(|it| &it["resource"]).collect::<Vec<_>>(), ["all.json"]);
    for command in [&["info", ".", "--deep"][..], &["features", "."]] {
        let run = scene.run(command).exits_with(3);
        assert!(run.stderr.contains("by a rule alone is over the limit"), "{}", run.stderr);
    }
}
