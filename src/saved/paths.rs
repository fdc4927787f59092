//! Paths as a scene file holds them: relative to it where the two are likely to move together.

use std::path::{Component, Path, PathBuf};

/// A source further up than this is taken to stay behind when the scene moves.
const MAX_STEPS_UP: usize = 2;

/// With links followed as far as the path exists, so that `..` means what it seems to.
pub fn canonical_path(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let found = whole.ancestors().find_map(|start| {
        let rest = whole.strip_prefix(start).ok()?;
        Some(start.canonicalize().ok()?.components().chain(rest.components()).collect::<PathBuf>())
    });
    let found = found.unwrap_or(whole);
    // Windows adds a verbatim prefix, which people and many programs cannot use.
    match found.to_str().and_then(|text| text.strip_prefix(r"\\?\")) {
        Some(plain) if plain.starts_with(r"UNC\") => format!(r"\{}", &plain[3..]).into(),
        Some(plain) => plain.into(),
        None => found,
    }
}

/// The path that a scene file in `folder` means by `stored`. `folder` is a [`canonical_path`].
pub fn resolved(folder: &Path, stored: &Path) -> PathBuf {
    let (mut whole, mut steps) = (folder.to_owned(), stored.components().peekable());
    while let Some(step) =
        steps.next_if(|it| matches!(it, Component::ParentDir | Component::CurDir))
    {
        if step == Component::ParentDir {
            whole.pop();
        }
    }
    whole.extend(steps);
    whole
}

/// How a scene file in `folder` stores `source`. `folder` is a [`canonical_path`].
/// A relative result has `/` between its names on every system.
pub fn stored(folder: &Path, source: &Path) -> PathBuf {
    // If the source itself is a link, it is not followed: it is the link that moves with the scene.
    let beside = source
        .parent()
        .zip(source.file_name())
        .map(|(above, name)| canonical_path(above).join(name));
    let shared = folder.ancestors().take(MAX_STEPS_UP + 1).take_while(|it| it.parent().is_some());
    let relative = shared.enumerate().find_map(|(steps_up, shared)| {
        let mut spellings = [Some(source), beside.as_deref()].into_iter().flatten();
        let rest = spellings.find_map(|source| source.strip_prefix(shared).ok())?;
        let names =
            std::iter::repeat_n(Some(".."), steps_up).chain(rest.iter().map(|it| it.to_str()));
        Some(names.collect::<Option<Vec<_>>>()?.join("/"))
    });
    match relative {
        Some(relative) if relative.is_empty() => ".".into(),
        Some(relative) => relative.into(),
        None => source.to_owned(),
    }
}
