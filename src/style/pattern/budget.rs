//! How much backtracking a regular expression may do, over all the features that it meets.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use crate::style::limits::PATTERN_STEPS;
use crate::style::value::Fault;

/// The engine does not say how many steps a match took, only whether a limit was enough.
pub const STEP_LIMITS: [usize; 6] = [1 << 10, 1 << 12, 1 << 14, 1 << 16, 1 << 18, PATTERN_STEPS];
const RESERVE_STEPS: usize = 2 * PATTERN_STEPS;
const STEPS_PER_BYTE: usize = 64;

/// A debt of steps, which each text pays off by its length. A few hard texts do no harm, but once
/// the debt passes the reserve it stays, and every later match fails without being tried.
#[derive(Debug, Default)]
pub struct Budget(AtomicUsize);

impl Budget {
    pub fn check(&self) -> Result<(), Fault> {
        if self.0.load(Relaxed) > RESERVE_STEPS { Err(runaway()) } else { Ok(()) }
    }

    pub fn earn(&self, text_bytes: usize) -> Result<(), Fault> {
        let earned = text_bytes.saturating_mul(STEPS_PER_BYTE);
        let repaid = |debt| (1..=RESERVE_STEPS).contains(&debt).then(|| debt - earned.min(debt));
        match self.0.fetch_update(Relaxed, Relaxed, repaid) {
            Err(1..) => Err(runaway()),
            _ => Ok(()),
        }
    }

    pub fn spend(&self, steps: usize) -> Result<(), Fault> {
        self.0.fetch_add(steps, Relaxed);
        self.check()
    }
}

pub fn runaway() -> Fault {
    Fault::Other("a regular expression backtracks too much; simplify its repetitions".into())
}
