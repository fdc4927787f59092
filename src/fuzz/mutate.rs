//! Damage that gets past a syntax check: extreme numbers in text and in binary, and values swapped.

use std::ops::Range;

use fastrand::Rng;

const NUMBERS: &str = "0 1 2 3 -1 0.5 7 31 32 64 255 65535 65536 1000000 16000000 2147483647 \
    4294967295 4294967296 9223372036854775807 18446744073709551615 1e-320 1e38 1e308 -1e308";
const VALUES: &str = r#"null true "" "é" "../" [] {} [[]] [0] [0,0,0] NaN inf "3" 3.0 [1,] /**/1"#;
const WORDS: [u32; 14] = [
    0,
    1,
    2,
    3,
    0xff,
    0x4000,
    0xffff,
    0x1_0000,
    0xff_ffff,
    0x7fff_ffff,
    0x8000_0000,
    u32::MAX,
    f32::MAX.to_bits(),
    f32::INFINITY.to_bits(),
];

/// Makes one change.
pub fn mutate(bytes: &mut Vec<u8>, random: &mut Rng) {
    if bytes.is_empty() {
        return bytes.push(random.u8(..));
    }
    let at = random.usize(..bytes.len());
    let span = at..bytes.len().min(at + random.usize(1..=32));
    let word = at..bytes.len().min(at + 4);
    let one_of = |list: &str, random: &mut Rng| {
        random.choice(Vec::from_iter(list.split(' '))).unwrap_or_default().into()
    };
    let (range, new): (_, Vec<u8>) = match random.u8(..16) {
        0..4 => (number_from(bytes, at), one_of(NUMBERS, random)),
        4 => (value_from(bytes, at), one_of(VALUES, random)),
        5 => (number_from(bytes, at), one_of(VALUES, random)),
        6 => (value_from(bytes, at), bytes[value_from(bytes, random.usize(..bytes.len()))].into()),
        7..11 => {
            let new = WORDS[random.usize(..WORDS.len())].to_le_bytes();
            (word.clone(), new[..word.len()].into())
        }
        11 => (at..at + 1, vec![bytes[at] ^ (1 << random.u8(..8))]),
        12 => (at..at + 1, vec![bytes[at].wrapping_add_signed(random.i8(-4..=4))]),
        13 => (span, Vec::new()),
        14 => (at..at, bytes[span].repeat(1 << random.u8(..8))),
        _ => (at..bytes.len(), Vec::new()),
    };
    bytes.splice(range, new);
}

/// The next decimal number.
fn number_from(bytes: &[u8], from: usize) -> Range<usize> {
    let start = bytes[from..].iter().position(u8::is_ascii_digit).map_or(from, |skip| from + skip);
    let is_part = |byte: &&u8| byte.is_ascii_digit() || **byte == b'.';
    start..start + bytes[start..].iter().take_while(is_part).count()
}

/// The value of the next member of a JSON object, by its brackets alone.
fn value_from(bytes: &[u8], from: usize) -> Range<usize> {
    let colon = bytes[from..].iter().position(|&byte| byte == b':');
    let start = colon.map_or(from, |skip| from + skip + 1);
    let mut depth = 0;
    let is_inside = |byte: &&u8| {
        depth += i32::from(b"[{".contains(byte)) - i32::from(b"]}".contains(byte));
        depth > 0 || (depth == 0 && **byte != b',')
    };
    start..start + bytes[start..].iter().take_while(is_inside).count()
}
