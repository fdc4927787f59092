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
