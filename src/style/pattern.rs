//! Regular expressions. Matching takes time in proportion to the text, whatever the pattern.

use std::fmt;

use regex_lite::{Regex, RegexBuilder};

use super::value::{BUILT_SIZE, Fault};

const COMPILED_BYTES: usize = 128 << 10;

#[derive(Debug)]
pub struct Pattern {
    regex: Regex,
    source: String,
    flags: String,
}

impl Pattern {
    pub fn new(source: &str, flags: &str) -> Result<Self, Fault> {
        if source.len() > BUILT_SIZE {
            return Err(Fault::too_long());
        }
        let known: String = "gimsuy".chars().filter(|flag| flags.contains(*flag)).collect();
        if known.len() != flags.len() {
            return Err(Fault::Other(
                "the flags are g, i, m, s, u and y, each at most once".into(),
            ));
        }
        let anchored = flags.contains('y').then(|| format!(r"\A(?:{source})"));
        let regex = RegexBuilder::new(anchored.as_deref().unwrap_or(source))
            .case_insensitive(flags.contains('i'))
            .multi_line(flags.contains('m'))
            .dot_matches_new_line(flags.contains('s'))
            .size_limit(COMPILED_BYTES)
            .build()
            .map_err(|why| Fault::Other(format!("bad regular expression: {why}").into()))?;
        Ok(Self { regex, source: source.into(), flags: known })
    }

    pub fn is_match(&self, text: &str) -> bool {
        self.regex.is_match(text)
    }

    /// `None` if there is no match; else the first group, if it took part.
    pub fn first_group<'t>(&self, text: &'t str) -> Option<Option<&'t str>> {
        Some(self.regex.captures(text)?.get(1).map(|group| group.as_str()))
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let source = if self.source.is_empty() { "(?:)" } else { &self.source };
        write!(out, "/{source}/{}", self.flags)
    }
}
