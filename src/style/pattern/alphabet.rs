//! What a pattern counts as one character, and which characters differ only in case.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// First and last, both included.
pub type Span = (u32, u32);

const SURROGATES: Span = (0xd800, 0xdfff);
/// A `str` cannot hold a surrogate, so the character this far above stands in for it.
const STAND_IN_OFFSET: u32 = 0x1_0000;
/// No character after this one has a case.
const LAST_CASED: char = '\u{1e943}';

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Alphabet {
    Utf16,
    /// With the `u` flag.
    CodePoints,
}

impl Alphabet {
    pub fn units(self, text: &str) -> Vec<u32> {
        match self {
            Self::Utf16 => text.encode_utf16().map(u32::from).collect(),
            Self::CodePoints => text.chars().map(u32::from).collect(),
        }
    }

    /// The text with one `char` for each unit.
    pub fn encode(self, text: &str) -> Cow<'_, str> {
        if self == Self::CodePoints || text.chars().all(|it| it.len_utf16() == 1) {
            return text.into();
        }
        let character = |unit| char::from_u32(unit).or(char::from_u32(unit + STAND_IN_OFFSET));
        self.units(text).into_iter().filter_map(character).collect()
    }

    pub fn decode(self, encoded: &str) -> String {
        let unit = |character| (u32::from(character) % STAND_IN_OFFSET) as u16;
        match self {
            Self::Utf16 => String::from_utf16_lossy(&encoded.chars().map(unit).collect::<Vec<_>>()),
            Self::CodePoints => encoded.into(),
        }
    }

    /// Where these units lie in encoded text.
    pub fn encode_span(self, (first, last): Span) -> impl Iterator<Item = Span> {
        let (low, high) = SURROGATES;
        let top = if self == Self::Utf16 { u16::MAX.into() } else { char::MAX.into() };
        let stand_ins = (first.max(low) + STAND_IN_OFFSET, last.min(high) + STAND_IN_OFFSET);
        [(first, last.min(low - 1)), (first.max(high + 1), last.min(top))]
            .into_iter()
            .chain((self == Self::Utf16).then_some(stand_ins))
            .filter(|(first, last)| first <= last)
    }

    /// Gives the same character for all that differ only in case.
    pub fn fold(self) -> fn(char) -> char {
        match self {
            Self::Utf16 => |it| {
                let is_allowed = |upper: &char| it.is_ascii() || !upper.is_ascii();
                only(it.to_uppercase()).filter(is_allowed).unwrap_or(it)
            },
            Self::CodePoints => |it| {
                // The dotless i pairs with I in Turkic languages alone.
                let upper = only(it.to_uppercase()).filter(|_| it != 'ı').unwrap_or(it);
                only(upper.to_lowercase()).unwrap_or(upper)
            },
        }
    }

    pub fn with_other_cases(self, spans: &[Span]) -> Vec<Span> {
        type Cases = LazyLock<BTreeMap<u32, Vec<u32>>>;
        static OF_UTF16: Cases = LazyLock::new(|| Alphabet::Utf16.cases('\u{ffff}'));
        static OF_CODE_POINTS: Cases = LazyLock::new(|| Alphabet::CodePoints.cases(LAST_CASED));
        let cases = if self == Self::Utf16 { &OF_UTF16 } else { &OF_CODE_POINTS };
        let mut all = merged(spans.to_vec());
        for (first, last) in all.clone() {
            let others = cases.range(first..=last).flat_map(|(_, others)| others);
            all.extend(others.filter(|it| !(first..=last).contains(it)).map(|it| (*it, *it)));
        }
        merged(all)
    }

    /// Every case of each character that has more than one.
    fn cases(self, last: char) -> BTreeMap<u32, Vec<u32>> {
        let mut families = BTreeMap::<char, Vec<u32>>::new();
        for character in '\0'..=last {
            let folded = self.fold()(character);
            if folded != character {
                families.entry(folded).or_insert(vec![folded.into()]).push(character.into());
            }
        }
        families.values().flat_map(|all| all.iter().map(|it| (*it, all.clone()))).collect()
    }
}

fn only(mut characters: impl ExactSizeIterator<Item = char>) -> Option<char> {
    if characters.len() == 1 { characters.next() } else { None }
}

/// In order, and apart.
fn merged(mut spans: Vec<Span>) -> Vec<Span> {
    spans.sort_unstable();
    spans.dedup_by(|next, kept| {
        let touches = next.0 <= kept.1 + 1;
        if touches {
            kept.1 = kept.1.max(next.1);
        }
        touches
    });
    spans
}

/// Of spans that are in order and apart.
pub fn complement(spans: &[Span]) -> Vec<Span> {
    let starts = [0].into_iter().chain(spans.iter().map(|(_, last)| last + 1));
    let ends = spans.iter().map(|(first, _)| *first).chain([u32::from(char::MAX) + 1]);
    starts
        .zip(ends)
        .filter(|(start, end)| start < end)
        .map(|(start, end)| (start, end - 1))
        .collect()
}
