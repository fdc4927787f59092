//! Checks the layers in the background, one after another.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use parking_lot::{Mutex, MutexGuard};

use crate::audit::{self, Pace, Summary};
use crate::scene::Dataset;
use crate::stream::Waker;

/// Examples kept of each kind of problem. The list is laid out every frame, and nobody scrolls
/// further.
pub const EXAMPLES: usize = 50;
const REDRAW_INTERVAL: Duration = Duration::from_millis(250);
/// While the view is busy, the check sleeps up to this many times before each content. There is a
/// limit because a hidden window never reports that its view has settled.
const PAUSES: usize = 10;
const PAUSE: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Running,
    Stopped,
    Complete,
}

pub struct Check {
    pub stage: Stage,
    pub summary: Summary,
    pub tiles_done: u64,
    pub tiles_left: u64,
}

/// Dropping it ends the work.
#[derive(Default)]
pub struct Checks {
    /// By layer index. A layer added since the check began has no entry.
    layers: Vec<Arc<Mutex<Check>>>,
    view_is_busy: Arc<AtomicBool>,
}

impl Checks {
    pub fn start(&mut self, datasets: Vec<Dataset>, wake: &Waker) {
        let fresh = |_| {
            let summary = Summary::new(EXAMPLES);
            Arc::new(Mutex::new(Check {
                stage: Stage::Running,
                summary,
                tiles_done: 0,
                tiles_left: 1,
            }))
        };
        self.layers = datasets.iter().map(fresh).collect();
        let checks: Vec<_> = self.layers.iter().map(Arc::downgrade).collect();
        let (view_is_busy, wake) = (Arc::clone(&self.view_is_busy), wake.clone());
        std::thread::spawn(move || {
            for (dataset, check) in datasets.into_iter().zip(checks) {
                run(&dataset, &check, &view_is_busy, &wake);
            }
        });
    }

    /// What has been found stays.
    pub fn stop(&self) {
        for mut check in self.all().filter(|check| check.stage == Stage::Running) {
            check.stage = Stage::Stopped;
        }
    }

    pub fn remove(&mut self, layer: usize) {
        if layer < self.layers.len() {
            self.layers.remove(layer);
        }
    }

    /// A check slows down while the view is loading or flying.
    pub fn set_view_busy(&self, view_is_busy: bool) {
        self.view_is_busy.store(view_is_busy, Relaxed);
    }

    pub fn of(&self, layer: usize) -> Option<MutexGuard<'_, Check>> {
        self.layers.get(layer).map(|check| check.lock())
    }

    pub fn all(&self) -> impl Iterator<Item = MutexGuard<'_, Check>> {
        self.layers.iter().map(|check| check.lock())
    }
}

fn run(dataset: &Dataset, check: &Weak<Mutex<Check>>, view_is_busy: &AtomicBool, wake: &Waker) {
    let while_wanted = |change: &mut dyn FnMut(&mut Check)| {
        let Some(check) = check.upgrade() else { return ControlFlow::Break(()) };
        let mut check = check.lock();
        if check.stage != Stage::Running {
            return ControlFlow::Break(());
        }
        change(&mut check);
        ControlFlow::Continue(())
    };
    let give_way = || {
        let pauses = (0..PAUSES).take_while(|_| view_is_busy.load(Relaxed));
        pauses.for_each(|_| std::thread::sleep(PAUSE));
    };
    let pace = Pace { threads: (Pace::default().threads / 2).max(1), give_way: &give_way };
    let mut redrawn = Instant::now();
    audit::check(dataset, pace, |mut findings, done, left| {
        while_wanted(&mut |check| {
            findings.drain(..).for_each(|finding| check.summary.add(finding));
            (check.tiles_done, check.tiles_left) = (done, left);
        })?;
        if redrawn.elapsed() > REDRAW_INTERVAL {
            redrawn = Instant::now();
            wake();
        }
        ControlFlow::Continue(())
    });
    let _ = while_wanted(&mut |check| check.stage = Stage::Complete);
    wake();
}
