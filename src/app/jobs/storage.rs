//! Holds the settings and recent sources, and saves them, scenes and styles. One thread writes the
//! files in the order asked, and finishes them all before the program ends.

use std::io;
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use crossbeam_channel::{Receiver, Sender};

use crate::files;
use crate::saved::{ConfigFile, Preferences, Recent, SceneFile, Settings, write_style};
use crate::scene::Result;
use crate::source::Source;
use crate::stream::Waker;

type Job = Box<dyn FnOnce() -> Option<Report> + Send>;

/// How a write ended.
pub enum Report {
    Saved(PathBuf),
    SavedScene(PathBuf),
    /// The recent sources as written, which include what other windows have added.
    Recent(Recent),
    /// Why the settings or recent sources could not be written.
    PreferencesFailed(String),
    Failed(String),
}

/// Where the user wants a file.
pub struct Destination {
    pub path: PathBuf,
    pub may_replace: bool,
    /// The scene's sources, which must never be overwritten.
    pub sources: Vec<Source>,
}

impl Destination {
    pub fn check(&self) -> io::Result<()> {
        files::refuse_source(&self.path, &self.sources)?;
        if !self.may_replace && self.path.exists() {
            return Err(io::Error::other("a file of that name exists"));
        }
        Ok(())
    }

    pub fn failure(&self, why: impl std::fmt::Display) -> String {
        format!("Could not save {}: {why}", Source::Path(self.path.clone()))
    }
}

pub struct Storage {
    pub settings: Settings,
    pub recent: Recent,
    folder: Option<PathBuf>,
    worker: Option<(Sender<Job>, JoinHandle<()>)>,
    reports: Receiver<Report>,
}

impl Storage {
    pub fn new(Preferences { folder, settings, recent, .. }: Preferences, wake: Waker) -> Self {
        let (jobs, queue) = crossbeam_channel::unbounded::<Job>();
        let (reporter, reports) = crossbeam_channel::unbounded();
        let thread = std::thread::spawn(move || {
            for report in queue.into_iter().filter_map(|job| job()) {
                drop(reporter.send(report));
                wake();
            }
        });
        Self { settings, recent, folder, worker: Some((jobs, thread)), reports }
    }

    pub fn next_report(&self) -> Option<Report> {
        self.reports.try_recv().ok()
    }

    pub fn change_settings(&mut self, change: impl Fn(&mut Settings) + Send + 'static) {
        change(&mut self.settings);
        self.write_preferences(move |folder| Settings::change(folder, change).map(|_| None));
    }

    pub fn change_recent(&mut self, change: impl Fn(&mut Recent) + Send + 'static) {
        change(&mut self.recent);
        self.write_preferences(move |folder| {
            Recent::change(folder, change).map(Report::Recent).map(Some)
        });
    }

    pub fn save_scene(&self, scene: SceneFile, to: Destination) {
        self.queue(move || {
            Some(match to.check().and_then(|()| scene.write(&to.path)) {
                Ok(()) => Report::SavedScene(to.path),
                Err(why) => Report::Failed(to.failure(why)),
            })
        });
    }

    pub fn save_style(&self, text: String, to: Destination) {
        self.queue(move || {
            Some(match to.check().and_then(|()| write_style(&to.path, &text)) {
                Ok(()) => Report::Saved(to.path),
                Err(why) => Report::Failed(to.failure(why)),
            })
        });
    }

    fn write_preferences(
        &self,
        change: impl FnOnce(&Path) -> Result<Option<Report>> + Send + 'static,
    ) {
        let Some(folder) = self.folder.clone() else { return };
        self.queue(move || {
            change(&folder).unwrap_or_else(|why| Some(Report::PreferencesFailed(why.to_string())))
        });
    }

    fn queue(&self, job: impl FnOnce() -> Option<Report> + Send + 'static) {
        if let Some((jobs, _)) = &self.worker {
            drop(jobs.send(Box::new(job)));
        }
    }
}

impl Drop for Storage {
    fn drop(&mut self) {
        if let Some((jobs, thread)) = self.worker.take() {
            drop(jobs);
            drop(thread.join());
        }
    }
}
