//! An address in a store, and how references resolve against it.

use std::path::Path;
use std::sync::Arc;

use super::Store;
use crate::scene::Result;

/// A file or a folder. Cheap to clone.
#[derive(Clone)]
pub struct Resource {
    store: Arc<dyn Store>,
    /// Empty, or ending in `/`, for a folder.
    path: Arc<str>,
}

impl Resource {
    /// What a user named. A folder or a zip package gives its top, as a folder; any other file
    /// gives that file, in the store of its own folder.
    pub fn open(_source: &Path) -> Result<Self> {
        todo!()
    }

    /// The top of a store whose files are made on demand.
    pub fn generated(_make: impl Fn(&str) -> Option<Vec<u8>> + Send + Sync + 'static) -> Self {
        todo!()
    }

    /// The top of a store that holds these files.
    #[cfg(test)]
    pub fn in_memory<N: Into<String>>(_files: impl IntoIterator<Item = (N, Vec<u8>)>) -> Self {
        todo!()
    }

    /// Resolves a reference as written in this file, or relative to this folder: `..`,
    /// backslashes, escapes, a query string, a data URI. Ending in `/`, it names a folder.
    pub fn join(&self, _reference: &str) -> Self {
        todo!()
    }

    /// The path relative to the source's folder or package, for reports and as a cache key.
    pub fn name(&self) -> String {
        todo!()
    }

    pub fn is_folder(&self) -> bool {
        todo!()
    }

    pub fn exists(&self) -> bool {
        todo!()
    }

    /// The names directly inside this folder, sorted; those of folders end in `/`.
    pub fn list(&self) -> Vec<String> {
        todo!()
    }

    /// The bytes, inflated if they are gzipped. An absent `x` is looked for as `x.gz`.
    pub fn read(&self) -> Result<Vec<u8>> {
        todo!()
    }
}
