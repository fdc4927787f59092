//! Translates each format into the scene's vocabulary. No format knows another.

mod entry;
mod i3s;
mod s3m;
mod services;
#[cfg(test)]
mod tests;
mod tiles3d;

use std::path::Path;

pub use self::services::CONVENTIONS;
#[cfg(test)]
pub use self::{i3s::tests::seeds as i3s_seeds, s3m::seeds as s3m_seeds};
use crate::scene::{Code, Dataset, Load, OpenOptions, Problem, Result, Within, allowance, guarded};
use crate::store::{Header, Resource, public_name};

/// What a file dialog should offer. Opening goes by content, never by these.
pub const EXTENSIONS: &[&str] = &[
    "slpk", "spk", "json", "gz", "3tz", "scp", "s3mb", "s3m", "zip", "b3dm", "i3dm", "pnts",
    "cmpt", "glb", "gltf",
];

/// Parts of an address that every dataset of a format has, and so tell none from another.
pub const COMMON_NAMES: &[&str] =
    &["tileset.json", "3dSceneLayer.json.gz", "index.json", "config", "layers", "SceneServer"];

/// How a format is found and opened.
struct Format {
    /// The files in a folder, given the names in it, that are called as this format's entries are.
    entries: fn(&Resource, &[String]) -> Vec<Resource>,
    /// Whether a file is this format's, by its content alone. The text of a large document
    /// should not be parsed twice, so this only sniffs.
    recognises: fn(&[u8]) -> bool,
    open: fn(&Resource, Vec<u8>, OpenOptions) -> Result<Dataset>,
}

const FORMATS: [Format; 3] = [
    Format { entries: i3s::entries, recognises: i3s::recognises, open: i3s::open },
    Format { entries: tiles3d::entries, recognises: tiles3d::recognises, open: tiles3d::open },
    Format { entries: s3m::entries, recognises: s3m::recognises, open: s3m::open },
];

/// Opens a file, folder, package or URL, whatever it is called.
pub fn open_path(source: &Path, options: OpenOptions, headers: &[Header]) -> Result<Dataset> {
    let opened =
        Resource::open(source, headers, CONVENTIONS).and_then(|resource| open(&resource, options));
    let mut dataset = opened.within(&public_name(source))?;
    if dataset.description.name.is_empty() {
        dataset.description.name = display_name(source);
    }
    Ok(dataset)
}

pub fn open(source: &Resource, options: OpenOptions) -> Result<Dataset> {
    // A service answers at an address that may end in a slash.
    if !source.is_folder() || source.is_remote() {
        return open_file(source, options);
    }
    let entry = entry::find(source)?;
    open_file(&entry, options).within(&entry.name())
}

fn open_file(file: &Resource, options: OpenOptions) -> Result<Dataset> {
    allowance::metered(|| read_entry(file, options))
}

fn read_entry(file: &Resource, options: OpenOptions) -> Result<Dataset> {
    let bytes = file.read()?;
    let Some(format) = FORMATS.iter().find(|format| (format.recognises)(&bytes)) else {
        let why = if bytes.is_empty() {
            "the file is empty"
        } else {
            "it is in no format that Tilescope reads"
        };
        return Err(Problem::error(Code::UnknownFormat, why));
    };
    let mut dataset = guarded(|| (format.open)(file, bytes, options))?;
    dataset.problems = dataset.problems.into_iter().map(|p| p.within(&file.name())).collect();
    // Nothing would ever fetch what was left out on opening.
    let load = Load { problems: dataset.problems, ..Load::default() };
    load.uninterrupted()?;
    Ok(Dataset { problems: load.problems, ..dataset })
}

/// Entry files all have the same few names, so their folder tells more.
fn display_name(source: &Path) -> String {
    let public = public_name(source);
    let source = Path::new(&public);
    let whole = std::path::absolute(source).unwrap_or_else(|_| source.to_owned());
    let name = |path: &Path| path.file_name().map(|name| name.to_string_lossy().into_owned());
    let file = name(&whole).unwrap_or_default();
    match whole.parent().and_then(name) {
        Some(folder) if file.to_lowercase().contains(".json") => format!("{folder}/{file}"),
        _ => file,
    }
}
