//! Operators, methods and built-in functions: what each makes of its arguments.

use std::sync::Arc;

use serde_json::Value as Json;

use super::math::{self, Math, Widths, alike};
use super::pattern::Pattern;
use super::value::{Fault, Outcome, Value, append};

#[derive(Clone, Copy, Debug)]
pub struct Function {
    pub name: &'static str,
    pub action: Action,
}

#[derive(Clone, Copy, Debug)]
pub enum Action {
    Math(Math),
    /// Also joins strings.
    Add,
    Compare(fn(f64, f64) -> bool),
    /// These two hold the result for operands that are equal, or that match.
    Equal(bool),
    Match(bool),
    Not,
    Member,
    Test,
    Exec,
    Boolean,
    Number,
    String,
    Classify(fn(f64) -> bool),
    Color,
    RegExp,
}

const fn function(name: &'static str, action: Action) -> Function {
    Function { name, action }
}

const fn arithmetic(name: &'static str, math: Math) -> Function {
    function(name, Action::Math(math))
}

const SUM: Math = alike(|x, y, _| x + y);
pub const MEMBER: Function = function("[]", Action::Member);
pub const BOOLEAN: Function = function("Boolean", Action::Boolean);

pub const UNARY: &[Function] = &[
    function("!", Action::Not),
    arithmetic("-", alike(|x, _, _| -x)),
    arithmetic("+", alike(|x, _, _| x)),
];

/// With their precedence. An operator comes before any that is its prefix.
pub const BINARY: &[(u8, Function)] = &[
    (2, function("===", Action::Equal(true))),
    (2, function("!==", Action::Equal(false))),
    (2, function("=~", Action::Match(true))),
    (2, function("!~", Action::Match(false))),
    (3, function("<=", Action::Compare(|x, y| x <= y))),
    (3, function(">=", Action::Compare(|x, y| x >= y))),
    (3, function("<", Action::Compare(|x, y| x < y))),
    (3, function(">", Action::Compare(|x, y| x > y))),
    (4, function("+", Action::Add)),
    (4, arithmetic("-", alike(|x, y, _| x - y))),
    (5, arithmetic("*", Math::Each(Widths::Scaled, |x, y, _| x * y))),
    (5, arithmetic("/", Math::Each(Widths::NumbersFrom(1), |x, y, _| x / y))),
    (5, arithmetic("%", alike(|x, y, _| x % y))),
];

/// With their number of arguments.
pub const METHODS: &[(usize, Function)] = &[
    (1, function("test", Action::Test)),
    (1, function("exec", Action::Exec)),
    (0, function("toString", Action::String)),
];

const OTHERS: &[(&str, [usize; 2], Action)] = &[
    ("Boolean", [0, 1], Action::Boolean),
    ("Number", [0, 1], Action::Number),
    ("String", [0, 1], Action::String),
    ("isNaN", [0, 1], Action::Classify(f64::is_nan)),
    ("isFinite", [0, 1], Action::Classify(f64::is_finite)),
    ("color", [0, 2], Action::Color),
    ("regExp", [0, 2], Action::RegExp),
    ("RegExp", [0, 2], Action::RegExp),
];

impl Function {
    /// With its least and greatest number of arguments, which is never over four.
    pub fn named(wanted: &str) -> Option<(Self, [usize; 2])> {
        let math = math::FUNCTIONS.iter().map(|&(name, arity, it)| (name, arity, Action::Math(it)));
        let (name, arity, action) =
            math.chain(OTHERS.iter().copied()).find(|(name, ..)| *name == wanted)?;
        Some((Self { name, action }, arity))
    }

    /// What it does when every argument is a number or a vector.
    pub fn math(self) -> Option<Math> {
        match self.action {
            Action::Math(math) => Some(math),
            Action::Add => Some(SUM),
            _ => None,
        }
    }

    pub fn apply<'a>(self, arguments: &[Value<'a>]) -> Outcome<'a> {
        use Value::{Boolean, Number, Text};
        let misfit = || Fault::operands(self.name, arguments);
        Ok(match (self.action, arguments) {
            (Action::Add, [Text(_), _] | [_, Text(_)]) => join(arguments)?,
            (Action::Add, _) => calculate(SUM, arguments).ok_or_else(misfit)?,
            (Action::Math(math), _) => calculate(math, arguments).ok_or_else(misfit)?,
            (Action::Compare(holds), [Number(x), Number(y)]) => Boolean(holds(*x, *y)),
            (Action::Equal(wanted), [left, right]) => Boolean(left.equals(right) == wanted),
            (
                Action::Match(wanted),
                [Value::Pattern(pattern), Text(text)] | [Text(text), Value::Pattern(pattern)],
            ) => Boolean(pattern.is_match(text)? == wanted),
            (Action::Not, [Boolean(boolean)]) => Boolean(!boolean),
            (Action::Member, [owner, key]) => member(owner, key).unwrap_or(Value::Undefined),
            (Action::Test, [Value::Pattern(pattern), Text(text)]) => {
                Boolean(pattern.is_match(text)?)
            }
            (Action::Test, [Value::Pattern(pattern), other]) => {
                Boolean(pattern.is_match(&other.to_string())?)
            }
            (Action::Exec, [Value::Pattern(pattern), subject]) => {
                pattern.first_group(&subject.to_string())?
            }
            (Action::Boolean, _) => Boolean(arguments.first().is_some_and(Value::to_boolean)),
            (Action::Number, _) => Number(arguments.first().map_or(0.0, Value::to_number)),
            (Action::String, [text @ Text(_), ..]) => text.clone(),
            (Action::String, _) => join(arguments.get(..1).unwrap_or_default())?,
            (Action::Classify(holds), _) => {
                Boolean(holds(arguments.first().map_or(f64::NAN, Value::to_number)))
            }
            (Action::Color, []) => Value::Vector(4, [1.0; 4]),
            (Action::Color, [Text(name)]) => color(name, None)?,
            (Action::Color, [Text(name), Number(alpha)]) => color(name, Some(*alpha))?,
            (Action::RegExp, _) => Pattern::construct(arguments, Arc::default())?,
            _ => return Err(misfit()),
        })
    }
}

fn calculate(math: Math, arguments: &[Value]) -> Option<Value<'static>> {
    let mut parts: [&[f64]; 4] = [&[]; 4];
    for (part, argument) in parts.iter_mut().zip(arguments) {
        *part = argument.components()?;
    }
    let width = math.width(parts.map(<[f64]>::len).get(..arguments.len())?)?;
    let mut out = [0.0; 4];
    let out = out.get_mut(..width)?;
    math.apply(parts.get(..arguments.len())?, out);
    Some(Value::from_components(out))
}

fn join(values: &[Value]) -> Outcome<'static> {
    let mut text = String::new();
    values.iter().try_for_each(|value| append(&mut text, value))?;
    Ok(Value::Text(text.into()))
}

fn color(name: &str, alpha: Option<f64>) -> Outcome<'static> {
    let Ok(color) = csscolorparser::parse(name) else {
        return Err(Fault::Other(format!("{name:.60} is not a colour").into()));
    };
    let [red, green, blue, _] = color.to_rgba8().map(|byte| f64::from(byte) / 255.0);
    Ok(Value::Vector(4, [red, green, blue, alpha.unwrap_or(color.a.into())]))
}

/// The place in a vector or an array that a key stands for.
pub fn index(key: &Value) -> Option<usize> {
    match key {
        Value::Number(number) if *number >= 0.0 && number.fract() == 0.0 => Some(*number as usize),
        Value::Text(name) => match &**name {
            "x" | "r" | "red" => Some(0),
            "y" | "g" | "green" => Some(1),
            "z" | "b" | "blue" => Some(2),
            "w" | "a" | "alpha" => Some(3),
            digits => digits.parse().ok(),
        },
        _ => None,
    }
}

fn member<'a>(owner: &Value<'a>, key: &Value) -> Option<Value<'a>> {
    let is_length = matches!(key, Value::Text(name) if name == "length");
    let count = |count: usize| Some(Value::Number(count as f64));
    match owner {
        Value::Vector(..) => owner.components()?.get(index(key)?).copied().map(Value::Number),
        Value::Array(items) if is_length => count(items.len()),
        Value::Array(items) => items.get(index(key)?).cloned(),
        Value::Nested(Json::Array(items)) if is_length => count(items.len()),
        Value::Nested(Json::Array(items)) => items.get(index(key)?).map(Value::from_json),
        Value::Nested(object) => object.get(key.to_string()).map(Value::from_json),
        Value::Text(text) if is_length => count(text.encode_utf16().count()),
        Value::Text(text) if matches!(key, Value::Number(_)) => {
            Some(Value::Text(text.chars().nth(index(key)?)?.to_string().into()))
        }
        _ => None,
    }
}
