use std::fs;
use std::io::{Cursor, Read, Write};

use tempfile::TempDir;
use zip::write::SimpleFileOptions;

use super::*;

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    flate2::read::GzEncoder::new(bytes, Default::default()).read_to_end(&mut packed).unwrap();
    packed
}

pub fn stored() -> SimpleFileOptions {
    SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored)
}

pub fn zip_of(files: &[(&str, &[u8])], options: SimpleFileOptions) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        writer.start_file(*name, options).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// A zip whose files each hold their own name.
pub fn zip_of_names(names: &[&str]) -> Vec<u8> {
    zip_of(&names.iter().map(|name| (*name, name.as_bytes())).collect::<Vec<_>>(), stored())
}

/// A zip of the one entry `a`, with bytes of its directory record replaced.
fn patched_zip(packed: &[u8], patches: &[(usize, &[u8])]) -> Vec<u8> {
    let mut zip = zip_of(&[("a", packed)], stored());
    let record = zip.windows(4).rposition(|magic| magic == b"PK\x01\x02").unwrap();
    for (offset, bytes) in patches {
        zip[record + offset..][..bytes.len()].copy_from_slice(bytes);
    }
    zip
}

const FLAGS: usize = 8;
const METHOD: usize = 10;
const CHECKSUM: usize = 16;
const PACKED_SIZE: usize = 20;

fn open_zip(zip: &[u8]) -> Result<(Resource, TempDir)> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("no-extension");
    fs::write(&file, zip).unwrap();
    Ok((Resource::open(&file, &[], Conventions::default())?, folder))
}

fn folder_of_names(names: &[&str]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for name in names {
        let file = folder.path().join(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, name).unwrap();
    }
    folder
}

fn text(resource: &Resource) -> String {
    assert!(resource.exists(), "{resource:?} should exist");
    String::from_utf8(resource.read().unwrap()).unwrap()
}

/// Runs `check` on a folder, a package and a store in memory, whose files hold their own names.
fn in_every_store(names: &[&str], check: impl Fn(&Resource)) {
    check(&Resource::open(folder_of_names(names).path(), &[], Conventions::default()).unwrap());
    check(&open_zip(&zip_of_names(names)).unwrap().0);
    check(&Resource::in_memory(names.iter().map(|name| (*name, name.as_bytes().to_vec()))));
}

#[test]
fn references_resolve_to_tidy_names() {
    let base = Resource::generated(|_| None).join("a/b/tileset.json?from=x/y");
    for (reference, name) in [
        ("c.glb", "a/b/c.glb"),
        ("./x//c.glb", "a/b/x/c.glb"),
        ("..\\x\\c.glb", "a/x/c.glb"),
        ("../../../../c.glb", "../../c.glb"),
        ("/c.glb", "c.glb"),
        ("..", "a/"),
        ("x/", "a/b/x/"),
        ("", "a/b/tileset.json"),
        ("my%20%E5%9F%8E.glb?token=1/2#top", "a/b/my 城.glb"),
        ("c.glb#top", "a/b/c.glb"),
        ("block#2.glb", "a/b/block#2.glb"),
        ("https://me:secret@maps.example/c.glb?token=1", "https://maps.example/c.glb"),
    ] {
        assert_eq!(base.join(reference).name(), name, "{reference}");
    }
    assert!(base.join("x/").is_folder() && !base.is_folder());
}

#[test]
fn untidy_references_find_their_files() {
    let names = ["a b.glb", "c%20d", "c d", "e#1/f g", "Data/Über.GLB", "h.json.gz", "i", "j+k"];
    in_every_store(&names, |top| {
        for (reference, file) in [
            ("a b.glb", "a b.glb"),
            ("a%20b.glb?v=2", "a b.glb"),
            ("a+b.glb", "a b.glb"),
            ("j+k", "j+k"),
            ("c%20d", "c%20d"),
            ("e#1/f g", "e#1/f g"),
            ("e%231/f%20g", "e#1/f g"),
            ("data\\über.glb", "Data/Über.GLB"),
            ("H.json", "h.json.gz"),
            ("i.gz", "i"),
            ("i#part.2", "i"),
        ] {
            assert_eq!(text(&top.join(reference)), file, "{reference}");
        }
        assert_eq!(text(&top.join("e#1/tileset.json").join("f%20g?v=1")), "e#1/f g");
        let problem = top.join("Data/absent").read().unwrap_err();
        assert_eq!((problem.code, problem.resource.as_str()), (Code::Missing, "Data/absent"));
    });
}

#[test]
fn folders_are_listed_and_told_from_files() {
    in_every_store(&["z", "nodes/1/a", "nodes/1/b", "nodes/0"], |top| {
        assert_eq!(top.list(), ["nodes/", "z"]);
        assert_eq!(top.join("Nodes/").list(), ["0", "1/"]);
        let exists = ["", "nodes/1/", "nodes/1", "nodes/0/", "y/"].map(|at| top.join(at).exists());
        assert_eq!(exists, [true, true, false, false, false]);
        assert_eq!(top.join("nodes/1").read().unwrap_err().code, Code::Missing);
    });
}

#[test]
fn a_file_on_disk_reaches_above_its_folder() {
    let folder = folder_of_names(&["50% #1/a%20b.json", "shared/wall.png"]);
    let file =
        Resource::open(&folder.path().join("50% #1/a%20b.json"), &[], Conventions::default())
            .unwrap();
    assert_eq!((file.name().as_str(), text(&file).as_str()), ("a%20b.json", "50% #1/a%20b.json"));
    assert_eq!(text(&file.join("../Shared/wall.png")), "shared/wall.png");
    assert_eq!(
        Resource::open(&folder.path().join("absent"), &[], Conventions::default())
            .unwrap_err()
            .code,
        Code::Missing
    );
}

#[cfg(unix)]
#[test]
fn only_regular_files_within_the_limit_are_read() {
    let folder = tempfile::tempdir().unwrap();
    let _socket = std::os::unix::net::UnixListener::bind(folder.path().join("socket")).unwrap();
    let huge = fs::File::create(folder.path().join("huge")).unwrap();
    huge.set_len(crate::scene::limits::RESOURCE_BYTES as u64 + 1).unwrap();
    let top = Resource::open(folder.path(), &[], Conventions::default()).unwrap();
    assert_eq!(top.join("socket").read().unwrap_err().message, "it is not a regular file");
    assert_eq!(top.join("huge").read().unwrap_err().code, Code::TooLarge);
}

#[test]
fn data_uris_are_decoded_and_other_schemes_refused() {
    let top = Resource::in_memory([("a/b", gzip(b"inflated"))]);
    let inline = |uri: &str| top.join("a/tileset.json").join(uri);
    assert_eq!(text(&inline("data:application/octet-stream;base64,aGk/Pg==")), "hi?>");
    assert_eq!(text(&inline("DATA:;base64,aGk_\nPg%3D%3D")), "hi?>");
    assert_eq!(text(&inline("data:application/json,%7B%7D")), "{}");
    assert_eq!(text(&inline("data:,x").join("b")), "inflated");
    assert_eq!(inline("data:;base64,*").read().unwrap_err().code, Code::Malformed);
    let long = |last: char| inline(&format!("data:,{}{last}", "x".repeat(999))).name();
    assert!(long('a').len() < 30 && long('a') != long('b'));
    let remote = top.join("file:///tileset.json").join("a/b");
    assert_eq!(remote.read().unwrap_err().code, Code::Unsupported);
}

#[test]
fn a_package_starts_where_its_content_does() {
    let names = [".DS_Store", "__MACOSX/x/._a", "x/y/nodes\\0", "./x/y/a", "x/y/A", "x/.hidden"];
    let (top, _folder) = open_zip(&zip_of_names(&names)).unwrap();
    assert_eq!(top.list(), ["A", "a", "nodes/"]);
    let found = ["nodes/0", "a", "A", "../y/A"].map(|name| text(&top.join(name)));
    assert_eq!(found, ["x/y/nodes\\0", "./x/y/a", "x/y/A", "x/y/A"]);
}

#[test]
fn reads_deflate_zip64_deflate64_and_zstd() {
    let content = b"tile ".repeat(40);
    let read = |zip: Vec<u8>| open_zip(&zip).unwrap().0.join("a").read().unwrap();
    let deflated = stored().compression_method(zip::CompressionMethod::Deflated);
    assert_eq!(read(zip_of(&[("a", &content)], deflated.large_file(true))), content);

    // Without a match of 258 bytes, Deflate is also Deflate64.
    let mut deflate64 = Vec::new();
    let mut encoder = flate2::read::DeflateEncoder::new(&content[..], Default::default());
    encoder.read_to_end(&mut deflate64).unwrap();
    let level = ruzstd::encoding::CompressionLevel::Fastest;
    let zstd = ruzstd::encoding::compress_to_vec(&content[..], level);
    let checksum = rawzip::crc32(&content).to_le_bytes();
    for (method, packed) in [(9, deflate64), (93, zstd)] {
        assert_eq!(
            read(patched_zip(&packed, &[(METHOD, &[method]), (CHECKSUM, &checksum)])),
            content
        );
    }
}

#[test]
fn says_what_is_wrong_with_a_package() {
    for (offset, bytes, cause) in [
        (METHOD, &[14][..], "lzma"),
        (FLAGS, &[1], "encrypted"),
        (CHECKSUM, &[1, 2, 3, 4], "checksum"),
        (PACKED_SIZE, &[0, 0, 0, 1], "not where"),
        (PACKED_SIZE, &[0, 0, 0, 0x7f], "over the limit"),
    ] {
        let (top, _folder) = open_zip(&patched_zip(b"content", &[(offset, bytes)])).unwrap();
        let message = top.join("a").read().unwrap_err().message;
        assert!(message.to_lowercase().contains(cause), "{message}");
    }
    let zip = zip_of_names(&["a", "b"]);
    assert!(open_zip(&zip[..zip.len() - 30]).unwrap_err().message.contains("truncated"));
}

#[test]
fn threads_share_a_package() {
    let names: Vec<_> = (0..300).map(|node| format!("{}/{node}.bin", node % 7)).collect();
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    let (top, _folder) = open_zip(&zip_of_names(&names)).unwrap();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| names.iter().for_each(|name| assert_eq!(text(&top.join(name)), *name)));
        }
    });
}

#[test]
fn a_damaged_package_never_gives_wrong_bytes() {
    let (zip, mut random) = (zip_of_names(&["a", "b/c"]), fastrand::Rng::with_seed(1));
    for _ in 0..500 {
        let mut damaged = zip.clone();
        damaged[random.usize(..zip.len())] = random.u8(..);
        let opened = package::Package::open(damaged, zip.len() as u64);
        if let Ok(bytes) = opened.and_then(|package| package.read("b/c")) {
            assert_eq!(bytes, b"b/c");
        }
    }
}
