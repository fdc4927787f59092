//! Writing a file whole or not at all, and never over a source.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use crate::source::Source;

/// How much of an existing file is read to tell what kind it is.
const INSPECTED_BYTES: u64 = 8 << 20;

/// The file is replaced whole or not at all. A link to it stays a link.
pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write_with(path, |file| file.write_all(bytes))
}

pub fn write_png(path: &Path, picture: &image::RgbaImage) -> io::Result<()> {
    let encode = |file: &mut dyn Write| {
        let encoder = image::codecs::png::PngEncoder::new(file);
        picture.write_with_encoder(encoder).map_err(io::Error::other)
    };
    write_with(path, encode).or_else(|why| match why.kind() {
        // The file may be writable though its folder is not, or be a mount point.
        io::ErrorKind::PermissionDenied
        | io::ErrorKind::ReadOnlyFilesystem
        | io::ErrorKind::ResourceBusy
            if path.is_file() =>
        {
            let mut file = BufWriter::new(File::create(path)?);
            encode(&mut file).and_then(|()| file.flush())
        }
        _ => Err(why),
    })
}

fn write_with(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let fill = |file: &File| {
        let mut buffered = BufWriter::new(file);
        fill(&mut buffered).and_then(|()| buffered.flush())
    };
    let replaced = fs::metadata(path).ok();
    // A pipe or a device is written to, not replaced.
    if replaced.as_ref().is_some_and(|it| !it.is_file()) {
        return fill(&File::create(path)?);
    }
    if replaced.as_ref().is_some_and(|it| it.permissions().readonly()) {
        return Err(io::Error::other("it is read-only"));
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().filter(|folder| folder.is_dir());
    let folder = folder.ok_or_else(|| io::Error::other("there is no such folder"))?;
    // Made as any other file is, rather than for its owner's eyes only.
    let file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    if let Some(replaced) = replaced {
        file.as_file().set_permissions(replaced.permissions())?;
    }
    fill(file.as_file())?;
    file.as_file().sync_all()?;
    file.persist(&path).map(drop).map_err(|why| why.error)
}

/// The first bytes of a file, up to a limit.
pub fn read_start(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    // Opening a pipe would wait for its writer.
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a file"));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(limit).read_to_end(&mut bytes).map(|_| bytes)
}

/// Fails if `path` is one of the sources.
pub fn refuse_source<'a>(
    path: &Path,
    sources: impl IntoIterator<Item = &'a Source>,
) -> io::Result<()> {
    let Ok(existing) = path.canonicalize() else { return Ok(()) };
    let mut files = sources.into_iter().filter_map(|source| source.local()?.canonicalize().ok());
    if files.any(|file| file == existing) {
        return Err(io::Error::other("it is a source, and sources are only ever read"));
    }
    Ok(())
}

/// Fails if `path` holds a file that `is_of_kind` rejects. Such a file may be a part of some
/// source, such as a tile or a nested tileset.
pub fn refuse_other_kind(
    path: &Path,
    kind: &str,
    is_of_kind: impl FnOnce(&[u8]) -> bool,
) -> io::Result<()> {
    match read_start(path, INSPECTED_BYTES) {
        Ok(bytes) if bytes.is_empty() || is_of_kind(&bytes) => Ok(()),
        Ok(_) => Err(io::Error::other(format!("it is not a {kind}, so it is left as it is"))),
        Err(why) if why.kind() == io::ErrorKind::NotFound => Ok(()),
        Err(why) => Err(why),
    }
}
