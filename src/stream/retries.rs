//! Tries failed loads again when their cause may pass, such as a server that has gone away.

use std::time::{Duration, Instant};

use super::{Streamer, Upload};
use crate::scene::Code;
use crate::select::{NodeId, Resource, State};

const LONGEST_PAUSE: Duration = Duration::from_secs(15);

#[derive(Default)]
pub struct Retries {
    waiting: Vec<(NodeId, Resource)>,
    due: Option<Instant>,
    /// Rounds since a load last succeeded.
    rounds: u32,
}

impl Retries {
    pub fn add(&mut self, node: NodeId, resource: Resource, first_pause: Duration) {
        self.waiting.push((node, resource));
        let pause = (first_pause * (1 << self.rounds.min(8))).min(LONGEST_PAUSE);
        self.due.get_or_insert_with(|| Instant::now() + pause);
    }

    pub fn note_success(&mut self) {
        self.rounds = 0;
    }
}

impl<U: Upload> Streamer<U> {
    /// How soon an update would try something again.
    pub fn next_retry(&self) -> Option<Duration> {
        self.retries.due.map(|due| due.saturating_duration_since(Instant::now()))
    }

    pub(super) fn release_retries(&mut self) {
        if self.retries.due.take_if(|due| *due <= Instant::now()).is_none() {
            return;
        }
        self.retries.rounds += 1;
        for (id, resource) in std::mem::take(&mut self.retries.waiting) {
            if self.tree.get(id).is_some() {
                self.set_state(id, resource, State::Unloaded);
            }
        }
        self.problems
            .values_mut()
            .for_each(|problems| problems.retain(|it, _| it.code != Code::Unavailable));
    }
}
