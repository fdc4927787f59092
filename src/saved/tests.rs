use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use super::testing::{VERSION_1, scene_of};
use super::*;
use crate::source::Source;

fn stored(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

#[test]
fn version_1_is_understood_and_written_back_whole() {
    let scene = SceneFile::parse(VERSION_1).unwrap();
    assert_eq!(scene.to_json().unwrap(), serde_json::from_str::<Value>(VERSION_1).unwrap());
    assert!(!scene.open_options().geoid && scene.layers[2].source == Source::Demo);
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
    let top = paths::canonical_path(folder.path());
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
fn no_secret_is_stored() {
    let source = Source::Path("https://me:secret@example.com/a.json?token=secret#secret".into());
    let mut recent = Recent::default();
    recent.add(&source);
    let scene = scene_of(&[source]);
    for text in [scene.to_text().unwrap(), recent.to_text().unwrap()] {
        assert!(text.contains("https://example.com/a.json") && !text.contains("secret"), "{text}");
    }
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
        assert_eq!(changed.ok().map(|it| it.memory_mib), (version == 1).then_some(Some(64)));
        assert_eq!(stored(&path), file(version, theme));
    }
}

#[test]
fn a_style_replaces_only_a_style_and_leaves_no_other_file() {
    let folder = tempfile::tempdir().unwrap();
    let [path, tileset] = ["style.json", "tileset.json"].map(|name| folder.path().join(name));
    write_style(&path, r#"{"show": false}"#).unwrap();
    write_style(&path, "{}").unwrap();
    assert_eq!(fs::read(&path).unwrap(), b"{}");
    fs::write(&tileset, r#"{"asset": {}}"#).unwrap();
    assert!(write_style(&tileset, "{}").is_err());
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}
