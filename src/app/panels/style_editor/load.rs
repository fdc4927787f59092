//! Loading a style, off the frame thread.

use std::io;
use std::path::{Path, PathBuf};

use crate::app::jobs::task::Task;
use crate::codec::json;
use crate::files;
use crate::source::Source;
use crate::stream::Waker;

/// The editor lays out all of its text.
const MAX_MEBIBYTES: u64 = 2;

pub fn start(path: PathBuf, wake: &Waker) -> Task<Result<String, String>> {
    Task::start(wake, || {
        read(&path).map_err(|why| format!("Could not load {}: {why}", Source::Path(path)))
    })
}

fn read(path: &Path) -> io::Result<String> {
    let limit = MAX_MEBIBYTES << 20;
    let bytes = files::read_start(path, limit + 1)?;
    if bytes.len() as u64 > limit {
        return Err(io::Error::other(format!("the editor takes at most {MAX_MEBIBYTES} MiB")));
    }
    Ok(json::hand_written(&bytes).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_huge_file_is_not_loaded() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(3 << 20).unwrap();
        assert!(read(file.path()).unwrap_err().to_string().contains("at most 2 MiB"));
    }
}
