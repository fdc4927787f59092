//! What the window holds, and what the user can do to it. Knows egui, but no window system.

use std::time::Duration;

use egui::Key;
use glam::DVec3;

use super::actions::Action;
use super::bookmarks::Bookmarks;
use super::checks::Checks;
use super::chooser::Chooser;
use super::controls::{Click, Controls};
use super::document::{Document, Entry};
use super::keeper::Keeper;
use super::keys::Keys;
use super::measuring::Measuring;
use super::notices::Notices;
use super::opener::{Opened, Opening, Placing};
use super::screenshot::Screenshot;
use super::selection::Selection;
use super::start::Start;
use super::styler::Styler;
use super::{Launch, compass, inspector, legends, menus, notices, settings, status};
use crate::geo::Camera;
use crate::render::Gpu;
use crate::saved::{Origin, Overrides, Request};
use crate::source::Source;
use crate::stream::Waker;
use crate::viewer::{Pose, Viewer};

pub struct Workspace {
    pub viewer: Viewer,
    /// Of the last frame that drew the scene.
    pub frame_time: Duration,
    pub wants_to_quit: bool,
    pub document: Document,
    pub opening: Option<Opening>,
    pub chooser: Chooser,
    pub keeper: Keeper,
    pub notices: Notices,
    pub start: Start,
    pub screenshot: Screenshot,
    pub settings_form: Option<settings::Form>,
    /// The flags that hold for whatever is opened.
    pub overrides: Overrides,
    /// The inspector's Style section is unfolded.
    pub is_styling: bool,
    /// A text field or a menu had the keys when the last frame ended.
    keys_were_taken: bool,
    pub selection: Selection,
    pub styler: Styler,
    pub checks: Checks,
    bookmarks: Bookmarks,
    /// The camera as it was framed, until loading ends or the user moves it.
    framed: Option<Camera>,
    pub controls: Controls,
    pub measuring: Measuring,
    pub keys: Keys,
    pub wake: Waker,
}

impl Workspace {
    pub fn new(gpu: &Gpu, launch: Launch, wake: Waker) -> Self {
        let Launch { request, size, preferences } = launch;
        let mut notices = Notices::default();
        preferences.problems.iter().for_each(|why| notices.not_kept(why.to_string()));
        let options = request.overrides.fixed(preferences.settings.options());
        let mut viewer = Viewer::interactive(gpu, options, wake.clone());
        viewer.camera.size = size.unwrap_or(viewer.camera.size);
        let mut workspace = Self {
            viewer,
            frame_time: Duration::ZERO,
            wants_to_quit: false,
            document: Document::default(),
            opening: None,
            chooser: Chooser::default(),
            keeper: Keeper::new(preferences, wake.clone()),
            notices,
            start: Start::default(),
            screenshot: Screenshot::default(),
            settings_form: None,
            overrides: request.overrides.lasting(),
            is_styling: false,
            keys_were_taken: false,
            selection: Selection::default(),
            styler: Styler::default(),
            checks: Checks::default(),
            bookmarks: Bookmarks::default(),
            framed: None,
            controls: Controls::default(),
            measuring: Measuring::default(),
            keys: Keys::default(),
            wake,
        };
        workspace.close();
        if request.inline.is_some() || !request.sources.is_empty() {
            workspace.opening = Some(Opening::start(request, None, &workspace.wake));
        }
        workspace
    }

    /// What is open stays until one of the sources has opened.
    pub fn open(&mut self, sources: Vec<Source>) {
        self.bring(sources, Placing::Instead);
    }

    pub fn bring(&mut self, sources: Vec<Source>, placing: Placing) {
        if !sources.is_empty() {
            let is_beside = placing == Placing::Beside && !self.viewer.layers().is_empty();
            let beside = is_beside.then(|| self.document.scene.open_options());
            let request = Request { overrides: self.overrides.clone(), ..Request::of(sources) };
            self.notices.failures.clear();
            self.opening = Some(Opening::start(request, beside, &self.wake));
        }
    }

    /// Back to the start screen.
    pub fn close(&mut self) {
        self.selection.clear(&mut self.viewer);
        self.viewer.remove_layers();
        // With no layer there is no Earth, and a camera left on it would tilt the horizon.
        self.viewer.look_from(Pose { eye: DVec3::NEG_Y, target: DVec3::ZERO, up: None });
        (self.viewer.frozen, self.framed, self.opening) = (None, None, None);
        (self.document, self.styler, self.bookmarks, self.controls) = Default::default();
        (self.measuring, self.checks) = Default::default();
        self.overrides.apply(&mut self.document.scene);
        self.viewer.options.max_error = self.keeper.settings.options().max_error;
        self.document.scene.view.apply(&mut self.viewer.options);
    }

    pub fn remove_layer(&mut self, index: usize) {
        self.selection.clear(&mut self.viewer);
        self.viewer.remove_layer(index);
        self.document.remove(index);
        self.styler.remove(index);
        self.checks.remove(index);
    }

    /// Goes on with a new viewer, for another device or another limit on memory.
    pub fn rebuild(&mut self, gpu: &Gpu) {
        self.record();
        self.selection.clear(&mut self.viewer);
        let mut viewer = Viewer::interactive(gpu, self.viewer.options, self.wake.clone());
        (viewer.camera, viewer.frozen) = (self.viewer.camera, self.viewer.frozen);
        self.document.fill(&mut viewer);
        self.viewer = viewer;
    }

    /// Brings the document up to date.
    pub fn record(&mut self) {
        self.document.record(&self.viewer, self.styler.kept());
    }

    pub fn frame_all(&mut self) {
        self.controls.fly_to_frame_all(&self.viewer);
    }

    /// Takes in what other threads have finished, and selects for the camera.
    pub fn advance(&mut self) {
        self.advance_files();
        if let Some(opened) = Opening::finish(&mut self.opening) {
            self.show(opened);
        }
        self.selection.advance(&mut self.viewer);
        self.styler.advance(&mut self.viewer);
        self.viewer.update();
        if self.viewer.is_settled() && self.framed.take() == Some(self.viewer.camera) {
            self.viewer.refine_framing();
            self.viewer.update();
        }
        self.checks.give_way(!self.viewer.is_settled() || self.controls.is_flying());
    }

    fn show(&mut self, opened: Opened) {
        let Opened { placing, mut scene, fov_y, entries, home, recent, problems } = opened;
        problems.iter().for_each(|why| self.notices.fail(format!("Could not open {why}")));
        let names = entries.iter().filter_map(|it| Some(&*it.dataset.as_ref()?.description.name));
        let Some(names) = names.map(str::to_owned).reduce(|all, name| all + ", " + &name) else {
            return;
        };
        self.start.clear();
        self.keeper.change_recent(move |list| recent.iter().rev().for_each(|it| list.add(it)));
        let frame = self.viewer.frame();
        if placing == Placing::Beside {
            self.document.scene.bookmarks.append(&mut scene.bookmarks);
            entries.into_iter().for_each(|entry| self.add_layer(entry));
            self.notices.tell(format!("Added {names}"));
            if self.viewer.frame() == frame {
                return;
            }
        } else {
            self.close();
            scene.view.apply(&mut self.viewer.options);
            (self.document.scene, self.document.home) = (scene, home);
            entries.into_iter().for_each(|entry| self.add_layer(entry));
            self.viewer.camera.fov_y = fov_y;
            if let Some(camera) = &self.document.scene.camera {
                return self.viewer.look_from(camera.pose());
            }
        }
        self.viewer.frame_all();
        self.framed = Some(self.viewer.camera);
    }

    fn add_layer(&mut self, mut entry: Entry) {
        let entries = &mut self.document.entries;
        // A layer that failed for want of its token comes back as it was saved.
        let is_locked =
            |it: &Entry| it.dataset.is_none() && it.layer.is_unlocked_by(&entry.layer.source);
        if let Some(locked) = entries.iter().position(is_locked)
            && entry.layer.origin == Origin::Named
        {
            let source = entry.layer.source;
            entry.layer = entries.remove(locked).layer;
            entry.layer.source = source;
        }
        if let Some(dataset) = entry.dataset.clone() {
            if let Err(why) = entry.layer.add_to(&mut self.viewer, dataset) {
                self.notices.fail(why.to_string());
            }
            self.styler.add(&mut self.viewer, entry.layer.style_text());
        }
        entries.push(entry);
    }

    pub fn title(&self) -> String {
        let Some(layer) = self.viewer.layers().first() else { return "Tilescope".to_owned() };
        let name = layer.description.name.replace(char::is_control, " ");
        let state = if self.viewer.is_settled() { "" } else { " (loading)" };
        format!("{name}{state} - Tilescope")
    }

    pub fn ui(&mut self, ui: &mut egui::Ui) {
        settings::wear(ui, self.keeper.settings.theme);
        self.viewer.options.look.pixel_ratio = ui.pixels_per_point();
        self.keys.show(ui, !self.keys_were_taken);
        if let Some(action) =
            menus::pressed(ui).filter(|it| *it == Action::Quit || !self.is_asking())
        {
            self.perform(ui, action);
        }
        self.steer(ui);
        self.take_commands(ui);
        if !self.viewer.layers().is_empty() {
            inspector::show(ui, self);
            compass::show(ui, self);
            status::show(ui, self, self.document.scene.open_options().geoid);
        }
        self.selection.show(ui, &mut self.viewer);
        legends::show(ui, &self.viewer);
        notices::show(ui, self);
        self.show_forms(ui);
        self.keys_were_taken =
            self.is_asking() || ui.egui_wants_keyboard_input() || egui::Popup::is_any_open(ui);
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
        if let Some(purpose) = self.styler.show(ui, &mut self.viewer, &self.wake) {
            self.chooser.ask(purpose, &self.wake);
        }
    }

    pub fn show_bookmarks(&mut self, ui: &mut egui::Ui) {
        let list = &mut self.document.scene.bookmarks;
        if let Some(view) = self.bookmarks.show(ui, list, &self.viewer.camera) {
            self.viewer.camera.fov_y = view.fov_y();
            self.controls.fly_to(self.viewer.looking_from(view.pose()));
        }
    }

    fn take_commands(&mut self, ui: &egui::Ui) {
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
        let adds = ui.input(|input| input.modifiers.shift);
        self.bring(dropped, if adds { Placing::Beside } else { Placing::Instead });
    }
}
