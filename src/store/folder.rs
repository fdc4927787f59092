//! Files on disk.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs::{self, File, Metadata};
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use super::{Cache, Store, decode_name, folded, io_problem, missing, names_folder};
use crate::scene::{Code, Problem, Result, allowance, limits};

const LISTING_CACHE_BYTES: usize = 16 << 20;

/// The names in one folder, by their folded spelling.
type Listing = HashMap<String, OsString>;

pub struct Folder {
    top: PathBuf,
    listings: Cache<PathBuf, Listing>,
}

impl Folder {
    pub fn new(top: PathBuf) -> Self {
        Self { top, listings: Cache::new(LISTING_CACHE_BYTES) }
    }

    fn locate(&self, path: &str) -> Result<(PathBuf, Metadata)> {
        // A drive or a root would replace the top rather than extend it.
        let relative = |part| matches!(part, Component::Normal(_) | Component::ParentDir);
        let segments = || path.split_terminator('/');
        if !segments().all(|segment| Path::new(segment).components().all(relative)) {
            return Err(missing());
        }
        let mut exact = self.top.clone();
        exact.extend(segments());
        let why = match fs::metadata(&exact) {
            Ok(metadata) => return Ok((exact, metadata)),
            Err(why) if why.kind() == std::io::ErrorKind::PermissionDenied => io_problem(why),
            // Includes names that this system cannot spell, such as one with a query on Windows.
            Err(_) => missing(),
        };
        let found = segments().try_fold(self.top.clone(), |at, name| self.step(at, name));
        let found = found.ok_or(why)?;
        let metadata = fs::metadata(&found).map_err(io_problem)?;
        Ok((found, metadata))
    }

    fn step(&self, folder: PathBuf, name: &str) -> Option<PathBuf> {
        let exact = folder.join(name);
        if exact.exists() {
            return Some(exact);
        }
        let listing = self.listings.get(&folder, || read_listing(&folder)).ok()?;
        listing.get(&folded(name)).map(|spelling| folder.join(spelling))
    }
}

impl Store for Folder {
    fn read(&self, path: &str) -> Result<Vec<u8>> {
        let (file, metadata) = self.locate(path)?;
        check_regular(&metadata)?;
        let size = usize::try_from(metadata.len()).unwrap_or(usize::MAX);
        allowance::receive(limits::check("bytes", size, limits::RESOURCE_BYTES)?)?;
        allowance::earn(size);
        let mut bytes = Vec::with_capacity(size);
        let file = File::open(file).map_err(io_problem)?;
        file.take(metadata.len()).read_to_end(&mut bytes).map_err(io_problem)?;
        Ok(bytes)
    }

    fn contains(&self, path: &str) -> bool {
        let wanted = if names_folder(path) { Metadata::is_dir } else { Metadata::is_file };
        self.locate(path).is_ok_and(|(_, metadata)| wanted(&metadata))
    }

    fn is_spelt(&self, path: &str) -> bool {
        self.top.join(path).is_file()
    }

    fn list(&self, folder: &str) -> Vec<String> {
        let entries = self.locate(folder).ok().and_then(|(folder, _)| fs::read_dir(folder).ok());
        let mut names: Vec<_> = entries.into_iter().flatten().flatten().map(listed_name).collect();
        names.sort_unstable();
        names
    }
}

/// Opening a pipe or a device could wait, or give bytes, for ever.
pub fn check_regular(metadata: &Metadata) -> Result<()> {
    if metadata.is_file() {
        Ok(())
    } else if metadata.is_dir() {
        Err(Problem::error(Code::Missing, "it is a folder, not a file"))
    } else {
        Err(Problem::error(Code::Unreadable, "it is not a regular file"))
    }
}

fn listed_name(entry: fs::DirEntry) -> String {
    let is_folder = entry
        .file_type()
        .is_ok_and(|kind| kind.is_dir() || (kind.is_symlink() && entry.path().is_dir()));
    let name = decode_name(entry.file_name().as_encoded_bytes()).into_owned();
    if is_folder { name + "/" } else { name }
}

fn read_listing(folder: &Path) -> Result<(Listing, usize)> {
    let entries = fs::read_dir(folder).map_err(io_problem)?;
    let mut names: Vec<_> = entries.flatten().map(|entry| entry.file_name()).collect();
    // Sorted, so that the same one of two spellings wins on every run.
    names.sort_unstable();
    let bytes = 256 + names.iter().map(|name| 96 + 2 * name.len()).sum::<usize>();
    let fold = |name: OsString| (folded(&decode_name(name.as_encoded_bytes())), name);
    Ok((names.into_iter().map(fold).collect(), bytes))
}
