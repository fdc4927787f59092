//! Compiles the text of expressions, inlining defines and folding constants on the way.

mod operands;

use std::collections::BTreeMap;
use std::sync::Arc;

use super::StyleError;
use super::expression::Expression;
use super::function::{self, Action, Function};
use super::limits::STYLE_BYTES;
use super::source::Source;
use super::value::{Outcome, Value};
use crate::scene::limits;

/// What even the shortest expression counts for.
const LEAST_BYTES: usize = 64;

type Parsed<T = Expression> = Result<T, StyleError>;

/// What expressions read.
#[derive(Debug, Default)]
pub struct Uses {
    pub features: bool,
    pub semantics: Vec<&'static str>,
}

/// What the expressions of one style share.
pub struct Compiler<'s> {
    defines: &'s BTreeMap<String, Source<'s>>,
    /// The defines being inlined, outermost first.
    expanding: Vec<&'s str>,
    spent: usize,
    depth: usize,
    /// Within a branch that a constant rules out, where a wrong type is no mistake.
    is_unreachable: bool,
    pub uses: Uses,
}

impl<'s> Compiler<'s> {
    pub fn new(defines: &'s BTreeMap<String, Source<'s>>) -> Self {
        let uses = Uses::default();
        Self { defines, expanding: Vec::new(), spent: 0, depth: 0, is_unreachable: false, uses }
    }

    pub fn compile(&mut self, source: &Source) -> Parsed {
        let mut parser = Parser { compiler: self, source, at: 0 };
        parser.spend(source.text.len().max(LEAST_BYTES))?;
        let expression = parser.expression()?;
        if parser.rest().is_empty() { Ok(expression) } else { Err(parser.expected("an operator")) }
    }

    pub fn compile_define(&mut self, name: &'s str, source: &Source) -> Parsed {
        self.expanding.push(name);
        let expression = self.compile(source);
        self.expanding.pop();
        expression
    }
}

struct Parser<'p, 's> {
    compiler: &'p mut Compiler<'s>,
    source: &'p Source<'p>,
    at: usize,
}

impl<'p> Parser<'p, '_> {
    /// Skips white space first.
    fn rest(&mut self) -> &'p str {
        let rest = self.source.text[self.at..].trim_start();
        self.at = self.source.text.len() - rest.len();
        rest
    }

    fn position(&mut self) -> usize {
        self.rest();
        self.at
    }

    fn eat(&mut self, token: &str) -> bool {
        let is_next = self.rest().starts_with(token);
        self.at += if is_next { token.len() } else { 0 };
        is_next
    }

    fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    fn expected(&mut self, wanted: &str) -> StyleError {
        let rest = self.rest();
        let message = match rest.chars().next() {
            Some('=') => "use `===` to compare".into(),
            Some('!') if rest.starts_with("!=") => "use `!==` to compare".into(),
            Some(found) => format!("expected {wanted}, found `{}`", found.escape_debug()),
            None => format!("expected {wanted}, but the expression ends"),
        };
        self.source.error(self.at, message)
    }

    fn spend(&mut self, bytes: usize) -> Parsed<()> {
        self.compiler.spent += bytes;
        if self.compiler.spent > STYLE_BYTES {
            return Err(self.source.error(self.at, "the style is too large once written out"));
        }
        Ok(())
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.compiler.depth >= limits::NESTING {
            let message = format!("this is nested more than {} levels deep", limits::NESTING);
            return Err(self.source.error(self.at, message));
        }
        self.compiler.depth += 1;
        let expression = parse(self);
        self.compiler.depth -= 1;
        expression
    }

    fn unreachable_if(&mut self, is_so: bool, parse: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        let before = self.compiler.is_unreachable;
        self.compiler.is_unreachable |= is_so;
        let expression = parse(self);
        self.compiler.is_unreachable = before;
        expression
    }

    fn expression(&mut self) -> Parsed {
        self.nested(Self::ternary)
    }

    fn ternary(&mut self) -> Parsed {
        let mut branches = Vec::new();
        let mut certain = None;
        let otherwise = loop {
            let at = self.position();
            let test = self.unreachable_if(certain.is_some(), |it| it.binary(0))?;
            if !self.eat("?") {
                break certain.unwrap_or(test);
            }
            let known = if certain.is_some() { Some(false) } else { self.known(&test, at)? };
            let result = self.unreachable_if(known == Some(false), Self::expression)?;
            self.expect(":")?;
            match known {
                Some(true) => certain = Some(result),
                Some(false) => {}
                None => branches.push((test, result)),
            }
        };
        Ok(if branches.is_empty() {
            otherwise
        } else {
            Expression::Conditions(branches, otherwise.into())
        })
    }

    /// The answer of a test that is constant.
    fn known(&self, test: &Expression, at: usize) -> Parsed<Option<bool>> {
        match test.constant().map(Value::condition) {
            Some(Err(fault)) if !self.compiler.is_unreachable => {
                Err(self.source.error(at, fault.to_string()))
            }
            answer => Ok(answer.and_then(Result::ok)),
        }
    }

    /// Operators of at least this precedence: `||` has 0, `&&` 1, and the rest are in a table.
    fn binary(&mut self, least: u8) -> Parsed {
        let start = self.position();
        let mut left = self.unary()?;
        loop {
            let (rest, at) = (self.rest(), self.at);
            let operator = function::BINARY.iter().find(|(_, it)| rest.starts_with(it.name));
            left = match operator {
                Some(&(precedence, operator)) if precedence >= least => {
                    self.at += operator.name.len();
                    let right = self.binary(precedence + 1)?;
                    self.step(left, (operator, right), at)?
                }
                None if least <= 1 && rest.starts_with("&&") => self.logic(left, false, start)?,
                None if least == 0 && rest.starts_with("||") => self.logic(left, true, start)?,
                _ => return Ok(left),
            };
        }
    }

    fn logic(&mut self, first: Expression, stops_at: bool, start: usize) -> Parsed {
        let (token, precedence) = if stops_at { ("||", 0) } else { ("&&", 1) };
        let mut is_stopped = self.known(&first, start)? == Some(stops_at);
        let mut operands = vec![first];
        while self.eat(token) {
            let at = self.position();
            let operand = self.unreachable_if(is_stopped, |it| it.binary(precedence + 1))?;
            if !is_stopped {
                is_stopped = self.known(&operand, at)? == Some(stops_at);
                operands.push(operand);
            }
        }
        if operands.iter().all(|it| it.constant().is_some()) {
            return Ok(Expression::Constant(Value::Boolean(is_stopped == stops_at)));
        }
        Ok(Expression::Logic { stops_at, operands })
    }

    fn unary(&mut self) -> Parsed {
        let at = self.position();
        match function::UNARY.iter().find(|operator| self.eat(operator.name)) {
            Some(operator) => {
                let operand = self.nested(Self::unary)?;
                self.call(*operator, vec![operand], at)
            }
            None => {
                let operand = self.operand()?;
                self.members(operand)
            }
        }
    }

    fn call(&mut self, function: Function, arguments: Vec<Expression>, at: usize) -> Parsed {
        let constants: Option<Vec<_>> = arguments.iter().map(|it| it.constant().cloned()).collect();
        match constants {
            Some(constants) => self.folded(function.apply(&constants), at),
            None if matches!(function.action, Action::RegExp) => {
                Ok(Expression::Pattern(arguments, Arc::default()))
            }
            None => Ok(Expression::Call(function, arguments)),
        }
    }

    fn step(&mut self, left: Expression, step: (Function, Expression), at: usize) -> Parsed {
        match (left, step) {
            (Expression::Constant(left), (function, Expression::Constant(right))) => {
                self.folded(function.apply(&[left, right]), at)
            }
            (Expression::Chain(first, mut steps), step) => {
                steps.push(step);
                Ok(Expression::Chain(first, steps))
            }
            (left, step) => Ok(Expression::Chain(left.into(), vec![step])),
        }
    }

    fn folded(&mut self, outcome: Outcome<'static>, at: usize) -> Parsed {
        /// A compiled regular expression is far larger than its text.
        const PATTERN_BYTES: usize = 2 << 10;
        if let Ok(Value::Pattern(_)) | Err(_) = outcome {
            self.spend(PATTERN_BYTES)?;
        }
        match outcome {
            Ok(value) => Ok(Expression::Constant(value)),
            Err(_) if self.compiler.is_unreachable => Ok(Expression::Constant(Value::Undefined)),
            Err(fault) => Err(self.source.error(at, fault.to_string())),
        }
    }
}
