//! Notices faults that a run survives: a panic that `guarded` catches, or a huge allocation.

use std::alloc::{GlobalAlloc, Layout, System};
use std::backtrace::Backtrace;
use std::cell::{Cell, RefCell};
use std::panic::{self, catch_unwind};
use std::sync::Once;

use super::Target;
use crate::scene::{limits, quieten_guarded_panics};

/// Above what a small input may decode to, with the headroom that its allowance probes for.
const HUGE_BYTES: usize = 2 * limits::DECODED_BYTES;
/// Crates that may panic on damaged input, provided that it is caught.
const DECODERS: [&str; 8] = [
    "basisu-",
    "draco-core-",
    "image-webp-",
    "ktx2-",
    "meshoptimizer-rs-",
    "ruzstd-",
    "texture2ddecoder-",
    "zune-",
];

#[derive(Debug)]
pub struct Fault {
    /// The same for each input that meets this fault.
    pub site: String,
    pub detail: String,
}

thread_local! {
    static IS_WATCHING: Cell<bool> = const { Cell::new(false) };
    static FAULT: RefCell<Option<Fault>> = const { RefCell::new(None) };
}

/// Whether the input could be read, or else the first fault in reading it.
pub fn run(target: &Target, input: &[u8]) -> Result<bool, Fault> {
    static HOOK: Once = Once::new();
    HOOK.call_once(watch_panics);
    IS_WATCHING.set(true);
    let outcome = catch_unwind(|| (target.run)(input));
    IS_WATCHING.set(false);
    let escaped = |_| Fault { site: "a decoder".into(), detail: "its panic is not caught".into() };
    FAULT.take().map_or(outcome.map_err(escaped), Err)
}

fn watch_panics() {
    // Installed later by another test, that hook would hide caught panics from this one.
    quieten_guarded_panics();
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let site = panic.location().map(ToString::to_string).unwrap_or_default();
        if !IS_WATCHING.get() && FAULT.with_borrow(Option::is_none) {
            usual(panic);
        } else if !DECODERS.iter().any(|decoder| site.contains(decoder)) {
            record(|| Fault { site, detail: panic.payload_as_str().unwrap_or_default().into() });
        }
    }));
}

/// Watching stops first, since making the fault allocates.
fn record(fault: impl FnOnce() -> Fault) {
    if IS_WATCHING.replace(false) {
        FAULT.set(Some(fault()));
    }
}

fn watch_size(bytes: usize) {
    if bytes > HUGE_BYTES {
        record(|| {
            let trace = Backtrace::force_capture().to_string();
            let is_reader =
                |line: &&str| line.contains("tilescope::") && !line.contains("::fuzz::");
            let caller = trace.lines().find(is_reader).and_then(|line| line.split_once(": "));
            let site = caller.unwrap_or_default().1.to_owned();
            Fault { site, detail: format!("{bytes} bytes are allocated at once\n{trace}") }
        });
    }
}

struct Watched;

#[global_allocator]
static ALLOCATOR: Watched = Watched;

// SAFETY: each call goes to the system's allocator unchanged.
#[expect(unsafe_code)]
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        watch_size(layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        watch_size(layout.size());
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, old: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        watch_size(size);
        unsafe { System.realloc(old, layout, size) }
    }

    unsafe fn dealloc(&self, old: *mut u8, layout: Layout) {
        unsafe { System.dealloc(old, layout) }
    }
}
