//! The parsers of text that is not a dataset.

use std::hint::black_box;

use glam::DVec2;
use serde_json::json;

use crate::codec::{json, text, xml};
use crate::geo::Crs;
use crate::saved::{Recent, SceneFile, Settings, Versioned, parse_background};
use crate::scene::{Column, Features, Table, Values};
use crate::style::compose::Document;
use crate::style::{Filter, Input, Style};
use crate::view_state;

/// A style document, or one expression.
pub fn style(input: &[u8]) -> bool {
    let text = json::hand_written(input);
    let features = Features::from(table());
    let position = Column {
        name: "POSITION".into(),
        values: Values::Vectors { width: 3, numbers: (0..12).map(f64::from).collect() },
    };
    let points = &[&position];
    let style = Style::parse(&text).map(|style| {
        let styled = style.evaluate(&Input { count: 4, features: &features, points });
        assert_eq!(styled.looks.len(), 4);
        black_box(style.meta(&features, points, 1));
    });
    let filter = Filter::parse(&text)
        .map(|filter| assert_eq!(filter.matches(&features.tables[0]).0.len(), 3));
    let mut document = Document::read(&text).unwrap_or_default();
    black_box(document.filter());
    document.set_filter(&text);
    black_box(document.filter());
    style.is_ok() || filter.is_ok()
}

/// Three rows, with a column of each kind.
fn table() -> Table {
    let texts = [Some("Straße 12 🏠".into()), None, Some("a".repeat(40).into())];
    let values = [Some(json!({"a": [1, "b"]})), Some(json!([true, null])), None];
    let columns = [
        ("n", Values::Numbers(vec![2.5, f64::NAN, -1e300])),
        ("t", Values::Text(texts.into())),
        ("v", Values::Vectors { width: 2, numbers: vec![0.0, 1.0, -2.0, 1e10] }),
        ("j", Values::Json(values.into())),
    ];
    Table {
        rows: 3,
        columns: columns.map(|(name, values)| Column { name: name.into(), values }).into(),
        ids: Vec::new(),
        classes: vec![["door".to_owned(), "part".to_owned()].into(); 3],
    }
}

/// Offers a text in any encoding to each parser of short ones.
pub fn small(input: &[u8]) -> bool {
    let text = text::decode(input);
    let crs = text.parse().map_or_else(|_| Crs::from_wkt(&text), Crs::from_code);
    let place = |crs: Crs| [0.0, 47.0, 5e5, 1e300].map(|at| crs.to_wgs84(DVec2::splat(at)));
    let accepted = [
        crs.map(|crs| black_box(place(crs))).is_ok(),
        xml::parse(input).is_ok(),
        json::parse::<serde_json::Value>(input).is_ok(),
        SceneFile::inline(&text).is_ok_and(|scene| scene.to_text().is_ok()),
        Settings::parse(&text)
            .map(|settings| black_box(view_state::default_options(&settings)))
            .is_ok(),
        Recent::parse(&text).is_ok(),
        parse_background(&text).is_ok(),
        crate::store::fuzz::addresses(&text, &crate::formats::CONVENTIONS),
    ];
    accepted.contains(&true)
}
