//! Finds zip entries by a hash of their lower-case names, so that the names need not be kept.

use std::{array, iter, mem};

use rawzip::CompressionMethod;

use super::records::Record;
use crate::store::folded;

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
/// is much of what opening a large package costs.
#[inline(always)]
fn hash(name: &[u8]) -> (Key, u16) {
    let Hashes { key, exact, bits } = Hashes::of(name);
    let is_ascii = bits & each(0x80) == 0;
    (if is_ascii { key } else { key_of_unicode(name) }, exact as u16)
}

fn key_of_unicode(name: &[u8]) -> Key {
    Hashes::of(folded(&String::from_utf8_lossy(name)).as_bytes()).key
}

struct Hashes {
    key: Key,
    exact: u64,
    /// Those set in any word.
    bits: u64,
}

impl Hashes {
    #[inline(always)]
    fn of(bytes: &[u8]) -> Self {
        // The last word overlaps the one before it, which is quicker than padding it.
        let last = bytes.last_chunk().copied();
        let last = last.unwrap_or_else(|| array::from_fn(|at| bytes.get(at).copied().unwrap_or(0)));
        let start = mix(0x243f_6a88_85a3_08d3, bytes.len() as u64);
        let empty = Self { key: start, exact: start, bits: 0 };
        bytes.as_chunks().0.iter().fold(empty, Self::with).with(&last)
    }

    #[inline(always)]
    fn with(self, word: &[u8; 8]) -> Self {
        let word = u64::from_le_bytes(*word);
        let key = mix(self.key, lower_case(word));
        Self { key, exact: mix(self.exact, word), bits: self.bits | word }
    }
}

fn mix(state: u64, word: u64) -> u64 {
    let product = u128::from(state ^ word) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

/// Lowers the ASCII capitals among eight bytes.
fn lower_case(word: u64) -> u64 {
    let from = |letter: u8| (word & each(0x7f)) + each(0x80 - letter);
    word | (from(b'A') & !from(b'Z' + 1) & !word & each(0x80)) >> 2
}

fn each(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

pub struct Index {
    shards: Vec<Shard>,
}

/// One thread's share: a hash table with chains, several times quicker to make than a sorted list.
pub struct Shard {
    files: Vec<Entry>,
    /// The last file of each bucket. Their number is a power of two.
    buckets: Vec<u32>,
    /// For each file, the one before it in its bucket.
    earlier: Vec<u32>,
}

const NO_FILE: u32 = u32::MAX;
const FILES_PER_BUCKET: usize = 4;

impl Shard {
    fn files_with(&self, key: Key) -> impl Iterator<Item = &Entry> {
        let last = self.buckets[key as usize & (self.buckets.len() - 1)];
        let chain = iter::successors(Some(last), |&at| self.earlier.get(at as usize).copied());
        chain.map_while(|at| self.files.get(at as usize)).filter(move |entry| entry.key == key)
    }
}

impl Index {
    pub fn new(shards: Vec<Shard>) -> Self {
        Self { shards }
    }

    /// Prefers the exact spelling, and of those the one added to the archive last.
    pub fn file(&self, name: &str) -> Option<&Entry> {
        let (key, spelling) = hash(name.as_bytes());
        let matches = self.shards.iter().flat_map(|shard| shard.files_with(key));
        matches.max_by_key(|entry| (entry.spelling == spelling, entry.header_offset))
    }

    pub fn is_spelt(&self, name: &str) -> bool {
        self.file(name).is_some_and(|entry| entry.spelling == hash(name.as_bytes()).1)
    }
}

pub struct Builder {
    files: Vec<Entry>,
}

impl Builder {
    pub fn expecting(count: usize) -> Self {
        Self { files: Vec::with_capacity(count.min(1 << 20)) }
    }

    #[inline(always)]
    pub fn add(&mut self, name: &[u8], record: &Record) {
        let (key, spelling) = hash(name);
        let saturate = |size: u64| u32::try_from(size).unwrap_or(u32::MAX);
        let [size, packed_size, header_offset] = record.extent();
        self.files.push(Entry {
            key,
            header_offset,
            packed_size: saturate(packed_size),
            size: saturate(size),
            checksum: record.checksum(),
            method: if record.is_encrypted() { ENCRYPTED } else { record.method().into() },
            spelling,
        });
    }

    pub fn finish(self) -> Shard {
        let Self { mut files } = self;
        files.shrink_to_fit();
        let mut buckets = vec![NO_FILE; (files.len() / FILES_PER_BUCKET).next_power_of_two()];
        let mask = buckets.len() - 1;
        let link =
            |(entry, at): (&Entry, u32)| mem::replace(&mut buckets[entry.key as usize & mask], at);
        let earlier = files.iter().zip(0..NO_FILE).map(link).collect();
        Shard { files, buckets, earlier }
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
    fn letter_case_changes_the_spelling_but_not_the_key() {
        let name = "nodes/12/attributes/f_3/über/sharedresource.json";
        for (at, letter) in name.char_indices().filter(|(_, letter)| letter.is_alphabetic()) {
            let other = format!(
                "{}{}",
                &name[..at],
                name[at..].replacen(letter, &letter.to_uppercase().to_string(), 1)
            );
            let (usual, other) = (hash(name.as_bytes()), hash(other.as_bytes()));
            assert!(usual.0 == other.0 && usual.1 != other.1, "{letter} at {at}");
        }
    }

    #[test]
    fn similar_names_get_different_keys() {
        let names = (0..20_000).flat_map(|n| [format!("{n}"), format!("nodes/{n}/textures/0")]);
        assert_eq!(names.map(|name| hash(name.as_bytes()).0).collect::<HashSet<_>>().len(), 40_000);
    }
}
