//! Several files as one input, in a form that survives mutation. Lengths and compression are
//! applied afterwards, since a change to either would mostly be refused at the door.

use std::io::{BufRead, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;

/// Starts a file. Its name follows, on a line of its own.
pub const FILE: &[u8] = b"\n@file ";
/// The rest of the file is to be deflated.
pub const ZLIB: &[u8] = b"\n@zlib\n";
/// Follows a magic, and then divides the sections whose lengths its header gives.
pub const PART: &[u8] = b"\n@part\n";

/// A lost line break makes a whole file a name, and comparing those would take most of the time.
const LONGEST_NAME: usize = 255;

pub fn files(input: &[u8]) -> Vec<(String, Vec<u8>)> {
    let file = |entry: &[u8]| {
        let (name, bytes) =
            split_once(entry, b"\n").filter(|(name, _)| name.len() <= LONGEST_NAME)?;
        Some((String::from_utf8_lossy(name).into_owned(), packed(bytes)))
    };
    split(input, FILE).into_iter().skip(1).filter_map(file).collect()
}

pub fn packed(bytes: &[u8]) -> Vec<u8> {
    let Some((header, body)) = split_once(bytes, ZLIB) else {
        return assembled(&split(bytes, PART));
    };
    let mut encoder = ZlibEncoder::new(header.to_vec(), Compression::none());
    encoder.write_all(body).and_then(|()| encoder.finish()).expect("memory takes any write")
}

fn assembled(parts: &[&[u8]]) -> Vec<u8> {
    let word = |number: usize| (number as u32).to_le_bytes();
    match *parts {
        [b"glTF", json, binary] => {
            let length = 28 + json.len() + binary.len();
            let header = [*b"glTF", word(2), word(length), word(json.len()), *b"JSON"];
            [header.as_flattened(), json, &word(binary.len()), b"BIN\0", binary].concat()
        }
        [b"subt", json, binary] => {
            let lengths = [json, binary].map(|part| (part.len() as u64).to_le_bytes());
            [b"subt", &word(1), lengths.as_flattened(), json, binary].concat()
        }
        [magic @ (b"b3dm" | b"i3dm" | b"pnts"), a, b, c, d, ref model @ ..] => {
            let (tables, model) = ([a, b, c, d], assembled(model));
            let mut words = tables.map(|table| word(table.len())).to_vec();
            words.extend((magic == b"i3dm").then(|| word(model.starts_with(b"glTF").into())));
            let rest = [words.concat(), tables.concat(), model].concat();
            [magic, &word(1), &word(12 + rest.len()), &rest].concat()
        }
        _ => parts.concat(),
    }
}

fn split<'a>(mut bytes: &'a [u8], mark: &[u8]) -> Vec<&'a [u8]> {
    let mut pieces = Vec::new();
    while let Some((piece, rest)) = split_once(bytes, mark) {
        pieces.push(piece);
        bytes = rest;
    }
    pieces.push(bytes);
    pieces
}

/// Every mark starts with a line break, which is quick to search for.
fn split_once<'a>(bytes: &'a [u8], mark: &[u8]) -> Option<(&'a [u8], &'a [u8])> {
    let mut rest = bytes;
    loop {
        let skipped = rest.skip_until(b'\n').ok().filter(|&count| count > 0);
        let at = skipped.map(|_| bytes.len() - rest.len() - 1)?;
        if let Some(after) = bytes[at..].strip_prefix(mark) {
            return Some((&bytes[..at], after));
        }
    }
}
