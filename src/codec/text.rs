//! Text as people and their tools save it.

use std::borrow::Cow;

use encoding_rs::{Encoding, GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8, UTF-16 or a legacy code page, without its byte-order mark or NUL padding.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or((unmarked_encoding(bytes), 0));
    let bytes = &bytes[mark_length..];
    let length = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    if encoding != UTF_8 {
        // The last zero may be half of a character.
        let whole_units = &bytes[..length.next_multiple_of(2).min(bytes.len())];
        return encoding.decode_without_bom_handling(whole_units).0;
    }
    let bytes = &bytes[..length];
    match UTF_8.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => text,
        None if mark_length > 0 => String::from_utf8_lossy(bytes),
        None => decode_legacy(bytes),
    }
}

/// JSON and XML start with two ASCII characters, which in UTF-16 are half zeros.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=127, 0, 1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, 0, 1..=127, ..] => UTF_16BE,
        _ => UTF_8,
    }
}

fn decode_legacy(bytes: &[u8]) -> Cow<'_, str> {
    // An accent before a plain letter, as in "Zürich", is valid GBK too, but every common
    // Chinese character is two high bytes.
    let has_high_pair = bytes.windows(2).any(|pair| pair[0] > 127 && pair[1] > 127);
    has_high_pair
        .then(|| GBK.decode_without_bom_handling_and_without_replacement(bytes))
        .flatten()
        .unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(bytes).0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clean_text_is_borrowed_without_mark_or_padding() {
        for bytes in ["{\"城\"}", "\u{feff}{\"城\"}\0\0\0"].map(str::as_bytes) {
            assert!(matches!(decode(bytes), Cow::Borrowed("{\"城\"}")));
        }
        assert_eq!([decode(b""), decode(b"\0\0\0\0"), decode(b"7\0\0\0")], ["", "", "7"]);
    }

    #[test]
    fn reads_utf16_in_either_order_with_or_without_a_mark() {
        for text in ["{\"城\"}", "\u{feff}{\"城\"}", "{\"城\"}\0\0"] {
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<_> = text.encode_utf16().flat_map(order).collect();
                assert_eq!(decode(&bytes), "{\"城\"}");
            }
        }
    }

    #[test]
    fn tells_legacy_code_pages_apart() {
        assert_eq!(decode(b"\xb1\xb1\xbe\xa9 1"), "北京 1");
        assert_eq!(decode(b"Z\xfcrich"), "Zürich");
        assert_eq!(decode(b"Gr\xf6\xdfe caf\xe9\""), "Größe café\"");
    }
}
