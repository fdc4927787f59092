//! Bytes by path, from a folder or a package. Sources are only ever read.

mod cache;
mod folder;
mod inflate;
mod memory;
mod package;
mod resource;

pub use cache::Cache;
pub use inflate::{gunzip, inflate_zlib};
pub use resource::Resource;

use crate::scene::Result;

/// Paths use `/`, have no `.` segments, and are empty for the store's own top.
trait Store: Send + Sync {
    /// The bytes as stored. A path that names nothing gives `Code::Missing`.
    fn read(&self, path: &str) -> Result<Vec<u8>>;

    /// Whether `read` would find it, without reading.
    fn contains(&self, path: &str) -> bool;

    /// The names directly inside a folder, sorted; those of folders end in `/`.
    fn list(&self, folder: &str) -> Vec<String>;
}
