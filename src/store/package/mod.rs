//! A zip archive, read in place by any number of threads.

mod directory;
mod index;
mod records;
mod survey;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::io;

use rawzip::{CompressionMethod, ReaderAt, ZipArchive, ZipLocator};

use self::directory::{Outline, for_each_file, zip_problem};
use self::index::{Entry, Index};
use self::records::Directory;
use self::survey::Survey;
use super::inflate::{Packed, unpack};
use super::reference::resolve;
use super::{Store, child_of, io_problem, missing, names_folder};
use crate::scene::{Problem, Result, allowance, guarded, limits};

const LOCAL_HEADER_MAGIC: &[u8; 4] = b"PK\x03\x04";
const LOCAL_HEADER_BYTES: usize = 30;
/// Room for the name and the extra fields in a local header, whose lengths only it can tell.
const LOCAL_HEADER_SLACK: u64 = 1024;

/// Where the entries are read from.
pub trait PackageFile: ReaderAt + Sync {
    /// Whether a second read costs more than a first one that is a little too long.
    const IS_REMOTE: bool = false;

    fn read_span(&self, offset: u64, count: usize) -> Result<Vec<u8>> {
        let mut bytes = vec![0; count];
        self.read_exact_at(&mut bytes, offset).map_err(|why| match why.kind() {
            io::ErrorKind::UnexpectedEof => Problem::malformed("the zip file is truncated"),
            _ => io_problem(why),
        })?;
        Ok(bytes)
    }
}

impl PackageFile for rawzip::FileReader {}

#[cfg(any(test, feature = "fuzz"))]
impl PackageFile for Vec<u8> {}

pub struct Package<R> {
    archive: ZipArchive<R>,
    directory: Directory,
    index: Index,
    outline: Outline,
}

pub fn is_zip(file: &impl ReaderAt) -> bool {
    let mut magic = [0; 4];
    // The others start an empty archive, and one that was prepared for splitting.
    let known = [LOCAL_HEADER_MAGIC, b"PK\x05\x06", b"PK\x07\x08", b"PK00"];
    file.read_exact_at(&mut magic, 0).is_ok() && known.contains(&&magic)
}

impl<R: PackageFile> Package<R> {
    /// Goes through the whole directory, since its last record can replace any entry.
    pub fn open(file: R, length: u64) -> Result<Self> {
        let mut buffer = vec![0; rawzip::RECOMMENDED_BUFFER_SIZE];
        let located = ZipLocator::new().locate_in_reader(file, &mut buffer, length);
        let archive = located.map_err(|(_, why)| zip_problem(why))?;
        let directory = Directory::of(&archive)?;
        let stretches = if R::IS_REMOTE { 1 } else { survey::stretches_for(directory) };
        let Survey { index, outline } = Survey::of(archive.get_ref(), directory, stretches)?;
        Ok(Self { archive, directory, index, outline })
    }

    fn entry_name<'a>(&self, path: &'a str) -> Cow<'a, str> {
        let top = self.outline.top();
        if top.is_empty() { path.into() } else { resolve(top, path).into() }
    }

    fn read_packed(&self, entry: &Entry) -> Result<Vec<u8>> {
        let size = entry.size.max(entry.packed_size) as usize;
        limits::check("bytes", size, limits::RESOURCE_BYTES)?;
        let misplaced = || Problem::malformed("the entry is not where the zip's directory says");
        let file = self.archive.get_ref();
        let fits = |offset: u64| {
            offset.saturating_add(entry.packed_size.into()) <= self.archive.end_offset()
        };
        if !fits(entry.header_offset) {
            return Err(misplaced());
        }
        allowance::receive(entry.packed_size as usize)?;
        allowance::earn(entry.packed_size as usize);
        let left = self.archive.end_offset() - entry.header_offset;
        let likely = LOCAL_HEADER_SLACK + u64::from(entry.packed_size);
        let count = if R::IS_REMOTE { likely.min(left) as usize } else { 0 };
        let mut header = file.read_span(entry.header_offset, count.max(LOCAL_HEADER_BYTES))?;
        let length_at = |at: usize| u64::from(u16::from_le_bytes([header[at], header[at + 1]]));
        let (name_bytes, extra_bytes) = (length_at(26), length_at(28));
        let start = entry.header_offset + LOCAL_HEADER_BYTES as u64 + name_bytes + extra_bytes;
        if !header.starts_with(LOCAL_HEADER_MAGIC) || !fits(start) {
            return Err(misplaced());
        }
        let (skipped, count) = ((start - entry.header_offset) as usize, entry.packed_size as usize);
        if header.len() < skipped + count {
            return file.read_span(start, count);
        }
        header.truncate(skipped + count);
        header.drain(..skipped);
        Ok(header)
    }
}

impl<R: PackageFile + Send> Store for Package<R> {
    fn read(&self, path: &str) -> Result<Vec<u8>> {
        let entry = self.index.file(&self.entry_name(path)).ok_or_else(missing)?;
        let packed = self.read_packed(entry)?;
        let bytes = guarded(|| decompress(entry, packed))?;
        let mut checksum = flate2::Crc::new();
        checksum.update(&bytes);
        // Writers that stream their output sometimes leave the checksum at zero.
        if entry.checksum != 0 && entry.checksum != checksum.sum() {
            return Err(Problem::malformed("the zip entry is damaged: its checksum is wrong"));
        }
        Ok(bytes)
    }

    fn contains(&self, path: &str) -> bool {
        let name = self.entry_name(path);
        if names_folder(&name) {
            path.is_empty() || !self.list(path).is_empty()
        } else {
            self.index.file(&name).is_some()
        }
    }

    fn is_spelt(&self, path: &str) -> bool {
        self.index.is_spelt(&self.entry_name(path))
    }

    fn list(&self, folder: &str) -> Vec<String> {
        let folder = self.entry_name(folder);
        if let Some(names) = self.outline.root_names().filter(|_| folder.is_empty()) {
            return names.iter().cloned().collect();
        }
        let mut names = BTreeSet::new();
        let (file, whole) = (self.archive.get_ref(), self.directory.start..self.directory.end);
        let scanned = for_each_file(file, self.directory, whole, |name, _| {
            let name = String::from_utf8_lossy(name);
            if let Some(child) = child_of(&folder, &name).filter(|child| !names.contains(*child)) {
                names.insert(child.to_owned());
            }
        });
        scanned.map(|_| names.into_iter().collect()).unwrap_or_default()
    }
}

fn decompress(entry: &Entry, packed: Vec<u8>) -> Result<Vec<u8>> {
    let (input, size) = (&Packed::new(&packed), entry.size as usize);
    match entry.method {
        CompressionMethod::STORE => Ok(packed),
        CompressionMethod::DEFLATE => {
            unpack("Deflate", flate2::bufread::DeflateDecoder::new(input), input, size)
        }
        CompressionMethod::DEFLATE64 => {
            unpack("Deflate64", deflate64::Deflate64Decoder::with_buffer(input), input, size)
        }
        CompressionMethod::ZSTD | CompressionMethod::ZSTD_DEPRECATED => {
            allowance::receive_zstd_window(&packed)?;
            let decoder = ruzstd::decoding::StreamingDecoder::new(input)
                .map_err(|why| Problem::malformed(format!("the zstd data is damaged: {why}")))?;
            unpack("zstd", decoder, input, size)
        }
        index::ENCRYPTED => {
            Err(Problem::unsupported("the zip entry is encrypted; zip it without a password"))
        }
        other => Err(Problem::unsupported(format!(
            "the zip entry is compressed with {} (method {}); zip it stored or with Deflate",
            other.name().unwrap_or("an unknown method"),
            other.as_u16()
        ))),
    }
}
