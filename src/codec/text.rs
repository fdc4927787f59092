//! Text as people and their tools save it.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// With fewer bytes outside ASCII, the detector's guess is worse than a simple rule.
const TELLING_BYTES: usize = 12;
const SAMPLED_BYTES: usize = 4096;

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
    let detected = detect(bytes);
    let decode =
        |page: &'static Encoding| page.decode_without_bom_handling_and_without_replacement(bytes);
    if let Some(text) = detected.and_then(decode) {
        return text;
    }
    // An accent before a plain letter, as in "Zürich", is valid GBK too, but every common
    // Chinese character is two high bytes.
    let has_high_pair = bytes.windows(2).any(|pair| pair[0] > 127 && pair[1] > 127);
    has_high_pair
        .then(|| decode(GBK))
        .flatten()
        .unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(bytes).0)
}

/// The code page, if there is enough to go by and the text is not everyday Chinese.
fn detect(bytes: &[u8]) -> Option<&'static Encoding> {
    let is_gb2312 = |run: &[u8]| run.len().is_multiple_of(2) && run.iter().all(|&byte| byte > 0xa0);
    if bytes.split(u8::is_ascii).all(is_gb2312) {
        return None;
    }
    let strings =
        bytes.split_inclusive(|byte| b"\"<>\n".contains(byte)).filter(|it| !it.is_ascii());
    let sample: Vec<u8> = strings.flatten().copied().take(SAMPLED_BYTES).collect();
    // Most Shift-JIS characters start with a byte that GBK and Windows-1252 seldom use.
    let weight = |byte: &u8| match byte {
        0..=0x7f => 0,
        0x81..=0x9f => TELLING_BYTES / 2,
        _ => 1,
    };
    (sample.iter().map(weight).sum::<usize>() >= TELLING_BYTES).then(|| {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&sample, false);
        detector.guess(None, Utf8Detection::Deny)
    })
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
        for (page, text) in [
            (encoding_rs::SHIFT_JIS, "東京都の建物を表示"),
            (encoding_rs::WINDOWS_1251, "Жилой дом на улице Мира"),
            (GBK, "北京市海淀区，镕基大厦"),
            (WINDOWS_1252, "“Zürich” – Straße"),
        ] {
            let text = format!("{{\"name\": \"{text}\"}}");
            assert_eq!(decode(&page.encode(&text).0), text);
        }
    }
}
