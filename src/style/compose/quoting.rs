//! Names and values from a file, written so that an expression reads them back unchanged.

/// The variable that reads a property.
pub fn variable(name: &str) -> String {
    let is_plain = name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
    if is_plain { format!("${{{name}}}") } else { format!("${{feature[{}]}}", text(name)) }
}

/// A string literal. Variables are substituted even within quotes, so `${` is escaped too.
pub fn text(text: &str) -> String {
    let text = text.replace('\\', "\\\\").replace("${", "\\${");
    if text.contains('\'') && !text.contains('"') {
        format!("\"{text}\"")
    } else {
        format!("'{}'", text.replace('\'', "\\'"))
    }
}
