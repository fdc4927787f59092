//! Opens sources on a thread of their own, so that the window never waits.

use std::path::PathBuf;
use std::sync::Arc;

use parking_lot::Mutex;

use super::task::{CancelOnDrop, Task};
use crate::app::document::Entry;
use crate::app::widgets::format;
use crate::geo::Projection;
use crate::request::{Request, Resolved};
use crate::saved::{Origin, SceneFile};
use crate::scene::{OpenOptions, Problem};
use crate::source::Source;
use crate::stream::Waker;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OpenMode {
    /// In place of what is open.
    Replace,
    Add,
}

pub struct Opening {
    work: Option<Task<Opened>>,
    progress: Arc<Mutex<String>>,
    _cancel: CancelOnDrop,
}

pub struct Opened {
    pub mode: OpenMode,
    /// Its list of layers is empty: they are in `entries`.
    pub scene: SceneFile,
    pub projection: Projection,
    pub entries: Vec<Entry>,
    pub save_path: Option<PathBuf>,
    /// What to add to the recent sources.
    pub recent: Vec<Source>,
    pub problems: Vec<Problem>,
}

impl Opening {
    /// To add to the open scene rather than replace it, `add_with` gives that scene's options.
    pub fn start(request: Request, add_with: Option<OpenOptions>, wake: &Waker) -> Self {
        let (progress, cancel) =
            (Arc::new(Mutex::new("Opening…".to_owned())), CancelOnDrop::default());
        let (shared, is_cancelled) = (Arc::clone(&progress), cancel.watcher());
        let report = move |words| *shared.lock() = words;
        let work = Task::start(wake, move || open(&request, add_with, report, is_cancelled));
        Self { work: Some(work), progress, _cancel: cancel }
    }

    pub fn progress(&self) -> String {
        self.progress.lock().clone()
    }

    /// If opening has ended, empties the slot and returns the result.
    pub fn take_result(slot: &mut Option<Self>) -> Option<Opened> {
        let opened = Task::take_result(&mut slot.as_mut()?.work);
        slot.take_if(|opening| opening.work.is_none());
        opened
    }
}

fn open(
    request: &Request,
    add_with: Option<OpenOptions>,
    report: impl Fn(String),
    is_cancelled: impl Fn() -> bool,
) -> Opened {
    let Resolved { mut scene, projection, files, save_path, mut problems } = request.resolve();
    let options = add_with.unwrap_or(scene.open_options());
    let (count, mut entries) = (scene.layers.len(), Vec::new());
    let mut recent: Vec<_> = files.iter().map(Source::absolute).collect();
    if let (0, Some(file)) = (count, files.first()) {
        problems.push(Problem::unsupported(format!("{file}: the scene has no layers")));
    }
    for (number, mut layer) in (1..).zip(scene.layers.drain(..)).take_while(|_| !is_cancelled()) {
        let place = if count > 1 { format!(" ({number} of {count})") } else { String::new() };
        report(format!("Opening {}{place}", format::one_line(&layer.source.to_string())));
        let dataset = layer.open(options, &request.headers).map_err(|why| problems.push(why)).ok();
        layer.source = layer.source.absolute();
        let is_named = layer.origin == Origin::Named;
        recent.extend((is_named && dataset.is_some()).then(|| layer.source.clone()));
        // A scene keeps a layer that is out of reach for now; a mistyped name is not worth keeping.
        if dataset.is_some() || !is_named {
            entries.push(Entry { layer, dataset });
        }
    }
    let mode = if add_with.is_some() { OpenMode::Add } else { OpenMode::Replace };
    Opened { mode, scene, projection, entries, save_path, recent, problems }
}
