//! The panels, driven by their labels over a real scene.

mod light;
mod measuring;
mod navigating;
mod problems;
mod saving;
mod sections;

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::accesskit::Role;
use egui::{Key, Modifiers, OutputCommand, Pos2, pos2};
use egui_kittest::kittest::{NodeT, Queryable};
use egui_kittest::{Harness, Node};
use glam::UVec2;
use serde_json::{Value, json};

use super::workspace::Workspace;
use super::{Launch, layout};
use crate::render::Gpu;
use crate::request::{Overrides, Request};
use crate::saved::Preferences;
use crate::source::Source;
use crate::style::{Input, Style};

const CENTER: Pos2 = pos2(600.0, 400.0);
const SKY: Pos2 = pos2(600.0, 3.0);

struct Window {
    harness: Harness<'static, Workspace>,
    source: Source,
    folder: tempfile::TempDir,
}

/// Three points in a row, with their attributes in a batch table.
fn point_tile() -> Vec<u8> {
    let padded = |json: Value| format!("{:<1$}", json.to_string(), 508).into_bytes();
    let features = padded(json!({"POINTS_LENGTH": 3, "POSITION": {"byteOffset": 0}}));
    let positions = [-5.0f32, 0.0, -1.0, 0.0, 0.0, 0.0, 5.0, 0.0, 1.0, 0.0];
    let positions: &[u8] = bytemuck::cast_slice(&positions);
    let batch = padded(json!({
        "name": ["west", "mid\ndle", "east"],
        "owner": [null, {"city": "Oslo"}, null],
        "Classification": [2, 6, 2],
        "INTENSITY": [100, 250, 400],
    }));
    let sizes = [features.len(), positions.len(), batch.len(), 0];
    let header = [1, 28 + sizes.iter().sum::<usize>()].into_iter().chain(sizes);
    let header: Vec<u8> = header.flat_map(|word| (word as u32).to_le_bytes()).collect();
    [b"pnts", &header[..], &features, positions, &batch].concat()
}

impl Window {
    fn open(style: Value) -> Self {
        Self::with_layers(&["row.pnts"], style)
    }

    fn with_layers(names: &[&str], style: Value) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let written = |name: &&str| {
            let path = folder.path().join(name);
            std::fs::write(&path, point_tile()).unwrap();
            Source::Path(path)
        };
        let sources: Vec<_> = names.iter().map(written).collect();
        let pose = crate::viewer::Pose {
            eye: glam::DVec3::NEG_Y * 30.0,
            target: glam::DVec3::ZERO,
            up: None,
        };
        let overrides = Overrides {
            fov_degrees: Some(0.8_f64.to_degrees()),
            pose: Some(pose),
            style: Some(style.to_string()),
            ..Overrides::default()
        };
        let mut window = Self::launch(folder, Request { overrides, ..Request::of(sources) });
        window.wait_for("Style");
        window.harness.state_mut().viewer.settle();
        window
    }

    /// Settings and recent sources are kept in `config`, inside the folder.
    fn launch(folder: tempfile::TempDir, request: Request) -> Self {
        let source = request.sources.first().cloned().unwrap_or(Source::Demo);
        let preferences = Preferences::read(folder.path().join("config"));
        let launch = Launch { request, size: Some(UVec2::new(1200, 800)), preferences };
        let mut workspace = Workspace::new(&Gpu::headless().unwrap(), launch, Arc::new(|| {}));
        workspace.chooser.avoids_dialogs = true;
        let frame = |ui: &mut egui::Ui, workspace: &mut Workspace| {
            // The harness leaves a margin, which the window does not.
            let whole = egui::UiBuilder::new().max_rect(ui.content_rect());
            ui.scope_builder(whole, |ui| layout::show(ui, workspace));
            workspace.advance();
            workspace.viewer.gpu().queue.flush();
        };
        let builder = Harness::builder().with_size([1200.0, 800.0]).allow_missing_glyphs();
        let harness = builder.build_ui_state(frame, workspace);
        Self { harness, source, folder }
    }

    fn shows(&self, label: &str) -> bool {
        self.harness.query_all_by_label_contains(label).next().is_some()
    }

    fn wait_until(&mut self, what: &str, is_so: impl Fn(&Self) -> bool) {
        let started = Instant::now();
        while !is_so(self) {
            assert!(started.elapsed() < Duration::from_secs(60), "never came: {what}");
            std::thread::sleep(Duration::from_millis(5));
            self.harness.step();
        }
        self.harness.run_steps(3);
    }

    fn wait_for(&mut self, label: &str) {
        self.wait_until(label, |window| window.shows(label));
    }

    fn press(&mut self, label: &str) {
        self.wait_for(label);
        self.harness.get_by_label(label).click();
        self.harness.run_steps(3);
    }

    fn click_at(&mut self, at: Pos2) {
        self.harness.hover_at(at);
        self.harness.step();
        for pressed in [true, false] {
            let (button, modifiers) = (egui::PointerButton::Primary, Modifiers::NONE);
            self.harness.event(egui::Event::PointerButton { pos: at, button, pressed, modifiers });
        }
        self.harness.run_steps(2);
    }

    fn field(&self, role: Role) -> Node<'_> {
        self.harness.get_by_role(role)
    }

    fn retype(&mut self, role: Role, text: &str) {
        self.field(role).focus();
        self.harness.step();
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.field(role).type_text(text);
        self.harness.run_steps(3);
    }

    /// `was` is what the menu's button says now.
    fn color_by(&mut self, was: &str, choice: &str) {
        let is_menu = |node: &Node| node.accesskit_node().role() == Role::Button;
        self.harness.get_all_by_label_contains(was).find(is_menu).unwrap().click();
        let before = self.text();
        self.press(choice);
        self.wait_until(choice, |window| window.text() != before);
    }

    fn choose_layer(&mut self, name: &str) {
        self.harness.get_by_role_and_label(Role::ComboBox, "Layer").click();
        self.harness.run_steps(3);
        self.harness.get_by_role_and_label(Role::Button, name).click();
        self.harness.run_steps(3);
    }

    /// What the layer's style makes of its three points.
    fn colors(&self, layer: usize) -> Vec<[u8; 4]> {
        let viewer = &self.harness.state().viewer;
        let features = viewer.attributes(layer)[0].features(&mut Default::default());
        let input = Input { count: 3, features: &features, points: &[] };
        viewer.style(layer).unwrap().evaluate(&input).looks.iter().map(|it| it.color).collect()
    }

    fn text(&self) -> String {
        self.field(Role::MultilineTextInput).value().unwrap()
    }

    fn style(&self) -> Option<*const Style> {
        self.harness.state().viewer.style(0).as_ref().map(Arc::as_ptr)
    }
}

#[test]
fn a_mistake_is_placed_and_the_last_good_style_stays() {
    let mut window = Window::open(json!({"pointSize": 9}));
    window.press("Style");
    assert_eq!(window.text(), r#"{"pointSize":9}"#);
    let given = window.style();
    window.retype(Role::MultilineTextInput, "{\n\"color\": \"colour('red')\"}");
    assert!(window.shows("Not applied: line 2, column"));
    assert!(given.is_some() && window.style() == given);

    window.retype(Role::MultilineTextInput, r#"{"show": "${name} * 2 > 1"}"#);
    assert!(!window.shows("Not applied") && window.style() != given);
    assert_eq!(window.field(Role::TextInput).value().unwrap(), "${name} * 2 > 1");
    window.wait_for("cannot be evaluated");

    window.press("Reset");
    assert_eq!((window.style(), window.text()), (None, String::new()));
}

#[test]
fn colour_by_and_the_filter_write_the_style_and_give_a_legend() {
    let mut window = Window::open(json!({"pointSize": 9}));
    window.press("Style");
    for (was, choice, entry) in [("Choose…", "name", "west"), ("name", "LAS class", "Building")] {
        window.color_by(was, choice);
        window.wait_for(entry);
    }
    assert!(!window.shows("west"));
    window.retype(Role::TextInput, "${name} ===");
    assert!(window.shows("Filter, column") && !window.text().contains("show"));
    window.retype(Role::TextInput, "${name} === 'east'");
    let written: Value = serde_json::from_str(&window.text()).unwrap();
    assert_eq!(written["show"], "${name} === 'east'");
    assert_eq!(written["pointSize"], 9);
    assert_eq!(written["extras"]["legend"]["entries"][0][0], "Ground");
}

#[test]
fn points_are_coloured_by_intensity_class_and_height() {
    let mut window = Window::open(json!({}));
    window.press("Style");
    window.color_by("Choose…", "Intensity");
    let viridis = [[0x44, 0x01, 0x54, 255], [0x21, 0x91, 0x8c, 255], [0xfd, 0xe7, 0x25, 255]];
    assert_eq!(window.colors(0), viridis);
    assert!(window.shows("350"));

    window.color_by("Intensity", "LAS class");
    let (ground, building) = ([0xa6, 0x76, 0x1d, 255], [0xd5, 0x5e, 0, 255]);
    assert_eq!(window.colors(0), [ground, building, ground]);
    assert!(window.shows("Ground") && !window.shows("350"));

    window.color_by("LAS class", "Point height");
    assert!(window.shows("-0.5") && !window.shows("Ground"));
}

#[test]
fn each_layer_has_a_style_of_its_own() {
    let mut window = Window::with_layers(&["one.pnts", "two.pnts"], json!({"pointSize": 9}));
    window.press("Style");
    window.retype(Role::MultilineTextInput, r#"{"color": "color('red')"}"#);
    window.retype(Role::MultilineTextInput, "{");
    assert!(window.shows("Not applied"));

    window.choose_layer("two.pnts");
    assert_eq!(window.text(), r#"{"pointSize":9}"#);
    assert!(!window.shows("Not applied"));
    window.color_by("Choose…", "LAS class");
    assert_eq!(window.colors(0), [[255, 0, 0, 255]; 3]);
    assert_eq!(window.colors(1)[1], [0xd5, 0x5e, 0, 255]);

    window.choose_layer("one.pnts");
    assert_eq!(window.text(), "{");
    window.press("Reset");
    assert!(window.style().is_none() && window.shows("Building"));
}

#[test]
fn a_colour_that_varies_has_a_legend() {
    let window = Window::open(json!({"color": "rgb(${INTENSITY}, 0, 0)"}));
    assert!(window.shows("varies: rgb(${INTENSITY}, 0, 0)"));
}

#[test]
fn a_click_shows_attributes_until_it_is_undone() {
    let mut window =
        Window::open(json!({"pointSize": 9, "meta": {"twice": "${Classification} * 2"}}));
    window.click_at(CENTER);
    window.wait_for(r"mid\ndle");
    assert!(window.shows("twice") && window.shows("12") && !window.shows("Oslo"));
    window.press("owner");
    assert!(window.shows("Oslo"));

    window.harness.get_by_label("Copy all as JSON").click();
    window.harness.step();
    let [OutputCommand::CopyText(copied)] = &window.harness.output().platform_output.commands[..]
    else {
        panic!("nothing was copied")
    };
    assert_eq!(serde_json::from_str::<Value>(copied).unwrap()["name"], "mid\ndle");

    let ways_out: [fn(&mut Window); 4] = [
        |window| window.harness.key_press(Key::Escape),
        |window| window.click_at(SKY),
        |window| window.press("Close window"),
        |window| window.harness.state_mut().open(vec![window.source.clone()]),
    ];
    for leave in ways_out {
        window.click_at(CENTER);
        window.wait_for("Copy all as JSON");
        leave(&mut window);
        window.wait_until("an end to the panel", |window| !window.shows("Copy all as JSON"));
    }
}

#[test]
fn a_dropped_file_is_opened_and_a_bad_one_leaves_the_scene_and_says_why() {
    #[derive(Debug)]
    struct Dropped(std::path::PathBuf);

    impl egui::DroppedFile for Dropped {
        fn path(&self) -> &std::path::Path {
            &self.0
        }

        fn bytes(&self) -> Result<Vec<u8>, String> {
            Err("sources are opened by their path".into())
        }
    }

    let (mut window, folder) = (Window::open(json!({})), tempfile::tempdir().unwrap());
    for (name, bytes, expected) in
        [("notes.txt", b"words".to_vec(), "no format"), ("other.pnts", point_tile(), "other.pnts")]
    {
        let path = folder.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        assert!(window.shows("row.pnts"));
        window.harness.input_mut().dropped_files.push(Arc::new(Dropped(path)));
        window.wait_for(expected);
    }
    window.wait_until("the old layer to go", |window| !window.shows("row.pnts"));
}
