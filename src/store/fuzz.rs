//! Fuzz targets for the parsers that are private to the store. None of them makes a request.

use std::hint::black_box;

use super::package::{Package, is_zip};
use super::{Conventions, Header, Resource, Store, gunzip, public_name, web};

/// Reads the first entries of a zip file, and tells whether all were sound.
pub fn package(input: &[u8]) -> bool {
    const MOST_ENTRIES: usize = 32;
    black_box(is_zip(&input.to_vec()));
    let Ok(package) = Package::open(input.to_vec(), input.len() as u64) else { return false };
    let (mut pending, mut is_sound) = (vec![String::new()], true);
    for _ in 0..MOST_ENTRIES {
        let Some(path) = pending.pop() else { break };
        black_box(package.contains(&path.to_uppercase()));
        if super::names_folder(&path) {
            pending.extend(package.list(&path).iter().map(|name| format!("{path}{name}")));
        } else {
            is_sound &= package.read(&path).and_then(gunzip).is_ok();
        }
    }
    is_sound
}

/// Follows each line as a reference from the one before, and reads it as what a server might say.
pub fn addresses(text: &str, conventions: &Conventions) -> bool {
    let mut resource = Resource::in_memory([("a/b.json", Vec::new())]).join("a/");
    let mut is_known = false;
    for line in text.lines().take(4) {
        resource = resource.join(line);
        black_box((resource.key(), resource.list(), public_name(line.as_ref())));
        is_known |= resource.exists() | resource.read().is_ok() | resource.is_remote();
        is_known |= line.parse::<Header>().is_ok() | web::understands(line, conventions);
    }
    is_known
}
