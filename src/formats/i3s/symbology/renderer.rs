//! Every kind of renderer, as a list of classes and perhaps a ramp of colours.

use serde_json::Value;

use super::super::document::Document;
use super::fields::{Field, Unusable, literal};
use super::symbol::{Color, Symbol};
use super::{list, number, text};
use crate::scene::{Code, Load, Problem};

/// The name under which a style defines [`Renderer::measure`].
pub const MEASURE: &str = "classValue";

#[derive(Default)]
pub struct Renderer {
    pub title: String,
    /// The expression that the classes' tests compare.
    pub measure: Option<String>,
    /// A feature belongs to the first whose test it passes.
    pub classes: Vec<Class>,
    /// For every other feature.
    pub rest: Option<Class>,
    /// Wins over the colours of the classes.
    pub ramp: Option<Ramp>,
}

pub struct Class {
    pub test: String,
    pub label: String,
    pub symbol: Symbol,
}

pub struct Ramp {
    pub title: String,
    pub measure: String,
    /// In rising order, and at least one.
    pub stops: Vec<Stop>,
}

pub struct Stop {
    pub value: f64,
    pub label: String,
    pub color: Color,
}

impl Renderer {
    /// Whatever cannot be followed is reported, and hides nothing.
    pub fn of(layer: &Document, load: &mut Load) -> Self {
        let Some(stated) = layer.get("/drawingInfo/renderer") else { return Self::default() };
        let mut report = |why| {
            let message = format!("its symbology is not followed in full: {why}");
            load.report(Problem::warning(Code::Unsupported, message));
        };
        let kind = text(&stated["type"]).unwrap_or("simple");
        let lower = kind.to_ascii_lowercase();
        let classified = match lower.as_str() {
            "simple" | "pointcloudrgbrenderer" | "pointcloudstretchrenderer" => Ok(Self::default()),
            "uniquevalue" => Self::unique_values(layer, stated),
            "classbreaks" => Self::class_breaks(layer, stated, "classBreakInfos"),
            "pointclouduniquevaluerenderer" => Self::point_values(layer, stated),
            "pointcloudclassbreaksrenderer" => {
                Self::class_breaks(layer, stated, "colorClassBreakInfos")
            }
            _ => Err(format!("renderers of type {kind} are not read")),
        };
        let renderer = classified.map_err(&mut report).unwrap_or_default();
        let mut variables = list(&stated["visualVariables"]).iter();
        let stretch = (lower == "pointcloudstretchrenderer").then_some(stated);
        let ramp = stretch.or_else(|| variables.find(|it| it["type"] == "colorInfo"));
        let ramp = ramp.and_then(|ramp| Ramp::of(layer, ramp).map_err(report).ok());
        let rest = [("symbol", "label", ""), ("defaultSymbol", "defaultLabel", "Other")];
        let rest = rest.into_iter().find(|(symbol, ..)| stated[symbol].is_object());
        let rest = rest.map(|(symbol, label, usual)| Class {
            test: "true".to_owned(),
            label: text(&stated[label]).unwrap_or(usual).to_owned(),
            symbol: Symbol::of(&stated[symbol]),
        });
        Self { rest, ramp, ..renderer }
    }

    fn unique_values(layer: &Document, stated: &Value) -> Result<Self, Unusable> {
        let mut fields = vec![Field::of(layer, stated, "field1")?];
        for name in ["field2", "field3"].into_iter().filter_map(|key| text(&stated[key])) {
            fields.push(Field::named(layer, name)?);
        }
        let delimiter = stated["fieldDelimiter"].as_str().filter(|it| !it.is_empty());
        let class = |info: &Value| {
            let value = spelling(&info["value"]);
            let mut parts = value.splitn(fields.len(), delimiter.unwrap_or(","));
            let tests = fields.iter().map(|field| field.equals(parts.next().unwrap_or_default()));
            Class::of(info, tests.collect::<Vec<_>>().join(" && "), &value)
        };
        let classes = list(&stated["uniqueValueInfos"]).iter().map(class).collect();
        let titles: Vec<_> = fields.iter().map(|field| field.title).collect();
        Ok(Self { title: title(stated, &titles.join(", ")), classes, ..Self::default() })
    }

    fn point_values(layer: &Document, stated: &Value) -> Result<Self, Unusable> {
        let classes = list(&stated["colorUniqueValueInfos"]).iter().filter_map(|info| {
            let values = || list(&info["values"]).iter().filter_map(number);
            let tests = values().map(|value| format!("${{{MEASURE}}} === {}", literal(value)));
            let label = values().map(|value| value.to_string()).collect::<Vec<_>>().join(", ");
            let test = tests.collect::<Vec<_>>().join(" || ");
            (!test.is_empty()).then(|| Class::of(info, test, &label))
        });
        Self::measuring(layer, stated, classes.collect())
    }

    /// A class holds both its ends, so a value on a break goes to the lower one.
    fn class_breaks(layer: &Document, stated: &Value, key: &str) -> Result<Self, Unusable> {
        let end = |info: &Value, keys: [&str; 2]| keys.iter().find_map(|&key| number(&info[key]));
        let breaks = list(&stated[key]).iter();
        let breaks = breaks.filter_map(|it| Some((end(it, ["classMaxValue", "maxValue"])?, it)));
        let mut breaks: Vec<_> = breaks.collect();
        breaks.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut previous = number(&stated["minValue"]);
        let classes = breaks.into_iter().map(|(most, info)| {
            let least = end(info, ["classMinValue", "minValue"]).or(previous.replace(most));
            let test = format!("${{{MEASURE}}} <= {}", literal(most));
            let Some(least) = least else { return Class::of(info, test, &format!("≤ {most}")) };
            let test = format!("${{{MEASURE}}} >= {} && {test}", literal(least));
            Class::of(info, test, &format!("{least} – {most}"))
        });
        Self::measuring(layer, stated, classes.collect())
    }

    fn measuring(layer: &Document, stated: &Value, classes: Vec<Class>) -> Result<Self, Unusable> {
        let field = Field::of(layer, stated, "field")?;
        let measure = Some(field.measure(layer, stated)?);
        Ok(Self { title: title(stated, field.title), measure, classes, ..Self::default() })
    }

    pub fn all_classes(&self) -> impl Iterator<Item = &Class> {
        self.classes.iter().chain(&self.rest)
    }

    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.all_classes().map(|class| &class.symbol)
    }

    pub fn first_edges(&self) -> Option<Color> {
        self.symbols().find_map(|symbol| symbol.edges)
    }

    pub fn has_color(&self) -> bool {
        self.ramp.is_some() || self.symbols().any(|symbol| symbol.color.is_some())
    }
}

impl Class {
    fn of(info: &Value, test: String, usual_label: &str) -> Self {
        let symbol = info.get("symbol").map_or_else(|| Symbol::plain(Color::of(info)), Symbol::of);
        Self { test, label: text(&info["label"]).unwrap_or(usual_label).to_owned(), symbol }
    }
}

impl Ramp {
    fn of(layer: &Document, stated: &Value) -> Result<Self, Unusable> {
        let field = Field::of(layer, stated, "field")?;
        let stops = list(&stated["stops"]).iter().filter_map(|stop| {
            let value = number(&stop["value"])?;
            let label = text(&stop["label"]).map_or_else(|| short(value), str::to_owned);
            Some(Stop { value, label, color: Color::of(stop)? })
        });
        let mut stops: Vec<_> = stops.collect();
        stops.sort_by(|a, b| a.value.total_cmp(&b.value));
        if stops.is_empty() {
            return Err("a ramp of colours has no stops".to_owned());
        }
        let measure = field.measure(layer, stated)?;
        Ok(Self { title: title(stated, field.title), measure, stops })
    }
}

fn title(stated: &Value, usual: &str) -> String {
    text(&stated["legendOptions"]["title"]).unwrap_or(usual).to_owned()
}

fn spelling(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Null => "<Null>".to_owned(),
        other => other.to_string(),
    }
}

/// Stops are often computed, to more decimals than a legend has room for.
fn short(value: f64) -> String {
    format!("{value:.4e}").parse().unwrap_or(value).to_string()
}
