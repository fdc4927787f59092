//! File names, as different systems and archivers spell them.

use std::borrow::Cow;

use encoding_rs::{BIG5, EUC_KR, GBK, IBM866, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use super::reference::resolve;

/// Code page 850 from byte 128 on. It has the accented letters of 437, in the same places.
const DOS_LATIN: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
                         └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ";
/// How many of the last segments of a path may be in a code page.
const RECODED_SEGMENTS: usize = 8;

/// Archivers write file names in the code page of their machine, and do not say which. A name is
/// too short to tell, so this only has to be consistent: [`in_code_pages`] finds the rest.
pub fn decode_name(bytes: &[u8]) -> Cow<'_, str> {
    let segment = |bytes| {
        (str::from_utf8(bytes).ok().map(Cow::Borrowed))
            .or_else(|| GBK.decode_without_bom_handling_and_without_replacement(bytes))
            .unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(bytes).0)
    };
    match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => {
            String::from_iter(bytes.split_inclusive(|&byte| byte == b'/').map(segment)).into()
        }
    }
}

/// The same whatever the letter case, and whether or not accents stand apart, as on a Mac.
pub fn folded(name: &str) -> String {
    if name.is_ascii() { name.to_ascii_lowercase() } else { name.to_lowercase().nfc().collect() }
}

/// What [`decode_name`] makes of a path that was stored in each likely code page. Its first
/// folders may come from a listing, and so be in that form already.
pub fn in_code_pages(path: &str) -> Vec<String> {
    let mut spellings = Vec::new();
    let starts = path.rmatch_indices('/').map(|(slash, _)| slash + 1).chain([0]);
    for start in starts.take(RECODED_SEGMENTS).filter(|&start| !path[start..].is_ascii()) {
        let rest: String = path[start..].nfc().collect();
        let pages = [SHIFT_JIS, BIG5, EUC_KR, IBM866, WINDOWS_1251, WINDOWS_1252];
        let encoded = pages.into_iter().filter_map(|page| {
            let (bytes, _, is_lossy) = page.encode(&rest);
            (!is_lossy).then(|| bytes.into_owned())
        });
        for bytes in in_dos_latin(&rest).into_iter().chain(encoded) {
            let spelling = resolve(&path[..start], &decode_name(&bytes));
            if spelling != path && !spellings.contains(&spelling) {
                spellings.push(spelling);
            }
        }
    }
    spellings
}

fn in_dos_latin(text: &str) -> Option<Vec<u8>> {
    let byte = |letter: char| match letter.is_ascii() {
        true => Some(letter as u8),
        false => DOS_LATIN.chars().position(|known| known == letter).map(|at| 128 + at as u8),
    };
    text.chars().map(byte).collect()
}

/// `data\tile.glb`, written into JSON as it stands, comes out with a tab in it.
pub fn with_backslashes(path: &str) -> Option<String> {
    const ESCAPES: [(char, &str); 5] =
        [('\u{8}', "/b"), ('\u{c}', "/f"), ('\n', "/n"), ('\r', "/r"), ('\t', "/t")];
    let restore = |path: String, (control, letters)| path.replace(control, letters);
    let restored = || resolve("", &ESCAPES.into_iter().fold(path.to_owned(), restore));
    path.contains(char::is_control).then(restored)
}
