//! A made-up city, written in each format for the demo, tests and benchmarks.

use std::io;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Tiles3d,
    Slpk,
}

/// The same size always gives the same city, byte for byte.
pub struct City;

impl City {
    /// The size of the demo, and of `sample` when none is given.
    pub const DEFAULT_TILES: usize = 341;

    /// A city of about this many tiles. Nothing is generated until it is asked for.
    pub fn new(_tiles: usize) -> Self {
        todo!()
    }

    /// One file of the city as a 3D Tiles folder, made on demand. The entry is `tileset.json`.
    pub fn file(&self, _path: &str) -> Option<Vec<u8>> {
        todo!()
    }

    /// Writes the city, using every core. `progress` is told the tiles done and the total.
    pub fn write(
        &self,
        _format: Format,
        _out: &Path,
        _progress: &(dyn Fn(usize, usize) + Sync),
    ) -> io::Result<()> {
        todo!()
    }
}
