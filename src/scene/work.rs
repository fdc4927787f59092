//! What a read deep inside a format can tell, and ask, the pool that runs it. Outside a pool these
//! do nothing.

use std::cell::{Cell, RefCell};
use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

/// Limits how many threads compute at once.
pub trait Cores: Send + Sync {
    /// `for_network` promises a long wait, during which more threads could be of use.
    fn give_back(self: Arc<Self>, for_network: bool);

    fn take_again(&self);
}

#[derive(Clone)]
pub struct Work {
    pub cores: Arc<dyn Cores>,
    pub cancelled: Arc<AtomicBool>,
}

thread_local! {
    static TIME_ASIDE: Cell<Duration> = const { Cell::new(Duration::ZERO) };
    /// With whether the thread holds a core.
    static CURRENT: RefCell<Option<(Work, bool)>> = const { RefCell::new(None) };
}

impl Work {
    /// The thread must hold a core.
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        TIME_ASIDE.set(Duration::ZERO);
        CURRENT.set(Some((self, true)));
        let result = work();
        CURRENT.set(None);
        result
    }
}

/// Whether the result is no longer wanted.
pub fn is_cancelled() -> bool {
    CURRENT.with_borrow(|current| {
        current.as_ref().is_some_and(|(work, _)| work.cancelled.load(Relaxed))
    })
}

/// How long the current work has been without a core.
pub fn time_aside() -> Duration {
    TIME_ASIDE.get()
}

/// Lets another thread decode while this one waits for a server.
pub fn waiting_for_network<T>(wait: impl FnOnce() -> T) -> T {
    aside(true, wait)
}

/// Lets another thread decode while this one waits for a third.
pub fn waiting_for_thread<T>(wait: impl FnOnce() -> T) -> T {
    aside(false, wait)
}

/// Runs reads that mostly wait for a server, several at a time. The results keep their order.
pub fn side_by_side<T: Sync, R: Send>(items: &[T], read: impl Fn(&T) -> R + Sync) -> Vec<R> {
    const AT_ONCE: usize = 16;
    if items.len() < 2 {
        return items.iter().map(read).collect();
    }
    let work = CURRENT.with_borrow(|current| current.as_ref().map(|(work, _)| work.clone()));
    let (work, read) = (&work, &read);
    let together = |items: &[T]| {
        thread::scope(|scope| {
            let start = |item| {
                let run = move || {
                    CURRENT.set(work.clone().map(|work| (work, false)));
                    read(item)
                };
                (item, thread::Builder::new().spawn_scoped(scope, run))
            };
            let started: Vec<_> = items.iter().map(start).collect();
            let finished = started.into_iter().map(|(item, thread)| match thread {
                Ok(thread) => thread.join().unwrap_or_else(|panic| resume_unwind(panic)),
                Err(_) => read(item),
            });
            finished.collect::<Vec<_>>()
        })
    };
    waiting_for_network(|| items.chunks(AT_ONCE).flat_map(together).collect())
}

fn aside<T>(for_network: bool, wait: impl FnOnce() -> T) -> T {
    /// Takes the core again on every way out, a panic too.
    struct Returning(Arc<dyn Cores>, Instant);

    impl Drop for Returning {
        fn drop(&mut self) {
            self.0.take_again();
            TIME_ASIDE.set(TIME_ASIDE.get() + self.1.elapsed());
            CURRENT
                .with_borrow_mut(|current| current.iter_mut().for_each(|(_, holds)| *holds = true));
        }
    }

    super::allowance::step_aside();
    let held = CURRENT.with_borrow_mut(|current| {
        let (work, holds) = current.as_mut()?;
        std::mem::take(holds).then(|| Arc::clone(&work.cores))
    });
    let _returning = held.map(|cores| {
        Arc::clone(&cores).give_back(for_network);
        Returning(cores, Instant::now())
    });
    wait()
}
