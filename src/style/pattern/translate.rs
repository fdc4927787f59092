//! Rewrites a JavaScript pattern for the engine. Classes, cases and flags are all spelled out, so
//! that nothing depends on what the engine's own syntax means by them.

use super::alphabet::{Alphabet, Span, complement};
use crate::scene::limits;
use crate::style::limits::PATTERN_BYTES;

type Read<T> = Result<T, &'static str>;

const DIGITS: &[Span] = &[(0x30, 0x39)];
const WORD: &[Span] = &[(0x30, 0x39), (0x41, 0x5a), (0x5f, 0x5f), (0x61, 0x7a)];
const LINE_ENDS: &[Span] = &[(0xa, 0xa), (0xd, 0xd), (0x2028, 0x2029)];
const SPACES: &[Span] = &[
    (0x9, 0xd),
    (0x20, 0x20),
    (0xa0, 0xa0),
    (0x1680, 0x1680),
    (0x2000, 0x200a),
    (0x2028, 0x2029),
    (0x202f, 0x202f),
    (0x205f, 0x205f),
    (0x3000, 0x3000),
    (0xfeff, 0xfeff),
];
/// Matches the empty text. Unlike an empty group, the engine lets it be repeated.
const NOTHING: &str = "a{0}";

pub fn translate(source: &str, flags: &str, alphabet: Alphabet) -> Read<String> {
    let units = alphabet.units(source);
    let mut reader = Reader { rest: &units, flags, alphabet, groups: Vec::new(), known: None };
    // What `\2` and `\k` mean depends on groups that may come later, so it takes two passes.
    reader.alternatives(0)?;
    let known = Some(std::mem::take(&mut reader.groups));
    reader = Reader { rest: &units, known, ..reader };
    let body = reader.alternatives(0)?;
    if !reader.rest.is_empty() {
        return Err("a `)` closes no group");
    }
    Ok(if flags.contains('y') { format!(r"\A(?:{body})") } else { body })
}

struct Group {
    name: Option<String>,
    is_closed: bool,
}

#[derive(Default)]
struct Class {
    spans: Vec<Span>,
    /// Unicode properties, as the engine writes them.
    properties: String,
}

impl Class {
    fn of(spans: impl Into<Vec<Span>>) -> Self {
        Self { spans: spans.into(), properties: String::new() }
    }

    fn unit(unit: u32) -> Self {
        Self::of([(unit, unit)])
    }

    fn as_unit(&self) -> Option<u32> {
        if let [(first, last)] = self.spans[..] { (first == last).then_some(first) } else { None }
    }
}

struct Reader<'p> {
    rest: &'p [u32],
    flags: &'p str,
    alphabet: Alphabet,
    /// The capturing groups met so far.
    groups: Vec<Group>,
    /// All of them, in the second pass.
    known: Option<Vec<Group>>,
}

impl Reader<'_> {
    /// With the `u` flag, what JavaScript otherwise takes literally is a mistake.
    fn forgive(&self, mistake: &'static str) -> Read<()> {
        if self.alphabet == Alphabet::Utf16 { Ok(()) } else { Err(mistake) }
    }

    fn peek(&self) -> Option<char> {
        self.rest.first().map(|unit| char::from_u32(*unit).unwrap_or(char::REPLACEMENT_CHARACTER))
    }

    fn take(&mut self) -> Option<u32> {
        self.rest.split_off_first().copied()
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_next = token.chars().map(u32::from).eq(self.rest.iter().copied().take(token.len()));
        self.rest = &self.rest[if is_next { token.len() } else { 0 }..];
        is_next
    }

    /// Reads nothing unless it succeeds.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let before = self.rest;
        let found = read(self);
        if found.is_none() {
            self.rest = before;
        }
        found
    }

    fn number(&mut self, radix: u32, least_digits: usize, most_digits: usize) -> Option<u32> {
        let digit = |unit: &u32| char::from_u32(*unit)?.to_digit(radix);
        let digits = self.rest.iter().take(most_digits).map_while(digit);
        let count = Some(digits.clone().count()).filter(|count| *count >= least_digits)?;
        self.rest = &self.rest[count..];
        Some(digits.fold(0, |sum: u32, digit| sum.saturating_mul(radix).saturating_add(digit)))
    }

    fn name(&mut self, open: &str, also_allowed: &str, close: &str) -> Option<String> {
        self.eat(open).then_some(())?;
        let mut name = String::new();
        while let Some(next) =
            self.peek().filter(|it| it.is_alphanumeric() || also_allowed.contains(*it))
        {
            name.push(next);
            self.take();
        }
        (name.starts_with(|first: char| !first.is_numeric()) && self.eat(close)).then_some(name)
    }

    fn alternatives(&mut self, depth: usize) -> Read<String> {
        if depth > limits::NESTING {
            return Err("it is nested too deeply");
        }
        let mut out = String::new();
        while self.peek().is_some_and(|next| next != ')') {
            if self.eat("|") {
                out.push('|');
            } else if let Some(assertion) = self.assertion(depth)? {
                out += &assertion;
            } else {
                let atom = self.atom(depth)?;
                out += &match self.quantifier()? {
                    Some(times) if atom.starts_with("(?") => format!("(?:{atom}{NOTHING}){times}"),
                    times => atom + &times.unwrap_or_default(),
                };
            }
            if out.len() > PATTERN_BYTES {
                return Err("it is too large");
            }
        }
        Ok(out)
    }

    fn assertion(&mut self, depth: usize) -> Read<Option<String>> {
        let tokens = ["^", "$", r"\b", r"\B", "(?<=", "(?<!"];
        // Without the `u` flag a look-ahead may be repeated, which makes it an atom.
        let is_unicode = self.alphabet == Alphabet::CodePoints;
        let ahead = ["(?=", "(?!"].into_iter().filter(|_| is_unicode);
        let Some(token) = tokens.into_iter().chain(ahead).find(|token| self.eat(token)) else {
            return Ok(None);
        };
        let within_line = || self.write(&Class::of(LINE_ENDS), true);
        let word = || self.write(&Class::of(WORD), false);
        Ok(Some(match token {
            "^" if self.flags.contains('m') => format!("(?<!{})", within_line()),
            "$" if self.flags.contains('m') => format!("(?!{})", within_line()),
            "^" | "$" => token.into(),
            r"\b" => format!("(?:(?<={0})(?!{0})|(?<!{0})(?={0}))", word()),
            r"\B" => format!("(?:(?<={0})(?={0})|(?<!{0})(?!{0}))", word()),
            _ => self.group(token, depth)?,
        }))
    }

    fn quantifier(&mut self) -> Read<Option<String>> {
        let braces = |it: &mut Self| {
            it.eat("{").then_some(())?;
            let least = it.number(10, 1, usize::MAX)?;
            let most = if it.eat(",") { it.number(10, 1, usize::MAX) } else { Some(least) };
            it.eat("}").then_some((least, most))
        };
        let times = match ["*", "+", "?"].into_iter().find(|sign| self.eat(sign)) {
            Some(sign) => sign.into(),
            None => match self.attempt(braces) {
                None => return Ok(None),
                // The engine does not count the repetitions that it must make as steps.
                Some((least, _)) if least as usize > PATTERN_BYTES => {
                    return Err("it is too large");
                }
                Some((least, Some(most))) if most < least => return Err("a count runs backwards"),
                Some((least, Some(most))) => format!("{{{least},{most}}}"),
                Some((least, None)) => format!("{{{least},}}"),
            },
        };
        Ok(Some(if self.eat("?") { times + "?" } else { times }))
    }

    fn atom(&mut self, depth: usize) -> Read<String> {
        if self.quantifier()?.is_some() {
            Err("there is nothing to repeat")
        } else if let Some(open) = ["(?:", "(?=", "(?!"].into_iter().find(|open| self.eat(open)) {
            self.group(open, depth)
        } else if self.eat("(") {
            self.capture(depth)
        } else if self.eat("[") {
            self.class()
        } else if self.eat(".") {
            let excluded = if self.flags.contains('s') { &[] } else { LINE_ENDS };
            Ok(self.write(&Class::of(excluded), true))
        } else if let Some(reference) = self.back_reference()? {
            Ok(reference)
        } else {
            if matches!(self.peek(), Some('{' | '}' | ']')) {
                self.forgive("a bracket needs a backslash")?;
            }
            let class = self.character(false)?;
            Ok(self.write(&class, false))
        }
    }

    fn group(&mut self, open: &str, depth: usize) -> Read<String> {
        let body = self.alternatives(depth + 1)?;
        if self.eat(")") { Ok(format!("{open}{body})")) } else { Err("a group is not closed") }
    }

    fn capture(&mut self, depth: usize) -> Read<String> {
        let mut name = None;
        if self.eat("?") {
            name = Some(self.name("<", "_$", ">").ok_or("`(?` begins no known kind of group")?);
            if self.groups.iter().any(|group| group.name == name) {
                return Err("two groups have the same name");
            }
        }
        let index = self.groups.len();
        self.groups.push(Group { name, is_closed: false });
        let group = self.group("(", depth)?;
        self.groups[index].is_closed = true;
        Ok(group)
    }

    fn back_reference(&mut self) -> Read<Option<String>> {
        let has_names = self.known.iter().flatten().any(|group| group.name.is_some());
        let index = if (has_names || self.alphabet == Alphabet::CodePoints) && self.eat(r"\k") {
            let name = Some(self.name("<", "_$", ">").ok_or(r"`\k` needs the name of a group")?);
            let Some(known) = &self.known else { return Ok(Some(NOTHING.into())) };
            Some(known.iter().position(|it| it.name == name).ok_or(r"`\k` names no group")?)
        } else {
            let count = self.known.as_ref().map_or(usize::MAX, Vec::len);
            self.attempt(|it| {
                (it.eat(r"\") && it.peek() != Some('0')).then_some(())?;
                Some(it.number(10, 1, usize::MAX)? as usize - 1).filter(|index| *index < count)
            })
        };
        // A group that has captured nothing stands for the empty text.
        let case = if self.flags.contains('i') { "i" } else { "" };
        Ok(index.map(|index| match self.groups.get(index) {
            Some(Group { is_closed: true, .. }) => {
                format!(r"(?({0})(?{case}:\{0})|{NOTHING})", index + 1)
            }
            _ => format!("(?:{NOTHING})"),
        }))
    }

    /// After `[`.
    fn class(&mut self) -> Read<String> {
        let is_negated = self.eat("^");
        let mut all = Class::default();
        while !self.eat("]") {
            let mut members = vec![self.character(true)?];
            if self.attempt(|it| (it.eat("-") && it.peek() != Some(']')).then_some(())).is_some() {
                let end = self.character(true)?;
                match members[0].as_unit().zip(end.as_unit()) {
                    Some((first, last)) if first > last => return Err("a range runs backwards"),
                    Some(span) => all.spans.push(span),
                    None => {
                        self.forgive("a range needs a character at each end")?;
                        members.extend([Class::unit('-'.into()), end]);
                    }
                }
            }
            for member in members {
                all.spans.extend(member.spans);
                all.properties += &member.properties;
            }
        }
        Ok(self.write(&all, is_negated))
    }

    /// A character, or an escape that stands for one or for any of several.
    fn character(&mut self, is_in_class: bool) -> Read<Class> {
        if !self.eat(r"\") {
            return self.take().map(Class::unit).ok_or("a `[` is not closed");
        }
        if let Some(class) = self.attempt(Self::class_escape) {
            return Ok(class);
        }
        if let Some(unit) = self.attempt(|it| it.unit_escape(is_in_class)) {
            return Ok(Class::unit(unit));
        }
        let next = self.peek().ok_or("it ends with a backslash")?;
        if !(r"^$\.*+?()[]{}|/".contains(next) || (is_in_class && next == '-')) {
            self.forgive("it has an unknown escape")?;
        }
        let unit = match next {
            'c' => None,
            '0'..='3' => self.number(8, 1, 3),
            '4'..='7' => self.number(8, 1, 2),
            _ => self.take(),
        };
        Ok(Class::unit(unit.unwrap_or('\\'.into())))
    }

    fn class_escape(&mut self) -> Option<Class> {
        let letter = char::from_u32(self.take()?)?;
        let spans = match letter.to_ascii_lowercase() {
            'd' => DIGITS.into(),
            's' => SPACES.into(),
            'w' => self.in_any_case(WORD),
            'p' if self.alphabet == Alphabet::CodePoints => {
                let properties = format!(r"\{letter}{{{}}}", self.name("{", "_=", "}")?);
                return Some(Class { spans: Vec::new(), properties });
            }
            _ => return None,
        };
        Some(Class::of(if letter.is_uppercase() { complement(&spans) } else { spans }))
    }

    fn unit_escape(&mut self, is_in_class: bool) -> Option<u32> {
        let is_unicode = self.alphabet == Alphabet::CodePoints;
        match char::from_u32(self.take()?)? {
            '0' if !self.peek().is_some_and(|next| next.is_ascii_digit()) => Some(0),
            'b' => Some(0x8),
            't' => Some(0x9),
            'n' => Some(0xa),
            'v' => Some(0xb),
            'f' => Some(0xc),
            'r' => Some(0xd),
            'c' => {
                let next = self.peek()?;
                let is_legacy = is_in_class && !is_unicode && matches!(next, '0'..='9' | '_');
                self.take().filter(|_| next.is_ascii_alphabetic() || is_legacy).map(|it| it % 32)
            }
            'x' => self.number(16, 2, 2),
            'u' if is_unicode && self.eat("{") => {
                self.number(16, 1, usize::MAX).filter(|it| *it <= char::MAX.into() && self.eat("}"))
            }
            'u' => {
                let first = self.number(16, 4, 4)?;
                let pair = self.attempt(|it| {
                    (is_unicode && it.eat(r"\u")).then_some(())?;
                    let units = [first as u16, it.number(16, 4, 4)? as u16];
                    char::decode_utf16(units).next()?.ok().filter(|it| it.len_utf16() == 2)
                });
                Some(pair.map_or(first, u32::from))
            }
            _ => None,
        }
    }

    fn in_any_case(&self, spans: &[Span]) -> Vec<Span> {
        if self.flags.contains('i') { self.alphabet.with_other_cases(spans) } else { spans.into() }
    }

    fn write(&self, class: &Class, is_negated: bool) -> String {
        let spans = self.in_any_case(&class.spans).into_iter();
        let ranges = spans.flat_map(|span| self.alphabet.encode_span(span));
        let mut members: String =
            ranges.map(|(first, last)| format!(r"\x{{{first:x}}}-\x{{{last:x}}}")).collect();
        members += &class.properties;
        // The engine has no empty class.
        let is_negated = is_negated != members.is_empty();
        let members = if members.is_empty() { r"\x{0}-\x{10ffff}" } else { &members };
        let written = format!("[{}{members}]", if is_negated { "^" } else { "" });
        let folds_properties = self.flags.contains('i') && !class.properties.is_empty();
        if folds_properties { format!("(?i:{written})") } else { written }
    }
}
