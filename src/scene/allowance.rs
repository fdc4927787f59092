//! The memory that one read may take, which grows with the size of the files behind it.
//!
//! The limits on single counts multiply: many images, each of a legal size, in a composite of many
//! tiles. So whatever can make far more than it was given first [`spend`]s the bytes here. Reads
//! also draw on one shared pool, so that many threads cannot each take their fill at once.
//!
//! Nothing is given back before the read ends, which bounds its time as well.

use std::cell::RefCell;
use std::collections::HashSet;
use std::time::Duration;

use parking_lot::{Condvar, Mutex};
use ruzstd::decoding::StreamingDecoder;
use ruzstd::decoding::errors::FrameDecoderError;

use super::{Code, Problem, Result, limits};

/// Most reads stay below this, and never touch the pool. Others draw on it in such steps.
const STEP_BYTES: usize = 16 << 20;
const POOL_BYTES: usize = 512 << 20;
/// What the system must have left for everything that is not counted here.
const HEADROOM_BYTES: usize = 256 << 20;
/// A waiting read may hold a lock that the overdrawn one needs, so it does not wait for ever.
const LONGEST_WAIT: Duration = Duration::from_secs(20);

static POOL: Pool = Pool::new();

thread_local! {
    static CURRENT: RefCell<Option<Account>> = const { RefCell::new(None) };
}

/// Runs a read. One that is inside another shares its allowance.
pub fn metered<T>(read: impl FnOnce() -> T) -> T {
    struct Closing;

    impl Drop for Closing {
        fn drop(&mut self) {
            drop(CURRENT.take());
        }
    }

    let _closing = CURRENT.with_borrow_mut(|current| {
        current.is_none().then(|| {
            *current = Some(Account::new(&POOL));
            Closing
        })
    });
    read()
}

/// Counts a file of this size, as stored, among those behind the read.
pub fn earn(stored_bytes: usize) {
    with_account(|account| account.earn(stored_bytes));
}

/// The size of all the files behind the read so far.
pub fn earned() -> usize {
    with_account(|account| account.stored).unwrap_or(0)
}

/// Asks for `count` times `size` bytes, and may wait for them. `what` is a plural, such as
/// "texels".
pub fn spend(what: &str, count: usize, size: usize) -> Result<()> {
    let spend = |account: &mut Account| {
        account.spend(what, count.saturating_mul(size)).inspect_err(|refusal| {
            if account.spent > limits::DECODED_BYTES / 2 {
                account.exhaustion.get_or_insert_with(|| refusal.clone());
            }
        })
    };
    with_account(spend).unwrap_or(Ok(()))
}

/// Fails if the read has used its allowance up. One request that is too large costs only that part,
/// but what a read has made by this time is too large to keep.
pub fn check() -> Result<()> {
    with_account(|account| account.exhaustion.clone()).flatten().map_or(Ok(()), Err)
}

/// Asks for room to hold a file, or the next part of one. That is no growth, so only the pool and
/// the system can refuse it.
pub fn receive(bytes: usize) -> Result<()> {
    with_account(|account| account.hold("bytes", bytes)).unwrap_or(Ok(()))
}

/// The same for the window that the decoder of a zstd frame fills before it gives a byte.
pub fn receive_zstd_window(frame: &[u8]) -> Result<()> {
    /// The decoder refuses a larger one by itself.
    const LARGEST: u64 = 128 << 20;
    match StreamingDecoder::new_with_max_window_size(frame, 0) {
        Err(FrameDecoderError::WindowSizeTooBig { requested, .. }) => {
            receive(requested.min(LARGEST) as usize)
        }
        _ => Ok(()),
    }
}

/// Lets another read overdraw the pool, before this one waits for something else.
pub fn step_aside() {
    with_account(Account::step_aside);
}

fn with_account<T>(action: impl FnOnce(&mut Account) -> T) -> Option<T> {
    CURRENT.with_borrow_mut(|current| current.as_mut().map(action))
}

struct Pool {
    state: Mutex<PoolState>,
    changed: Condvar,
}

struct PoolState {
    drawn: usize,
    /// Reads that may pass the size of the pool. One always may, so that some read ends.
    overdrawn: usize,
}

impl Pool {
    const fn new() -> Self {
        Self { state: Mutex::new(PoolState { drawn: 0, overdrawn: 0 }), changed: Condvar::new() }
    }
}

struct Account {
    pool: &'static Pool,
    /// A file earns once, by however many names it is read. Its size is what tells it apart.
    file_sizes: HashSet<usize>,
    stored: usize,
    spent: usize,
    /// What is spent, and the files themselves.
    held: usize,
    drawn: usize,
    is_overdrawn: bool,
    exhaustion: Option<Problem>,
}

impl Account {
    fn new(pool: &'static Pool) -> Self {
        let file_sizes = HashSet::new();
        Self {
            pool,
            file_sizes,
            stored: 0,
            spent: 0,
            held: 0,
            drawn: 0,
            is_overdrawn: false,
            exhaustion: None,
        }
    }

    fn earn(&mut self, bytes: usize) {
        if bytes > 0 && self.file_sizes.insert(bytes) {
            self.stored = self.stored.saturating_add(bytes);
        }
    }

    fn spend(&mut self, what: &str, bytes: usize) -> Result<()> {
        let total = self.spent.saturating_add(bytes);
        let earned = self.stored.saturating_mul(limits::DECODED_RATIO);
        let limit = earned.saturating_add(limits::DECODED_BYTES);
        if total > limit {
            let (limit, stored) = (limit >> 20, self.stored);
            let message = format!(
                "its {what} pass the limit of {limit} MiB that {stored} bytes may decode to"
            );
            return Err(Problem::error(Code::TooLarge, message));
        }
        self.hold(what, bytes)?;
        self.spent = total;
        Ok(())
    }

    fn hold(&mut self, what: &str, bytes: usize) -> Result<()> {
        let total = self.held.saturating_add(bytes);
        if total > self.drawn + STEP_BYTES {
            let more = (total - self.drawn - STEP_BYTES).max(STEP_BYTES);
            self.draw(more);
            if !system_has(more.saturating_add(HEADROOM_BYTES)) {
                self.drawn -= more;
                self.pool.state.lock().drawn -= more;
                let message = format!("its {what} do not fit in the memory that is left");
                return Err(Problem::error(Code::TooLarge, message));
            }
        }
        self.held = total;
        Ok(())
    }

    fn draw(&mut self, bytes: usize) {
        let is_short = |state: &PoolState| state.drawn + bytes > POOL_BYTES;
        let must_wait =
            |state: &mut PoolState| !self.is_overdrawn && is_short(state) && state.overdrawn > 0;
        let mut state = self.pool.state.lock();
        self.pool.changed.wait_while_for(&mut state, must_wait, LONGEST_WAIT);
        if is_short(&state) && !self.is_overdrawn {
            self.is_overdrawn = true;
            state.overdrawn += 1;
        }
        state.drawn += bytes;
        self.drawn += bytes;
    }

    fn step_aside(&mut self) {
        if std::mem::take(&mut self.is_overdrawn) {
            self.pool.state.lock().overdrawn -= 1;
            self.pool.changed.notify_all();
        }
    }
}

impl Drop for Account {
    fn drop(&mut self) {
        if self.drawn > 0 {
            self.pool.state.lock().drawn -= self.drawn;
            self.pool.changed.notify_all();
        }
        self.step_aside();
    }
}

/// An allocation that fails inside a decoder ends the process, so one that can fail goes first.
/// Its pages are never touched.
fn system_has(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let fits = probe.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(&probe);
    fits
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    use super::*;

    #[test]
    fn each_file_earns_once_and_nested_reads_share() {
        metered(|| {
            spend("texels", 1, limits::DECODED_BYTES).unwrap();
            check().unwrap();
            assert_eq!(metered(|| spend("texels", 1, 1)).unwrap_err().code, Code::TooLarge);
            assert!(check().is_err());
            earn(10);
            earn(10);
            assert!(spend("texels", 11, limits::DECODED_RATIO).is_err());
            spend("texels", 10, limits::DECODED_RATIO).unwrap();
            assert!(spend("texels", usize::MAX, 2).is_err());
        });
        metered(|| spend("texels", 1, 1)).unwrap();
    }

    #[test]
    fn a_zstd_window_is_held_like_a_file() {
        metered(|| {
            receive_zstd_window(b"\x28\xb5\x2f\xfd\x00\x50").unwrap();
            assert_eq!(with_account(|account| account.held), Some(1 << 20));
        });
    }

    #[test]
    fn what_the_system_cannot_give_is_refused() {
        static OWN: Pool = Pool::new();
        let mut account = Account::new(&OWN);
        account.earn(usize::MAX / 1024);
        let problem = account.spend("texels", usize::MAX / 8).unwrap_err();
        assert_eq!(problem.message, "its texels do not fit in the memory that is left");
        assert_eq!(OWN.state.lock().drawn, 0);
    }

    #[test]
    fn sixteen_large_reads_take_turns() {
        static OWN: Pool = Pool::new();
        let (start, peak) = (Barrier::new(16), AtomicUsize::new(0));
        let read = || {
            let mut account = Account::new(&OWN);
            start.wait();
            while account.spend("texels", 8 << 20).is_ok() {
                peak.fetch_max(OWN.state.lock().drawn, SeqCst);
                std::thread::yield_now();
            }
            assert_eq!(account.spent, limits::DECODED_BYTES);
        };
        std::thread::scope(|scope| (0..16).for_each(|_| drop(scope.spawn(read))));
        assert!(peak.into_inner() <= POOL_BYTES + limits::DECODED_BYTES);
        assert_eq!(OWN.state.lock().drawn, 0);
    }
}
