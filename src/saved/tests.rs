use std::fs;
use std::path::Path;

use glam::UVec2;
use serde_json::{Value, json};

use super::versioned::Versioned;
use super::*;
use crate::render::{Background, Section};
use crate::source::Source;
use crate::viewer::{Options, Tint};

/// Every key of version 1, and an unknown one in each object. It has to be read for good.
const VERSION_1: &str = r##"{
  "format": "tilescope-scene",
  "version": 1,
  "layers": [
    {"source": "data/town.slpk", "visible": false, "opacity": 0.5, "height_offset": -2.5,
     "sublayers": [{"name": "Walls", "index": 3, "visible": false, "x": 1}],
     "style": {"color": "color('red')"}, "x": 2},
    {"source": "https://example.com/tileset.json"},
    {"source": {"sample": "city"}}
  ],
  "camera": {"eye": [1.0, 2.0, 3.0], "target": [0.0, 0.0, 0.1], "up": [0.0, 0.0, 1.0], "fov": 30.0, "x": 3},
  "view": {
    "max_error": 8.0, "background": "#102030", "point_size": 4.0, "tint": "depth",
    "wireframe": true, "volumes": true, "geoid": "none", "x": 4,
    "section": {"shape": "plane", "point": [1.0, 0.0, 0.0], "normal": [0.0, 0.0, 2.0], "x": 5}
  },
  "bookmarks": [{"name": "Gate", "camera": {"eye": [5.0, 0.0, 0.0], "target": [0.0, 0.0, 0.0]}, "x": 6}],
  "x": {"y": [7]}
}"##;

fn scene_of(sources: &[Source]) -> SceneFile {
    SceneFile {
        layers: sources.iter().cloned().map(SavedLayer::named).collect(),
        ..Default::default()
    }
}

fn stored(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

#[test]
fn version_1_is_understood_and_written_back_whole() {
    let scene = SceneFile::parse(VERSION_1).unwrap();
    assert_eq!(scene.to_json().unwrap(), serde_json::from_str::<Value>(VERSION_1).unwrap());
    let mut options = Options::default();
    scene.view.apply(&mut options);
    assert_eq!((options.max_error, options.tint, options.show_volumes), (8.0, Tint::Depth, true));
    assert_eq!(options.look.background, Background::Color([16, 32, 48]));
    assert_eq!((options.look.point_size, options.look.wireframe), (Some(4.0), true));
    let plane = Section::Plane { point: glam::DVec3::X, normal: glam::DVec3::Z };
    assert_eq!(options.look.section, Some(plane));
    assert!(!scene.open_options().geoid && scene.layers[2].source == Source::Demo);

    let cube = json!({"shape": "box", "center": [1, 0, 0], "axes": [[0, 1, 0], [-1, 0, 0], [0, 0, 1]], "half_size": [1, 2, 3]});
    let text =
        json!({"format": "tilescope-scene", "version": 1, "layers": [], "view": {"section": cube}});
    SceneFile::parse(&text.to_string()).unwrap().view.apply(&mut options);
    let Some(Section::Box(cube)) = options.look.section else { panic!("no box") };
    assert_eq!((cube.axes.x_axis, cube.half_size.y), (glam::DVec3::Y, 2.0));
}

#[test]
fn a_damaged_newer_or_foreign_file_is_not_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.json");
    for (text, why) in [
        (VERSION_1[..200].to_owned(), "damaged"),
        (VERSION_1.replace(r#""version": 1"#, r#""version": 2"#), "newer"),
        (VERSION_1.replace("0.5", "7"), r#""opacity" is 7"#),
        (VERSION_1.replace("0.0, 2.0]", "0.0, 0.0]"), "no direction"),
        (r#"{"asset": {"generator": "tilescope-scene"}}"#.to_owned(), "not a scene"),
    ] {
        fs::write(&path, &text).unwrap();
        let refusal = SceneFile::default().write(&path).unwrap_err().to_string();
        assert!(refusal.contains(why), "{refusal}");
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
}

#[test]
fn a_folder_moves_with_its_scene() {
    let folder = tempfile::tempdir().unwrap();
    let top = paths::real(folder.path());
    fs::create_dir_all(top.join("x/y/old/scenes")).unwrap();
    let names = ["x/y/old/scenes/a.slpk", "x/y/old/data/b", "far.slpk", "x/y/old/scenes"];
    let scene = scene_of(&names.map(|name| Source::Path(top.join(name))));
    scene.write(&top.join("x/y/old/scenes/s")).unwrap();
    fs::rename(top.join("x/y/old"), top.join("new")).unwrap();
    assert_eq!(stored(&top.join("new/scenes/s"))["layers"][1]["source"], "../data/b");
    let moved = SceneFile::read(&top.join("new/scenes/s")).unwrap().unwrap();
    let found: Vec<_> = moved.layers.into_iter().map(|layer| layer.source).collect();
    let names = ["new/scenes/a.slpk", "new/data/b", "far.slpk", "new/scenes"];
    assert_eq!(found, names.map(|name| Source::Path(top.join(name))));
}

#[test]
fn no_secret_is_stored_or_copied() {
    let source = Source::Path("https://me:secret@example.com/a.json?token=secret#secret".into());
    let mut recent = Recent::default();
    recent.add(&source);
    let mut scene = scene_of(&[source]);
    let command = |scene: &SceneFile| {
        render_arguments(scene.clone(), &Options::default(), UVec2::ONE, Shell::Posix)
            .unwrap()
            .join(" ")
    };
    let inline = command(&scene);
    scene.camera = Some(Viewpoint::default());
    let plain = command(&scene);
    assert!(inline.contains("--scene") && !plain.contains("--scene"));
    for text in [scene.to_text().unwrap(), recent.to_text().unwrap(), inline, plain] {
        assert!(text.contains("https://example.com/a.json") && !text.contains("secret"), "{text}");
    }
}

#[test]
fn powershell_is_given_no_double_quote_and_no_open_string() {
    let words = ["render", "--eye", "-1,2", "it's ’$x"].map(String::from);
    assert_eq!(Shell::PowerShell.join(&words).unwrap(), "render --eye '-1,2' 'it''s ’’$x'");
    let scene = scene_of(&[Source::Path("-a \"100%\" 高".into())]);
    let words = render_arguments(scene.clone(), &Options::default(), UVec2::ONE, Shell::PowerShell)
        .unwrap();
    assert!(!words.concat().contains(['"', ' ']));
    let inline = &words[1 + words.iter().position(|word| word == "--scene").unwrap()];
    assert_eq!(SceneFile::inline(inline).unwrap().layers[0].source, scene.layers[0].source);
}

#[test]
fn windows_at_once_keep_all_their_recent_sources() {
    let folder = tempfile::tempdir().unwrap();
    let add = |number: usize| {
        Recent::change(folder.path(), |recent| {
            recent.add(&Source::Path(format!("{number}").into()))
        })
    };
    std::thread::scope(|scope| {
        for number in 0..8 {
            scope.spawn(move || add(number).unwrap());
        }
    });
    assert_eq!(add(3).unwrap().sources.len(), 8);
    assert_eq!(stored(&folder.path().join("recent.json"))["sources"][0], "3");
}

#[test]
fn settings_keep_unknown_keys_and_newer_ones_are_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("settings.json");
    let file = |version, theme| json!({"format": "tilescope-settings", "version": version, "theme": theme, "memory_mib": 64, "x": 1});
    for (version, theme) in [(1, "dark"), (2, "light")] {
        fs::write(&path, file(version, "light").to_string()).unwrap();
        let changed = Settings::change(folder.path(), |settings| settings.theme = Theme::Dark);
        assert_eq!(changed.ok().map(|it| it.options().memory), (version == 1).then_some(64 << 20));
        assert_eq!(stored(&path), file(version, theme));
    }
}

#[test]
fn a_style_replaces_only_a_style_and_leaves_no_other_file() {
    let folder = tempfile::tempdir().unwrap();
    let [path, tileset] = ["style.json", "tileset.json"].map(|name| folder.path().join(name));
    files::write_style(&path, r#"{"show": false}"#).unwrap();
    files::write_style(&path, "{}").unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"{}");
    fs::write(&tileset, r#"{"asset": {}}"#).unwrap();
    assert!(files::write_style(&tileset, "{}").is_err());
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn sublayer_switches_are_saved_and_found_again_by_name() {
    let gpu = crate::render::Gpu::headless().unwrap();
    let mut viewer =
        crate::viewer::Viewer::interactive(&gpu, Options::default(), std::sync::Arc::new(|| {}));
    let city = Source::Demo.open(Default::default(), &[]).unwrap();
    let with = |names: [&str; 3]| {
        let mut dataset = city.clone();
        let sublayer = |name: &str| crate::scene::Sublayer {
            name: name.into(),
            parent: None,
            visible: true,
            is_alternative: false,
        };
        dataset.description.sublayers = names.map(sublayer).into();
        dataset
    };
    let (mut layer, names) = (SavedLayer::named(Source::Demo), ["Walls", "Walls", "Roofs"]);
    layer.add_to(&mut viewer, with(names)).unwrap();
    viewer.show_sublayer(0, 1, false);
    layer.record(&viewer.layers()[0], &with(names));
    for (names, shown) in
        [(names, [true, false, true]), (["Doors", "Roofs", "Walls"], [true, true, false])]
    {
        layer.add_to(&mut viewer, with(names)).unwrap();
        let sublayers = &viewer.layers().last().unwrap().description.sublayers;
        assert_eq!(sublayers.iter().map(|it| it.visible).collect::<Vec<_>>(), shown);
    }
}
