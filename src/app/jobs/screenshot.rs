//! Saves the view at any size. A viewer of its own, on another thread, loads the detail for it.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use egui::{DragValue, Ui};
use glam::UVec2;

use super::storage::Destination;
use super::task::{CancelOnDrop, Task};
use crate::app::document::Document;
use crate::app::widgets::{form, format};
use crate::files;
use crate::geo::Camera;
use crate::render::{Gpu, check_picture_size};
use crate::stream::Waker;
use crate::viewer::{Loading, Options, Viewer};

/// How long quitting waits for a cancelled screenshot. One that takes longer to stop is most likely
/// waiting for a server, not inside the graphics driver.
const SHUTDOWN_TIMEOUT: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct Screenshot {
    /// The size in the form, while that is shown.
    pub form_size: Option<UVec2>,
    /// Its result is the message for the user, on success and on failure.
    work: Option<Task<Result<String, String>>>,
    cancel: CancelOnDrop,
    tiles_left: Arc<AtomicUsize>,
    /// Cancelled threads, which may still be inside the graphics driver.
    cancelled: Vec<Task<Result<String, String>>>,
}

/// A driver can hang or crash if a thread is inside it when the process ends.
impl Drop for Screenshot {
    fn drop(&mut self) {
        self.cancel_work();
        let deadline = Instant::now() + SHUTDOWN_TIMEOUT;
        self.cancelled.iter().for_each(|work| work.wait_until(deadline));
    }
}

/// What the other thread needs to draw and save the picture.
struct ScreenshotJob {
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

    /// Shows the form if it is open, and returns the size when the user accepts it.
    pub fn show_form(&mut self, ui: &Ui, window: UVec2) -> Option<UVec2> {
        let size = self.form_size.as_mut()?;
        // Enter ends the typing of a number before it accepts the form.
        let was_typing = ui.memory(|memory| memory.focused().is_some());
        let is_accepted = form::show(ui, "Screenshot", "Save…", |ui| {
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
        self.form_size.take().filter(|_| is_accepted)
    }

    /// `document` must be up to date with `viewer`.
    pub fn start(
        &mut self,
        document: &Document,
        viewer: &Viewer,
        size: UVec2,
        to: Destination,
        wake: &Waker,
    ) {
        let job = ScreenshotJob {
            document: Document { entries: document.entries.clone(), ..Document::default() },
            camera: Camera { size, ..viewer.camera },
            frozen: viewer.frozen,
            options: viewer.options,
            to,
        };
        self.cancel_work();
        let (is_cancelled, tiles_left) = (self.cancel.watcher(), Arc::clone(&self.tiles_left));
        let report = {
            let wake = Arc::clone(wake);
            move |left| {
                if tiles_left.swap(left, Relaxed) != left {
                    wake();
                }
            }
        };
        self.work = Some(Task::start(wake, move || {
            job.run(report, is_cancelled).map_err(|why| job.to.failure(why))
        }));
    }

    fn cancel_work(&mut self) {
        (self.form_size, self.cancel, self.tiles_left) = Default::default();
        self.cancelled.extend(self.work.take());
    }

    pub fn finish(&mut self) -> Option<Result<String, String>> {
        Task::take_result(&mut self.work)
    }

    pub fn show_progress(&mut self, ui: &mut Ui) {
        ui.label(match self.tiles_left.load(Relaxed) {
            0 => "Making the screenshot…".to_owned(),
            left => {
                format!("Loading for the screenshot: {} tiles to go", format::count(left as u64))
            }
        });
        if ui.button("Cancel").clicked() {
            self.cancel_work();
        }
    }
}

impl ScreenshotJob {
    fn run(
        &self,
        report: impl Fn(usize),
        is_cancelled: impl Fn() -> bool,
    ) -> Result<String, Box<dyn std::error::Error>> {
        let path = &self.to.path;
        self.to.check()?;
        files::refuse_other_kind(path, "PNG", |bytes| bytes.starts_with(b"\x89PNG"))?;
        // A device of its own: on the window's, frames would queue behind this work, and a failure
        // here would lose the window's device too.
        let mut viewer =
            Viewer::new(&Gpu::headless()?, self.options, Loading::Exact, Arc::new(|| {}));
        self.document.add_layers_to(&mut viewer);
        (viewer.camera, viewer.frozen) = (self.camera, self.frozen);
        viewer.load_until(|viewer| {
            report(viewer.stats().tiles_loading);
            is_cancelled()
        });
        report(0);
        let picture = (!is_cancelled()).then(|| viewer.picture()).transpose()?;
        files::write_png(path, &picture.filter(|_| !is_cancelled()).ok_or("it was cancelled")?)?;
        let caveat = if viewer.problems().any(|problem| problem.is_error()) {
            ", without some content that could not be read"
        } else if viewer.stats().coarsening > 1.0 {
            ", with detail lowered to fit in memory"
        } else {
            ""
        };
        Ok(format!("Saved {}{caveat}", path.display()))
    }
}
