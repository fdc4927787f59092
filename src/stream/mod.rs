//! Keeps the tiles that a view needs in memory: loader threads, priority, budget and eviction.

mod arrivals;
mod budget;
mod pool;
mod queue;
mod streamer;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use streamer::{Settings, Streamer};

use crate::scene::{Content, Reservation, Result};

/// Called from a loader thread when there is something for [`Streamer::update`] to take in.
pub type Waker = Arc<dyn Fn() + Send + Sync>;

/// Turns decoded content into whatever is drawn. Runs on the loader threads.
pub trait Upload: Send + Sync + 'static {
    type Resident: Send + 'static;

    fn block_compression(&self) -> bool;

    /// `reserve` may wait for room. When it refuses, the upload is given up with `None`.
    fn upload(
        &self,
        content: &Content,
        reserve: &mut dyn FnMut(u64) -> Option<Reservation>,
    ) -> Result<Option<Self::Resident>>;
}
