//! The command line's contract: exit statuses and `--json`.

use serde_json::{Value, json};

use crate::build::images::{self, RED, png};
use crate::build::{Glb, Mesh, Node, Place, Slpk, Surface, TextureFile, Tile};
use crate::harness::{Run, Scene};

/// A tileset of a box and whatever the caller saves as `other.glb`.
fn box_and_other() -> Scene {
    let children = ["box.glb", "other.glb"].map(|name| Tile::cube([0.0; 3], 4.0).content(name));
    let root = Tile::cube([0.0; 3], 4.0).refined("ADD", 500.0, children);
    let model = Glb::of(&Mesh::cuboid([0.0; 3], [1.0, 2.0, 3.0]), Surface::Unlit(RED));
    Scene::new().with("tileset.json", root.tileset()).with("box.glb", model)
}

fn box_and_square() -> Scene {
    let square = Glb::of(&Mesh::square([0.0, 0.0, -4.0], 1.5), Surface::Unlit(RED));
    box_and_other().with("other.glb", square)
}

fn package() -> Vec<u8> {
    let texture = TextureFile::Png(png(&images::quadrants()));
    Slpk::of(Place::SOMEWHERE, &[Node::new(Mesh::square([0.0; 3], 5.0), texture)])
}

fn render(scene: &Scene, source: &str) -> Run {
    let options = ["--size", "64x48", "--background", "transparent", "--json"];
    scene.run(&[&["render", source, "-o", "out.png"][..], &options].concat())
}

fn numbers(array: &Value) -> Vec<f64> {
    array.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

#[test]
fn a_source_that_cannot_be_opened_exits_with_1_and_says_why() {
    let scene = Scene::new()
        .with("notes.txt", "not a map")
        .with("empty.json", "")
        .with("half.slpk", &package()[..400]);
    for (source, cause) in [
        ("absent.slpk", "no such file"),
        ("notes.txt", "no format"),
        ("empty.json", "is empty"),
        ("half.slpk", "truncated"),
    ] {
        for run in [scene.run(&["info", source]), render(&scene, source)] {
            let message = run.exits_with(1).stderr;
            assert!(message.contains(source) && message.contains(cause), "{message}");
        }
    }
    assert!(!scene.path("out.png").exists());
}

#[test]
fn bad_usage_exits_with_2() {
    let scene = box_and_square();
    for line in [
        "info",
        "info tileset.json --no-such-option",
        "render tileset.json",
        "render tileset.json -o out.png --size 0x48",
        "render tileset.json -o out.png --eye 1,2 --target 0,0,0",
        "render tileset.json -o out.png --background #12",
        "sample out --format no-such-format",
    ] {
        let run = scene.run(&line.split(' ').collect::<Vec<_>>()).exits_with(2);
        assert!(run.stdout.is_empty() && !run.stderr.is_empty(), "{line}");
    }
}

#[test]
fn unreadable_content_exits_with_3_and_the_rest_is_drawn() {
    let truncated = &Glb::of(&Mesh::square([0.0; 3], 1.0), Surface::Unlit(RED))[..60];
    let damaged = box_and_other().with("other.glb", truncated);
    for (scene, code) in [(box_and_other(), "missing"), (damaged, "malformed")] {
        let report = render(&scene, "tileset.json").exits_with(3).json();
        assert_eq!(report["tiles"], json!(["box.glb"]));
        let [problem] = &report["problems"].as_array().unwrap()[..] else { panic!("{report}") };
        let facts = ["severity", "code", "resource"].map(|key| &problem[key]);
        assert_eq!(facts, ["error", code, "other.glb"]);
        assert!(!problem["message"].as_str().unwrap().is_empty());
        assert_eq!(scene.picture("out.png")[(32, 24)].0[..3], RED);
    }
}

#[test]
fn render_frames_the_data_and_reports_what_it_drew() {
    let scene = box_and_square();
    let report = render(&scene, ".").exits_with(0).json();
    assert_eq!(report["tiles"].as_array().unwrap().len(), 2);
    let facts = ["triangles", "points", "picks", "problems"].map(|key| &report[key]);
    assert_eq!(json!(facts), json!([14, 0, [], []]));
    let picture = scene.picture("out.png");
    assert_eq!(picture.dimensions(), (64, 48));
    assert_eq!([picture[(0, 0)][3], picture[(32, 24)][3]], [0, 255]);
}

#[test]
fn info_names_the_format_version_and_frame() {
    let scene = box_and_square().with("layer.slpk", package());
    for (source, expected) in [
        ("tileset.json", json!(["3d-tiles", "1.1", "local", []])),
        ("box.glb", json!(["gltf", "2.0", "local", []])),
        ("layer.slpk", json!(["i3s", "1.7", "ecef", []])),
    ] {
        let report = scene.run(&["info", source, "--json"]).exits_with(0).json();
        let facts = ["format", "version", "frame", "problems"].map(|key| &report[key]);
        assert_eq!(json!(facts), expected);
    }
}

#[test]
fn deep_info_totals_the_content() {
    let run = box_and_square().run(&["info", "tileset.json", "--deep", "--json"]);
    let totals = &run.exits_with(0).json()["totals"];
    assert_eq!(["tiles", "triangles", "points"].map(|key| &totals[key]), [3, 14, 0]);
    let corners = ["min", "max"].map(|key| numbers(&totals["bounds"][key])).concat();
    let expected = [-1.5, -2.0, -4.0, 1.5, 2.0, 3.0];
    assert_eq!(corners.len(), expected.len());
    assert!(corners.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-5), "{corners:?}");
}
