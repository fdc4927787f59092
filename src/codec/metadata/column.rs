//! Decodes one property of a table.

use std::ops::Range;

use serde_json::Value;

use super::Views;
use super::schema::{Element, Length, Property};
use super::stored::Stored;
use crate::codec::Reader;
use crate::codec::Scalar;
use crate::scene::{Problem, Result, Values, allowance, json_number, limits};

/// Integers beyond this do not all fit a float.
const EXACT: f64 = (1u64 << 53) as f64;

/// Bytes of decoded values in one table. Properties can share a view, or repeat a default or the
/// name of an enum value, so a small file could otherwise ask for any amount of memory.
#[derive(Default)]
pub struct Budget(usize);

impl Budget {
    fn spend(&mut self, count: usize, size: usize) -> Result<()> {
        let total = self.0.saturating_add(count.saturating_mul(size));
        self.0 = limits::check("bytes of properties", total, limits::RESOURCE_BYTES)?;
        allowance::spend("properties", count, size)
    }

    fn spend_on_copies(&mut self, count: usize, value: &Value) -> Result<()> {
        let parts = value.as_array().map_or(0, Vec::len) + 1;
        self.spend(count, parts * size_of::<Value>() + value.to_string().len())
    }
}

/// The column of a property that a table leaves out.
pub fn defaults(
    property: &Property<'_>,
    rows: usize,
    budget: &mut Budget,
) -> Result<Option<Values>> {
    let Some(default) = &property.default else { return Ok(None) };
    budget.spend_on_copies(rows, default)?;
    Ok(Some(match default.as_f64().filter(|number| number.abs() < EXACT) {
        Some(number) => Values::Numbers(vec![number; rows]),
        None => Values::Json(vec![Some(default.clone()); rows]),
    }))
}

pub struct Source<'s, 'a> {
    pub property: &'s Property<'s>,
    pub stored: &'s Stored,
    pub views: Views<'s, 'a>,
    pub rows: usize,
}

/// Which elements belong to each row.
enum Spans {
    Even(usize),
    /// Ascending; one more than there are rows.
    Offsets(Vec<usize>),
}

impl Spans {
    fn start(&self, row: usize) -> usize {
        match self {
            Self::Even(length) => row.saturating_mul(*length),
            Self::Offsets(offsets) => offsets[row],
        }
    }

    fn of(&self, row: usize, width: usize) -> Range<usize> {
        self.start(row) * width..self.start(row + 1) * width
    }
}

impl Source<'_, '_> {
    pub fn values(&self, budget: &mut Budget) -> Result<Values> {
        let spans = match self.property.length {
            Length::Single => Spans::Even(1),
            Length::Fixed(length) => Spans::Even(length),
            Length::Variable => Spans::Offsets(self.stored.array_offsets(self.views, self.rows)?),
        };
        let count = spans.start(self.rows);
        let bytes = self.stored.values(self.views)?;
        let elements: Vec<Value> = match &self.property.element {
            Element::Numbers { component, width } => {
                budget.spend(count, width * size_of::<f64>())?;
                let numbers = component.floats(bytes, count * width)?;
                return self.numbers(numbers, (*component, *width), &spans, budget);
            }
            Element::Text => {
                budget.spend(count, size_of::<Value>())?;
                budget.spend(bytes.len(), 1)?;
                self.strings(bytes, count)?
            }
            Element::Boolean => {
                budget.spend(count, size_of::<Value>())?;
                let bits = Reader::new(bytes).take(count.div_ceil(8))?;
                (0..count).map(|at| (bits[at / 8] >> (at % 8) & 1 == 1).into()).collect()
            }
            Element::Enum { component, names } => {
                let longest = names.values().map(|name| name.len()).max().unwrap_or(0);
                budget.spend(count, size_of::<Value>() + longest)?;
                let named = |number: f64| match names.get(&(number as i128)) {
                    Some(&name) => name.into(),
                    None => json_number(number),
                };
                component.floats(bytes, count)?.into_iter().map(named).collect()
            }
        };
        let cells = self.cells(elements, &spans);
        let is_absent = |cell: &Value| self.property.no_data.as_ref() == Some(cell);
        let absent: Vec<bool> = cells.iter().map(is_absent).collect();
        self.with_defaults(cells, &absent, budget).map(compact)
    }

    fn strings(&self, bytes: &[u8], count: usize) -> Result<Vec<Value>> {
        let offsets = self.stored.string_offsets(self.views, count)?;
        let text = |ends: &[usize]| {
            let overrun = || Problem::malformed("a string runs past the end of its values");
            Ok(String::from_utf8_lossy(bytes.get(ends[0]..ends[1]).ok_or_else(overrun)?).into())
        };
        offsets.windows(2).map(text).collect()
    }

    fn numbers(
        &self,
        mut numbers: Vec<f64>,
        (component, width): (Scalar, usize),
        spans: &Spans,
        budget: &mut Budget,
    ) -> Result<Values> {
        let absent = self.absent_numbers(&numbers, (component, width), spans);
        let changed = self.transform(&mut numbers, component);
        let exact = if !changed && numbers.iter().any(|number| number.abs() >= EXACT) {
            component.long_integers(self.stored.values(self.views)?, numbers.len())?
        } else {
            None
        };
        match (self.property.length, width, exact.is_some() || absent.contains(&true)) {
            (Length::Single, 1, false) => return Ok(Values::Numbers(numbers)),
            (Length::Single, width, false) | (Length::Fixed(width), 1, false) => {
                return Ok(Values::Vectors { width, numbers });
            }
            _ => budget.spend(numbers.len() + self.rows, size_of::<Value>())?,
        }
        let mut elements = exact.unwrap_or_else(|| numbers.into_iter().map(json_number).collect());
        if width > 1 {
            elements = elements.chunks(width).map(Value::from).collect();
        }
        self.with_defaults(self.cells(elements, spans), &absent, budget).map(Values::Json)
    }

    /// For each row, whether it holds `noData`. Empty if the property has none.
    fn absent_numbers(
        &self,
        numbers: &[f64],
        (component, width): (Scalar, usize),
        spans: &Spans,
    ) -> Vec<bool> {
        let Some(no_data) = &self.property.no_data else { return Vec::new() };
        let mut marker = flattened(no_data);
        if component == Scalar::F32 {
            marker.iter_mut().for_each(|number| *number = f64::from(*number as f32));
        }
        (0..self.rows).map(|row| numbers[spans.of(row, width)] == marker).collect()
    }

    /// Normalizes, scales and offsets. Returns whether there was any of that to do.
    fn transform(&self, numbers: &mut [f64], component: Scalar) -> bool {
        let Self { property, stored, .. } = self;
        let greatest = component.greatest().filter(|_| property.normalized);
        if let Some(greatest) = greatest {
            numbers.iter_mut().for_each(|number| *number = (*number / greatest).max(-1.0));
        }
        let [scales, offsets] =
            [(&stored.scale, &property.scale), (&stored.offset, &property.offset)].map(
                |(own, shared)| own.as_ref().or(shared.as_ref()).map_or(Vec::new(), flattened),
            );
        numbers.iter_mut().zip(scales.iter().cycle()).for_each(|(number, by)| *number *= by);
        numbers.iter_mut().zip(offsets.iter().cycle()).for_each(|(number, by)| *number += by);
        greatest.is_some() || !scales.is_empty() || !offsets.is_empty()
    }

    /// One value for each row.
    fn cells(&self, mut elements: Vec<Value>, spans: &Spans) -> Vec<Value> {
        if self.property.length == Length::Single {
            return elements;
        }
        let array = |row| elements[spans.of(row, 1)].iter_mut().map(Value::take).collect();
        (0..self.rows).map(array).collect()
    }

    fn with_defaults(
        &self,
        cells: Vec<Value>,
        absent: &[bool],
        budget: &mut Budget,
    ) -> Result<Vec<Option<Value>>> {
        let default = &self.property.default;
        if let Some(default) = default {
            budget.spend_on_copies(absent.iter().filter(|&&absent| absent).count(), default)?;
        }
        let filled = |(row, cell)| match absent.get(row) {
            Some(true) => default.clone(),
            _ => Some(cell),
        };
        Ok(cells.into_iter().enumerate().map(filled).collect())
    }
}

/// Text takes far less room outside JSON.
fn compact(cells: Vec<Option<Value>>) -> Values {
    if !cells.iter().all(|cell| matches!(cell, Some(Value::String(_)))) {
        return Values::Json(cells);
    }
    Values::Text(cells.iter().flatten().map(|cell| cell.as_str().map(Box::from)).collect())
}

/// The numbers of a scalar, a vector, or an array of either.
fn flattened(value: &Value) -> Vec<f64> {
    fn members(value: &Value) -> &[Value] {
        value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
    }
    members(value).iter().flat_map(members).filter_map(Value::as_f64).collect()
}
