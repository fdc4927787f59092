//! CSV that a spreadsheet takes as data, and a terminal as text.

use serde_json::Value;

/// `for_terminal` escapes line breaks and tabs too; other control characters always are.
pub fn line<'a>(cells: impl Iterator<Item = Option<&'a Value>>, for_terminal: bool) -> String {
    let cells: Vec<String> = cells.map(|value| cell(value, for_terminal)).collect();
    // A line with nothing on it would not be read as a row.
    if cells == [""] { "\"\"".to_owned() } else { cells.join(",") }
}

fn cell(value: Option<&Value>, for_terminal: bool) -> String {
    let text = match value {
        None | Some(Value::Null) => return String::new(),
        Some(value @ (Value::Number(_) | Value::Bool(_))) => return value.to_string(),
        Some(Value::String(text)) => text.clone(),
        Some(nested) => nested.to_string(),
    };
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
        || text.starts_with(['\t', '\r', '\n']);
    let mut safe = String::from(if is_formula { "'" } else { "" });
    for character in text.chars() {
        match character {
            '"' => safe.push_str("\"\""),
            '\n' | '\r' | '\t' if !for_terminal => safe.push(character),
            _ if character.is_control() => {
                safe.push_str(&super::output::printable(&character.to_string()))
            }
            _ => safe.push(character),
        }
    }
    // Some spreadsheets split at semicolons or tabs, which could start a cell of its own.
    let needs_quotes = is_formula
        || text.is_empty()
        || text.contains([',', ';', '"', '\n', '\r', '\t'])
        || text.trim() != text;
    if needs_quotes { format!("\"{safe}\"") } else { safe }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn written(values: Value, for_terminal: bool) -> String {
        line(values.as_array().unwrap().iter().map(Some), for_terminal)
    }

    #[test]
    fn text_cannot_become_a_formula_but_numbers_stay_numbers() {
        let values =
            json!([-4.5, "-4.5", "=1+1", " @x", "a;=b", "plain", null, "", true, [1, "a"]]);
        assert_eq!(
            written(values, false),
            r#"-4.5,"'-4.5","'=1+1","' @x","a;=b",plain,,"",true,"[1,""a""]""#
        );
    }

    #[test]
    fn control_characters_are_escaped_and_line_breaks_survive_in_a_file() {
        let values = json!(["a\nb\u{1b}[2J\u{9b}"]);
        assert_eq!(written(values.clone(), false), "\"a\nb\\u001b[2J\\u009b\"");
        assert_eq!(written(values, true), "\"a\\u000ab\\u001b[2J\\u009b\"");
    }
}
