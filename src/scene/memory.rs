//! A hard limit on memory, shared between threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

#[derive(Debug)]
pub struct Ledger {
    limit: u64,
    used: AtomicU64,
    peak: AtomicU64,
}

impl Ledger {
    pub fn new(limit: u64) -> Arc<Self> {
        Arc::new(Self { limit, used: AtomicU64::new(0), peak: AtomicU64::new(0) })
    }

    /// Sets bytes aside, unless that would pass the limit.
    pub fn reserve(self: &Arc<Self>, bytes: u64) -> Option<Reservation> {
        self.add(bytes, self.limit).then(|| Reservation { ledger: Arc::clone(self), bytes })
    }

    fn add(&self, bytes: u64, limit: u64) -> bool {
        let within_limit = |used: u64| used.checked_add(bytes).filter(|&sum| sum <= limit);
        let added = self.used.fetch_update(Relaxed, Relaxed, within_limit);
        added.map(|before| self.peak.fetch_max(before + bytes, Relaxed)).is_ok()
    }

    pub fn limit(&self) -> u64 {
        self.limit
    }

    pub fn used(&self) -> u64 {
        self.used.load(Relaxed)
    }

    pub fn peak(&self) -> u64 {
        self.peak.load(Relaxed)
    }
}

/// Bytes that go back to the ledger on drop.
#[derive(Debug)]
pub struct Reservation {
    ledger: Arc<Ledger>,
    bytes: u64,
}

impl Reservation {
    /// No bytes, on the same ledger.
    pub fn empty_sibling(&self) -> Self {
        Self { ledger: Arc::clone(&self.ledger), bytes: 0 }
    }

    /// With more bytes, unless the ledger would pass this share of its limit.
    pub fn grown(mut self, bytes: u64, share: f64) -> Result<Self, Self> {
        if !self.ledger.add(bytes, (self.ledger.limit as f64 * share) as u64) {
            return Err(self);
        }
        self.bytes += bytes;
        Ok(self)
    }

    /// Moves up to `bytes` into a reservation of their own.
    pub fn split(&mut self, bytes: u64) -> Self {
        let bytes = bytes.min(self.bytes);
        self.bytes -= bytes;
        Self { ledger: Arc::clone(&self.ledger), bytes }
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.ledger.used.fetch_sub(self.bytes, Relaxed);
    }
}
