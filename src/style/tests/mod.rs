mod documents;
mod examples;
mod language;
mod paths;
mod patterns;

use serde_json::json;

use super::*;
use crate::scene::Values;

fn column(name: &str, values: Values) -> Column {
    Column { name: name.into(), values }
}

fn compile(text: &str) -> Result<Expression, StyleError> {
    Compiler::new(&BTreeMap::new()).compile(&Source::plain(text))
}

/// One feature, with these properties.
fn feature(properties: Json) -> Table {
    let cell =
        |(name, value): (&String, &Json)| column(name, Values::Json(vec![Some(value.clone())]));
    let columns = properties.as_object().unwrap().iter().map(cell).collect();
    Table { rows: 1, columns, ..Table::default() }
}

fn evaluate(style: &Json, table: Table) -> Styled {
    let style = Style::parse(&style.to_string()).unwrap_or_else(|why| panic!("{style}: {why}"));
    style.evaluate(&Input { count: table.rows, features: &table.into(), points: &[] })
}

fn heights(heights: &[f64]) -> Table {
    let columns = vec![column("h", Values::Numbers(heights.to_vec()))];
    Table { rows: heights.len(), columns, ..Table::default() }
}
