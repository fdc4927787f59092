//! What a style's colours stand for.

use serde_json::Value as Json;

use super::aspect::byte;
use super::expression::Expression;
use super::value::Value;

const CHECKSUMS: &str = "checksums";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Legend {
    pub title: String,
    pub entries: Vec<(String, Swatch)>,
    /// The colours are stops of a ramp, rather than classes.
    pub is_ramp: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Swatch {
    Color([u8; 4]),
    /// It differs from feature to feature, by this expression.
    Varies(String),
}

impl Legend {
    /// Entries that make no sense are left out. `None` if that leaves none.
    pub(super) fn from_json(json: &Json) -> Option<Self> {
        let entry = |entry: &Json| {
            let color = csscolorparser::parse(entry.get(1)?.as_str()?).ok()?;
            Some((Value::from_json(entry.get(0)?).to_string(), Swatch::Color(color.to_rgba8())))
        };
        let entries: Vec<_> = json["entries"].as_array()?.iter().filter_map(entry).collect();
        (!entries.is_empty()).then(|| Self {
            title: json["title"].as_str().unwrap_or_default().into(),
            entries,
            is_ramp: json["ramp"] == true,
        })
    }

    /// From the text of each test, with its result and the text of that. Results that leave the
    /// colour as it is are left out.
    pub(super) fn from_conditions<'c>(
        conditions: impl Iterator<Item = (&'c str, &'c Expression, &'c str)>,
    ) -> Option<Self> {
        let entry = |(test, result, text): (&str, &Expression, &str)| {
            let swatch = match result.constant() {
                Some(Value::Vector(4, color)) => Swatch::Color(color.map(byte)),
                Some(_) => return None,
                None => Swatch::Varies(text.trim().to_owned()),
            };
            Some((readable(test), swatch))
        };
        let entries: Vec<_> = conditions.filter_map(entry).collect();
        (!entries.is_empty()).then(|| Self { entries, ..Self::default() })
    }
}

/// Records in a generated legend which colour rule it explains, and what it lists.
pub(super) fn seal(legend: &mut Json, color: &Json) {
    legend[CHECKSUMS] = [checksum(color), checksum(&legend["entries"])].as_slice().into();
}

/// Whether the colour has changed since the legend was sealed. Whoever changes its entries too has
/// made it their own.
pub(super) fn is_stale(legend: &Json, color: impl FnOnce() -> Json) -> bool {
    let sealed = &legend[CHECKSUMS];
    sealed[1] == checksum(&legend["entries"]) && sealed[0] != checksum(&color())
}

/// FNV-1a, which unlike the standard hasher stays the same for styles that are saved.
fn checksum(json: &Json) -> String {
    let mix = |hash: u32, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    format!("{:08x}", json.to_string().bytes().fold(0x811c_9dc5, mix))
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

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::style::Style;

    fn entries(style: Json) -> Option<Vec<(String, Swatch)>> {
        Style::parse(&style.to_string()).unwrap().legend().map(|legend| legend.entries.clone())
    }

    #[test]
    fn a_colour_that_varies_is_listed_with_its_expression() {
        let varies = |label: &str, text: &str| (label.to_owned(), Swatch::Varies(text.into()));
        let conditions = json!([
            ["${h} > 9", "color('red')"],
            ["false", "color(${never})"],
            ["${h} > 5", "rgb(${h}, 0, 0)"],
            ["${h} > 1", "undefined"],
            ["true", "color(${paint})"],
            ["${h} > 0", "color(${unreached})"],
        ]);
        let wanted = [
            ("h > 9".to_owned(), Swatch::Color([255, 0, 0, 255])),
            varies("h > 5", "rgb(${h}, 0, 0)"),
            varies("other", "color(${paint})"),
        ];
        assert_eq!(entries(json!({"color": {"conditions": conditions}})).unwrap(), wanted);
        let style = json!({"show": "${h} > 1", "color": "${COLOR} * 0.5"});
        assert_eq!(entries(style).unwrap(), [varies("all", "${COLOR} * 0.5")]);
    }

    #[test]
    fn a_stated_legend_that_lists_nothing_gives_way() {
        let extras = json!({"legend": {"entries": [["a", "no such colour"]]}});
        let found = entries(json!({"color": "color('red')", "extras": extras})).unwrap();
        assert_eq!(found, [("all".to_owned(), Swatch::Color([255, 0, 0, 255]))]);
    }

    #[test]
    fn a_style_without_colour_has_no_legend() {
        let sizes = json!({"conditions": [["${h} > 1", "${h}"]]});
        assert_eq!(entries(json!({"show": "${h} > 1", "pointSize": sizes})), None);
    }
}
