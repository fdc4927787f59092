//! Loading and saving a style, each through a dialog and off the frame thread.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use crate::app::opener::Pending;
use crate::codec::text;
use crate::stream::Waker;

/// The editor lays out all of its text.
const MOST_MEBIBYTES: u64 = 2;

pub enum Transfer {
    Loaded(String),
    /// With the file's path.
    Saved(String),
    Failed(String),
    Cancelled,
}

fn dialog(title: &str) -> rfd::AsyncFileDialog {
    let dialog = rfd::AsyncFileDialog::new().set_title(title);
    dialog.add_filter("Styles", &["json"]).add_filter("All files", &["*"])
}

pub fn load(wake: &Waker) -> Pending<Transfer> {
    let chosen = dialog("Load a style").pick_file();
    Pending::start(wake, || {
        let Some(file) = pollster::block_on(chosen) else { return Transfer::Cancelled };
        read(file.path()).map_or_else(|why| failed("load", file.path(), &why), Transfer::Loaded)
    })
}

pub fn save(wake: &Waker, text: String) -> Pending<Transfer> {
    let chosen = dialog("Save the style").set_file_name("style.json").save_file();
    Pending::start(wake, move || {
        let Some(file) = pollster::block_on(chosen) else { return Transfer::Cancelled };
        match write(file.path(), &text) {
            Ok(()) => Transfer::Saved(file.path().display().to_string()),
            Err(why) => failed("save", file.path(), &why),
        }
    })
}

fn failed(verb: &str, path: &Path, why: &io::Error) -> Transfer {
    Transfer::Failed(format!("Could not {verb} {}: {why}", path.display()))
}

fn read(path: &Path) -> io::Result<String> {
    let limit = MOST_MEBIBYTES << 20;
    let mut bytes = Vec::new();
    if File::open(path)?.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit {
        return Err(io::Error::other(format!("the editor takes at most {MOST_MEBIBYTES} MiB")));
    }
    Ok(text::decode(&bytes).into_owned())
}

/// The file is replaced whole or not at all. A link to it stays a link.
fn write(path: &Path, text: &str) -> io::Result<()> {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().unwrap_or(Path::new("."));
    // Made as any other file is, rather than for its owner's eyes only.
    let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    if let Ok(replaced) = fs::metadata(&path) {
        file.as_file().set_permissions(replaced.permissions())?;
    }
    file.write_all(text.as_bytes())?;
    file.as_file().sync_all()?;
    file.persist(&path).map(drop).map_err(|why| why.error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn saving_replaces_a_file_and_leaves_no_other_even_when_it_fails() {
        let folder = tempfile::tempdir().unwrap();
        let [path, taken] = ["style.json", "folder"].map(|name| folder.path().join(name));
        write(&path, "a first, longer text").unwrap();
        write(&path, "{}").unwrap();
        assert_eq!(read(&path).unwrap(), "{}");
        fs::create_dir(&taken).unwrap();
        assert!(write(&taken, "{}").is_err());
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }

    #[test]
    fn a_huge_file_is_not_loaded() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(3 << 20).unwrap();
        assert!(read(file.path()).unwrap_err().to_string().contains("at most 2 MiB"));
    }
}
