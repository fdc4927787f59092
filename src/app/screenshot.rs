//! Saves the view at any size. A viewer of its own, on another thread, loads the detail for it.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use egui::{DragValue, Ui};
use glam::UVec2;

use super::document::Document;
use super::keeper::Destination;
use super::opener::{Cancel, Pending};
use super::{notices, words};
use crate::geo::Camera;
use crate::render::{Gpu, check_picture_size};
use crate::saved::files;
use crate::stream::Waker;
use crate::viewer::{Loading, Options, Viewer};

/// Work that takes longer to stop is most likely waiting for a server.
const LONGEST_GOODBYE: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct Screenshot {
    /// The size in the form, while that is shown.
    pub wanted: Option<UVec2>,
    /// Gives the words for how it ended.
    work: Option<Pending<Result<String, String>>>,
    cancel: Cancel,
    tiles_left: Arc<AtomicUsize>,
    /// Cancelled, but perhaps not yet out of the graphics driver.
    abandoned: Vec<Pending<Result<String, String>>>,
}

/// A driver can hang or crash if a thread is inside it when the process ends.
impl Drop for Screenshot {
    fn drop(&mut self) {
        self.abandon();
        let deadline = Instant::now() + LONGEST_GOODBYE;
        self.abandoned.iter().for_each(|work| work.wait_until(deadline));
    }
}

struct Sitting {
    document: Document,
    camera: Camera,
    frozen: Option<Camera>,
    options: Options,
    to: Destination,
}

impl Screenshot {
    pub fn is_running(&self) -> bool {
        self.work.is_some()
    }

    /// The size, once the user has accepted it.
    pub fn show_form(&mut self, ui: &Ui, window: UVec2) -> Option<UVec2> {
        let size = self.wanted.as_mut()?;
        // Enter ends the typing of a number before it accepts the form.
        let was_typing = ui.memory(|memory| memory.focused().is_some());
        let is_accepted = notices::form(ui, "Screenshot", "Save…", |ui| {
            ui.horizontal(|ui| {
                for (label, side) in [("Width", &mut size.x), ("Height", &mut size.y)] {
                    let label = ui.label(label).id;
                    ui.add(DragValue::new(side).range(1..=99_999).suffix(" px")).labelled_by(label);
                }
            });
            ui.horizontal(|ui| {
                ui.selectable_value(size, window, "Window");
                ui.selectable_value(size, window * 2, "Twice");
                ui.selectable_value(size, window * 4, "Four times");
                ui.selectable_value(size, UVec2::new(1920, 1080), "Full HD");
                ui.selectable_value(size, UVec2::new(3840, 2160), "4K");
            });
            match check_picture_size(*size) {
                Ok(()) => ui.weak("The scene alone, with the detail that this size needs."),
                Err(why) => ui.colored_label(ui.visuals().error_fg_color, why.to_string()),
            };
            !was_typing && ui.input(|input| input.key_pressed(egui::Key::Enter))
        })?;
        if is_accepted && check_picture_size(*size).is_err() {
            return None;
        }
        self.wanted.take().filter(|_| is_accepted)
    }

    /// `document` has caught up with `viewer`.
    pub fn start(
        &mut self,
        document: &Document,
        viewer: &Viewer,
        size: UVec2,
        to: Destination,
        wake: &Waker,
    ) {
        let sitting = Sitting {
            document: Document { entries: document.entries.clone(), ..Document::default() },
            camera: Camera { size, ..viewer.camera },
            frozen: viewer.frozen,
            options: viewer.options,
            to,
        };
        self.abandon();
        let (is_cancelled, tiles_left) = (self.cancel.watcher(), Arc::clone(&self.tiles_left));
        let report = {
            let wake = Arc::clone(wake);
            move |left| {
                if tiles_left.swap(left, Relaxed) != left {
                    wake();
                }
            }
        };
        self.work = Some(Pending::start(wake, move || {
            sitting.take(report, is_cancelled).map_err(|why| sitting.to.failure(why))
        }));
    }

    fn abandon(&mut self) {
        (self.wanted, self.cancel, self.tiles_left) = Default::default();
        self.abandoned.extend(self.work.take());
    }

    pub fn finish(&mut self) -> Option<Result<String, String>> {
        Pending::finish(&mut self.work)
    }

    pub fn show_progress(&mut self, ui: &mut Ui) {
        ui.label(match self.tiles_left.load(Relaxed) {
            0 => "Making the screenshot…".to_owned(),
            left => {
                format!("Loading for the screenshot: {} tiles to go", words::count(left as u64))
            }
        });
        if ui.button("Cancel").clicked() {
            self.abandon();
        }
    }
}

impl Sitting {
    fn take(
        &self,
        report: impl Fn(usize),
        is_cancelled: impl Fn() -> bool,
    ) -> Result<String, Box<dyn std::error::Error>> {
        let path = &self.to.path;
        self.to.check()?;
        files::refuse_other_kind(path, "PNG", |bytes| bytes.starts_with(b"\x89PNG"))?;
        // On the window's device, its frames would queue behind this work, and share its failure.
        let mut viewer =
            Viewer::new(&Gpu::headless()?, self.options, Loading::Exact, Arc::new(|| {}));
        self.document.fill(&mut viewer);
        (viewer.camera, viewer.frozen) = (self.camera, self.frozen);
        viewer.load_until(|viewer| {
            report(viewer.stats().tiles_loading);
            is_cancelled()
        });
        report(0);
        let picture = (!is_cancelled()).then(|| viewer.picture()).transpose()?;
        files::write_png(path, &picture.filter(|_| !is_cancelled()).ok_or("it was cancelled")?)?;
        let flaw = if viewer.problems().any(|problem| problem.is_error()) {
            ", without some content that could not be read"
        } else if viewer.stats().coarsening > 1.0 {
            ", with detail lowered to fit in memory"
        } else {
            ""
        };
        Ok(format!("Saved {}{flaw}", path.display()))
    }
}
