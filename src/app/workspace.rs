//! What the window holds, and what the user can do to it. Knows egui, but no window system.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use egui::{Key, KeyboardShortcut, Modifiers};

use super::controls::{Click, Controls};
use super::keys::Keys;
use super::measuring::Measuring;
use super::opener::{self, Dialog, Pending};
use super::selection::Selection;
use super::styler::Styler;
use super::{Launch, compass, inspector, legends, notices, status};
use crate::geo::Camera;
use crate::render::Gpu;
use crate::scene::{Dataset, OpenOptions, Problem, Result};
use crate::source::Source;
use crate::store::Header;
use crate::stream::Waker;
use crate::style::Style;
use crate::viewer::{Pose, Viewer};

pub const OPEN: KeyboardShortcut = KeyboardShortcut::new(Modifiers::COMMAND, Key::O);
const QUIT: KeyboardShortcut = KeyboardShortcut::new(Modifiers::COMMAND, Key::Q);

pub struct Workspace {
    pub viewer: Viewer,
    /// Of the last frame that drew the scene.
    pub frame_time: Duration,
    /// Why sources could not be opened, until the user has read it.
    pub failures: Vec<Problem>,
    pub wants_to_quit: bool,
    /// The text of the path field.
    pub typed_path: String,
    /// The inspector's Style section is unfolded.
    pub is_styling: bool,
    /// A text field or a menu had the keys when the last frame ended.
    keys_were_taken: bool,
    pub selection: Selection,
    styler: Styler,
    opening: Option<Pending<Vec<Result<Dataset>>>>,
    opening_name: String,
    dialog: Option<Pending<Vec<PathBuf>>>,
    /// From the command line, for the first sources.
    first_pose: Option<Pose>,
    first_style: Option<(String, Arc<Style>)>,
    /// The camera as it was framed, until loading ends or the user moves it.
    framed: Option<Camera>,
    pub controls: Controls,
    pub measuring: Measuring,
    pub keys: Keys,
    open_options: OpenOptions,
    wake: Waker,
}

impl Workspace {
    pub fn new(gpu: &Gpu, launch: Launch, wake: Waker) -> Self {
        let mut viewer = Viewer::interactive(gpu, launch.options, wake.clone());
        viewer.camera.fov_y = launch.fov_y;
        viewer.camera.size = launch.size.unwrap_or(viewer.camera.size);
        let mut workspace = Self {
            viewer,
            frame_time: Duration::ZERO,
            failures: Vec::new(),
            wants_to_quit: false,
            typed_path: String::new(),
            is_styling: false,
            keys_were_taken: false,
            selection: Selection::default(),
            styler: Styler::default(),
            opening: None,
            opening_name: String::new(),
            dialog: None,
            first_pose: launch.pose,
            first_style: launch.style,
            framed: None,
            controls: Controls::default(),
            measuring: Measuring::default(),
            keys: Keys::default(),
            open_options: launch.open,
            wake,
        };
        workspace.open_with(launch.sources, launch.headers);
        workspace
    }

    /// What is open stays until one of the sources has opened.
    pub fn open(&mut self, sources: Vec<Source>) {
        self.open_with(sources, Vec::new());
    }

    fn open_with(&mut self, sources: Vec<Source>, headers: Vec<Header>) {
        if let Some(first) = sources.first() {
            self.opening_name = first.to_string();
            self.failures.clear();
            self.opening = Some(opener::open(&self.wake, sources, self.open_options, headers));
        }
    }

    pub fn ask_for(&mut self, kind: Dialog) {
        self.dialog.get_or_insert_with(|| opener::ask(&self.wake, kind));
    }

    pub fn opening(&self) -> Option<&str> {
        self.opening.as_ref().map(|_| self.opening_name.as_str())
    }

    pub fn frame_all(&mut self) {
        self.controls.fly_to_frame_all(&self.viewer);
    }

    /// Takes in what other threads have finished, and selects for the camera.
    pub fn advance(&mut self) {
        if let Some(paths) = Pending::finish(&mut self.dialog) {
            self.open(paths.into_iter().map(Source::Path).collect());
        }
        if let Some(opened) = Pending::finish(&mut self.opening) {
            self.show(opened);
        }
        self.selection.advance(&mut self.viewer);
        self.styler.advance(&mut self.viewer);
        self.viewer.update();
        if self.viewer.is_settled() && self.framed.take() == Some(self.viewer.camera) {
            self.viewer.refine_framing();
            self.viewer.update();
        }
    }

    fn show(&mut self, opened: Vec<Result<Dataset>>) {
        self.failures = opened.iter().filter_map(|result| result.as_ref().err().cloned()).collect();
        let pose = self.first_pose.take();
        if self.failures.len() == opened.len() {
            return;
        }
        self.selection.clear(&mut self.viewer);
        self.measuring = Measuring::default();
        self.viewer.remove_layers();
        opened.into_iter().flatten().for_each(|dataset| self.viewer.add_layer(dataset));
        self.styler = Styler::new(&mut self.viewer, self.first_style.take().as_ref());
        match pose {
            Some(pose) => self.viewer.look_from(pose),
            None => {
                self.viewer.frame_all();
                self.framed = Some(self.viewer.camera);
            }
        }
    }

    pub fn title(&self) -> String {
        let Some(layer) = self.viewer.layers().first() else { return "Tilescope".to_owned() };
        let name = layer.description.name.replace(char::is_control, " ");
        let state = if self.viewer.is_settled() { "" } else { " (loading)" };
        format!("{name}{state} - Tilescope")
    }

    pub fn ui(&mut self, ui: &mut egui::Ui) {
        self.viewer.options.look.pixel_ratio = ui.pixels_per_point();
        self.keys.show(ui, !self.keys_were_taken);
        self.steer(ui);
        self.take_commands(ui);
        if !self.viewer.layers().is_empty() {
            inspector::show(ui, self);
            compass::show(ui, self);
            status::show(ui, self, self.open_options.geoid);
        }
        self.selection.show(ui, &mut self.viewer);
        legends::show(ui, &self.viewer);
        notices::show(ui, self);
        self.keys_were_taken = ui.egui_wants_keyboard_input() || egui::Popup::is_any_open(ui);
    }

    fn steer(&mut self, ui: &mut egui::Ui) {
        let Self { viewer, controls, measuring, .. } = self;
        if !self.keys_were_taken {
            measuring.take_keys(ui);
        }
        match controls.steer(ui, viewer, !self.keys_were_taken) {
            Some(click) if measuring.is_active() => measuring.click(viewer, click),
            Some(Click::Single(pixel)) => self.selection.pick(viewer, pixel, &self.wake),
            Some(Click::Double(pixel)) => controls.fly_towards(viewer, pixel),
            None => {}
        }
        measuring.show_overlay(ui, viewer, controls);
    }

    pub fn show_styler(&mut self, ui: &mut egui::Ui) {
        self.styler.show(ui, &mut self.viewer, &self.wake);
    }

    fn take_commands(&mut self, ui: &egui::Ui) {
        let pressed = |shortcut| ui.input_mut(|input| input.consume_shortcut(shortcut));
        if pressed(&OPEN) {
            self.ask_for(Dialog::Files);
        }
        self.wants_to_quit |= pressed(&QUIT);
        if !ui.egui_wants_keyboard_input() && ui.input(|input| input.key_pressed(Key::F)) {
            self.frame_all();
        }
        if !self.keys_were_taken && ui.input(|input| input.key_pressed(Key::Escape)) {
            self.selection.clear(&mut self.viewer);
        }
        let dropped = ui.input(|input| {
            input
                .raw
                .dropped_files
                .iter()
                .map(|file| Source::Path(file.path().to_owned()))
                .collect()
        });
        self.open(dropped);
    }
}
