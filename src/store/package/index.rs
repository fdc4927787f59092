//! Finds zip entries by a hash of their lower-case names, so that the names need not be kept.

use std::array;
use std::sync::LazyLock;

use rawzip::{CompressionMethod, ZipFileHeaderRecord};

use crate::scene::limits;

/// Stands for the method of any encrypted entry.
pub const ENCRYPTED: CompressionMethod = CompressionMethod::AES;

pub struct Entry {
    key: Key,
    pub header_offset: u64,
    /// Both sizes saturate, far above what may be read.
    pub packed_size: u32,
    pub size: u32,
    pub checksum: u32,
    pub method: CompressionMethod,
    /// Tells apart names that differ only in letter case.
    spelling: u16,
}

const _: () = assert!(size_of::<Entry>() == 32, "a package can have millions of these");

/// A hash of a name in lower case.
type Key = u64;

/// The key, and a short hash of the exact spelling. Works on eight bytes at a time, since this
/// is most of what opening a large package costs.
fn hash(name: &str) -> (Key, u16) {
    let (key, exact) = hash_words(name.as_bytes());
    (if name.is_ascii() { key } else { hash_words(name.to_lowercase().as_bytes()).0 }, exact)
}

fn hash_words(bytes: &[u8]) -> (Key, u16) {
    let mix = |state: u64, word: u64| {
        let product = u128::from(state ^ word) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    };
    let (words, rest) = bytes.as_chunks::<8>();
    // The last word overlaps the one before it, which is quicker than padding it.
    let last = bytes.last_chunk().copied();
    let last = last.unwrap_or_else(|| array::from_fn(|at| rest.get(at).copied().unwrap_or(0)));
    let start = mix(0x243f_6a88_85a3_08d3, bytes.len() as u64);
    let (key, exact) = words.iter().chain([&last]).fold((start, start), |(key, exact), word| {
        let word = u64::from_le_bytes(*word);
        (mix(key, lower_case(word)), mix(exact, word))
    });
    (key, exact as u16)
}

/// Lowers the ASCII capitals among eight bytes.
fn lower_case(word: u64) -> u64 {
    let each = |byte: u8| u64::from_le_bytes([byte; 8]);
    let from = |letter: u8| (word & each(0x7f)) + each(0x80 - letter);
    word | (from(b'A') & !from(b'Z' + 1) & !word & each(0x80)) >> 2
}

pub struct Index {
    files: Vec<Entry>,
    /// Sorted on first use, since readers seldom ask.
    folders: LazyLock<Vec<Key>, Box<dyn FnOnce() -> Vec<Key> + Send>>,
}

impl Index {
    /// Prefers the exact spelling, and of those the one added to the archive last.
    pub fn file(&self, name: &str) -> Option<&Entry> {
        let (key, spelling) = hash(name);
        let from_first = &self.files[self.files.partition_point(|entry| entry.key < key)..];
        let matches = from_first.iter().take_while(|entry| entry.key == key);
        matches.max_by_key(|entry| (entry.spelling == spelling, entry.header_offset))
    }

    pub fn has_folder(&self, name: &str) -> bool {
        name.is_empty() || self.folders.binary_search(&hash(name).0).is_ok()
    }
}

pub struct Builder {
    files: Vec<Entry>,
    folders: Vec<Key>,
    previous_name: String,
}

impl Builder {
    pub fn expecting(count: usize) -> Self {
        let files = Vec::with_capacity(count.min(1 << 22));
        Self { files, folders: Vec::new(), previous_name: String::new() }
    }

    pub fn add(&mut self, name: &str, record: &ZipFileHeaderRecord<'_>) {
        self.add_folders_of(name);
        let (key, spelling) = hash(name);
        let saturate = |size: u64| u32::try_from(size).unwrap_or(u32::MAX);
        let is_encrypted = record.flags().is_encrypted();
        self.files.push(Entry {
            key,
            header_offset: record.local_header_offset(),
            packed_size: saturate(record.compressed_size_hint()),
            size: saturate(record.uncompressed_size_hint()),
            checksum: record.crc32(),
            method: if is_encrypted { ENCRYPTED } else { record.compression_method() },
            spelling,
        });
    }

    /// Neighbours share most of their folders, and those are in already.
    fn add_folders_of(&mut self, name: &str) {
        let shared = name.bytes().zip(self.previous_name.bytes()).take_while(|(a, b)| a == b);
        let slashes = (shared.count()..name.len()).filter(|&at| name.as_bytes()[at] == b'/');
        self.folders.extend(slashes.take(limits::TREE_DEPTH).map(|at| hash(&name[..=at]).0));
        name.clone_into(&mut self.previous_name);
    }

    pub fn finish(self) -> Index {
        let Self { mut files, mut folders, .. } = self;
        files.sort_unstable_by_key(|entry| entry.key);
        files.shrink_to_fit();
        folders.shrink_to_fit();
        let sort_folders = move || {
            folders.sort_unstable();
            folders
        };
        Index { files, folders: LazyLock::new(Box::new(sort_folders)) }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn only_capitals_are_lowered() {
        for byte in 0..=255_u8 {
            let lowered = lower_case(u64::from_le_bytes([byte; 8])).to_le_bytes();
            assert_eq!(lowered, [byte.to_ascii_lowercase(); 8]);
        }
    }

    #[test]
    fn similar_names_get_different_keys() {
        let names = (0..20_000).flat_map(|n| [format!("{n}"), format!("nodes/{n}/textures/0")]);
        assert_eq!(names.map(|name| hash(&name).0).collect::<HashSet<_>>().len(), 40_000);
    }
}
