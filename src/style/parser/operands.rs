//! Literals, variables, calls and members.

use std::f64::consts;

use super::{Parsed, Parser};
use crate::style::expression::{self, Expression, Variable};
use crate::style::function::{Function, MEMBER, METHODS};
use crate::style::value::{Value, parse_number};

const SEMANTICS: [&str; 4] = ["POSITION", "POSITION_ABSOLUTE", "COLOR", "NORMAL"];
const QUOTES: [char; 3] = ['\'', '"', '`'];

impl<'p> Parser<'p, '_> {
    pub(super) fn operand(&mut self) -> Parsed {
        let (rest, at) = (self.rest(), self.at);
        if self.eat("(") {
            let inner = self.expression()?;
            self.expect(")")?;
            Ok(inner)
        } else if self.eat("[") {
            let items = self.list("]")?;
            if items.iter().any(|item| item.constant().is_none()) {
                return Ok(Expression::Array(items));
            }
            let values = items.iter().filter_map(Expression::constant).cloned();
            self.folded(expression::array(values.map(Ok)), at)
        } else if self.eat("${") {
            self.variable()
        } else if rest.starts_with(QUOTES) {
            self.string(true)
        } else if rest.starts_with(|it: char| it.is_ascii_digit() || it == '.') {
            self.number()
        } else {
            self.named()
        }
    }

    fn take_while(&mut self, belongs: impl FnMut(char) -> bool) -> &'p str {
        let rest = self.rest();
        let length = rest.len() - rest.trim_start_matches(belongs).len();
        self.at += length;
        &rest[..length]
    }

    fn word(&mut self, wanted: &str) -> Parsed<&'p str> {
        match self.take_while(|it| it.is_alphanumeric() || it == '_') {
            "" => Err(self.expected(wanted)),
            word => Ok(word),
        }
    }

    fn number(&mut self) -> Parsed {
        let (is_hex, at) = (self.rest().starts_with("0x"), self.at);
        let mut previous = ' ';
        let text = self.take_while(|it| {
            let is_exponent = matches!(std::mem::replace(&mut previous, it), 'e' | 'E') && !is_hex;
            it.is_ascii_alphanumeric() || it == '.' || (is_exponent && matches!(it, '+' | '-'))
        });
        match parse_number(text) {
            Some(number) => Ok(Expression::Constant(Value::Number(number))),
            None => Err(self.source.error(at, format!("`{text:.60}` is not a number"))),
        }
    }

    /// A backslash escapes only a quote, a backslash or `${`, so that patterns can say `\d`.
    fn string(&mut self, has_variables: bool) -> Parsed {
        let start = self.position();
        let quote = self.rest().chars().next();
        self.at += 1;
        let (mut parts, mut text) = (Vec::new(), String::new());
        loop {
            let rest = &self.source.text[self.at..];
            let Some(next) = rest.chars().next() else {
                return Err(self.source.error(start, "this string has no closing quote"));
            };
            self.at += next.len_utf8();
            let after = &rest[next.len_utf8()..];
            match next {
                _ if Some(next) == quote => break,
                '\\' if after.starts_with(['\'', '"', '`', '\\']) || after.starts_with("${") => {
                    text.push_str(&after[..1]);
                    self.at += 1;
                }
                '$' if has_variables && after.starts_with('{') => {
                    self.at += 1;
                    parts.push(Expression::text(std::mem::take(&mut text)));
                    parts.push(self.variable()?);
                }
                _ => text.push(next),
            }
        }
        if parts.is_empty() {
            return Ok(Expression::text(text));
        }
        parts.push(Expression::text(text));
        Ok(Expression::Template(parts))
    }

    /// After `${`.
    fn variable(&mut self) -> Parsed {
        let at = self.position();
        let mut name = self.property_name()?;
        let mut is_bare = true;
        if name == "feature"
            && let Some(key) = self.key()?
        {
            (name, is_bare) = (key, false);
        }
        let mut value = if is_bare { self.resolve(name, at)? } else { self.property(name) };
        while let Some(key) = self.key()? {
            let key = match key.parse::<u32>() {
                Ok(index) if index.to_string() == key => {
                    Expression::Constant(Value::Number(index.into()))
                }
                _ => Expression::text(key),
            };
            value = self.step(value, (MEMBER, key), at)?;
        }
        self.expect("}")?;
        Ok(value)
    }

    /// Anything up to the next member, since real names hold colons, hyphens and spaces.
    fn property_name(&mut self) -> Parsed<String> {
        match self.take_while(|it| !".[]{}'\"`".contains(it)).trim_end() {
            "" => Err(self.expected("the name of a property")),
            name => Ok(name.into()),
        }
    }

    fn key(&mut self) -> Parsed<Option<String>> {
        if self.eat(".") {
            return self.property_name().map(Some);
        }
        if !self.eat("[") {
            return Ok(None);
        }
        let key = match self.rest().chars().next() {
            Some(quote) if QUOTES.contains(&quote) => self.string(false)?,
            Some('0'..='9') => self.number()?,
            _ => return Err(self.expected("a string or a number")),
        };
        self.expect("]")?;
        Ok(key.constant().map(Value::to_string))
    }

    fn resolve(&mut self, name: String, at: usize) -> Parsed {
        let compiler = &mut *self.compiler;
        // Within a define, its own name means the property.
        if let Some((name, source)) = compiler.defines.get_key_value(&name)
            && compiler.expanding.last() != Some(&name.as_str())
        {
            if compiler.expanding.contains(&name.as_str()) {
                return Err(self
                    .source
                    .error(at, format!("the define `{name}` depends on itself")));
            }
            return compiler.compile_define(name, source);
        }
        if let Some(semantic) = SEMANTICS.into_iter().find(|it| *it == name) {
            if !compiler.uses.semantics.contains(&semantic) {
                compiler.uses.semantics.push(semantic);
            }
            // Buildings may well have a property of this name.
            compiler.uses.features |= semantic == "COLOR";
            return Ok(Expression::Variable(Variable { name, is_semantic: true }));
        }
        if name == "tiles3d_tileset_time" {
            return Ok(Expression::Constant(Value::Number(0.0)));
        }
        Ok(self.property(name))
    }

    fn property(&mut self, name: String) -> Expression {
        self.compiler.uses.features = true;
        Expression::Variable(Variable { name, is_semantic: false })
    }

    /// A constant or a call.
    fn named(&mut self) -> Parsed {
        let at = self.position();
        let mut name = self.word("a value")?.to_owned();
        if matches!(&*name, "Math" | "Number") && self.eat(".") {
            name = format!("{name}.{}", self.word("the name of a constant")?);
        }
        if self.eat("(") {
            return self.function(&name, at);
        }
        Ok(Expression::Constant(match &*name {
            "true" => Value::Boolean(true),
            "false" => Value::Boolean(false),
            "null" => Value::Null,
            "undefined" => Value::Undefined,
            "NaN" => Value::Number(f64::NAN),
            "Infinity" | "Number.POSITIVE_INFINITY" => Value::Number(f64::INFINITY),
            "Number.NEGATIVE_INFINITY" => Value::Number(f64::NEG_INFINITY),
            "Math.PI" => Value::Number(consts::PI),
            "Math.E" => Value::Number(consts::E),
            _ => {
                let hint = format!("a property is written `${{{name:.60}}}`");
                return Err(self.source.error(at, format!("unknown name `{name:.60}`; {hint}")));
            }
        }))
    }

    fn function(&mut self, name: &str, at: usize) -> Parsed {
        if let Some((function, arity)) = Function::named(name) {
            let arguments = self.arguments(name, arity, at)?;
            return self.call(function, arguments, at);
        }
        let count = match name {
            "isClass" | "isExactClass" => 1,
            "getExactClassName" => 0,
            _ => return Err(self.source.error(at, format!("unknown function `{name:.60}`"))),
        };
        self.compiler.uses.features = true;
        let is_exact = name == "isExactClass";
        Ok(match self.arguments(name, [count; 2], at)?.pop() {
            Some(class) => Expression::IsClass { is_exact, name: class.into() },
            None => Expression::ClassName,
        })
    }

    fn arguments(&mut self, name: &str, arity: [usize; 2], at: usize) -> Parsed<Vec<Expression>> {
        let arguments = self.list(")")?;
        let wanted = match arity {
            [least, most] if (least..=most).contains(&arguments.len()) => return Ok(arguments),
            [1, 1] => "1 argument".into(),
            [least, most] if least == most => format!("{least} arguments"),
            [least, most] => format!("{least} to {most} arguments"),
        };
        Err(self.source.error(at, format!("`{name}` takes {wanted}, not {}", arguments.len())))
    }

    fn list(&mut self, close: &str) -> Parsed<Vec<Expression>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(self.expression()?);
            if !self.eat(",") {
                self.expect(close)?;
                break;
            }
        }
        Ok(items)
    }

    pub(super) fn members(&mut self, mut owner: Expression) -> Parsed {
        loop {
            let at = self.position();
            let step = if self.eat("[") {
                let key = self.expression()?;
                self.expect("]")?;
                (MEMBER, key)
            } else if self.eat(".") {
                self.dotted()?
            } else {
                return Ok(owner);
            };
            owner = self.step(owner, step, at)?;
        }
    }

    fn dotted(&mut self) -> Parsed<(Function, Expression)> {
        let at = self.position();
        let name = self.word("the name of a member")?;
        if !self.eat("(") {
            return Ok((MEMBER, Expression::text(name)));
        }
        let Some(&(count, method)) = METHODS.iter().find(|(_, it)| it.name == name) else {
            return Err(self.source.error(at, format!("unknown function `{name:.60}`")));
        };
        let argument = self.arguments(name, [count; 2], at)?.pop();
        Ok((method, argument.unwrap_or(Expression::Constant(Value::Undefined))))
    }
}
