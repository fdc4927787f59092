//! Puts damaged tiles beside a sound one, and checks what the program makes of them.

use serde_json::{Value, json};

use crate::build::images::{self, GREEN, RED, png};
use crate::build::{Glb, Mesh, Surface, Tile};
use crate::harness::{Scene, View};

pub const GOOD_AT: [f32; 3] = [-5.0, 0.0, 0.0];
pub const BAD_AT: [f32; 3] = [5.0, 0.0, 0.0];

/// Part of the name of a resource, and the code of its problem.
pub type Fault<'a> = (&'a str, &'a str);

/// Runs `info --deep` and `render`, which must both report each fault. Gives the tiles drawn.
#[track_caller]
pub fn assert_reported(scene: &Scene, source: &str, flags: &[String], faults: &[Fault]) -> Value {
    let mut render = vec!["render", source, "-o", "shot.png", "--json"];
    render.extend(flags.iter().map(String::as_str));
    let [_, tiles] = [vec!["info", source, "--deep", "--json"], render].map(|command| {
        let run = scene.run_capped(&command).exits_with(3);
        assert!(!run.stderr.contains("panicked"), "{}", run.stderr);
        let report = run.json();
        for (resource, code) in faults {
            let fits = |problem: &Value| {
                problem["code"] == *code && problem["resource"].as_str().unwrap().contains(resource)
            };
            let problems = &report["problems"];
            let is_reported = problems.as_array().unwrap().iter().any(fits);
            assert!(is_reported, "{} lacks {code} for {resource}: {problems:#}", command[0]);
        }
        report["tiles"].clone()
    });
    tiles
}

/// A tileset of one sound tile, and others beside it.
pub struct Siblings {
    pub scene: Scene,
    tiles: Vec<Tile>,
    faults: Vec<Fault<'static>>,
}

impl Siblings {
    pub fn new() -> Self {
        let good = Glb::of(&Mesh::square(GOOD_AT, 4.0), Surface::Unlit(GREEN));
        let tiles = vec![Tile::cube(GOOD_AT.map(f64::from), 4.0).content("good.glb")];
        Self { scene: Scene::new().with("good.glb", good), tiles, faults: Vec::new() }
    }

    pub fn tile(mut self, tile: Tile, fault: Fault<'static>) -> Self {
        self.tiles.push(tile);
        self.faults.push(fault);
        self
    }

    pub fn file(self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        Self { scene: self.scene.with(name, bytes), ..self }
    }

    pub fn content(self, name: &'static str, bytes: impl AsRef<[u8]>, code: &'static str) -> Self {
        self.file(name, bytes).tile(bad_tile().content(name), (name, code))
    }

    pub fn image(self, name: &'static str, bytes: impl AsRef<[u8]>, code: &'static str) -> Self {
        let model = textured().edited(|gltf| gltf["images"] = json!([{ "uri": name }]));
        let holder = format!("{name}.glb");
        self.file(name, bytes).file(&holder, model).tile(bad_tile().content(&holder), (name, code))
    }

    pub fn written(self) -> (Scene, Vec<Fault<'static>>) {
        let root = Tile::cube([0.0; 3], 10.0).refined("ADD", 100.0, self.tiles);
        (self.scene.with("tileset.json", root.tileset()), self.faults)
    }

    #[track_caller]
    pub fn assert_survives(self) {
        let ((scene, faults), view) = (self.written(), View::from_above(30.0));
        assert_reported(&scene, "tileset.json", &view.arguments(), &faults);
        assert_good_tile_shows(&scene, view);
    }
}

#[track_caller]
pub fn assert_good_tile_shows(scene: &Scene, view: View) {
    let pixel = view.pixel_of(GOOD_AT.map(f64::from).into());
    assert_eq!(scene.picture("shot.png").get_pixel(pixel.x, pixel.y).0[..3], GREEN);
}

pub fn bad_tile() -> Tile {
    Tile::cube(BAD_AT.map(f64::from), 4.0)
}

pub fn plain() -> Glb {
    Glb::default().with(&Mesh::square(BAD_AT, 4.0), Surface::Unlit(RED))
}

pub fn textured() -> Glb {
    Glb::default().with(&Mesh::square(BAD_AT, 4.0), Surface::Textured(png(&images::quadrants())))
}

#[track_caller]
pub fn assert_render_refuses(scene: &Scene, reason: &str) {
    let view = View::from_above(30.0);
    let (command, flags) = (["render", "tileset.json", "-o", "shot.png"], view.arguments());
    let command: Vec<_> = command.into_iter().chain(flags.iter().map(String::as_str)).collect();
    let run = scene.run_capped(&command).exits_with(3);
    assert!(run.stderr.contains(reason), "{}", run.stderr);
    assert_good_tile_shows(scene, view);
}
