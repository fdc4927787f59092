//! The zip that a package is. Entries are gzipped beforehand, on any thread, and then stored.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, System, ZipWriter};

/// A fixed date and system, so that the bytes are the same wherever they are written.
const STORED: SimpleFileOptions =
    SimpleFileOptions::DEFAULT.compression_method(CompressionMethod::Stored).system(System::Unix);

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

pub struct Archive(ZipWriter<BufWriter<File>>);

impl Archive {
    pub fn create(path: &Path) -> io::Result<Self> {
        Ok(Self(ZipWriter::new(BufWriter::new(File::create(path)?))))
    }

    pub fn add(&mut self, Entry { name, bytes }: &Entry) -> io::Result<()> {
        self.0.start_file(name, STORED)?;
        self.0.write_all(bytes)
    }

    pub fn finish(self) -> io::Result<()> {
        self.0.finish()?.flush()
    }
}
