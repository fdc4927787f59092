//! The span of an attribute's values that colours are stretched over.

use serde_json::Value;

use super::super::document::Document;
use super::super::paths::{Kind, Paths, resolve};
use crate::scene::{Result, optional};

/// The share of a histogram left out at each end: a few glints or birds must not dull the rest.
const OUTLIERS: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub least: f64,
    pub greatest: f64,
}

impl Range {
    pub fn of(values: &[f64]) -> Option<Self> {
        let finite = || values.iter().copied().filter(|value| value.is_finite());
        Some(Self { least: finite().reduce(f64::min)?, greatest: finite().reduce(f64::max)? })
    }

    /// From the layer's statistics, which are optional.
    pub fn stated(paths: &Paths, key: &str) -> Result<Option<Self>> {
        let document = paths.read(&resolve("statistics", key), Kind::Json, Document::parse);
        Ok(optional(document)?.as_ref().and_then(Self::of_statistics))
    }

    fn of_statistics(document: &Document) -> Option<Self> {
        let stats = document.get("/stats")?;
        let whole = Self { least: stats["min"].as_f64()?, greatest: stats["max"].as_f64()? };
        // Esri gives the end of the last bin as the maximum, which hides that all values are equal.
        if document.list("/stats/mostFrequentValues").len() == 1 {
            return Some(Self { greatest: whole.least, ..whole });
        }
        let trimmed = Self::of_histogram(&stats["histogram"]).map(|range| Self {
            least: range.least.max(whole.least),
            greatest: range.greatest.min(whole.greatest),
        });
        Some(trimmed.filter(|range| !range.is_flat()).unwrap_or(whole))
    }

    fn of_histogram(histogram: &Value) -> Option<Self> {
        let (least, greatest) = (histogram["minimum"].as_f64()?, histogram["maximum"].as_f64()?);
        let counts: Vec<_> = histogram["counts"].as_array()?.iter().map(Value::as_f64).collect();
        let spare = OUTLIERS * counts.iter().flatten().sum::<f64>();
        let bin = (greatest - least) / counts.len() as f64;
        Some(Self {
            least: least + bin * bins_within(counts.iter().flatten(), spare),
            greatest: greatest - bin * bins_within(counts.iter().flatten().rev(), spare),
        })
    }

    pub fn is_flat(self) -> bool {
        self.greatest <= self.least
    }

    /// From 0 to 1.
    pub fn fraction(self, value: f64) -> f32 {
        let fraction = (value - self.least) / (self.greatest - self.least);
        if fraction.is_nan() { 0.5 } else { fraction.clamp(0.0, 1.0) as f32 }
    }
}

/// How many of the first bins hold no more than `spare` between them.
fn bins_within<'a>(counts: impl Iterator<Item = &'a f64>, mut spare: f64) -> f64 {
    let within = counts.take_while(|&count| {
        spare -= count;
        spare >= 0.0
    });
    within.count() as f64
}
