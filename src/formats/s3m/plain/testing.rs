//! Builds the bytes of test files.

use std::io::Write;

use bytemuck::Pod;
use flate2::Compression;
use flate2::write::ZlibEncoder;

#[derive(Default)]
pub struct Bytes(pub Vec<u8>);

impl Bytes {
    pub fn put<T: Pod>(&mut self, values: &[T]) -> &mut Self {
        self.0.extend(bytemuck::cast_slice::<T, u8>(values));
        self
    }

    pub fn words(&mut self, words: &[u32]) -> &mut Self {
        self.put(words)
    }

    /// A byte count, then the bytes.
    pub fn block(&mut self, bytes: &[u8]) -> &mut Self {
        self.words(&[bytes.len() as u32]).put(bytes)
    }

    pub fn deflated(&self) -> Vec<u8> {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(&self.0).unwrap();
        encoder.finish().unwrap()
    }
}
