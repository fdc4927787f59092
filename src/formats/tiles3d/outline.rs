//! Finds values in a large JSON text without parsing those around them.
//!
//! One pass notes where each long array and object ends. After that, stepping over a value costs
//! a look-up if it is long and a short scan if it is not, however much of the tree lies inside.

use std::borrow::Cow;

use serde::de::DeserializeOwned;

use super::limits::TILESET_BRACKETS;
use crate::codec::json::{self, Mended, end_of_string};
use crate::codec::text;
use crate::scene::{Code, Load, Problem, Result, limits};

/// Shorter arrays and objects are scanned again rather than remembered.
const LONG_BYTES: usize = 1024;

/// Where a value lies in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn offset(self) -> usize {
        self.start as usize
    }
}

pub struct Outline {
    text: Vec<u8>,
    top: Span,
    /// Sorted.
    long_values: Vec<Span>,
    /// What was mended in the text as a whole.
    pub forgiven: Vec<Problem>,
}

impl Outline {
    /// Takes an object in any text encoding. UTF-8 is kept without a copy.
    pub fn new(bytes: Vec<u8>) -> Result<Self> {
        let decoded = text::decode(&bytes);
        if !json::past_comments(&decoded).starts_with('{') {
            let message = "it is neither a tile, a glTF model nor a tileset";
            return Err(Problem::error(Code::UnknownFormat, message));
        }
        let mut forgiven = Vec::from_iter(json::encoding_fault(&bytes, &decoded));
        let scan = |text: &[u8]| -> Result<_> {
            limits::check("bytes of JSON", text.len(), limits::RESOURCE_BYTES)?;
            let start = text.iter().position(|byte| b"{/".contains(byte)).unwrap_or(0);
            let mut long_values = Vec::new();
            let end = scan_brackets(text, start, |span| long_values.push(span))?;
            long_values.sort_unstable();
            Ok((Span::new(start, end), long_values))
        };
        let is_converted = matches!(decoded, Cow::Owned(_));
        let (text, (top, long_values)) =
            match scan(if is_converted { decoded.as_bytes() } else { &bytes }) {
                Ok(found) if is_converted => (decoded.into_owned().into_bytes(), found),
                Ok(found) => (bytes, found),
                Err(problem) if problem.code == Code::TooLarge => return Err(problem),
                // Only comments hinder the scan. Other faults are mended in the value that has them.
                Err(_) => {
                    let mended = Mended::of(&decoded);
                    forgiven.extend(mended.warnings());
                    let found = scan(mended.text.as_bytes())?;
                    (mended.text.into_bytes(), found)
                }
            };
        Ok(Self { text, top, long_values, forgiven })
    }

    pub fn top(&self) -> Span {
        self.top
    }

    pub fn into_text(self) -> Vec<u8> {
        self.text
    }

    pub fn parse<T: DeserializeOwned>(&self, value: Span, load: &mut Load) -> Result<T> {
        let bytes = self.bytes(value);
        json::afford(bytes)?;
        let recover = |_| json::recover(&String::from_utf8_lossy(bytes), load);
        serde_json::from_slice(bytes).or_else(recover).map_err(|why| {
            let why = why.to_string();
            // The line and column count from the start of the value, which would mislead.
            let cause = why.rsplit_once(" at line ").map_or(why.as_str(), |(cause, _)| cause);
            bad_json(value.offset(), cause)
        })
    }

    /// The keys and values of an object, without those that are null.
    pub fn members(&self, object: Span) -> Result<impl Iterator<Item = (&[u8], Span)>> {
        let mut items = self.items(object, b'{', "an object is expected")?;
        let pairs = std::iter::from_fn(move || Some((items.next()?, items.next()?)));
        Ok(pairs.filter(|&(_, value)| self.bytes(value) != b"null").map(|(key, value)| {
            let quoted = self.bytes(key);
            (quoted.get(1..quoted.len() - 1).unwrap_or_default(), value)
        }))
    }

    pub fn elements(&self, array: Span) -> Result<impl Iterator<Item = Span>> {
        self.items(array, b'[', "an array is expected")
    }

    fn bytes(&self, span: Span) -> &[u8] {
        &self.text[span.offset()..span.end as usize]
    }

    /// Commas and colons count as white space, so a stray or missing one does no harm.
    fn items(&self, within: Span, opening: u8, wanted: &str) -> Result<impl Iterator<Item = Span>> {
        if self.bytes(within).first() != Some(&opening) {
            return Err(bad_json(within.offset(), wanted));
        }
        let inside = &self.text[..within.end as usize - 1];
        let mut at = within.offset() + 1;
        Ok(std::iter::from_fn(move || {
            let start = at + inside.get(at..)?.iter().position(|&byte| !is_separator(byte))?;
            at = self.end_of_value(inside, start)?;
            Some(Span::new(start, at))
        }))
    }

    fn end_of_value(&self, text: &[u8], start: usize) -> Option<usize> {
        match text[start] {
            b'"' => end_of_string(text, start),
            b'{' | b'[' => match self.long_values.binary_search_by_key(&start, |it| it.offset()) {
                Ok(found) => Some(self.long_values[found].end as usize),
                Err(_) => scan_brackets(text, start, |_| ()).ok(),
            },
            _ => {
                let ends = |&byte: &u8| is_separator(byte) || STRUCTURAL[usize::from(byte)];
                let length = text[start + 1..].iter().position(ends);
                Some(length.map_or(text.len(), |length| start + 1 + length))
            }
        }
    }
}

static STRUCTURAL: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = matches!(byte as u8, b'"' | b'{' | b'}' | b'[' | b']' | b'/');
        byte += 1;
    }
    table
};

fn is_separator(byte: u8) -> bool {
    byte <= b' ' || byte == b',' || byte == b':'
}

/// The end of the array or object that opens at `start`.
fn scan_brackets(text: &[u8], start: usize, mut found_long: impl FnMut(Span)) -> Result<usize> {
    let mut open = Vec::new();
    let mut at = start;
    while at < text.len() {
        let byte = text[at];
        at += 1;
        if !STRUCTURAL[byte as usize] {
            continue;
        }
        match byte {
            b'"' => at = end_of_string(text, at - 1).unwrap_or(text.len()),
            b'/' => return Err(bad_json(at - 1, "a slash stands outside any string")),
            b'{' | b'[' => {
                open.push(at - 1);
                limits::check("levels of JSON", open.len(), TILESET_BRACKETS)?;
            }
            _ => {
                let opening = if byte == b'}' { b'{' } else { b'[' };
                let Some(opened_at) = open.pop().filter(|&opened_at| text[opened_at] == opening)
                else {
                    return Err(bad_json(at - 1, "the brackets do not match"));
                };
                if at - opened_at >= LONG_BYTES {
                    found_long(Span::new(opened_at, at));
                }
                if open.is_empty() {
                    return Ok(at);
                }
            }
        }
    }
    Err(bad_json(text.len(), "the text ends early"))
}

fn bad_json(offset: usize, cause: &str) -> Problem {
    Problem::malformed(format!("bad JSON at byte {offset}: {cause}"))
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    fn random_value(random: &mut fastrand::Rng, depth: u32) -> Value {
        let count = random.usize(..7);
        let text = |random: &mut fastrand::Rng| -> String {
            (0..count * 3)
                .map(|_| random.choice("{}[]\\\",: é".chars().collect::<Vec<_>>()).unwrap())
                .collect()
        };
        match random.u32(..if depth == 0 { 3 } else { 8 }) {
            0 => json!(random.f64() - 0.5),
            1 => json!(random.bool()),
            2 => json!(text(random)),
            3..6 => (0..count).map(|_| random_value(random, depth - 1)).collect(),
            _ => (0..count).map(|at| (format!("k{at}"), random_value(random, depth - 1))).collect(),
        }
    }

    fn rebuilt(outline: &Outline, span: Span) -> Value {
        if let Ok(members) = outline.members(span) {
            members.map(|(key, it)| (str::from_utf8(key).unwrap(), rebuilt(outline, it))).collect()
        } else if let Ok(elements) = outline.elements(span) {
            elements.map(|it| rebuilt(outline, it)).collect()
        } else {
            outline.parse(span, &mut Load::default()).unwrap()
        }
    }

    #[test]
    fn finds_the_values_that_a_parser_finds() {
        let mut random = fastrand::Rng::with_seed(5);
        let mut long_values = 0;
        for _ in 0..20 {
            let values = Vec::from_iter((0..5).map(|_| random_value(&mut random, 5)));
            let value = json!({"top": values});
            for text in [format!("{value}"), format!(" {value:#}\n")] {
                let outline = Outline::new(text.into_bytes()).unwrap();
                assert_eq!(rebuilt(&outline, outline.top()), value);
                long_values += outline.long_values.len();
            }
        }
        assert!(long_values > 100);
    }

    #[test]
    fn says_where_broken_text_breaks() {
        let message = |text: &str| Outline::new(text.into()).err().unwrap().message;
        assert_eq!(message(r#"{"a": [1}"#), "bad JSON at byte 8: the brackets do not match");
        assert_eq!(message(r#"{"a": "}\"#), "bad JSON at byte 9: the text ends early");
    }
}
