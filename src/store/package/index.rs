//! Finds zip entries by a hash of their lower-case names, so that the names need not be kept.

use std::borrow::Cow;

use rawzip::{CompressionMethod, ZipFileHeaderRecord};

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

/// FNV-1a, which gives the keys of a name's folders on the way to its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key(u64);

impl Key {
    const EMPTY: Self = Self(0xcbf2_9ce4_8422_2325);

    fn of(name: &str) -> Self {
        fold_non_ascii(name).bytes().fold(Self::EMPTY, Self::then)
    }

    fn then(self, byte: u8) -> Self {
        Self((self.0 ^ u64::from(byte.to_ascii_lowercase())).wrapping_mul(0x100_0000_01b3))
    }
}

/// ASCII is left to [`Key::then`], which spares nearly every name a copy.
fn fold_non_ascii(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.to_lowercase().into() }
}

fn spelling(name: &str) -> u16 {
    let hash = name.bytes().fold(0_u32, |hash, byte| hash.rotate_left(7) ^ u32::from(byte));
    (hash.wrapping_mul(0x9e37_79b1) >> 16) as u16
}

pub struct Index {
    files: Vec<Entry>,
    folders: Vec<Key>,
}

impl Index {
    /// Prefers the exact spelling, and of those the one added to the archive last.
    pub fn file(&self, name: &str) -> Option<&Entry> {
        let (key, spelling) = (Key::of(name), spelling(name));
        let from_first = &self.files[self.files.partition_point(|entry| entry.key < key)..];
        let matches = from_first.iter().take_while(|entry| entry.key == key);
        matches.max_by_key(|entry| (entry.spelling == spelling, entry.header_offset))
    }

    pub fn has_folder(&self, name: &str) -> bool {
        self.folders.binary_search(&Key::of(name)).is_ok()
    }
}

pub struct Builder {
    index: Index,
    /// The folders of the previous name, outermost first. Neighbours share most of theirs.
    recent_folders: Vec<Key>,
}

impl Builder {
    pub fn expecting(count: usize) -> Self {
        let files = Vec::with_capacity(count.min(1 << 22));
        Self { index: Index { files, folders: vec![Key::EMPTY] }, recent_folders: Vec::new() }
    }

    pub fn add(&mut self, name: &str, record: &ZipFileHeaderRecord<'_>) {
        let (mut key, mut depth) = (Key::EMPTY, 0);
        for byte in fold_non_ascii(name).bytes() {
            key = key.then(byte);
            if byte == b'/' {
                if self.recent_folders.get(depth) != Some(&key) {
                    self.recent_folders.truncate(depth);
                    self.recent_folders.push(key);
                    self.index.folders.push(key);
                }
                depth += 1;
            }
        }
        let saturate = |size: u64| u32::try_from(size).unwrap_or(u32::MAX);
        let is_encrypted = record.flags().is_encrypted();
        self.index.files.push(Entry {
            key,
            header_offset: record.local_header_offset(),
            packed_size: saturate(record.compressed_size_hint()),
            size: saturate(record.uncompressed_size_hint()),
            checksum: record.crc32(),
            method: if is_encrypted { ENCRYPTED } else { record.compression_method() },
            spelling: spelling(name),
        });
    }

    pub fn finish(self) -> Index {
        let Index { mut files, mut folders } = self.index;
        files.sort_unstable_by_key(|entry| entry.key);
        files.shrink_to_fit();
        folders.sort_unstable();
        folders.dedup();
        folders.shrink_to_fit();
        Index { files, folders }
    }
}
