//! What the writers share: using every core, and never harming what is already on the disk.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::thread;

use tempfile::TempDir;

use super::Progress;
use super::quadtree::{Quadtree, Tile};

/// Tiles that a thread may finish ahead of their turn.
const BACKLOG: usize = 8;

/// Runs `make` for every tile on all cores, and hands the results to `take` in order.
pub fn each_tile<T: Send>(
    tree: Quadtree,
    progress: Progress,
    make: impl Fn(Tile) -> io::Result<T> + Sync,
    mut take: impl FnMut(T) -> io::Result<()>,
) -> io::Result<()> {
    let (threads, total) = (thread::available_parallelism().map_or(1, usize::from), tree.count());
    thread::scope(|scope| {
        let start = |first| {
            let (sender, receiver) = crossbeam_channel::bounded(BACKLOG);
            let mut results = tree.tiles().skip(first).step_by(threads).map(&make);
            scope.spawn(move || results.all(|result| sender.send(result).is_ok()));
            receiver
        };
        let queues: Vec<_> = (0..threads).map(start).collect();
        for (done, queue) in (1..=total).zip(queues.iter().cycle()) {
            take(queue.recv().map_err(io::Error::other)??)?;
            progress(done, total);
        }
        Ok(())
    })
}

/// Has `write` make a file under a temporary name, then moves it to `out`.
pub fn new_file(out: &Path, write: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<()> {
    let ensure_free = || match out.symlink_metadata() {
        Ok(_) => Err(refusal(out, "already exists")),
        Err(_) => Ok(()),
    };
    ensure_free()?;
    let staging = staging_folder(out.parent().unwrap_or(out))?;
    let draft = staging.path().join("city");
    write(&draft)?;
    ensure_free()?;
    fs::rename(draft, out)
}

/// Has `write` fill a temporary folder, then moves what it made to `out`.
pub fn new_folder(out: &Path, write: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<()> {
    if !out.is_dir() {
        return new_file(out, |draft| fs::create_dir(draft).and_then(|()| write(draft)));
    }
    if out.read_dir()?.next().is_some() {
        return Err(refusal(out, "is not empty"));
    }
    // The folder itself stays: it may be the working directory or a mount point.
    let staging = staging_folder(out)?;
    write(staging.path())?;
    let mut entries = staging.path().read_dir()?.collect::<io::Result<Vec<_>>>()?;
    // The entry file goes last, so that whoever finds it finds the rest.
    entries.sort_by_key(|entry| entry.path().is_file());
    entries.iter().try_for_each(|entry| fs::rename(entry.path(), out.join(entry.file_name())))
}

fn staging_folder(parent: &Path) -> io::Result<TempDir> {
    let parent = if parent.as_os_str().is_empty() { Path::new(".") } else { parent };
    fs::create_dir_all(parent)?;
    tempfile::Builder::new().prefix("unfinished-sample-").tempdir_in(parent)
}

fn refusal(out: &Path, reason: &str) -> io::Error {
    let message = format!("{} {reason}; choose another name or remove it", out.display());
    io::Error::new(ErrorKind::AlreadyExists, message)
}
