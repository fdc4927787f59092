//! The language's values, and the conversions between them.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use serde_json::Value as Json;

use super::limits::BUILT_SIZE;
use super::pattern::Pattern;
use crate::scene::{Values, json_number};

pub type Outcome<'a> = Result<Value<'a>, Fault>;

#[derive(Clone, Debug)]
pub enum Value<'a> {
    Undefined,
    Null,
    Boolean(bool),
    Number(f64),
    Text(Cow<'a, str>),
    /// The width, from 2 to 4, and the components.
    Vector(usize, [f64; 4]),
    Array(Arc<[Value<'a>]>),
    /// An array or an object in a property.
    Nested(&'a Json),
    Pattern(Arc<Pattern>),
}

/// Why there is no value. Cheap to make, since it may be so for every row.
#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    Operands { of: &'static str, kinds: [u8; 4] },
    Expected { wanted: &'static str, kind: u8 },
    Other(Box<str>),
}

const KINDS: [&str; 11] = [
    "undefined",
    "null",
    "a vec2",
    "a vec3",
    "a vec4",
    "a boolean",
    "a number",
    "a string",
    "an array",
    "an object",
    "a regular expression",
];

impl Fault {
    pub fn operands(of: &'static str, operands: &[Value]) -> Self {
        let kinds = std::array::from_fn(|index| operands.get(index).map_or(u8::MAX, Value::kind));
        Self::Operands { of, kinds }
    }

    pub fn expected(wanted: &'static str, found: &Value) -> Self {
        Self::Expected { wanted, kind: found.kind() }
    }

    pub fn too_long() -> Self {
        Self::Other(format!("a string or an array is longer than {BUILT_SIZE}").into())
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let name = |kind: &u8| KINDS.get(usize::from(*kind)).copied();
        match self {
            Self::Operands { of, kinds } => {
                let names: Vec<_> = kinds.iter().filter_map(name).collect();
                write!(out, "`{of}` cannot take {}", names.join(" and "))
            }
            Self::Expected { wanted, kind } => {
                write!(out, "expected {wanted}, found {}", name(kind).unwrap_or_default())
            }
            Self::Other(message) => out.write_str(message),
        }
    }
}

impl<'a> Value<'a> {
    /// A number if there is one component, and an array if there are too many for a vector.
    pub fn from_components(components: &[f64]) -> Self {
        match components {
            [number] => Self::Number(*number),
            [_, _] | [_, _, _] | [_, _, _, _] => Self::Vector(
                components.len(),
                std::array::from_fn(|index| components.get(index).copied().unwrap_or(0.0)),
            ),
            _ => Self::Array(components.iter().copied().map(Self::Number).collect()),
        }
    }

    pub fn from_json(json: &'a Json) -> Self {
        match json {
            Json::Null => Self::Null,
            Json::Bool(boolean) => Self::Boolean(*boolean),
            Json::Number(number) => number.as_f64().map_or(Self::Null, Self::Number),
            Json::String(text) => Self::Text(text.into()),
            Json::Array(_) | Json::Object(_) => Self::Nested(json),
        }
    }

    pub fn from_cell(values: &'a Values, row: usize) -> Self {
        let cell = || match values {
            Values::Numbers(numbers) => {
                numbers.get(row).map(|&it| if it.is_nan() { Self::Null } else { Self::Number(it) })
            }
            Values::Text(texts) => {
                Some(texts.get(row)?.as_deref().map_or(Self::Null, |it| Self::Text(it.into())))
            }
            Values::Vectors { width, numbers } => {
                Some(Self::from_components(numbers.get(row.checked_mul(*width)?..)?.get(..*width)?))
            }
            Values::Json(values) => values.get(row)?.as_ref().map(Self::from_json),
        };
        cell().unwrap_or(Self::Undefined)
    }

    /// A copy that shares its text.
    pub fn borrowed(&self) -> Value<'_> {
        match self {
            Self::Text(text) => Value::Text(Cow::Borrowed(text)),
            other => other.clone(),
        }
    }

    /// An index into `KINDS`.
    fn kind(&self) -> u8 {
        match self {
            Self::Undefined => 0,
            Self::Null => 1,
            Self::Vector(width, _) => *width as u8,
            Self::Boolean(_) => 5,
            Self::Number(_) => 6,
            Self::Text(_) => 7,
            Self::Array(_) | Self::Nested(Json::Array(_)) => 8,
            Self::Nested(_) => 9,
            Self::Pattern(_) => 10,
        }
    }

    /// Of a number or a vector.
    pub fn components(&self) -> Option<&[f64]> {
        match self {
            Self::Number(number) => Some(std::slice::from_ref(number)),
            Self::Vector(width, components) => components.get(..*width),
            _ => None,
        }
    }

    /// What counts towards `BUILT_SIZE`.
    pub fn size(&self) -> usize {
        match self {
            Self::Text(Cow::Owned(text)) => 1 + text.len(),
            Self::Array(items) => 1 + items.iter().map(Self::size).sum::<usize>(),
            _ => 1,
        }
    }

    pub fn condition(&self) -> Result<bool, Fault> {
        match self {
            Self::Boolean(boolean) => Ok(*boolean),
            other => Err(Fault::expected("a boolean", other)),
        }
    }

    /// `===`. As in JavaScript, an array is equal to no other.
    pub fn equals(&self, other: &Value) -> bool {
        match (self, other) {
            (Self::Undefined, Value::Undefined) | (Self::Null, Value::Null) => true,
            (Self::Boolean(left), Value::Boolean(right)) => left == right,
            (Self::Text(left), Value::Text(right)) => left == right,
            (Self::Nested(left), Value::Nested(right)) => std::ptr::eq(*left, *right),
            _ => self.components().is_some_and(|left| Some(left) == other.components()),
        }
    }

    pub fn to_boolean(&self) -> bool {
        match self {
            Self::Undefined | Self::Null => false,
            Self::Boolean(boolean) => *boolean,
            Self::Number(number) => *number != 0.0 && !number.is_nan(),
            Self::Text(text) => !text.is_empty(),
            _ => true,
        }
    }

    pub fn to_number(&self) -> f64 {
        let of_only_item = |item: &Value| match item {
            Value::Undefined => 0.0,
            Value::Boolean(_) => f64::NAN,
            other => other.to_number(),
        };
        match self {
            Self::Null => 0.0,
            Self::Boolean(boolean) => f64::from(*boolean),
            Self::Number(number) => *number,
            Self::Text(text) => parse_number(text.trim()).unwrap_or(f64::NAN),
            Self::Array(items) if items.len() < 2 => items.first().map_or(0.0, of_only_item),
            Self::Nested(Json::Array(items)) if items.len() < 2 => {
                items.first().map_or(0.0, |item| of_only_item(&Value::from_json(item)))
            }
            _ => f64::NAN,
        }
    }

    pub fn to_json(&self) -> Json {
        match self {
            Self::Undefined | Self::Null => Json::Null,
            Self::Boolean(boolean) => (*boolean).into(),
            Self::Number(number) => json_number(*number),
            Self::Vector(width, parts) => parts.map(json_number).into_iter().take(*width).collect(),
            Self::Array(items) => items.iter().map(Self::to_json).collect(),
            Self::Nested(json) => (*json).clone(),
            Self::Text(_) | Self::Pattern(_) => self.to_string().into(),
        }
    }
}

/// Appends the value as a string, and stops as soon as the text is too long.
pub fn append(text: &mut String, value: &Value) -> Result<(), Fault> {
    struct Bounded<'t>(&'t mut String);
    impl fmt::Write for Bounded<'_> {
        fn write_str(&mut self, more: &str) -> fmt::Result {
            let fits = self.0.len() + more.len() <= BUILT_SIZE;
            fits.then(|| self.0.push_str(more)).ok_or(fmt::Error)
        }
    }
    fmt::write(&mut Bounded(text), format_args!("{value}")).map_err(|_| Fault::too_long())
}

/// By JavaScript's rules.
pub fn parse_number(text: &str) -> Option<f64> {
    let radix = match text.get(..2) {
        Some("0x" | "0X") => 16,
        Some("0o" | "0O") => 8,
        Some("0b" | "0B") => 2,
        _ if text.is_empty() => return Some(0.0),
        _ => {
            let unsigned = text.trim_start_matches(['+', '-']);
            let is_word = unsigned.starts_with(char::is_alphabetic) && unsigned != "Infinity";
            return text.parse().ok().filter(|_| !is_word);
        }
    };
    let digits = text.get(2..).filter(|digits| !digits.is_empty())?;
    digits.chars().try_fold(0.0, |sum, digit| {
        Some(sum * f64::from(radix) + f64::from(digit.to_digit(radix)?))
    })
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Undefined => out.write_str("undefined"),
            Self::Null => out.write_str("null"),
            Self::Boolean(boolean) => write!(out, "{boolean}"),
            Self::Number(number) => write_number(out, *number),
            Self::Text(text) => out.write_str(text),
            Self::Vector(width, parts) => {
                write_list(out, ['(', ')'], parts.iter().take(*width).map(|it| Value::Number(*it)))
            }
            Self::Array(items) => write_list(out, ['[', ']'], items.iter().map(Value::borrowed)),
            Self::Nested(Json::Array(items)) => {
                write_list(out, ['[', ']'], items.iter().map(Value::from_json))
            }
            Self::Nested(_) => out.write_str("[object Object]"),
            Self::Pattern(pattern) => write!(out, "{pattern}"),
        }
    }
}

fn write_number(out: &mut fmt::Formatter, number: f64) -> fmt::Result {
    match number.abs() {
        0.0 => out.write_str("0"),
        f64::INFINITY => out.write_str(if number < 0.0 { "-Infinity" } else { "Infinity" }),
        1e21.. => out.write_str(&format!("{number:e}").replace('e', "e+")),
        ..1e-6 => write!(out, "{number:e}"),
        _ => write!(out, "{number}"),
    }
}

fn write_list<'v>(
    out: &mut fmt::Formatter,
    [open, close]: [char; 2],
    items: impl Iterator<Item = Value<'v>>,
) -> fmt::Result {
    write!(out, "{open}")?;
    for (index, item) in items.enumerate() {
        write!(out, "{}{item}", if index == 0 { "" } else { ", " })?;
    }
    write!(out, "{close}")
}
