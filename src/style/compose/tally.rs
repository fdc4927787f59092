//! What one field holds, over many contents and in bounded memory.

use std::collections::{BTreeSet, HashMap};

use serde_json::Value;

use super::{quoting, stops};
use crate::scene::Values;

const MOST_SAMPLED: usize = 1 << 16;
const MOST_CATEGORIES: usize = 1 << 14;

#[derive(Default)]
pub struct Tally {
    /// Every so many of the finite numbers.
    pub(super) sample: Vec<f64>,
    /// How often the sample has been thinned to half.
    halvings: u32,
    pub(super) number_count: usize,
    /// The numbers met that could be a class of points.
    pub(super) codes: BTreeSet<u8>,
    texts: HashMap<Box<str>, usize>,
    /// Of `false` and `true`.
    booleans: [usize; 2],
    /// Texts and booleans.
    pub(super) category_count: usize,
}

pub(super) struct Category {
    pub label: String,
    pub expression: String,
}

impl Tally {
    pub fn add(&mut self, values: &Values) {
        match values {
            Values::Numbers(numbers) => numbers.iter().for_each(|&it| self.add_number(it)),
            Values::Text(texts) => texts.iter().flatten().for_each(|it| self.add_text(it)),
            Values::Json(values) => values.iter().flatten().for_each(|it| self.add_json(it)),
            Values::Vectors { .. } => {}
        }
    }

    /// Of its numbers, less the outliers.
    pub fn range(&self) -> Option<[f64; 2]> {
        stops::robust_range(&self.sample)
    }

    fn add_json(&mut self, value: &Value) {
        match value {
            Value::Number(number) => self.add_number(number.as_f64().unwrap_or(f64::NAN)),
            Value::String(text) => self.add_text(text),
            Value::Bool(truth) => {
                self.booleans[usize::from(*truth)] += 1;
                self.category_count += 1;
            }
            Value::Null | Value::Array(_) | Value::Object(_) => {}
        }
    }

    fn add_number(&mut self, number: f64) {
        if !number.is_finite() {
            return;
        }
        if f64::from(number as u8) == number {
            self.codes.insert(number as u8);
        }
        if self.number_count.trailing_zeros() >= self.halvings {
            self.sample.push(number);
        }
        self.number_count += 1;
        if self.sample.len() == MOST_SAMPLED {
            self.sample = self.sample.iter().copied().step_by(2).collect();
            self.halvings += 1;
        }
    }

    fn add_text(&mut self, text: &str) {
        self.category_count += 1;
        if let Some(count) = self.texts.get_mut(text) {
            *count += 1;
        } else if self.texts.len() < MOST_CATEGORIES {
            self.texts.insert(text.into(), 1);
        }
    }

    /// The commonest first.
    pub(super) fn categories(&self) -> impl Iterator<Item = Category> {
        let texts = self.texts.iter().map(|(text, &count)| (count, &**text, true));
        let booleans = self.booleans.into_iter().zip(["false", "true"]);
        let booleans = booleans.map(|(count, word)| (count, word, false));
        let mut found: Vec<_> = texts.chain(booleans).filter(|(count, ..)| *count > 0).collect();
        found.sort_unstable_by_key(|&(count, word, is_text)| (usize::MAX - count, word, is_text));
        found.into_iter().map(|(_, word, is_text)| Category {
            label: if word.trim().is_empty() { "(blank)" } else { word }.to_owned(),
            expression: if is_text { quoting::text(word) } else { word.to_owned() },
        })
    }
}
