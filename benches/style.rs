//! How many features a second one core can style.

#![allow(dead_code, unused_imports, reason = "whole modules of the library are compiled in")]

#[path = "../src/scene/features.rs"]
mod features;
#[path = "../src/scene/limits.rs"]
mod limits;
#[path = "../src/scene/problem.rs"]
mod problem;
#[path = "../src/style/mod.rs"]
mod style;

/// The part of the library's `scene` that styles use.
mod scene {
    pub(crate) use crate::{features::*, limits};
}

use std::hint::black_box;
use std::time::Instant;

use problem::{Code, Problem, Result};
use scene::{Column, Table, Values};
use style::{Input, Style};

const COUNT: usize = 1_000_000;

const RAMP: &str = r#"{"color": {"conditions": [
    ["${height} >= 80", "color('red')"],
    ["${height} >= 60", "color('orange')"],
    ["${height} >= 40", "color('yellow')"],
    ["${height} >= 20", "color('green')"],
    ["${height} >= 0", "color('blue')"]
]}}"#;

const BLEND: &str = r#"{
    "defines": {"height": "length(${POSITION_ABSOLUTE} * vec3(1, 1, 1.003)) - 6378137"},
    "color": "mix(color('blue'), color('red'), clamp(${height} / 100, 0, 1))"
}"#;

fn main() -> std::result::Result<(), style::StyleError> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut random = |count, from: f64| (0..count).map(|_| from + 100.0 * rng.f64()).collect();
    let heights = Column { name: "height".into(), values: Values::Numbers(random(COUNT, 0.0)) };
    let values = Values::Vectors { width: 3, numbers: random(3 * COUNT, 3_678_700.0) };
    let positions = Column { name: "POSITION_ABSOLUTE".into(), values };
    let features = Table { rows: COUNT, columns: vec![heights], ..Table::default() }.into();
    let input = Input { count: COUNT, features: &features, points: &[&positions] };
    for (name, text) in [("five-condition ramp", RAMP), ("blend by height of points", BLEND)] {
        let style = Style::parse(text)?;
        let seconds = |_| {
            let start = Instant::now();
            assert_eq!(black_box(style.evaluate(&input)).error, None);
            start.elapsed().as_secs_f64()
        };
        let best = (0..10).map(seconds).fold(f64::INFINITY, f64::min);
        println!("{name}: {:.1} million features a second", COUNT as f64 / best / 1e6);
    }
    Ok(())
}
