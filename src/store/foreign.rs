//! What is often found in place of data, told by its first bytes.

use crate::scene::{Code, Problem, Result};

/// Enough to tell any of them.
pub const HEAD_BYTES: usize = 512;

/// Each with where its mark is. The marks are long, since buffers with no header pass here too.
const ARCHIVES: [(&str, usize, &[u8]); 7] = [
    ("7z", 0, b"7z\xbc\xaf\x27\x1c"),
    ("RAR", 0, b"Rar!\x1a\x07"),
    ("xz", 0, b"\xfd7zXZ\0"),
    ("bzip2", 4, b"1AY&SY"),
    ("tar", 257, b"ustar\x0000"),
    ("tar", 257, b"ustar  \0"),
    ("packed zip", 0, b"PK\x03\x04"),
];

pub fn refuse(bytes: &[u8]) -> Result<()> {
    let has = |at: usize, mark: &[u8]| bytes.get(at..).is_some_and(|rest| rest.starts_with(mark));
    let why = if let Some((kind, ..)) = ARCHIVES.iter().find(|(_, at, mark)| has(*at, mark)) {
        format!("it is a {kind} archive; unpack it first")
    } else if has(0, b"version https://git-lfs") {
        "it is a Git LFS pointer, not the data; fetch that with `git lfs pull`".to_owned()
    } else if is_web_page(bytes) {
        "it is a web page, not the data; a download may have met an error or a login".to_owned()
    } else if markup(bytes).is_some_and(|start| start.contains("<error><code>")) {
        "it is a storage server's error report, not the data".to_owned()
    } else {
        return Ok(());
    };
    Err(Problem::error(Code::UnknownFormat, why))
}

pub fn is_web_page(bytes: &[u8]) -> bool {
    markup(bytes).is_some_and(|start| start.contains("<html") || start.contains("<!doctype html"))
}

/// The start in lower case, if it is a tag.
fn markup(bytes: &[u8]) -> Option<String> {
    let head = &bytes[..bytes.len().min(HEAD_BYTES)];
    let head = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head).trim_ascii_start();
    // A length of 60 before a text also reads as `<`.
    let is_tag = matches!(head, [b'<', next, ..] if next.is_ascii_graphic());
    is_tag.then(|| String::from_utf8_lossy(head).to_lowercase())
}
