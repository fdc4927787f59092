//! Lets many loader threads wait for a network while only a few compute.

use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

/// A thread that is half way through may hold a lock that those on the cores are waiting for. So
/// it does not wait for a core for ever.
const LONGEST_WAIT: Duration = Duration::from_secs(1);

pub struct CoreCount {
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    free: isize,
    /// Threads back from a wait. They go first, since they hold data and may be blocking others.
    returning: usize,
}

impl CoreCount {
    pub fn new(cores: usize) -> Self {
        Self {
            state: Mutex::new(State { free: cores as isize, returning: 0 }),
            changed: Condvar::new(),
        }
    }

    pub fn take_for_new_work(&self) {
        let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let waited = self.changed.wait_while(state, |state| state.free <= state.returning as isize);
        waited.unwrap_or_else(PoisonError::into_inner).free -= 1;
    }

    pub fn take_again(&self) {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        state.returning += 1;
        let waited = self.changed.wait_timeout_while(state, LONGEST_WAIT, |state| state.free <= 0);
        let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        state.returning -= 1;
        state.free -= 1;
    }

    pub fn give_back(&self) {
        self.state.lock().unwrap_or_else(PoisonError::into_inner).free += 1;
        self.changed.notify_all();
    }
}
