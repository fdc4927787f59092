//! Bytes by path, from a folder, a package or a server. Sources are only ever read.

mod cache;
mod folder;
mod foreign;
#[cfg(any(test, feature = "fuzz"))]
pub mod fuzz;
mod header;
mod inflate;
mod limits;
mod memory;
mod names;
mod package;
mod reference;
mod resource;
#[cfg(test)]
mod tests;
mod web;

use std::io;
use std::path::Path;
use std::sync::Arc;

pub use cache::Cache;
pub use header::Header;
pub use inflate::{gunzip, inflate_zlib};
pub use reference::is_url;
pub use resource::Resource;
pub use web::Conventions;

use self::names::{decode_name, folded};
use crate::scene::{Code, Problem, Result};

/// Paths use `/` and have no `.` segments; `..` comes only at the start. That of a folder ends in
/// `/`, or is empty for the store's own top. Where a name exists only in another letter case
/// or Unicode form, a store that can tell finds that one.
trait Store: Send + Sync {
    /// The bytes as stored. A path that names nothing gives `Code::Missing`.
    fn read(&self, path: &str) -> Result<Vec<u8>>;

    /// Whether there is such a file or folder, without reading it.
    fn contains(&self, path: &str) -> bool;

    /// Whether a file has just this name, letter for letter, as far as the store can tell.
    fn is_spelt(&self, _path: &str) -> bool {
        true
    }

    /// The names directly inside a folder, sorted; those of folders end in `/`.
    fn list(&self, folder: &str) -> Vec<String>;

    /// How the URLs in its files are requested.
    fn site(&self) -> Arc<web::Site> {
        Arc::default()
    }
}

/// How a source may be shown: a URL without the parts that can hold a secret, a path as it is.
pub fn public_name(source: &Path) -> String {
    let text = source.to_string_lossy();
    if reference::is_url(text.trim()) { reference::public_part(text.trim()) } else { text.into() }
}

fn names_folder(path: &str) -> bool {
    path.is_empty() || path.ends_with('/')
}

fn missing() -> Problem {
    Problem::error(Code::Missing, "there is no such file")
}

fn io_problem(why: io::Error) -> Problem {
    if let Some(problem) = why.get_ref().and_then(|inner| inner.downcast_ref::<Problem>()) {
        return problem.clone();
    }
    match why.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => missing(),
        _ => Problem::error(Code::Unreadable, format!("it cannot be read: {why}")),
    }
}

/// The name directly inside `folder` that `path` lies under, whatever the letter case.
fn child_of<'a>(folder: &str, path: &'a str) -> Option<&'a str> {
    let mut segments = path.split_inclusive('/');
    let same =
        |a: &str, b: &str| a.eq_ignore_ascii_case(b) || (!a.is_ascii() && folded(a) == folded(b));
    let inside = folder.split_inclusive('/').all(|a| segments.next().is_some_and(|b| same(a, b)));
    segments.next().filter(|_| inside)
}
