//! Finds the one file that a folder or a package stands for.

use std::collections::VecDeque;

use super::FORMATS;
use crate::codec::{json, text};
use crate::scene::{Code, Problem, Result, optional};
use crate::store::Resource;

/// How far down, and in how many folders, to look. Further on lie only tiles.
const LEVELS: usize = 3;
const FOLDERS: usize = 64;
/// A folder may hold thousands of files that could be entries, and each is read.
const SNIFFED_FILES: usize = 16;
const LISTED_FILES: usize = 8;
const PACKAGE_EXTENSIONS: [&str; 4] = ["slpk", "spk", "3tz", "zip"];

pub fn find(top: &Resource) -> Result<Resource> {
    let (mut entries, mut packages) = (Vec::new(), Vec::new());
    let (mut waiting, mut room) = (VecDeque::from([(top.clone(), 0)]), FOLDERS);
    while let Some((folder, level)) = waiting.pop_front() {
        let mut names = folder.list();
        names.retain(|name| !name.starts_with('.') && name != "__MACOSX/");
        let found = entries_in(&folder, &names)?;
        if found.is_empty() {
            let is_package = |name: &&String| PACKAGE_EXTENSIONS.contains(&&*extension(name));
            packages.extend(names.iter().filter(is_package).map(|name| folder.join(name)));
            names.retain(|name| name.ends_with('/'));
            if let Some(left) = room.checked_sub(names.len()).filter(|_| level < LEVELS) {
                room = left;
                waiting.extend(names.iter().map(|name| (folder.join(name), level + 1)));
            }
        }
        entries.extend(found);
    }
    let why = match (entries.as_slice(), packages.as_slice()) {
        ([only], _) => return Ok(only.clone()),
        ([], []) => "it holds no tileset or scene layer".to_owned(),
        ([], _) => format!("it holds no tileset or scene layer; try {}", listed(&packages)),
        _ => format!(
            "it holds {} entry files; open one, unpacked if need be: {}",
            entries.len(),
            listed(&entries)
        ),
    };
    Err(Problem::error(Code::UnknownFormat, why))
}

/// The files with the usual names, or else any that reads like an entry.
fn entries_in(folder: &Resource, names: &[String]) -> Result<Vec<Resource>> {
    let usual: Vec<_> = FORMATS.iter().flat_map(|format| (format.entries)(folder, names)).collect();
    if usual.len() == 1 {
        return Ok(usual);
    }
    if !usual.is_empty() {
        // If none is sound, opening one says why.
        let sound = outermost(&usual)?;
        return Ok(if sound.is_empty() { usual[..1].to_vec() } else { sound });
    }
    let is_text = |name: &&String| matches!(&*extension(name), "json" | "txt" | "xml" | "");
    let mut names: Vec<_> = names.iter().filter(|it| !it.ends_with('/')).filter(is_text).collect();
    names.sort_by_key(|name| (!name.to_lowercase().contains("tileset"), name.len()));
    outermost(&Vec::from_iter(names.iter().take(SNIFFED_FILES).map(|name| folder.join(name))))
}

/// The documents of a known format, without those that another refers to.
fn outermost(files: &[Resource]) -> Result<Vec<Resource>> {
    let is_document = |bytes: &Vec<u8>| {
        (json::is_object(bytes) || bytes.trim_ascii_start().starts_with(b"<"))
            && FORMATS.iter().any(|format| (format.recognises)(bytes))
    };
    let (mut documents, mut is_inner) = (Vec::new(), vec![false; files.len()]);
    for (own, file) in files.iter().enumerate() {
        let Some(bytes) = optional(file.read())?.filter(is_document) else { continue };
        let text = text::decode(&bytes);
        for (at, other) in files.iter().enumerate().filter(|&(at, _)| at != own) {
            let path = other.name();
            let name = path.rsplit('/').next().unwrap_or_default();
            let mut written = ["", "./"].iter().map(|start| format!("\"{start}{name}\""));
            is_inner[at] |= written.any(|reference| text.contains(&reference));
        }
        documents.push(own);
    }
    if documents.iter().any(|&at| !is_inner[at]) {
        documents.retain(|&at| !is_inner[at]);
    }
    Ok(documents.into_iter().map(|at| files[at].clone()).collect())
}

/// In lower case, and without `.gz`.
fn extension(name: &str) -> String {
    let name = name.to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, last)| last).to_owned()
}

fn listed(files: &[Resource]) -> String {
    let names = Vec::from_iter(files.iter().take(LISTED_FILES).map(Resource::name)).join(", ");
    match files.len().saturating_sub(LISTED_FILES) {
        0 => names,
        more => format!("{names} and {more} more"),
    }
}
