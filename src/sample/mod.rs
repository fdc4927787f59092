//! A made-up city, written in each format for the demo, tests and benchmarks.
//!
//! `plan` says what stands where, `quadtree` divides it, and `model` makes each tile's mesh and
//! texture. None of them knows a format: each writer is a module of its own.

mod model;
mod output;
mod plan;
mod quadtree;
mod s3m;
mod slpk;
#[cfg(test)]
mod tests;
mod tiles3d;

use std::io;
use std::path::Path;
use std::sync::OnceLock;

use model::Modeller;
use quadtree::{Bounds, Quadtree, Tile};

use crate::geo::Aabb;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Tiles3d,
    Slpk,
    S3m,
}

/// Is told the tiles done and the total.
type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// The same size always gives the same city, byte for byte.
pub struct City {
    tree: Quadtree,
    modeller: Modeller,
    bounds: OnceLock<Bounds>,
}

impl City {
    /// The size of the demo, and of `sample` when none is given.
    pub const DEFAULT_TILES: usize = 341;

    /// A city of about this many tiles. No tile is generated until it is asked for.
    pub fn new(tiles: usize) -> Self {
        let tree = Quadtree::with_about(tiles);
        Self { tree, modeller: Modeller::new(tree), bounds: OnceLock::new() }
    }

    fn bounds(&self, tile: Tile) -> Aabb {
        self.bounds.get_or_init(|| Bounds::new(self.tree)).of(tile)
    }

    /// One file of the city as a 3D Tiles folder, made on demand. The entry is `tileset.json`.
    pub fn file(&self, path: &str) -> Option<Vec<u8>> {
        tiles3d::file(self, path)
    }

    /// Writes the city, using every core. `progress` is told the tiles done and the total.
    ///
    /// Nothing is overwritten: `out` must not exist, unless it is an empty folder for a format that
    /// is a folder. The city appears there only once it is whole.
    pub fn write(&self, format: Format, out: &Path, progress: Progress) -> io::Result<()> {
        match format {
            Format::Tiles3d => output::new_folder(out, |to| tiles3d::write(self, to, progress)),
            Format::S3m => output::new_folder(out, |to| s3m::write(self, to, progress)),
            Format::Slpk => output::new_file(out, |to| slpk::write(self, to, progress)),
        }
    }
}
