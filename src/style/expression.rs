//! Compiled expressions, and what they come to for one row.

use std::sync::Arc;

use super::function::Function;
use super::limits::BUILT_SIZE;
use super::pattern::{Budget, Pattern};
use super::value::{Fault, Outcome, Value, append};
use crate::scene::{Column, Table, Values};

/// Runs of operators and of conditions are lists, so only nesting makes the tree deep.
#[derive(Debug)]
pub enum Expression {
    Constant(Value<'static>),
    Variable(Variable),
    Call(Function, Vec<Expression>),
    /// Each step takes the result so far and its own operand.
    Chain(Box<Expression>, Vec<(Function, Expression)>),
    /// `||` stops at true, `&&` at false.
    Logic {
        stops_at: bool,
        operands: Vec<Expression>,
    },
    /// Tests with their results, and the result when none holds.
    Conditions(Vec<(Expression, Expression)>, Box<Expression>),
    Array(Vec<Expression>),
    Template(Vec<Expression>),
    /// `regExp` of arguments that vary. All the patterns that it makes share one budget.
    Pattern(Vec<Expression>, Arc<Budget>),
    IsClass {
        is_exact: bool,
        name: Box<Expression>,
    },
    ClassName,
}

#[derive(Debug)]
pub struct Variable {
    pub name: String,
    /// A point semantic of this name comes before a property.
    pub is_semantic: bool,
}

/// Where variables are looked up. Rows are counted from the start of the table.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub table: &'a Table,
    pub points: &'a [&'a Column],
    /// The row in `points` of the table's first.
    pub first: usize,
}

impl<'a> Scope<'a> {
    pub fn of(table: &'a Table) -> Self {
        Self { table, points: &[], first: 0 }
    }

    /// With what to add to a row to find it there.
    pub fn column(&self, variable: &Variable) -> Option<(&'a Values, usize)> {
        let semantic =
            self.points.iter().find(|it| variable.is_semantic && it.name == variable.name);
        match semantic {
            Some(column) => Some((&column.values, self.first)),
            None => Some((self.table.column(&variable.name)?, 0)),
        }
    }

    fn classes(&self, row: usize) -> &'a [String] {
        self.table.classes.get(row).map_or(&[], |classes| classes)
    }
}

impl Expression {
    pub fn constant(&self) -> Option<&Value<'static>> {
        if let Self::Constant(value) = self { Some(value) } else { None }
    }

    pub fn text(text: impl Into<String>) -> Self {
        Self::Constant(Value::Text(text.into().into()))
    }

    pub fn at_row<'a>(&'a self, scope: &Scope<'a>, row: usize) -> Outcome<'a> {
        let value = |expression: &'a Self| expression.at_row(scope, row);
        match self {
            Self::Constant(value) => Ok(value.borrowed()),
            Self::Variable(variable) => Ok(match scope.column(variable) {
                Some((values, first)) => Value::from_cell(values, first + row),
                None => Value::Undefined,
            }),
            Self::Call(function, arguments) => {
                function.apply(&arguments.iter().map(value).collect::<Result<Vec<_>, _>>()?)
            }
            Self::Chain(first, steps) => {
                steps.iter().try_fold(value(first)?, |so_far, (function, operand)| {
                    function.apply(&[so_far, value(operand)?])
                })
            }
            Self::Logic { stops_at, operands } => {
                for operand in operands {
                    if value(operand)?.condition()? == *stops_at {
                        return Ok(Value::Boolean(*stops_at));
                    }
                }
                Ok(Value::Boolean(!stops_at))
            }
            Self::Conditions(branches, otherwise) => {
                for (test, result) in branches {
                    if value(test)?.condition()? {
                        return value(result);
                    }
                }
                value(otherwise)
            }
            Self::Array(items) => array(items.iter().map(value)),
            Self::Template(parts) => template(parts.iter().map(value)),
            Self::Pattern(arguments, budget) => {
                let arguments = arguments.iter().map(value).collect::<Result<Vec<_>, _>>()?;
                Pattern::construct(&arguments, budget.clone())
            }
            Self::IsClass { is_exact, name } => {
                let name = value(name)?;
                let classes = scope.classes(row).iter();
                let mut classes = classes.take(if *is_exact { 1 } else { usize::MAX });
                Ok(Value::Boolean(classes.any(|class| name.equals(&Value::Text(class.into())))))
            }
            Self::ClassName => {
                Ok(scope.classes(row).first().map_or(Value::Undefined, |it| Value::Text(it.into())))
            }
        }
    }
}

pub fn array<'a>(items: impl Iterator<Item = Outcome<'a>>) -> Outcome<'a> {
    let mut size = 0;
    let bounded = items.map(|item| {
        size += item.as_ref().map_or(0, Value::size);
        if size > BUILT_SIZE { Err(Fault::too_long()) } else { item }
    });
    bounded.collect::<Result<_, _>>().map(Value::Array)
}

/// A property that is absent or null leaves a gap.
fn template<'a>(parts: impl Iterator<Item = Outcome<'a>>) -> Outcome<'a> {
    let mut text = String::new();
    for part in parts {
        match part? {
            Value::Undefined | Value::Null => {}
            part => append(&mut text, &part)?,
        }
    }
    Ok(Value::Text(text.into()))
}
