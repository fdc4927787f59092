//! The sample city in each format, made untidy in one way at a time, must read as the clean one.

use std::collections::BTreeMap;
use std::fs;
use std::io::{Cursor, Read, Write};
use std::path::Path;
use std::sync::LazyLock;

use serde_json::Value;

use super::*;
use crate::sample::{self, City};
use crate::scene::Children;
use crate::store::gunzip;

type Files = BTreeMap<String, Vec<u8>>;
type Change<T> = (&'static str, fn(&str) -> T);

struct Sample {
    entry: &'static str,
    files: Files,
    reading: String,
}

static SAMPLES: LazyLock<[Sample; 3]> = LazyLock::new(|| {
    let (city, folder) = (City::new(1), tempfile::tempdir().unwrap());
    let formats = [
        (sample::Format::Tiles3d, "tileset.json"),
        (sample::Format::S3m, "city.scp"),
        (sample::Format::Slpk, "3dSceneLayer.json"),
    ];
    formats.map(|(format, entry)| {
        let out = folder.path().join(entry);
        city.write(format, &out, &|_, _| {}).unwrap();
        let (reading, problems) = read(&out).unwrap();
        assert_eq!(problems, []);
        Sample {
            entry,
            files: files_under(&Resource::open(&out, &[], CONVENTIONS).unwrap()),
            reading,
        }
    })
});

/// Those that name their tiles themselves. In I3S the standard does.
fn referring_samples() -> &'static [Sample] {
    &SAMPLES[..2]
}

fn files_under(folder: &Resource) -> Files {
    let files = folder.list().into_iter().map(|name| folder.join(&name));
    let unpacked = |file: Resource| match file.is_folder() {
        true => files_under(&file),
        false => [(file.name().replace(".gz", ""), gunzip(file.read().unwrap()).unwrap())].into(),
    };
    files.flat_map(unpacked).collect()
}

/// All that decides the picture, in words, and the problems met.
fn read(source: &Path) -> Result<(String, Vec<Problem>)> {
    let dataset = open_path(source, OpenOptions::default(), &[])?;
    let mut load = Load { problems: dataset.problems, ..Load::default() };
    let (mut reading, mut waiting) =
        (format!("{:?}", dataset.description.frame), vec![dataset.root]);
    while let Some(tile) = waiting.pop() {
        reading += &format!("\n{:?}", (&tile.volume, tile.detail, tile.refine));
        if let Some(source) = &tile.content {
            let content = source.content(&mut load)?;
            let textured = content.parts.iter().filter(|it| it.material.texture.is_some()).count();
            let bounds = content.bounds();
            reading +=
                &format!("{:?}", (content.totals(), bounds, textured, content.feature_count));
        }
        waiting.extend(match tile.children {
            Children::None => Vec::new(),
            Children::Listed(tiles) => tiles,
            Children::Deferred(source) => source.children(&mut load)?,
        });
    }
    Ok((reading, load.problems))
}

fn read_folder(files: &Files) -> Result<(String, Vec<Problem>)> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let file = folder.path().join(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, bytes).unwrap();
    }
    read(folder.path())
}

fn zip(files: &Files) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default();
    for (name, bytes) in files {
        writer
            .start_file(name, options.compression_method(zip::CompressionMethod::Stored))
            .unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn read_file(bytes: &[u8]) -> Result<(String, Vec<Problem>)> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("download"), bytes).unwrap();
    read(&folder.path().join("download"))
}

impl Sample {
    /// Gives the warnings.
    #[track_caller]
    fn assert_same(&self, case: &str, read: Result<(String, Vec<Problem>)>) -> Vec<Problem> {
        let (reading, problems) =
            read.unwrap_or_else(|why| panic!("{case}, {}: {why}", self.entry));
        assert_eq!(reading, self.reading, "{case}, {}: {problems:?}", self.entry);
        assert!(!problems.iter().any(Problem::is_error), "{case}: {problems:?}");
        problems
    }

    fn with_texts(&self, change: impl Fn(&str) -> Vec<u8>) -> Files {
        let mut files = self.files.clone();
        for (_, bytes) in
            files.iter_mut().filter(|(name, _)| name.ends_with(".json") || *name == self.entry)
        {
            *bytes = change(str::from_utf8(bytes).unwrap());
        }
        files
    }

    /// With the folder of tiles under one name, and referred to by another.
    fn with_tiles_in(&self, stored: &str, written: &str) -> Files {
        let files = self.with_texts(|text| text.replace("tiles/", written).into());
        renamed(&files, |name| name.replace("tiles/", stored))
    }
}

fn renamed(files: &Files, rename: impl Fn(&str) -> String) -> Files {
    files.iter().map(|(name, bytes)| (rename(name), bytes.clone())).collect()
}

fn with_numbers(text: &str, change: fn(&Value) -> Value) -> Vec<u8> {
    let mut document: Value = serde_json::from_str(text).unwrap();
    let mut waiting = vec![&mut document];
    while let Some(value) = waiting.pop() {
        match value {
            Value::Array(elements) => waiting.extend(elements),
            Value::Object(members) => waiting.extend(members.values_mut()),
            Value::Number(_) => *value = change(value),
            _ => {}
        }
    }
    document.to_string().into()
}

fn with_member(text: &str, member: &str) -> String {
    text.replacen('{', &format!("{{{member},"), 1)
}

#[test]
fn faulty_text_is_forgiven_with_a_warning() {
    let cases: [Change<Vec<u8>>; 9] = [
        ("byte-order mark", |text| format!("\u{feff}{text}").into()),
        ("UTF-16", |text| {
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
        }),
        ("UTF-16BE", |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("GBK", |text| encoding_rs::GBK.encode(&with_member(text, r#""a":"北京""#)).0.into()),
        ("Shift-JIS", |text| {
            encoding_rs::SHIFT_JIS.encode(&with_member(text, r#""a":"東京の図表""#)).0.into()
        }),
        ("padding", |text| format!("{text}\0\0\0").into()),
        ("comments", |text| {
            format!("// {}\n{}", "\"{ ".repeat(99), text.replace('[', "[/* ] */")).into()
        }),
        ("trailing commas", |text| {
            text.replace("]}", ",],}")
                .replace("[,", "[")
                .replace("\n}", ",}")
                .replace("}}", "},}")
                .into()
        }),
        ("NaN", |text| with_member(text, r#""a":[NaN,-Infinity]"#).into()),
    ];
    for sample in &*SAMPLES {
        for (case, change) in cases {
            let warnings = sample.assert_same(case, read_folder(&sample.with_texts(change)));
            assert!(
                warnings.iter().any(|it| it.resource == sample.entry),
                "{case}, {}",
                sample.entry
            );
        }
    }
}

#[test]
fn line_ends_and_the_spelling_of_numbers_do_not_matter() {
    let cases: [Change<Vec<u8>>; 4] = [
        ("CRLF", |text| text.replace(",\"", ",\n\"").replace('\n', "\r\n").into()),
        ("mixed padding", |text| format!("{text}\0\0\n\u{1a}").into()),
        ("3.0", |text| with_numbers(text, |number| number.as_f64().into())),
        ("quoted", |text| with_numbers(text, |number| number.to_string().into())),
    ];
    for sample in &*SAMPLES {
        for (case, change) in cases {
            sample.assert_same(case, read_folder(&sample.with_texts(change)));
        }
    }
}

#[test]
fn references_find_their_files_however_they_are_written() {
    for sample in referring_samples() {
        for (stored, written) in [
            ("tiles/", r"tiles\\"),
            ("tiles/", r".\Tiles\\"),
            ("Tiles/", "tILES/"),
            ("a b+50% #城/", "a b+50% #城/"),
            ("a b+50% #城/", "a%20b%2B50%25%20%23%E5%9F%8E/"),
            ("a b/", "a+b/"),
            ("Zu\u{308}rich か\u{3099}/", "Zürich が/"),
            ("Zürich/", "ZU\u{308}RICH/"),
            ("tiles/", r".\tiles/"),
        ] {
            let files = sample.with_tiles_in(stored, written);
            sample.assert_same(written, read_folder(&files));
            sample.assert_same(written, read_file(&zip(&files)));
        }
        for ending in [".*?v=1&a=b/c", ""] {
            let change = |text: &str| {
                let ended = |text: String, last| text.replace(last, &ending.replace(".*", last));
                [".cmpt", ".s3mb"].into_iter().fold(text.to_owned(), ended).into()
            };
            sample.assert_same(ending, read_folder(&sample.with_texts(change)));
        }
    }
}

#[test]
fn a_name_that_a_server_would_not_find_is_warned_of() {
    for sample in referring_samples() {
        for (stored, written, count) in [("a b/", "a%20b/", 0), ("a/", "A/", 1)] {
            let read = read_file(&zip(&sample.with_tiles_in(stored, written)));
            assert_eq!(sample.assert_same(written, read).len(), count);
        }
    }
}

#[test]
fn a_zip_may_have_its_names_in_a_code_page() {
    for sample in referring_samples() {
        for (name, bytes) in [
            ("Zürich", &b"Z\x81rich"[..]),
            ("北京", b"\xb1\xb1\xbe\xa9"),
            ("東京の表", b"\x93\x8c\x8b\x9e\x82\xcc\x95\x5c"),
            ("Москва", b"\x8c\xae\xe1\xaa\xa2\xa0"),
        ] {
            // The writer takes only UTF-8, so the names are put in afterwards.
            let blank = format!("{}/", "~".repeat(bytes.len()));
            let mut zip = zip(&sample.with_tiles_in(&blank, &format!("{name}/")));
            while let Some(at) = zip.windows(blank.len()).position(|it| it == blank.as_bytes()) {
                zip[at..][..bytes.len()].copy_from_slice(bytes);
            }
            sample.assert_same(name, read_file(&zip));
        }
    }
}

#[test]
fn names_and_places_of_files_do_not_matter() {
    let cases: [Change<String>; 7] = [
        ("upper case", str::to_uppercase),
        ("plain under .gz", |name| format!("{name}.gz")),
        ("no extensions", |name| match name.rsplit_once('.') {
            Some((stem, "cmpt" | "s3mb" | "bin" | "scp" | "json")) => stem.to_owned(),
            _ => name.to_owned(),
        }),
        ("renamed entry", |name| match name {
            "tileset.json" | "city.scp" | "3dSceneLayer.json" => "town.json.txt".to_owned(),
            _ => name.to_owned(),
        }),
        ("no metadata.json", |name| name.replace("metadata.json", ".gone")),
        ("a folder down", |name| format!("a b+%20 #城/{name}")),
        ("two folders down", |name| format!("export/city/{name}")),
    ];
    for sample in &*SAMPLES {
        for (case, rename) in cases {
            let mut files = renamed(&sample.files, rename);
            files.insert("readme.txt".into(), b"Our city".into());
            sample.assert_same(case, read_folder(&files));
            sample.assert_same(case, read_file(&zip(&files)));
        }
    }
}

#[test]
fn gzip_and_the_leavings_of_a_mac_do_not_matter() {
    for sample in &*SAMPLES {
        let mut gzipped = sample.files.clone();
        for bytes in gzipped.values_mut() {
            let plain = std::mem::take(bytes);
            flate2::read::GzEncoder::new(&plain[..], flate2::Compression::fast())
                .read_to_end(bytes)
                .unwrap();
        }
        sample.assert_same("gzip", read_folder(&gzipped));

        let mut files = renamed(&sample.files, |name| format!("city/{name}"));
        for folder in ["city", "__MACOSX/city"] {
            files.insert(format!("{folder}/._{}", sample.entry), b"\0\x05\x16\x07".into());
        }
        files.insert(".DS_Store".into(), vec![0; 8]);
        sample.assert_same("Mac", read_folder(&files));
        sample.assert_same("Mac", read_file(&zip(&files)));
    }
}

#[test]
fn several_entry_files_are_listed() {
    let [tiles, s3m, i3s] = SAMPLES.each_ref().map(|sample| &sample.files[sample.entry]);
    for entries in [
        [("a.json", tiles), ("b.json", tiles)],
        [("a.scp", s3m), ("b.scp", s3m)],
        [("a/3dSceneLayer.json", i3s), ("b/c/tileset.json", tiles)],
        [("tileset.json", tiles), ("city.scp", s3m)],
    ] {
        let files = entries.map(|(name, bytes)| (name.to_owned(), bytes.clone())).into();
        let message = read_folder(&files).unwrap_err().message;
        assert!(message.ends_with(&entries.map(|(name, _)| name).join(", ")), "{message}");
    }
    let packages = [("data/a.slpk".to_owned(), zip(&Files::new()))].into();
    assert!(read_folder(&packages).unwrap_err().message.ends_with("try data/a.slpk"));
}

#[test]
fn a_tileset_that_another_refers_to_is_no_entry() {
    let sample = &SAMPLES[0];
    let mut files = renamed(&sample.files, |name| name.replace("tileset.json", "a.json"));
    let outer =
        r#"{"root": {"boundingVolume": {"sphere": [0, 0, 0, 1]}, "content": {"uri": "a.json"}}}"#;
    files.insert("outer.json".into(), outer.into());
    assert_eq!(entry::find(&Resource::in_memory(files)).unwrap().name(), "outer.json");
}

#[test]
fn what_is_not_data_is_named_for_what_it_is() {
    let tar = [&[b'a'; 257][..], b"ustar  \0"].concat();
    for (bytes, kind) in [
        (&b"\n<!DOCTYPE html><title>404</title>"[..], "web page"),
        (b"<?xml version=\"1.0\"?>\n<Error><Code>AccessDenied</Code>", "error report"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        (b"7z\xbc\xaf\x27\x1c\0\x04", "7z archive"),
        (b"Rar!\x1a\x07\x01\0", "RAR archive"),
        (&tar, "tar archive"),
    ] {
        assert!(read_file(bytes).unwrap_err().message.contains(kind), "{kind}");
        for sample in &*SAMPLES {
            let mut files = sample.files.clone();
            let is_tile =
                |name: &str| ["geometries", ".cmpt", ".s3mb"].iter().any(|it| name.contains(it));
            files
                .iter_mut()
                .filter(|(name, _)| is_tile(name))
                .for_each(|(_, it)| *it = bytes.into());
            let problem = read_folder(&files).unwrap_err();
            assert!(problem.message.contains(kind) && is_tile(&problem.resource), "{problem}");
        }
    }
}
