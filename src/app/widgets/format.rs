//! Numbers and text as people read them.

use crate::formats::COMMON_NAMES;
use crate::scene::Field;
use crate::source::Source;

const MAX_CHARACTERS: usize = 240;

/// Text from a file: cut if long, and with escapes for what would break or reorder the line.
pub fn one_line(text: &str) -> String {
    let mut shown = String::new();
    let mut characters = text.chars();
    for character in characters.by_ref().take(MAX_CHARACTERS) {
        let reorders = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || reorders {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown.extend(characters.next().map(|_| '…'));
    shown
}

/// The last part of a source's address, and the rest. Entry files all have the same few names,
/// and a service's layer just a number, so they come with the parts before.
pub fn name_and_place(source: &Source) -> (String, String) {
    let whole = source.to_string();
    let whole = whole.trim_end_matches(['/', '\\']);
    let mut place = whole;
    while let Some((before, part)) = place.rsplit_once(['/', '\\']) {
        place = before;
        if !COMMON_NAMES.contains(&part) && part.parse::<u32>().is_err() {
            return (one_line(&whole[place.len() + 1..]), one_line(place));
        }
    }
    (one_line(whole), String::new())
}

/// The alias of a field, or else its name.
pub fn field(fields: &[Field], name: &str) -> String {
    let alias = fields.iter().find(|field| field.name == name).and_then(|it| it.alias.as_deref());
    one_line(alias.filter(|alias| !alias.trim().is_empty()).unwrap_or(name))
}

/// With thousands separators: 1,234,567.
pub fn count(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

pub fn bytes(bytes: u64) -> String {
    let mebibytes = bytes as f64 / f64::from(1 << 20);
    if mebibytes < 1.0 {
        format!("{} KiB", bytes.div_ceil(1 << 10))
    } else if mebibytes < 10.0 {
        format!("{mebibytes:.1} MiB")
    } else {
        format!("{} MiB", count(mebibytes.round() as u64))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_cut_and_escaped() {
        assert_eq!(one_line("é\n\u{1b}\u{202e}'"), r"é\n\u{1b}\u{202e}'");
        assert_eq!(one_line(&"高".repeat(241)), "高".repeat(240) + "…");
    }

    #[test]
    fn a_field_goes_by_its_alias() {
        let fields = [Field { name: "H".into(), alias: Some("Height".into()), kind: None }];
        assert_eq!(["H", "W"].map(|name| field(&fields, name)), ["Height", "W"]);
    }

    #[test]
    fn groups_digits() {
        assert_eq!([0, 999, 1000, 1_234_567].map(count), ["0", "999", "1,000", "1,234,567"]);
        assert_eq!([5000, 3 << 19, 1536 << 20].map(bytes), ["5 KiB", "1.5 MiB", "1,536 MiB"]);
    }
}
