use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;
use crate::store::tests::{stored, zip_of, zip_of_names};

struct Counted {
    zip: Vec<u8>,
    reads: AtomicUsize,
}

impl ReaderAt for Counted {
    fn read_at(&self, target: &mut [u8], offset: u64) -> io::Result<usize> {
        self.reads.fetch_add(1, Ordering::Relaxed);
        self.zip.read_at(target, offset)
    }
}

impl PackageFile for Counted {}

fn open(zip: Vec<u8>) -> Package<Counted> {
    let length = zip.len() as u64;
    Package::open(Counted { zip, reads: AtomicUsize::new(0) }, length).unwrap()
}

#[test]
fn the_root_is_listed_without_reading_the_directory_again() {
    let names = [".hidden", "tiles/0/a", "tiles/1/a", "tileset.json", "tiles/2/a", "trees/oak"];
    let package = open(zip_of_names(&names));
    let reads = || package.archive.get_ref().reads.load(Ordering::Relaxed);
    let on_opening = reads();
    assert_eq!(package.list(""), [".hidden", "tiles/", "tileset.json", "trees/"]);
    assert_eq!(reads(), on_opening);
    assert_eq!(package.list("tiles/"), ["0/", "1/", "2/"]);
}

#[test]
fn a_crowded_root_is_listed_and_read_in_full() {
    let names: Vec<_> = (0..1500).map(|tile| format!("{tile:04}.glb")).collect();
    let package = open(zip_of_names(&names.iter().map(String::as_str).collect::<Vec<_>>()));
    assert_eq!(package.list(""), names);
    for name in &names {
        assert_eq!(package.read(name).unwrap(), name.as_bytes());
        assert!(!package.contains(&format!("{name}.gz")));
    }
}

#[test]
fn an_appended_entry_wins_over_a_stale_hash_index() {
    // The MD5 of "a", and the offset of the first entry.
    let record = [&0x0cc175b9c0f1b6a831c399e269772661_u128.to_be_bytes()[..], &[0; 8]].concat();
    let files = [("a", &b"old"[..]), ("@specialIndexFileHASH128@", &record), ("./a", b"new")];
    assert_eq!(open(zip_of(&files, stored())).read("a").unwrap(), b"new");
}

#[test]
fn an_empty_package_holds_nothing() {
    let package = open(zip_of_names(&[]));
    assert!(package.list("").is_empty() && !package.contains("a") && !package.contains("a/"));
}

/// What a survey in so many stretches finds of each name, and of the package's outline.
fn surveyed(zip: &Vec<u8>, names: &[&str], stretches: usize) -> (Vec<Option<u64>>, String, usize) {
    let directory = Package::open(zip.clone(), zip.len() as u64).unwrap().directory;
    let Survey { index, outline } = Survey::of(zip, directory, stretches).unwrap();
    let offsets = names.iter().map(|name| Some(index.file(name)?.header_offset)).collect();
    (offsets, outline.top().into(), outline.root_names().map_or(0, BTreeSet::len))
}

#[test]
fn a_directory_read_in_stretches_gives_what_one_pass_does() {
    // The second kind of name looks like the start of a record.
    for stem in ["tile", "PK\u{1}\u{2}"] {
        let mut names: Vec<_> = (0..90).map(|n| format!("city/{}/{stem}{n}", n / 30)).collect();
        names.extend([format!("./{}", names[0]), ".hidden".into()]);
        let names: Vec<_> = names.iter().map(String::as_str).collect();
        let zip = zip_of_names(&names);
        let whole = surveyed(&zip, &names[..90], 1);
        assert!(whole.0[1..].is_sorted() && whole.0[1].is_some() && whole.0[0] > whole.0[89]);
        assert_eq!((whole.1.as_str(), whole.2), ("city/", 2));
        for stretches in 2..=8 {
            assert_eq!(surveyed(&zip, &names[..90], stretches), whole, "{stretches}");
        }
    }
}

#[test]
fn offsets_are_counted_from_after_a_prefix() {
    let package = open([b"PK00", &zip_of_names(&["a", "b"])[..]].concat());
    assert_eq!(package.read("b").unwrap(), b"b");
}
