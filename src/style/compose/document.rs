//! A style as JSON, changed a part at a time and written out for people to read.

use std::fmt;

use serde_json::{Map, Value, json};

use super::coloring::{Coloring, RAMP_INPUT};
use super::quoting;
use crate::style::legend;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Document(Map<String, Value>);

impl Document {
    /// `None` unless the text is a JSON object, or blank.
    pub fn read(text: &str) -> Option<Self> {
        if text.trim().is_empty() {
            return Some(Self::default());
        }
        serde_json::from_str(text).ok().map(Self)
    }

    /// Replaces the colour and its legend.
    pub fn set_coloring(&mut self, coloring: Coloring) {
        let Coloring { title, ramp_input, conditions, entries } = coloring;
        let color = json!({"conditions": conditions});
        let mut legend = json!({"title": title, "ramp": ramp_input.is_some(), "entries": entries});
        legend::seal(&mut legend, &color);
        if let Some(input) = &ramp_input {
            self.set_within("defines", RAMP_INPUT, input.as_str().into());
        }
        self.0.insert("color".to_owned(), color);
        self.set_within("extras", "colorMode", "replace".into());
        self.set_within("extras", "legend", legend);
        if !self.to_string().contains(&quoting::variable(RAMP_INPUT))
            && let Some(Value::Object(defines)) = self.0.get_mut("defines")
        {
            defines.shift_remove(RAMP_INPUT);
            if defines.is_empty() {
                self.0.shift_remove("defines");
            }
        }
    }

    fn set_within(&mut self, object: &str, key: &str, value: Value) {
        match self.0.get_mut(object) {
            Some(Value::Object(object)) => drop(object.insert(key.to_owned(), value)),
            _ => drop(self.0.insert(object.to_owned(), json!({key: value}))),
        }
    }

    /// Shows only what matches an expression; a blank one shows everything.
    pub fn set_filter(&mut self, expression: &str) {
        match expression.trim() {
            "" => drop(self.0.shift_remove("show")),
            expression => drop(self.0.insert("show".to_owned(), guarded(expression).into())),
        }
    }

    /// The expression that `show` was made from, if it is one.
    pub fn filter(&self) -> Option<&str> {
        let show = self.0.get("show")?.as_str()?;
        let bare = show.split_once(" !== null && (").and_then(|(_, it)| it.strip_suffix(')'));
        Some(bare.filter(|bare| guarded(bare) == show).unwrap_or(show))
    }
}

/// Most operators fail on a missing value, so features that lack one are turned away first,
/// unless the expression sees to that itself.
fn guarded(expression: &str) -> String {
    let mut words = expression.split(|it: char| !it.is_alphanumeric() && it != '_');
    let operands = operands(expression);
    if operands.is_empty() || words.any(|word| word == "null" || word == "undefined") {
        return expression.to_owned();
    }
    let guards = operands.iter().map(|it| format!("{it} !== undefined && {it} !== null"));
    format!("{} && ({expression})", guards.collect::<Vec<_>>().join(" && "))
}

/// The variables that are used for more than a test of equality, which never fails.
fn operands(expression: &str) -> Vec<&str> {
    const EQUALITY: [&str; 2] = ["===", "!=="];
    const LOOSER: [&str; 5] = ["&&", "||", "?", ":", ")"];
    let mut found = Vec::new();
    let (mut quote, mut start, mut is_escaped) = (None, None, false);
    for (at, character) in expression.char_indices() {
        match (quote, character) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), '\\') => is_escaped = true,
            (Some(open), _) if open == character => quote = None,
            (None, '\'' | '"' | '`') => quote = Some(character),
            (None, '$') => start = start.or(Some(at)),
            (None, '}') => {
                let Some(start) = start.take() else { continue };
                let (before, after) = (expression[..start].trim(), expression[at + 1..].trim());
                let ends_here = after.is_empty() || LOOSER.iter().any(|it| after.starts_with(it));
                let is_equated =
                    |sign: &&str| after.starts_with(sign) || (before.ends_with(sign) && ends_here);
                let variable = &expression[start..=at];
                if !EQUALITY.iter().any(is_equated) && !found.contains(&variable) {
                    found.push(variable);
                }
            }
            _ => {}
        }
    }
    found
}

impl fmt::Display for Document {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", laid_out(&Value::Object(self.0.clone()), ""))
    }
}

/// Indented, but with a condition or a legend entry on one line. The parser has limited the depth.
fn laid_out(value: &Value, indent: &str) -> String {
    let inner = format!("{indent}  ");
    let block = |open, lines: Vec<String>, close| {
        format!("{open}\n{inner}{}\n{indent}{close}", lines.join(&format!(",\n{inner}")))
    };
    match value {
        Value::Object(members) if !members.is_empty() => {
            let member = |(key, value)| format!("{}: {}", json!(key), laid_out(value, &inner));
            block('{', members.iter().map(member).collect(), '}')
        }
        Value::Array(items) => {
            let lines: Vec<_> = items.iter().map(|item| laid_out(item, &inner)).collect();
            if items.iter().any(|item| item.is_array() || item.is_object()) {
                block('[', lines, ']')
            } else {
                format!("[{}]", lines.join(", "))
            }
        }
        _ => value.to_string(),
    }
}
