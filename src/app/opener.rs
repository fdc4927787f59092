//! Opens sources on a thread of their own, so that the window never waits.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use crossbeam_channel::{Receiver, TryRecvError};

use super::document::Entry;
use super::words;
use crate::saved::{Gathered, Origin, Request, SceneFile};
use crate::scene::{OpenOptions, Problem};
use crate::source::Source;
use crate::stream::Waker;

/// Work on another thread. Dropping it discards the result.
pub struct Pending<T>(Receiver<T>);

impl<T: Send + 'static> Pending<T> {
    pub fn start(wake: &Waker, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let (sender, receiver) = crossbeam_channel::bounded(1);
        let wake = wake.clone();
        std::thread::spawn(move || {
            drop(sender.send(work()));
            wake();
        });
        Self(receiver)
    }

    /// The result, once; the slot is then emptied.
    pub fn finish(slot: &mut Option<Self>) -> Option<T> {
        let received = slot.as_ref()?.0.try_recv();
        if !matches!(received, Err(TryRecvError::Empty)) {
            *slot = None;
        }
        received.ok()
    }

    /// Waits until the work has ended, or the deadline has passed.
    pub fn wait_until(&self, deadline: Instant) {
        drop(self.0.recv_deadline(deadline));
    }
}

/// Dropping it asks work on another thread to stop.
#[derive(Default)]
pub struct Cancel(Arc<()>);

impl Cancel {
    /// Tells whether to stop.
    pub fn watcher(&self) -> impl Fn() -> bool + Send + use<> {
        let held = Arc::downgrade(&self.0);
        move || held.strong_count() == 0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placing {
    /// In place of what is open.
    Instead,
    Beside,
}

pub struct Opening {
    work: Option<Pending<Opened>>,
    progress: Arc<Mutex<String>>,
    _cancel: Cancel,
}

pub struct Opened {
    pub placing: Placing,
    /// All but the layers.
    pub scene: SceneFile,
    pub fov_y: f64,
    pub entries: Vec<Entry>,
    pub home: Option<PathBuf>,
    /// The sources that are worth opening again.
    pub recent: Vec<Source>,
    pub problems: Vec<Problem>,
}

impl Opening {
    /// `beside` is how the scene to add to was opened.
    pub fn start(request: Request, beside: Option<OpenOptions>, wake: &Waker) -> Self {
        let (progress, cancel) = (Arc::new(Mutex::new("Opening…".to_owned())), Cancel::default());
        let (shared, is_cancelled) = (Arc::clone(&progress), cancel.watcher());
        let report = move |words| *shared.lock().unwrap_or_else(PoisonError::into_inner) = words;
        let work = Pending::start(wake, move || open(&request, beside, report, is_cancelled));
        Self { work: Some(work), progress, _cancel: cancel }
    }

    pub fn progress(&self) -> String {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// The result, once; the slot is then emptied.
    pub fn finish(slot: &mut Option<Self>) -> Option<Opened> {
        let opened = Pending::finish(&mut slot.as_mut()?.work);
        slot.take_if(|opening| opening.work.is_none());
        opened
    }
}

fn open(
    request: &Request,
    beside: Option<OpenOptions>,
    report: impl Fn(String),
    is_cancelled: impl Fn() -> bool,
) -> Opened {
    let Gathered { mut scene, fov_y, files, home, mut problems } = request.gather();
    let options = beside.unwrap_or(scene.open_options());
    let (count, mut entries) = (scene.layers.len(), Vec::new());
    let mut recent: Vec<_> = files.iter().map(Source::absolute).collect();
    if let (0, Some(file)) = (count, files.first()) {
        problems.push(Problem::unsupported(format!("{file}: the scene has no layers")));
    }
    for (number, mut layer) in (1..).zip(scene.layers.drain(..)).take_while(|_| !is_cancelled()) {
        let place = if count > 1 { format!(" ({number} of {count})") } else { String::new() };
        report(format!("Opening {}{place}", words::line(&layer.source.to_string())));
        let dataset = layer.open(options, &request.headers).map_err(|why| problems.push(why)).ok();
        layer.source = layer.source.absolute();
        let is_named = layer.origin == Origin::Named;
        recent.extend((is_named && dataset.is_some()).then(|| layer.source.clone()));
        // A scene keeps a layer that is out of reach for now; a mistyped name is not worth keeping.
        if dataset.is_some() || !is_named {
            entries.push(Entry { layer, dataset });
        }
    }
    let placing = if beside.is_some() { Placing::Beside } else { Placing::Instead };
    Opened { placing, scene, fov_y, entries, home, recent, problems }
}
