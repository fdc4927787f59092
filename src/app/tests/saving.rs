//! The start screen, the menus, bookmarks, and the files that the window writes.

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use glam::{DMat3, DVec3};

use super::*;
use crate::geo::Obb;
use crate::render::Section;
use crate::saved::Theme;
use crate::viewer::Tint;

impl Window {
    fn starting(files: &[(&str, &[u8])]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("config")).unwrap();
        files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
        let mut window = Self::launch(folder, Request::default());
        window.wait_for("Sample city");
        window
    }

    /// Quits, and starts again with no source.
    fn restarted(self) -> Self {
        drop(self.harness);
        let mut window = Self::launch(self.folder, Request::default());
        window.wait_for("Sample city");
        window
    }

    fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn stored(&self, name: &str) -> Value {
        serde_json::from_slice(&fs::read(self.file(name)).unwrap()).unwrap()
    }

    /// An item's label ends with its keys.
    fn menu(&mut self, menu: &str, item: &str) {
        self.press(menu);
        self.harness.get_all_by_label_contains(item).next().unwrap().click();
        self.harness.run_steps(3);
    }

    fn enter(&mut self, text: &str) {
        self.retype(Role::TextInput, text);
        self.harness.key_press(Key::Enter);
        self.harness.run_steps(3);
    }

    fn enter_path(&mut self, name: &str) {
        self.enter(self.file(name).to_str().unwrap());
    }

    pub(super) fn viewer(&mut self) -> &mut crate::viewer::Viewer {
        &mut self.harness.state_mut().viewer
    }

    fn settled_picture(&mut self) -> image::RgbaImage {
        self.viewer().settle();
        self.viewer().picture().unwrap()
    }

    /// Runs the copied command, and gives its words.
    fn assert_command_draws_the_view(&mut self) -> Vec<String> {
        self.viewer().camera.size = UVec2::new(160, 120);
        self.press("File");
        self.harness.get_by_label_contains("Copy render command").click();
        self.harness.step();
        let commands = &self.harness.output().platform_output.commands;
        let [OutputCommand::CopyText(command)] = &commands[..] else {
            panic!("nothing was copied")
        };
        let mut words = shlex::split(command).unwrap();
        self.harness.run_steps(3);
        *words.last_mut().unwrap() = self.file("view.png").to_str().unwrap().to_owned();
        assert_eq!(crate::run(&words), ExitCode::SUCCESS);
        let drawn = image::open(self.file("view.png")).unwrap().into_rgba8();
        assert!(drawn == self.settled_picture(), "{words:?}");
        assert!(!self.shows("in this view") && self.viewer().stats().tiles_drawn > 0);
        words
    }
}

#[test]
fn a_scene_is_made_saved_and_found_again_among_the_recent_sources() {
    let mut window = Window::starting(&[("one.pnts", &point_tile()), ("two.pnts", &point_tile())]);
    window.enter_path("none.pnts");
    window.wait_for("no such file");
    window.enter_path("one.pnts");
    window.menu("Add layer", "From a file");
    window.enter_path("two.pnts");
    window.wait_for("Added two.pnts");
    window.viewer().layer_mut(1).unwrap().display.opacity = 0.3;
    window.press("Style");
    window.retype(Role::MultilineTextInput, r#"{"color": "color('red')"}"#);
    window.retype(Role::MultilineTextInput, "{");
    window.press("Style");
    window.wait_until("the section to fold", |window| !window.shows("Style document"));
    window.menu("File", "Save scene");
    window.enter_path("work");
    window.wait_for("Saved");
    let layers = json!([
        {"source": "one.pnts", "style": {"color": "color('red')"}},
        {"source": "two.pnts", "opacity": 0.3},
    ]);
    assert_eq!(window.stored("work.json")["layers"], layers);
    let picture = window.settled_picture();

    let mut window = window.restarted();
    assert!(window.shows("two.pnts") && !window.shows("none.pnts"));
    window.press("work.json");
    window.wait_for("Layers (2)");
    assert!(window.settled_picture() == picture);
    window.harness.state_mut().rebuild(&Gpu::headless().unwrap());
    assert!(window.settled_picture() == picture);

    window.harness.state_mut().remove_layer(0);
    let camera = window.viewer().camera;
    let (key, modifiers) = (Key::S, Modifiers::COMMAND);
    window.harness.event(egui::Event::Key {
        key,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers,
    });
    window.wait_for("Saved");
    assert_eq!(window.viewer().camera, camera, "S is still held, but was for saving");
    assert_eq!(window.stored("work.json")["layers"], json!([layers[1]]));
    window.menu("File", "Close scene");
    window.wait_for("Sample city");
}

#[test]
fn a_missing_layer_and_unknown_keys_outlive_a_save() {
    let layers =
        json!([{"source": "gone.slpk", "opacity": 0.5}, {"source": "one.pnts", "label": "x"}]);
    let scene =
        json!({"format": "tilescope-scene", "version": 1, "layers": layers, "view": {"fog": 2}});
    let mut window =
        Window::starting(&[("one.pnts", &point_tile()), ("s.json", scene.to_string().as_bytes())]);
    window.enter_path("s.json");
    window.wait_for("gone.slpk: there is no such file");
    window.press("Dismiss");
    assert!(window.shows("Not opened: gone.slpk") && window.shows("Layers (1)"));
    window.menu("File", "Save scene");
    window.wait_for("Saved");
    let saved = window.stored("s.json");
    assert_eq!((&saved["layers"], &saved["view"]["fog"]), (&layers, &json!(2)));

    window.menu("File", "Save scene as");
    window.press("Replace a file of that name");
    window.enter_path("one.pnts");
    window.wait_for("it is a source");
    assert_eq!(fs::read(window.file("one.pnts")).unwrap(), point_tile());
}

#[test]
fn bookmarks_are_added_renamed_visited_and_removed() {
    let mut window = Window::open(json!({}));
    window.press("Bookmarks");
    window.press("Add this view");
    window.press("Rename");
    window.enter("Porch");
    assert!(!window.shows("View 1"));
    let eye = window.viewer().camera.eye;
    window.viewer().camera.eye *= 2.0;
    window.press("Porch");
    window.wait_until("the view", |window| window.harness.state().viewer.camera.eye == eye);
    window.press("Remove");
    assert!(!window.shows("Porch"));
}

#[test]
#[cfg(unix)]
fn the_copied_command_draws_the_same_picture() {
    let mut window = Window::starting(&[("-it's $a.pnts", &point_tile())]);
    window.enter_path("-it's $a.pnts");
    window.wait_for("Layers (1)");
    window.viewer().options.look.point_size = Some(7.0);
    window.viewer().camera.projection = crate::geo::Projection::perspective(57.3);
    assert!(!window.assert_command_draws_the_view().contains(&"--scene".to_owned()));

    window.menu("File", "Close scene");
    window.press("Sample city");
    window.press("Style");
    window.retype(Role::MultilineTextInput, r#"{"color": "color('red')"}"#);
    let viewer = window.viewer();
    let display = &mut viewer.layer_mut(0).unwrap().display;
    (display.opacity, display.height_offset) = (0.7, 40.0);
    (viewer.options.tint, viewer.options.max_error) = (Tint::Depth, 40.0);
    let (center, half_size) = (viewer.camera.target, DVec3::splat(500.0));
    viewer.options.look.section =
        Some(Section::Box(Obb { center, axes: DMat3::IDENTITY, half_size }));
    window.assert_command_draws_the_view();
}

#[test]
fn a_screenshot_has_its_own_size_and_replaces_nothing_unasked() {
    let mut window = Window::open(json!({"pointSize": 9}));
    for outcome in ["Saved", "a file of that name exists"] {
        window.viewer().camera.size = UVec2::new(100, 60);
        window.menu("File", "Screenshot");
        window.press("Twice");
        window.press("Save…");
        window.enter_path("shot.png");
        window.wait_for(outcome);
    }
    window.viewer().camera.size = UVec2::new(200, 120);
    assert!(image::open(window.file("shot.png")).unwrap().into_rgba8() == window.settled_picture());
}

#[test]
fn settings_last_and_a_damaged_file_is_reported_and_kept() {
    let mut window = Window::starting(&[("config/recent.json", b"{"), ("one.pnts", &point_tile())]);
    assert!(window.shows("recent.json: it is damaged"));
    window.press("Settings…");
    window.press("Light");
    window.press("Apply");
    window.enter_path("one.pnts");
    window.wait_for("Layers (1)");
    let window = window.restarted();
    assert_eq!(window.harness.state().storage.settings.theme, Theme::Light);
    assert_eq!(window.harness.ctx.theme(), egui::Theme::Light);
    assert_eq!(fs::read(window.file("config/recent.json")).unwrap(), b"{");
}

#[test]
fn opening_can_be_cancelled_while_a_server_is_silent() {
    let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let mut window = Window::starting(&[]);
    window.enter(&format!("http://{}/tileset.json?token=secret", server.local_addr().unwrap()));
    window.wait_for("Opening http");
    assert!(!window.shows("secret"));
    window.press("Cancel");
    assert!(window.shows("Sample city"));
}

#[test]
fn an_empty_view_says_why() {
    let mut window = Window::open(json!({"show": "${name} === 'nobody'"}));
    window.wait_for("The style hides every feature");
    window.press("Style");
    window.press("Reset");
    window.wait_until("the points", |window| !window.shows("The style hides"));
    window.viewer().camera.target = DVec3::NEG_Y * 60.0;
    window.wait_for("looking away");
    window.viewer().layer_mut(0).unwrap().display.is_visible = false;
    window.wait_for("Every layer is hidden");
}
