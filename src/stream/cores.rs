//! Lets many loader threads wait for a network while only a few compute.

use std::time::Duration;

use parking_lot::{Condvar, Mutex};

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
        let mut state = self.state.lock();
        self.changed.wait_while(&mut state, |state| state.free <= state.returning as isize);
        state.free -= 1;
    }

    pub fn take_again(&self) {
        let mut state = self.state.lock();
        state.returning += 1;
        self.changed.wait_while_for(&mut state, |state| state.free <= 0, LONGEST_WAIT);
        state.returning -= 1;
        state.free -= 1;
    }

    pub fn give_back(&self) {
        self.state.lock().free += 1;
        self.changed.notify_all();
    }
}
