//! A stored Zip64 archive. Its directory waits in a temporary file: zip crates keep theirs in
//! memory, which for millions of entries takes gigabytes.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

use flate2::write::GzEncoder;
use flate2::{Compression, Crc};

/// The version of the format that brought Zip64.
const VERSION: [u8; 2] = 45u16.to_le_bytes();
/// 1 January 1980, at midnight.
const TIME_AND_DATE: [u8; 4] = [0, 0, 0x21, 0];

pub struct Entry {
    name: String,
    bytes: Vec<u8>,
}

impl Entry {
    pub fn plain(name: String, bytes: Vec<u8>) -> Self {
        Self { name, bytes }
    }

    /// Adds `.gz` to the name.
    pub fn gzipped(name: &str, bytes: &[u8]) -> io::Result<Self> {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::new(2));
        encoder.write_all(bytes)?;
        Ok(Self::plain(format!("{name}.gz"), encoder.finish()?))
    }
}

pub struct Archive {
    out: BufWriter<File>,
    directory: BufWriter<File>,
    offset: u64,
    count: u64,
}

impl Archive {
    pub fn create(path: &Path) -> io::Result<Self> {
        let directory = BufWriter::new(tempfile::tempfile_in(path.parent().unwrap_or(path))?);
        Ok(Self { out: BufWriter::new(File::create(path)?), directory, offset: 0, count: 0 })
    }

    pub fn add(&mut self, Entry { name, bytes }: &Entry) -> io::Result<()> {
        let mut crc = Crc::new();
        crc.update(bytes);
        let size = u32::try_from(bytes.len()).map_err(io::Error::other)?.to_le_bytes();
        let name_length = (name.len() as u16).to_le_bytes();
        let (flags_and_method, crc) = ([0; 4], crc.sum().to_le_bytes());
        let common =
            [&VERSION[..], &flags_and_method, &TIME_AND_DATE, &crc, &size, &size, &name_length]
                .concat();
        let header = [&b"PK\x03\x04"[..], &common, &[0; 2], name.as_bytes()].concat();
        self.out.write_all(&header)?;
        self.out.write_all(bytes)?;

        // No comment, disk or attributes; the offset is in the Zip64 field that follows the name.
        let extra = [&[1, 0, 8, 0][..], &self.offset.to_le_bytes()].concat();
        let rest = [&(extra.len() as u16).to_le_bytes()[..], &[0; 10], &[0xff; 4]].concat();
        let record = [&b"PK\x01\x02"[..], &VERSION, &common, &rest, name.as_bytes(), &extra];
        self.offset += (header.len() + bytes.len()) as u64;
        self.count += 1;
        self.directory.write_all(&record.concat())
    }

    pub fn finish(mut self) -> io::Result<()> {
        let mut directory = self.directory.into_inner()?;
        directory.rewind()?;
        let length = io::copy(&mut directory, &mut self.out)?;
        let totals = [self.count, self.count, length, self.offset].map(u64::to_le_bytes).concat();
        let end = [&b"PK\x06\x06"[..], &44u64.to_le_bytes(), &VERSION, &VERSION, &[0; 8], &totals];
        let end_offset = (self.offset + length).to_le_bytes();
        let locator = [&b"PK\x06\x07"[..], &[0; 4], &end_offset, &1u32.to_le_bytes()];
        let classic_end = [&b"PK\x05\x06"[..], &[0; 4], &[0xff; 12], &[0; 2]];
        self.out.write_all(&[end.concat(), locator.concat(), classic_end.concat()].concat())?;
        self.out.flush()
    }
}
