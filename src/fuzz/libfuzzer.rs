//! The entry points for libFuzzer. `TILESCOPE_FUZZ` names the target.
//!
//! They are written out because the `libfuzzer-sys` crate changes the features of `cc`, and so
//! rebuilds the TLS and window crates.

#![expect(unsafe_code)]

use std::backtrace::Backtrace;
use std::ffi::{c_int, c_uint};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::sync::LazyLock;
use std::{fs, slice};

use super::watch::{self, Fault};
use super::{TARGETS, Target, mutate};

const KEEP: c_int = 0;
const REJECT: c_int = -1;

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    let name = std::env::var("TILESCOPE_FUZZ").unwrap_or_default();
    TARGETS.iter().find(|target| target.name == name).expect("TILESCOPE_FUZZ names a target")
});

unsafe extern "C" {
    fn LLVMFuzzerMutate(data: *mut u8, size: usize, most: usize) -> usize;
}

#[unsafe(no_mangle)]
unsafe extern "C" fn LLVMFuzzerTestOneInput(data: *const u8, size: usize) -> c_int {
    // SAFETY: libFuzzer passes an allocation of this size, even for an empty input.
    let input = unsafe { slice::from_raw_parts(data, size) };
    let Err(fault) = watch::run(&TARGET, input) else { return KEEP };
    save(&fault, input);
    REJECT
}

/// Half of the changes are libFuzzer's, which learn from the comparisons that the code makes.
#[unsafe(no_mangle)]
unsafe extern "C" fn LLVMFuzzerCustomMutator(
    data: *mut u8,
    size: usize,
    most: usize,
    seed: c_uint,
) -> usize {
    let mut random = fastrand::Rng::with_seed(seed.into());
    // SAFETY: `data` holds `size` bytes, and has room for `most`.
    unsafe {
        if random.bool() {
            return LLVMFuzzerMutate(data, size, most);
        }
        let mut input = slice::from_raw_parts(data, size).to_vec();
        mutate::mutate(&mut input, &mut random);
        input.truncate(most);
        data.copy_from_nonoverlapping(input.as_ptr(), input.len());
        input.len()
    }
}

/// libFuzzer calls this on a timeout or an abort. Only a sanitizer would define it too.
#[unsafe(no_mangle)]
extern "C" fn __sanitizer_print_stack_trace() {
    eprintln!("{}", Backtrace::force_capture());
}

/// Keeps the first input for each fault, beside libFuzzer's own finds, so that the run can go on.
fn save(Fault { site, detail }: &Fault, input: &[u8]) {
    let mut hasher = DefaultHasher::new();
    site.hash(&mut hasher);
    let name = format!("fault-{:016x}", hasher.finish());
    if !Path::new(&name).exists() {
        eprintln!("{name}: {site}: {detail}");
        fs::write(name, input).expect("the working folder can be written");
    }
}
