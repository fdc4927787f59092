//! The loader threads.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Once};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Select, Sender};
use parking_lot::RwLock;

use super::cores::CoreCount;
use super::{Chore, Decoded, Upload, Waker};
use crate::scene::work::{self, Cores, Work};
use crate::scene::{
    ChildSource, ContentSource, Ledger, Load, Problem, Reservation, Result, Tile, allowance,
};
use crate::select::{NodeId, Resource};

/// Uploads wait in staging memory until a frame submits them, and that frame pays for the copy.
const UPLOAD_BYTES_PER_FRAME: u64 = 32 << 20;

/// And so about this many requests are in flight.
pub const NETWORK_THREADS: usize = 30;

pub struct Job<L> {
    pub node: NodeId,
    pub source: Source,
    pub layer: L,
    pub cancelled: Arc<AtomicBool>,
}

pub enum Source {
    Content(Arc<dyn ContentSource>),
    Children(Arc<dyn ChildSource>),
}

impl<L> Job<L> {
    pub fn key(&self) -> (NodeId, Resource) {
        match self.source {
            Source::Content(_) => (self.node, Resource::Content),
            Source::Children(_) => (self.node, Resource::Children),
        }
    }
}

pub enum Message<R> {
    Done(Done<R>),
    Blocked(Blocked),
    /// A chore is done.
    Attended(NodeId, Vec<Problem>),
}

pub struct Done<R> {
    pub key: (NodeId, Resource),
    /// `None` if the load was given up.
    pub outcome: Result<Option<Loaded<R>>>,
    pub problems: Vec<Problem>,
    /// Time at work, without the waits for a server, another loader or the frame thread.
    pub busy: Duration,
    /// Time spent on those first two waits.
    pub aside: Duration,
    /// The part of that before the upload.
    pub decoding: Duration,
}

pub struct Loaded<R> {
    pub resident: Option<R>,
    pub bytes: u64,
    pub tiles: Vec<Tile>,
}

/// A thread holds decoded content until the frame thread lets it upload.
pub struct Blocked {
    pub node: NodeId,
    pub bytes: u64,
    /// Dropped unanswered, it gives the load up.
    pub grant: Sender<Reservation>,
}

pub struct Worker<U: Upload> {
    pub uploader: Arc<RwLock<Option<U>>>,
    pub block_compression: bool,
    pub ledger: Arc<Ledger>,
    /// Bytes uploaded since the last frame.
    pub staged: Arc<AtomicU64>,
    pub jobs: Receiver<Job<U::Layer>>,
    pub chores: Receiver<(NodeId, Chore)>,
    pub messages: Sender<Message<U::Resident>>,
    pub wake: Waker,
    pub cores: CoreCount,
    /// The threads for a network are only started once there is one.
    pub reinforced: Once,
}

/// On drop, waits for uploads under way and allows no more: a driver crashes if a thread is inside
/// it when the process ends. Threads that are only reading or decoding are not waited for.
pub struct Shutdown(Box<dyn Fn() + Send>);

impl Drop for Shutdown {
    fn drop(&mut self) {
        (self.0)();
    }
}

impl<U: Upload> Worker<U> {
    /// The threads end when the sender of jobs is dropped.
    pub fn spawn(self, threads: usize) -> Shutdown {
        let uploader = Arc::clone(&self.uploader);
        Arc::new(self).add_threads(threads);
        Shutdown(Box::new(move || *uploader.write() = None))
    }

    fn add_threads(self: &Arc<Self>, count: usize) {
        for _ in 0..count {
            let worker = Arc::clone(self);
            if let Err(why) =
                std::thread::Builder::new().name("loader".into()).spawn(move || worker.work())
            {
                log::error!("a loader thread could not start: {why}");
            }
        }
    }

    fn work(self: Arc<Self>) {
        let mut anything = Select::new();
        anything.recv(&self.chores);
        anything.recv(&self.jobs);
        let mut is_open = true;
        while is_open {
            anything.ready();
            // The job is chosen only once there is a core for it, so that it is the most needed.
            self.cores.take_for_new_work();
            let work = |cancelled| Work { cores: Arc::clone(&self) as _, cancelled };
            // Chores first: they are short, and the user is waiting to see a change.
            if let Ok((node, chore)) = self.chores.try_recv() {
                work(Arc::default()).run(|| self.attend(node, chore));
            } else {
                match self.jobs.try_recv() {
                    Ok(job) => work(Arc::clone(&job.cancelled)).run(|| self.run(&job)),
                    Err(why) => is_open = why.is_empty(),
                }
            }
            self.cores.give_back();
        }
    }

    fn attend(&self, node: NodeId, chore: Chore) {
        let access = self.uploader.read();
        let mut load = Load::default();
        if access.is_some() {
            let result = load.reading("", |load| {
                chore(load);
                Ok(())
            });
            load.salvage(result);
        }
        self.send(Message::Attended(node, load.problems));
    }

    fn run(&self, job: &Job<U::Layer>) {
        let started = Instant::now();
        let (mut waited, mut decoded_after) = (Duration::ZERO, None);
        // Held until the result is sent, since dropping that may use the GPU too.
        let mut access = None;
        let mut load = Load { block_compression: self.block_compression, ..Load::default() };
        let outcome = match &job.source {
            Source::Children(source) => load.reading(&source.name(), |load| {
                Ok(Some(Loaded { resident: None, bytes: 0, tiles: source.children(load)? }))
            }),
            Source::Content(source) => load.reading(&source.name(), |load| {
                let mut content = source.content(load)?;
                decoded_after = Some(started.elapsed().saturating_sub(work::time_aside()));
                if content.parts.is_empty() && !content.tiles.is_empty() {
                    return Ok(Some(Loaded { resident: None, bytes: 0, tiles: content.tiles }));
                }
                let uploader = access.insert(self.uploader.read());
                let Some(uploader) = uploader.as_ref().filter(|_| !job.cancelled.load(Relaxed))
                else {
                    return Ok(None);
                };
                let mut bytes = 0;
                let tiles = std::mem::take(&mut content.tiles);
                let decoded = Decoded { content, source, layer: &job.layer, load };
                let resident = uploader.upload(decoded, &mut |asked| {
                    let asked_at = Instant::now();
                    let reservation = self.reserve(job.node, asked);
                    waited += asked_at.elapsed();
                    bytes += asked;
                    reservation
                })?;
                Ok(resident.map(|resident| Loaded { resident: Some(resident), bytes, tiles }))
            }),
        };
        let busy = started.elapsed().saturating_sub(waited + work::time_aside());
        self.send(Message::Done(Done {
            key: job.key(),
            outcome,
            problems: load.problems,
            busy,
            aside: work::time_aside(),
            decoding: decoded_after.unwrap_or(busy),
        }));
    }

    fn reserve(&self, node: NodeId, bytes: u64) -> Option<Reservation> {
        let within_frame = self.staged.fetch_add(bytes, Relaxed) < UPLOAD_BYTES_PER_FRAME;
        within_frame.then(|| self.ledger.reserve(bytes)).flatten().or_else(|| {
            let (grant, granted) = crossbeam_channel::bounded(1);
            self.send(Message::Blocked(Blocked { node, bytes, grant }));
            allowance::step_aside();
            granted.recv().ok()
        })
    }

    fn send(&self, message: Message<U::Resident>) {
        if self.messages.send(message).is_ok() {
            (self.wake)();
        }
    }
}

impl<U: Upload> Cores for Worker<U> {
    fn give_back(self: Arc<Self>, for_network: bool) {
        self.cores.give_back();
        if for_network {
            self.reinforced.call_once(|| self.add_threads(NETWORK_THREADS));
        }
    }

    fn take_again(&self) {
        self.cores.take_again();
    }
}
