//! The values of an expression for many rows, and functions over them.

use super::function::{self, Action, Function};
use super::math::Math;
use super::value::{Outcome, Value};
use crate::scene::Values;

/// One lane for each row asked for.
pub enum Lanes<'a> {
    Same(Outcome<'a>),
    Booleans(Vec<bool>),
    /// Numbers or vectors of this width, from 1 to 4, one after another.
    Numbers(usize, Vec<f64>),
    /// `None` is null.
    Texts(Vec<Option<&'a str>>),
    Mixed(Vec<Outcome<'a>>),
}

/// Numbers or vectors; a constant has a stride of 0.
#[derive(Clone, Copy)]
pub struct Numeric<'l> {
    numbers: &'l [f64],
    pub width: usize,
    stride: usize,
}

impl<'l> Numeric<'l> {
    pub fn lane(&self, lane: usize) -> &'l [f64] {
        &self.numbers[lane * self.stride..][..self.width]
    }

    /// A number stands for every component.
    fn part(&self, lane: usize, component: usize) -> f64 {
        self.numbers[lane * self.stride + component.min(self.width - 1)]
    }
}

const ZERO: Numeric = Numeric { numbers: &[0.0], width: 1, stride: 0 };

impl<'a> Lanes<'a> {
    pub fn read(values: &'a Values, first: usize, rows: &[usize]) -> Self {
        let rows = rows.iter().map(|row| first + row);
        let typed = || match values {
            Values::Numbers(numbers) => {
                let cell = |row: usize| numbers.get(row).copied().unwrap_or(f64::NAN);
                let cells: Vec<f64> = rows.clone().map(cell).collect();
                (!cells.iter().any(|it| it.is_nan())).then_some(Self::Numbers(1, cells))
            }
            Values::Text(texts) => {
                let cell = |row: usize| texts.get(row).map(Option::as_deref);
                rows.clone().map(cell).collect::<Option<_>>().map(Self::Texts)
            }
            Values::Vectors { width: width @ 1..=4, numbers } => {
                let mut cells = Vec::with_capacity(rows.len() * width);
                for row in rows.clone() {
                    cells.extend_from_slice(numbers.get(row * width..(row + 1) * width)?);
                }
                Some(Self::Numbers(*width, cells))
            }
            _ => None,
        };
        typed().unwrap_or_else(|| Self::pack(rows.map(|row| Ok(Value::from_cell(values, row)))))
    }

    /// Typed, if the outcomes allow.
    pub fn pack(outcomes: impl Iterator<Item = Outcome<'a>>) -> Self {
        let outcomes: Vec<_> = outcomes.collect();
        let values = || outcomes.iter().map(|outcome| outcome.as_ref().ok());
        let boolean = |value: Option<&Value>| value?.condition().ok();
        if let Some(booleans) = values().map(boolean).collect() {
            return Self::Booleans(booleans);
        }
        let numbers = || {
            let width = values().next()??.components()?.len();
            let mut numbers = Vec::with_capacity(width * outcomes.len());
            for value in values() {
                numbers.extend_from_slice(value?.components().filter(|it| it.len() == width)?);
            }
            Some(Self::Numbers(width, numbers))
        };
        numbers().unwrap_or(Self::Mixed(outcomes))
    }

    pub fn get(&self, lane: usize) -> Outcome<'a> {
        match self {
            Self::Same(outcome) => outcome.clone(),
            Self::Booleans(booleans) => Ok(Value::Boolean(booleans[lane])),
            Self::Numbers(width, all) => Ok(Value::from_components(&all[lane * width..][..*width])),
            Self::Texts(texts) => Ok(texts[lane].map_or(Value::Null, |it| Value::Text(it.into()))),
            Self::Mixed(outcomes) => outcomes[lane].clone(),
        }
    }

    pub fn numeric(&self) -> Option<Numeric<'_>> {
        match self {
            Self::Same(Ok(value)) => {
                value.components().map(|it| Numeric { numbers: it, width: it.len(), stride: 0 })
            }
            Self::Numbers(width, all) => {
                Some(Numeric { numbers: all, width: *width, stride: *width })
            }
            _ => None,
        }
    }

    pub fn apply(function: Function, arguments: &[Self], count: usize) -> Self {
        let mut values = Vec::with_capacity(arguments.len());
        let mut at_lane = |lane: usize| {
            values.clear();
            for argument in arguments {
                values.push(argument.get(lane)?);
            }
            function.apply(&values)
        };
        if arguments.iter().all(|argument| matches!(argument, Self::Same(_))) {
            return Self::Same(at_lane(0));
        }
        Self::apply_typed(function, arguments, count)
            .unwrap_or_else(|| Self::pack((0..count).map(at_lane)))
    }

    fn apply_typed(function: Function, arguments: &[Self], count: usize) -> Option<Self> {
        if let Some(math) = function.math() {
            let arguments: Vec<_> = arguments.iter().map(Self::numeric).collect::<Option<_>>()?;
            return calculate(math, &arguments, count);
        }
        let lanes = 0..count;
        Some(Self::Booleans(match (function.action, arguments) {
            (Action::Compare(holds), [left, right]) => {
                let number = |lanes| Self::numeric(lanes).filter(|it| it.width == 1);
                let (left, right) = (number(left)?, number(right)?);
                lanes.map(|lane| holds(left.part(lane, 0), right.part(lane, 0))).collect()
            }
            (
                Action::Equal(wanted),
                [Self::Texts(texts), Self::Same(Ok(Value::Text(text)))]
                | [Self::Same(Ok(Value::Text(text))), Self::Texts(texts)],
            ) => texts.iter().map(|it| (*it == Some(&**text)) == wanted).collect(),
            (Action::Equal(wanted), [Self::Numbers(..), Self::Same(Ok(other))])
                if other.components().is_none() =>
            {
                vec![!wanted; count]
            }
            (Action::Equal(wanted), [left, right]) => {
                let (left, right) = (left.numeric()?, right.numeric()?);
                lanes.map(|lane| (left.lane(lane) == right.lane(lane)) == wanted).collect()
            }
            (Action::Not, [Self::Booleans(booleans)]) => booleans.iter().map(|it| !it).collect(),
            (Action::Boolean, [Self::Booleans(booleans)]) => booleans.clone(),
            (Action::Member, [Self::Numbers(width @ 2.., all), Self::Same(Ok(key))]) => {
                let index = function::index(key).filter(|index| index < width)?;
                let parts = all.chunks_exact(*width).map(|vector| vector[index]);
                return Some(Self::Numbers(1, parts.collect()));
            }
            _ => return None,
        }))
    }
}

fn calculate(math: Math, arguments: &[Numeric], count: usize) -> Option<Lanes<'static>> {
    let width = math.width(&arguments.iter().map(|it| it.width).collect::<Vec<_>>())?;
    let mut numbers = vec![0.0; width * count];
    let all: [Numeric; 4] = std::array::from_fn(|at| arguments.get(at).copied().unwrap_or(ZERO));
    if let Math::Each(_, each) = math {
        let [x, y, z, _] = all;
        for at in 0..width {
            for (lane, out) in numbers.chunks_exact_mut(width).enumerate() {
                out[at] = each(x.part(lane, at), y.part(lane, at), z.part(lane, at));
            }
        }
    } else {
        for (lane, out) in numbers.chunks_exact_mut(width).enumerate() {
            math.apply(all.map(|it| it.lane(lane)).get(..arguments.len())?, out);
        }
    }
    Some(Lanes::Numbers(width, numbers))
}
