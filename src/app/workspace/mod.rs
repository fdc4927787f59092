//! What the window holds, and what the user can do to it. Knows egui, but no window system.

mod notices;
mod perform;

use std::time::Duration;

use glam::DVec3;

use self::notices::Notices;
use super::Launch;
use super::document::{Document, Entry};
use super::jobs::checks::Checks;
use super::jobs::file_chooser::FileChooser;
use super::jobs::opening::{OpenMode, Opened, Opening};
use super::jobs::screenshot::Screenshot;
use super::jobs::storage::Storage;
use super::panels::bookmarks::Bookmarks;
use super::panels::key_help::KeyHelp;
use super::panels::light::LightPanel;
use super::panels::settings::SettingsForm;
use super::panels::start_screen::StartScreen;
use super::panels::style_editor::StyleEditor;
use super::tools::controls::Controls;
use super::tools::measuring::Measuring;
use super::tools::selection::Selection;
use crate::render::Gpu;
use crate::request::{Overrides, Request};
use crate::saved::Origin;
use crate::source::Source;
use crate::stream::Waker;
use crate::view_state;
use crate::viewer::{Pose, Viewer};

pub struct Workspace {
    pub viewer: Viewer,
    /// How long the last frame that drew the scene took.
    pub frame_time: Duration,
    pub wants_to_quit: bool,
    pub document: Document,
    pub opening: Option<Opening>,
    pub chooser: FileChooser,
    pub storage: Storage,
    pub notices: Notices,
    pub start: StartScreen,
    pub screenshot: Screenshot,
    pub settings_form: Option<SettingsForm>,
    /// The command-line flags that apply to every source opened in this window.
    pub overrides: Overrides,
    /// The inspector's Style section is unfolded.
    pub is_styling: bool,
    /// A text field or a menu had the keyboard focus when the last frame ended.
    pub keys_were_taken: bool,
    pub selection: Selection,
    pub style_editor: StyleEditor,
    pub checks: Checks,
    pub bookmarks: Bookmarks,
    pub controls: Controls,
    pub measuring: Measuring,
    pub light: LightPanel,
    pub keys: KeyHelp,
    pub wake: Waker,
}

impl Workspace {
    pub fn new(gpu: &Gpu, launch: Launch, wake: Waker) -> Self {
        let Launch { request, size, preferences } = launch;
        let mut notices = Notices::default();
        preferences.problems.iter().for_each(|why| notices.fail_preferences(why.to_string()));
        let options =
            request.overrides.viewer_options(view_state::default_options(&preferences.settings));
        let mut viewer = Viewer::interactive(gpu, options, wake.clone());
        viewer.camera.size = size.unwrap_or(viewer.camera.size);
        let mut workspace = Self {
            viewer,
            frame_time: Duration::ZERO,
            wants_to_quit: false,
            document: Document::default(),
            opening: None,
            chooser: FileChooser::default(),
            storage: Storage::new(preferences, wake.clone()),
            notices,
            start: StartScreen::default(),
            screenshot: Screenshot::default(),
            settings_form: None,
            overrides: request.overrides.for_later_sources(),
            is_styling: false,
            keys_were_taken: false,
            selection: Selection::default(),
            style_editor: StyleEditor::default(),
            checks: Checks::default(),
            bookmarks: Bookmarks::default(),
            controls: Controls::default(),
            measuring: Measuring::default(),
            light: LightPanel::default(),
            keys: KeyHelp::default(),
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
        self.start_opening(sources, OpenMode::Replace);
    }

    pub fn start_opening(&mut self, sources: Vec<Source>, mode: OpenMode) {
        if !sources.is_empty() {
            let is_adding = mode == OpenMode::Add && !self.viewer.layers().is_empty();
            let add_with = is_adding.then(|| self.document.scene.open_options());
            let request = Request { overrides: self.overrides.clone(), ..Request::of(sources) };
            self.notices.failures.clear();
            self.opening = Some(Opening::start(request, add_with, &self.wake));
        }
    }

    /// Back to the start screen.
    pub fn close(&mut self) {
        self.selection.clear(&mut self.viewer);
        self.viewer.remove_layers();
        // With no layer there is no Earth, and a camera left on it would tilt the horizon.
        self.viewer.look_from(Pose { eye: DVec3::NEG_Y, target: DVec3::ZERO, up: None });
        (self.viewer.frozen, self.opening) = (None, None);
        (self.document, self.style_editor, self.bookmarks, self.controls) = Default::default();
        (self.measuring, self.checks) = Default::default();
        self.overrides.apply(&mut self.document.scene);
        self.viewer.options.max_error =
            view_state::default_options(&self.storage.settings).max_error;
        view_state::apply_view(&self.document.scene.view, &mut self.viewer.options);
    }

    pub fn remove_layer(&mut self, index: usize) {
        self.selection.clear(&mut self.viewer);
        self.viewer.remove_layer(index);
        self.document.remove(index);
        self.style_editor.remove(index);
        self.checks.remove(index);
    }

    /// Moves the scene to a new viewer, for another device or another limit on memory.
    pub fn rebuild(&mut self, gpu: &Gpu) {
        self.update_document();
        self.selection.clear(&mut self.viewer);
        let mut viewer = Viewer::interactive(gpu, self.viewer.options, self.wake.clone());
        (viewer.camera, viewer.frozen) = (self.viewer.camera, self.viewer.frozen);
        self.document.add_layers_to(&mut viewer);
        self.viewer = viewer;
    }

    /// Copies the viewer's state and the styles into the document.
    pub fn update_document(&mut self) {
        self.document.record(&self.viewer, self.style_editor.saved_text());
    }

    pub fn frame_all(&mut self) {
        self.controls.fly_to_frame(&self.viewer, None);
    }

    /// Takes in what other threads have finished, and selects for the camera.
    pub fn advance(&mut self) {
        self.advance_files();
        if let Some(opened) = Opening::take_result(&mut self.opening) {
            self.finish_opening(opened);
        }
        self.selection.advance(&mut self.viewer);
        self.style_editor.advance(&mut self.viewer);
        self.viewer.update();
        self.checks.set_view_busy(!self.viewer.is_settled() || self.controls.is_flying());
    }

    fn finish_opening(&mut self, opened: Opened) {
        let Opened { mode, mut scene, projection, entries, save_path, recent, problems } = opened;
        problems.iter().for_each(|why| self.notices.fail(format!("Could not open {why}")));
        let names = entries.iter().filter_map(|it| Some(&*it.dataset.as_ref()?.description.name));
        let Some(names) = names.map(str::to_owned).reduce(|all, name| all + ", " + &name) else {
            return;
        };
        self.start.clear();
        self.storage.change_recent(move |list| recent.iter().rev().for_each(|it| list.add(it)));
        let frame = self.viewer.frame();
        if mode == OpenMode::Add {
            self.document.scene.bookmarks.append(&mut scene.bookmarks);
            entries.into_iter().for_each(|entry| self.add_layer(entry));
            self.notices.inform(format!("Added {names}"));
            if self.viewer.frame() == frame {
                return;
            }
        } else {
            self.close();
            view_state::apply_view(&scene.view, &mut self.viewer.options);
            (self.document.scene, self.document.path) = (scene, save_path);
            entries.into_iter().for_each(|entry| self.add_layer(entry));
            self.viewer.camera.projection = projection;
            if let Some(camera) = &self.document.scene.camera {
                return self.viewer.look_from(view_state::pose(camera));
            }
        }
        self.controls.frame_all(&mut self.viewer);
    }

    fn add_layer(&mut self, mut entry: Entry) {
        let entries = &mut self.document.entries;
        // A scene file holds no token, so its layer may have failed to open. Adding the same URL
        // with the token restores that layer with its saved settings.
        let is_retried =
            |it: &Entry| it.dataset.is_none() && it.layer.has_same_url_as(&entry.layer.source);
        if let Some(failed) = entries.iter().position(is_retried)
            && entry.layer.origin == Origin::Named
        {
            let source = entry.layer.source;
            entry.layer = entries.remove(failed).layer;
            entry.layer.source = source;
        }
        if let Some(dataset) = entry.dataset.clone() {
            if let Err(why) = view_state::add_layer(&mut self.viewer, &entry.layer, dataset) {
                self.notices.fail(why.to_string());
            }
            self.style_editor.add(&mut self.viewer, entry.layer.style_text());
        }
        entries.push(entry);
    }

    pub fn title(&self) -> String {
        let Some(layer) = self.viewer.layers().first() else { return "Tilescope".to_owned() };
        let name = layer.description.name.replace(char::is_control, " ");
        let state =
            if self.viewer.is_settled() && !self.controls.is_framing() { "" } else { " (loading)" };
        format!("{name}{state} - Tilescope")
    }
}
