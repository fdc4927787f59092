//! Rewrites what people and careless writers take for JSON into what a strict parser takes.

use std::collections::BTreeSet;

use crate::scene::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    Comment,
    TrailingComma,
    NotANumber,
    Backslash,
    ControlCharacter,
}

impl Fault {
    fn message(self) -> &'static str {
        match self {
            Self::Comment => "the JSON has comments",
            Self::TrailingComma => "the JSON has a comma before a closing bracket",
            Self::NotANumber => "the JSON has NaN or Infinity, which is read as null",
            Self::Backslash => "the JSON has a backslash that is not escaped",
            Self::ControlCharacter => "the JSON has a control character that is not escaped",
        }
    }
}

/// Lines keep their numbers, so that a further error still points into the file.
#[derive(Default)]
pub struct Mended {
    pub text: String,
    pub faults: BTreeSet<Fault>,
}

impl Mended {
    pub fn of(mut rest: &str) -> Self {
        let mut mended = Self::default();
        // Where the last comma is, while only blanks have followed it.
        let mut comma = None;
        while let Some(first) = rest.chars().next() {
            let comment = comment_length(rest);
            let length = comment.unwrap_or_else(|| token_length(rest, first));
            let token;
            (token, rest) = rest.split_at(length);
            let comma_before = comma.take();
            match first {
                _ if comment.is_some() => {
                    mended.blank(token, Fault::Comment);
                    comma = comma_before;
                }
                ' ' | '\t' | '\r' | '\n' => {
                    mended.text.push(first);
                    comma = comma_before;
                }
                '\0'..' ' => {
                    mended.blank(token, Fault::ControlCharacter);
                    comma = comma_before;
                }
                '"' => mended.push_string(token),
                _ if is_not_a_number(token) => {
                    mended.faults.insert(Fault::NotANumber);
                    mended.text.push_str("null");
                }
                _ => {
                    if let (']' | '}', Some(at)) = (first, comma_before) {
                        mended.faults.insert(Fault::TrailingComma);
                        mended.text.replace_range(at..=at, " ");
                    }
                    comma = (first == ',').then_some(mended.text.len());
                    mended.text.push_str(token);
                }
            }
        }
        mended
    }

    pub fn warnings(&self) -> impl Iterator<Item = Problem> {
        self.faults.iter().map(|fault| Problem::malformed(fault.message()).forgiven())
    }

    fn blank(&mut self, token: &str, fault: Fault) {
        self.faults.insert(fault);
        self.text.extend(token.chars().map(|it| if it == '\n' { it } else { ' ' }));
    }

    fn push_string(&mut self, quoted: &str) {
        // One that escapes nothing shows that none was meant to, as in `tiles\1\top.b3dm`.
        let is_literal = has_bad_escape(quoted);
        for character in quoted.chars() {
            match character {
                '\\' if is_literal => {
                    self.faults.insert(Fault::Backslash);
                    self.text.push_str("\\\\");
                }
                // A line break more often means a missing quote, which the parser should point at.
                '\0'..' ' if !matches!(character, '\r' | '\n') => {
                    self.faults.insert(Fault::ControlCharacter);
                    self.text.push_str(&format!("\\u{:04x}", u32::from(character)));
                }
                _ => self.text.push(character),
            }
        }
    }
}

/// The text from its first token on.
pub fn past_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let Some(length) = comment_length(text) else { return text };
        text = &text[length..];
    }
}

fn comment_length(text: &str) -> Option<usize> {
    let end = match text.as_bytes() {
        [b'/', b'/', ..] => "\n",
        [b'/', b'*', ..] => "*/",
        _ => return None,
    };
    Some(text[2..].find(end).map_or(text.len(), |at| 2 + at + end.len()))
}

fn token_length(text: &str, first: char) -> usize {
    let is_in_word = |it: char| it.is_ascii_alphanumeric() || "+-.#()".contains(it);
    if first == '"' {
        end_of_string(text.as_bytes(), 0).unwrap_or(text.len())
    } else {
        text.find(|it| !is_in_word(it)).unwrap_or(text.len()).max(first.len_utf8())
    }
}

/// Just past the quote that closes the one at `start`.
#[inline]
pub fn end_of_string(text: &[u8], start: usize) -> Option<usize> {
    let mut at = start + 1;
    while at < text.len() {
        match text[at] {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
    None
}

/// As JavaScript, Python and the C libraries print them.
fn is_not_a_number(word: &str) -> bool {
    let word = word.trim_start_matches(['+', '-']);
    let name = word.split('(').next().unwrap_or(word);
    word.starts_with("1.#")
        || ["nan", "inf", "infinity"].iter().any(|known| name.eq_ignore_ascii_case(known))
}

fn has_bad_escape(quoted: &str) -> bool {
    let mut bytes = quoted.bytes();
    while bytes.any(|byte| byte == b'\\') {
        let is_good = match bytes.next() {
            Some(b'u') => bytes.by_ref().take(4).all(|digit| digit.is_ascii_hexdigit()),
            other => other.is_none_or(|letter| b"\"\\/bfnrt".contains(&letter)),
        };
        if !is_good {
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_fault_is_mended_and_named() {
        for (untidy, tidy, fault) in [
            ("// \"é {\n[1/* ] */]", "       \n[1       ]", Fault::Comment),
            ("{\"a\": [1, 2,\n],}", "{\"a\": [1, 2 \n] }", Fault::TrailingComma),
            ("[NaN,-Infinity,-nan(ind),1.#QNAN]", "[null,null,null,null]", Fault::NotANumber),
            (r#"["t\1\top", "a\tb"]"#, r#"["t\\1\\top", "a\tb"]"#, Fault::Backslash),
            ("[\"a\tb\"]\0\n\u{1a}", "[\"a\\u0009b\"] \n ", Fault::ControlCharacter),
        ] {
            let Mended { text, faults } = Mended::of(untidy);
            assert_eq!((text.as_str(), faults), (tidy, BTreeSet::from([fault])));
        }
    }

    #[test]
    fn what_only_looks_like_a_fault_is_left() {
        for text in [r#"["a//b /* NaN,]", "\"\\\u00e9", -1.5e+3, null]"#, "[1 / é", "\"cut\\"] {
            let mended = Mended::of(text);
            assert_eq!((mended.text.as_str(), mended.faults.len()), (text, 0));
        }
    }
}
