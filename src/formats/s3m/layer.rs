//! What the tiles of a dataset share: its placement, and the files read lately.

use std::sync::Arc;

use super::assemble::Image;
use super::attributes::Attributes;
use super::model::TileFile;
use super::placement::Placement;
use super::{draft, legacy, s3mb};
use crate::scene::{Code, Load, Problem, Refine, Result};
use crate::store::{Cache, Resource};

const FILE_BYTES: usize = 48 << 20;
const IMAGE_BYTES: usize = 32 << 20;

pub struct Layer {
    pub placement: Placement,
    pub refine: Refine,
    /// Its surfaces hold their own light.
    pub photographed: bool,
    pub attributes: Attributes,
    /// By file, name within the file, and whether they may be block-compressed.
    pub images: Cache<(String, String, bool), Image>,
    files: Cache<String, File>,
}

pub struct File {
    pub tile: Box<dyn TileFile>,
    /// Kept, so that what is reported does not depend on who read the file first.
    problems: Vec<Problem>,
}

impl Layer {
    pub fn new(entry: &Resource, placement: Placement) -> Self {
        Self {
            placement,
            refine: Refine::Replace,
            photographed: false,
            attributes: Attributes::new(entry.join("./")),
            images: Cache::new(IMAGE_BYTES),
            files: Cache::new(FILE_BYTES),
        }
    }

    pub fn file(&self, resource: &Resource, load: &mut Load) -> Result<Arc<File>> {
        self.file_from(resource, load, |load| {
            read(resource.read_referenced(&["s3mb", "s3m"], load)?, load)
        })
    }

    /// Runs `read` unless the file is at hand.
    pub fn file_from(
        &self,
        resource: &Resource,
        load: &mut Load,
        read: impl FnOnce(&mut Load) -> Result<Box<dyn TileFile>>,
    ) -> Result<Arc<File>> {
        let name = resource.name();
        let file = self.files.get(&resource.key(), || {
            let mut own = Load::default();
            let tile = own.reading(&name, read)?;
            let bytes = tile.byte_count();
            Ok((File { tile, problems: own.problems }, bytes))
        })?;
        file.problems.iter().for_each(|problem| load.report(problem.clone()));
        Ok(file)
    }
}

pub fn is_tile(bytes: &[u8]) -> bool {
    s3mb::recognises(bytes) || legacy::recognises(bytes) || draft::recognises(bytes)
}

pub fn read(bytes: Vec<u8>, load: &mut Load) -> Result<Box<dyn TileFile>> {
    if draft::recognises(&bytes) {
        draft::read(bytes, load)
    } else if legacy::recognises(&bytes) {
        legacy::read(bytes, load)
    } else if s3mb::recognises(&bytes) {
        s3mb::read(bytes, load)
    } else if bytes.is_empty() {
        Err(Problem::malformed("the file is empty"))
    } else {
        Err(Problem::error(Code::UnknownFormat, "it is not an S3M tile of any known version"))
    }
}

/// The path that a tile file is really stored under.
pub fn tile_path(written: &str) -> String {
    let written = written.trim_matches(|c: char| c.is_whitespace() || c == '\0');
    let is_tile = |path: &&str| [".s3mb", ".s3m", ".osgb"].iter().any(|end| path.ends_with(end));
    let cut = written
        .rsplit_once("Geometry")
        .map(|(path, _)| path.trim_end_matches(['/', '\\', '_', '.']));
    let path = cut.filter(|cut| is_tile(cut) && !is_tile(&written)).unwrap_or(written);
    path.strip_suffix(".osgb").map_or_else(|| path.to_owned(), |stem| format!("{stem}.s3m"))
}
