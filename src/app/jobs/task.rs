//! Runs a closure on a new thread, and wakes the window when it has finished.

use std::sync::Arc;
use std::time::Instant;

use crossbeam_channel::{Receiver, TryRecvError};

use crate::stream::Waker;

/// Work on another thread. Dropping it discards the result.
pub struct Task<T>(Receiver<T>);

impl<T: Send + 'static> Task<T> {
    pub fn start(wake: &Waker, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let (sender, receiver) = crossbeam_channel::bounded(1);
        let wake = wake.clone();
        std::thread::spawn(move || {
            drop(sender.send(work()));
            wake();
        });
        Self(receiver)
    }

    /// If the work has ended, empties the slot and returns the result.
    pub fn take_result(slot: &mut Option<Self>) -> Option<T> {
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
pub struct CancelOnDrop(Arc<()>);

impl CancelOnDrop {
    /// A function for the other thread, which returns true once this has been dropped.
    pub fn watcher(&self) -> impl Fn() -> bool + Send + use<> {
        let held = Arc::downgrade(&self.0);
        move || held.strong_count() == 0
    }
}
