//! Finds the top-level modules that a file of Rust names, without parsing more than that takes.

use std::collections::BTreeSet;

/// What a file holds outside its comments, its literals and its `#[cfg(test)]` items.
#[derive(Debug, Default)]
pub struct Scan {
    /// The names directly under the crate's root that its paths lead to.
    pub named: BTreeSet<String>,
    /// The modules that it declares in other files, as paths from its own: `inline/child`.
    pub children: Vec<String>,
}

/// `depth` is how many levels below the crate's root the file's module is.
pub fn scan(source: &str, depth: usize) -> Scan {
    let (tokens, mut found) = (tokens(source), Scan::default());
    // For each open brace, the name of the module that it starts, if it starts one.
    let mut braces: Vec<Option<&str>> = Vec::new();
    let mut rest = &tokens[..];
    while !rest.is_empty() {
        let inline = || braces.iter().flatten().copied();
        let length = match rest {
            ["#", "[", "cfg", "(", "test", ")", "]", item @ ..] => 7 + item_length(item),
            ["mod", name, ";", ..] => {
                found.children.push(Vec::from_iter(inline().chain([*name])).join("/"));
                3
            }
            ["crate" | "super", "::", ..] => path(rest, depth + inline().count(), &mut found.named),
            ["mod", name, "{", ..] => {
                braces.push(Some(name));
                3
            }
            ["{", ..] => {
                braces.push(None);
                1
            }
            ["}", ..] => {
                braces.pop();
                1
            }
            _ => 1,
        };
        rest = &rest[length..];
    }
    found
}

/// Follows a path or a `use` tree from a module at `depth`, and returns how many tokens it read.
fn path(tokens: &[&str], depth: usize, named: &mut BTreeSet<String>) -> usize {
    match tokens {
        ["crate", "::", rest @ ..] => 2 + path(rest, 0, named),
        ["super", "::", rest @ ..] => 2 + path(rest, depth.saturating_sub(1), named),
        ["{", ..] => {
            let mut at = 1;
            while tokens.get(at).is_some_and(|token| *token != "}") {
                path(&tokens[at..], depth, named);
                at += length_through(&tokens[at..], &[","]);
            }
            tokens.len().min(at + 1)
        }
        [name, ..] => {
            named.extend((depth == 0).then(|| name.to_string()));
            1
        }
        [] => 0,
    }
}

/// The tokens in the item, field or statement that an attribute is on.
fn item_length(tokens: &[&str]) -> usize {
    let length = length_through(tokens, &[",", ";", "}"]);
    // The commas of generic parameters end nothing.
    let is_generic =
        tokens[..length].iter().any(|it| ["fn", "impl", "struct", "enum"].contains(it));
    if is_generic { length_through(tokens, &[";", "}"]) } else { length }
}

/// Counts through the first of `ends` that leaves no bracket open, or up to a bracket that closes
/// one from before.
fn length_through(tokens: &[&str], ends: &[&str]) -> usize {
    let mut open = 0;
    for (at, token) in tokens.iter().enumerate() {
        match *token {
            "(" | "[" | "{" => open += 1,
            ")" | "]" | "}" if open == 0 => return at,
            ")" | "]" | "}" => open -= 1,
            _ => {}
        }
        if open == 0 && ends.contains(token) {
            return at + 1;
        }
    }
    tokens.len()
}

/// Words, `::` and single signs.
fn tokens(mut source: &str) -> Vec<&str> {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let mut tokens = Vec::new();
    loop {
        source = source.trim_start();
        let Some(first) = source.chars().next() else { return tokens };
        if let Some(rest) = after_comment(source).or_else(|| after_literal(source)) {
            source = rest;
            continue;
        }
        let (token, rest) = source.split_at(match first {
            _ if is_word(first) => source.find(|it| !is_word(it)).unwrap_or(source.len()),
            _ if source.starts_with("::") => 2,
            _ => first.len_utf8(),
        });
        tokens.push(token);
        source = rest;
    }
}

fn after_comment(source: &str) -> Option<&str> {
    let end = [("//", "\n"), ("/*", "*/")].into_iter().find(|it| source.starts_with(it.0))?.1;
    Some(source.split_once(end).map_or("", |(_, rest)| rest))
}

fn after_literal(source: &str) -> Option<&str> {
    if let Some(raw) = ["r", "br", "cr"].iter().find_map(|prefix| source.strip_prefix(prefix)) {
        let hashes = &raw[..raw.len() - raw.trim_start_matches('#').len()];
        let body = raw[hashes.len()..].strip_prefix('"')?;
        return Some(body.split_once(&format!("\"{hashes}"))?.1);
    }
    let mut characters = source.chars();
    let quote = characters.next().filter(|first| ['"', '\''].contains(first))?;
    let is_lifetime = !source.starts_with("'\\") && source.chars().nth(2) != Some('\'');
    if quote == '\'' && is_lifetime {
        return None;
    }
    loop {
        match characters.next()? {
            '\\' => _ = characters.next(),
            character if character == quote => return Some(characters.as_str()),
            _ => {}
        }
    }
}

fn named(source: &str, depth: usize) -> String {
    Vec::from_iter(scan(source, depth).named).join(" ")
}

#[test]
fn paths_from_the_root_are_found_in_every_form() {
    assert_eq!(named("use crate::a::B; fn f() { crate::c::d::<crate::e::F>() }", 3), "a c e");
    assert_eq!(
        named("use crate::{a, b::{self, x::{Y, Z}}, c as d,}; use crate::e::{f, g};", 1),
        "a b c e"
    );
    assert_eq!(named("use crate::*; macro_rules! m { () => { $crate::a::b() } }", 1), "* a");
    assert_eq!(named("pub(crate) fn f(a: other::B) {}", 1), "");
}

#[test]
fn super_counts_only_when_it_reaches_the_root() {
    let source = "use super::a; use super::super::b::X; use super::{c, super::{d, e::Y}};";
    assert_eq!([2, 3].map(|depth| named(source, depth)), ["b d e", ""]);
    assert_eq!(
        named("mod m { fn f() {} use super::a; use super::super::b; } use super::c;", 1),
        "b c"
    );
}

#[test]
fn comments_and_literals_hide_only_what_is_in_them() {
    let source = r##"
        /// [`crate::no`]
        /* crate::no */ use crate::a;
        fn f<'x>(s: &'x str) { g('"', crate::b::X, '\'', "\" crate::no //", crate::c::X) }
        const R: (&str, u8) = (r#"" crate::no \"#, crate::d::X);
    "##;
    assert_eq!(named(source, 1), "a b c d");
}

#[test]
fn test_code_is_left_out_and_what_follows_it_is_not() {
    let source = "
        #[cfg(test)] use crate::{no, never}; use crate::a;
        #[cfg(test)] mod tests { use crate::no; mod hidden; } use crate::b;
        #[cfg(test)] fn f<A, B>(x: [u8; 2]) { crate::no::g() }
        struct S { #[cfg(test)] x: crate::no::X, y: crate::c::Y }
        #[cfg(test)] pub mod testing; pub mod shown; mod inline { mod child; }
        #[cfg(not(test))] use crate::d;
    ";
    assert_eq!(named(source, 1), "a b c d");
    assert_eq!(scan(source, 1).children, ["shown", "inline/child"]);
}
