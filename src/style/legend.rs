//! What a style's colours stand for.

use serde_json::Value as Json;

use super::aspect::byte;
use super::expression::Expression;
use super::value::Value;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Legend {
    pub title: String,
    pub entries: Vec<(String, [u8; 4])>,
    /// The colours are stops of a ramp, rather than classes.
    pub is_ramp: bool,
}

impl Legend {
    /// Entries that make no sense are left out.
    pub(super) fn from_json(json: &Json) -> Option<Self> {
        let entry = |entry: &Json| {
            let color = csscolorparser::parse(entry.get(1)?.as_str()?).ok()?;
            Some((Value::from_json(entry.get(0)?).to_string(), color.to_rgba8()))
        };
        Some(Self {
            title: json["title"].as_str().unwrap_or_default().into(),
            entries: json["entries"].as_array()?.iter().filter_map(entry).collect(),
            is_ramp: json["ramp"] == true,
        })
    }

    /// From the text of each test, with its result. Only constant colours can be listed.
    pub(super) fn from_conditions<'c>(
        conditions: impl Iterator<Item = (&'c str, &'c Expression)>,
    ) -> Option<Self> {
        let entry = |(test, result): (&str, &Expression)| match result.constant()? {
            Value::Vector(4, color) => Some((readable(test), color.map(byte))),
            _ => None,
        };
        let entries: Vec<_> = conditions.filter_map(entry).collect();
        (!entries.is_empty()).then(|| Self { entries, ..Self::default() })
    }
}

fn readable(test: &str) -> String {
    const WORDS: [(&str, &str); 8] = [
        ("===", "="),
        ("!==", "≠"),
        (">=", "≥"),
        ("<=", "≤"),
        (">", ">"),
        ("<", "<"),
        ("&&", "and"),
        ("||", "or"),
    ];
    let mut rest = test.trim();
    let mut label = String::new();
    while let Some(next) = rest.chars().next() {
        if let Some((name, after)) = variable(rest) {
            label.push_str(name);
            rest = after;
        } else if let Some((text, after)) = quoted(rest) {
            label.push_str(if text.is_empty() { "\"\"" } else { text });
            rest = after;
        } else if let Some((symbol, word)) = WORDS.iter().find(|it| rest.starts_with(it.0)) {
            label.truncate(label.trim_end().len());
            label.extend([" ", word, " "]);
            rest = rest[symbol.len()..].trim_start();
        } else {
            label.push(next);
            rest = &rest[next.len_utf8()..];
        }
    }
    let inner = label.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
    match inner.filter(|it| !it.contains(['(', ')'])).unwrap_or(&label) {
        "true" => "other".into(),
        label => label.into(),
    }
}

/// These two give what is at the start of the text, and what follows it.
fn variable(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix("${")?;
    let bracketed = inside.strip_prefix("feature[").and_then(quoted);
    bracketed
        .and_then(|(name, after)| Some((name, after.strip_prefix("]}")?)))
        .or_else(|| inside.strip_prefix("feature.").unwrap_or(inside).split_once('}'))
}

fn quoted(text: &str) -> Option<(&str, &str)> {
    let quote = text.chars().next().filter(|it| "'\"`".contains(*it))?;
    let mut is_escaped = false;
    text[1..].split_once(|it| {
        let is_end = it == quote && !is_escaped;
        is_escaped = it == '\\' && !is_escaped;
        is_end
    })
}
