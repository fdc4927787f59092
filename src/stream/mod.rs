//! Keeps the tiles that a view needs in memory: loader threads, priority, budget and eviction.

mod arrivals;
mod budget;
mod cores;
mod pool;
mod queue;
mod retries;
mod roots;
mod shadows;
mod streamer;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use streamer::{Effort, Request, Settings, Streamer};

use crate::geo::Obb;
use crate::scene::{Content, ContentSource, Load, Reservation, Result};

/// Called from a loader thread when there is something for [`Streamer::update`] to take in.
pub type Waker = Arc<dyn Fn() + Send + Sync>;

pub struct Decoded<'a, Layer> {
    pub content: Content,
    pub source: &'a Arc<dyn ContentSource>,
    pub layer: &'a Layer,
    pub load: &'a mut Load,
}

/// Work on a loaded tile, for the pool. It may use the GPU.
pub type Chore = Box<dyn FnOnce(&mut Load) + Send>;

/// Turns decoded content into whatever is drawn. Runs on the loader threads.
pub trait Upload: Send + Sync + 'static {
    /// What the loads of one layer share.
    type Layer: Clone + Send + Sync + 'static;
    type Resident: Send + 'static;

    fn block_compression(&self) -> bool;

    /// Where a loaded content really is, if that is known.
    fn bounds(_resident: &Self::Resident) -> Option<Obb> {
        None
    }

    /// `reserve` may wait for room. When it refuses, the upload is given up with `None`.
    fn upload(
        &self,
        decoded: Decoded<Self::Layer>,
        reserve: &mut dyn FnMut(u64) -> Option<Reservation>,
    ) -> Result<Option<Self::Resident>>;
}
