//! Goes through the names in a zip's directory. A large package has millions and shows nothing
//! until all are seen, so the usual name is never decoded or copied: it stays UTF-8 bytes.

use std::collections::BTreeSet;
use std::io;
use std::ops::Range;

use rawzip::ReaderAt;

use super::records::{Directory, Record};
use crate::scene::{Problem, Result};
use crate::store::reference::{folder_of, resolve};
use crate::store::{decode_name, io_problem};

const KEPT_ROOT_NAMES: usize = 1024;

/// Gives each name as a store path, and leaves out folders and the resource forks of macOS. The
/// result is that of [`Directory::read`].
#[inline(always)]
pub fn for_each_file(
    file: &impl ReaderAt,
    directory: Directory,
    stretch: Range<u64>,
    mut visit: impl FnMut(&[u8], &Record),
) -> Result<Option<u64>> {
    directory.read(file, stretch.start, stretch.end, |record| {
        let mut name = record.name;
        let tidied;
        if !is_plain(name) {
            tidied = resolve("", &decode_name(name));
            name = tidied.as_bytes();
        }
        if name.last().is_some_and(|&last| last != b'/') && name.first_chunk() != Some(b"__MACOSX/")
        {
            visit(name, record);
        }
    })
}

/// Whether a name is ASCII and a store path as it stands.
#[inline]
fn is_plain(name: &[u8]) -> bool {
    let Some((&first, rest)) = name.split_first() else { return true };
    // Blocks have a fixed length, so that the compiler checks all their pairs at once.
    let has_odd_pair = match name[..rest.len()].last_chunk().zip(rest.last_chunk()) {
        None => name.array_windows().any(|&[a, b]| is_odd_pair(a, b)),
        Some(last) => {
            let mut blocks = name.as_chunks().0.iter().zip(rest.as_chunks().0);
            is_odd_block(last) || blocks.any(is_odd_block)
        }
    };
    !has_odd_pair && !is_odd_pair(b'/', first)
}

#[inline(always)]
fn is_odd_block((bytes, next_bytes): (&[u8; 16], &[u8; 16])) -> bool {
    let mut is_odd = false;
    for (&a, &b) in bytes.iter().zip(next_bytes) {
        is_odd |= is_odd_pair(a, b);
    }
    is_odd
}

fn is_odd_pair(a: u8, b: u8) -> bool {
    !b.is_ascii() | (b == b'\\') | (a == b'/') & ((b == b'/') | (b == b'.'))
}

/// What is kept of the names.
pub struct Outline {
    top: Option<String>,
    root_names: BTreeSet<String>,
    /// Further names inside this folder change nothing.
    known_folder: Option<String>,
}

impl Outline {
    pub fn new() -> Self {
        Self { top: None, root_names: BTreeSet::new(), known_folder: None }
    }

    /// The deepest folder that holds all the content.
    pub fn top(&self) -> &str {
        self.top.as_deref().unwrap_or_default()
    }

    /// The names at the archive's root, unless they are too many. Finding the format lists them,
    /// which would otherwise read the directory again.
    pub fn root_names(&self) -> Option<&BTreeSet<String>> {
        (self.root_names.len() <= KEPT_ROOT_NAMES).then_some(&self.root_names)
    }

    #[inline]
    pub fn add(&mut self, name: &[u8]) {
        if !self.known_folder.as_ref().is_some_and(|known| name.starts_with(known.as_bytes())) {
            self.add_new(&String::from_utf8_lossy(name));
        }
    }

    /// Adds what was kept of other names.
    pub fn merge(&mut self, other: Self) {
        other.top.iter().for_each(|folder| narrow_top(&mut self.top, folder));
        self.root_names.extend(other.root_names);
        self.known_folder = None;
    }

    fn add_new(&mut self, name: &str) {
        narrow_top(&mut self.top, name);
        let root_name = name.split_inclusive('/').next().unwrap_or_default();
        if self.root_names().is_some_and(|names| !names.contains(root_name)) {
            self.root_names.insert(root_name.to_owned());
        }
        let known = match self.top.as_deref() {
            Some("") if self.root_names().is_none() => Some(""),
            Some("") => Some(root_name).filter(|name| name.ends_with('/')),
            top => top,
        };
        self.known_folder = known.map(str::to_owned);
    }
}

/// Shortens `top` until it holds `name` too, unless that is a hidden file.
fn narrow_top(top: &mut Option<String>, name: &str) {
    let is_held = top.as_ref().is_some_and(|top| name.starts_with(top.as_str()));
    if is_held || name.split('/').any(|segment| segment.starts_with('.') || segment == "__MACOSX") {
        return;
    }
    let top = top.get_or_insert_with(|| folder_of(name).to_owned());
    let pairs = top.split_inclusive('/').zip(name.split_inclusive('/'));
    let shared = pairs.take_while(|(a, b)| a == b).map(|(segment, _)| segment.len()).sum();
    top.truncate(shared);
}

pub fn zip_problem(why: rawzip::Error) -> Problem {
    match why.into_kind() {
        rawzip::ErrorKind::MissingEndOfCentralDirectory => Problem::malformed(
            "the zip file is truncated: its directory is missing, as after an unfinished download",
        ),
        rawzip::ErrorKind::IO(why) if why.kind() != io::ErrorKind::UnexpectedEof => io_problem(why),
        why => Problem::malformed(format!("the zip's directory is truncated or damaged: {why}")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_oddity_is_seen_anywhere_in_a_name() {
        for (before, after) in (0..40).flat_map(|before| (0..40).map(move |after| (before, after)))
        {
            let name =
                |middle: &str| format!("{}{middle}{}", "a".repeat(before), "b".repeat(after));
            assert!(is_plain(name("c/d.e").as_bytes()));
            for odd in ["//", "/.", "\\", "é"] {
                assert!(!is_plain(name(odd).as_bytes()), "{}", name(odd));
            }
        }
        assert!(!is_plain(b"/a") && !is_plain(b"./a"));
    }
}
