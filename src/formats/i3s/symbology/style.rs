//! The symbology as a document of the 3D Tiles styling language.

use serde_json::{Value, json};

use super::super::layer::LayerType;
use super::Symbology;
use super::fields::literal;
use super::renderer::{MEASURE, Ramp};
use super::symbol::Color;

const RAMP_MEASURE: &str = "rampValue";
/// For a marker whose symbol gives no size, beside others that do.
const USUAL_PIXELS: f64 = 8.0;

/// A test, and the result if it passes.
type Condition = [String; 2];

impl Symbology {
    /// `None` if it would neither change nor explain anything.
    pub fn style(&self) -> Option<Value> {
        let mut style = Value::Null;
        let members = [("show", self.show()), ("color", self.color()), ("pointSize", self.size())];
        for (key, conditions) in members {
            if let Some(rule) = rule(&conditions) {
                style[key] = rule;
            }
        }
        if let Some(rule) = rule(&self.outline_color(style.get("color").is_some())) {
            style["extras"]["outlineColor"] = rule;
        }
        let ramp = self.renderer.ramp.as_ref().map(|ramp| &ramp.measure);
        for (name, measure) in [(MEASURE, self.renderer.measure.as_ref()), (RAMP_MEASURE, ramp)] {
            if let Some(measure) = measure.filter(|_| !style.is_null()) {
                style["defines"][name] = json!(measure);
            }
        }
        if self.replaces && !self.is_cached {
            style["extras"]["colorMode"] = json!("replace");
        }
        if let Some(legend) = self.legend(!style.is_null()) {
            style["extras"]["legend"] = legend;
        }
        (!style.is_null()).then_some(style)
    }

    /// A feature that gets no symbol is not drawn.
    fn show(&self) -> Vec<Condition> {
        let renderer = &self.renderer;
        if self.is_cached || renderer.classes.is_empty() || renderer.rest.is_some() {
            return Vec::new();
        }
        let shown = renderer.classes.iter().map(|class| [class.test.clone(), "true".to_owned()]);
        shown.chain([always("false".to_owned())]).collect()
    }

    fn color(&self) -> Vec<Condition> {
        let renderer = &self.renderer;
        let rgba = |color: Option<Color>| rgba(color.unwrap_or(Color::WHITE).faded(self.opacity));
        let is_white = renderer.symbols().all(|it| it.color.is_none_or(|it| it == Color::WHITE));
        if self.is_cached || (is_white && renderer.ramp.is_none() && !self.replaces) {
            let is_cloud = self.layer_type == LayerType::PointCloud;
            let own = if is_cloud { "${COLOR} * " } else { "" };
            let faded = always(format!("{own}{}", rgba(None)));
            return Vec::from_iter((self.opacity < 1.0).then_some(faded));
        }
        let mut conditions = renderer.ramp.as_ref().map_or_else(Vec::new, |it| self.blends(it));
        let classes = renderer.all_classes();
        conditions.extend(classes.map(|class| [class.test.clone(), rgba(class.symbol.color)]));
        conditions.extend(renderer.rest.is_none().then(|| always(rgba(None))));
        conditions
    }

    /// A feature with no value passes none of these.
    fn blends(&self, Ramp { stops, .. }: &Ramp) -> Vec<Condition> {
        let value = format!("${{{RAMP_MEASURE}}}");
        let rgba = |color: Color| rgba(color.faded(self.opacity));
        let beyond = [(stops.first(), "<="), (stops.last(), ">=")].into_iter();
        let beyond = beyond.filter_map(|(stop, sign)| {
            Some([format!("{value} {sign} {}", literal(stop?.value)), rgba(stop?.color)])
        });
        let between = stops.iter().zip(stops.iter().skip(1)).map(|(from, to)| {
            let [low, high] = [from.value, to.value].map(literal);
            let share = format!("({value} - ({low})) / ({high} - ({low}))");
            let blend = format!("mix({}, {}, {share})", rgba(from.color), rgba(to.color));
            [format!("{value} < {high}"), blend]
        });
        beyond.chain(between).collect()
    }

    /// Left alone, outlines have the first edges, and fade with their feature's colour.
    fn outline_color(&self, has_color: bool) -> Vec<Condition> {
        let renderer = &self.renderer;
        let Some(first) = renderer.first_edges() else { return Vec::new() };
        let rgba = |edges: Option<Color>| rgba(edges.unwrap_or(Color::CLEAR).faded(self.opacity));
        let shows_unclassed = self.is_cached && renderer.rest.is_none();
        if !shows_unclassed && renderer.symbols().all(|symbol| symbol.edges == Some(first)) {
            return Vec::from_iter(has_color.then(|| always(rgba(Some(first)))));
        }
        let edges = renderer.all_classes().map(|it| [it.test.clone(), rgba(it.symbol.edges)]);
        edges.chain(renderer.rest.is_none().then(|| always(rgba(None)))).collect()
    }

    fn size(&self) -> Vec<Condition> {
        let renderer = &self.renderer;
        if self.layer_type != LayerType::Point || renderer.symbols().all(|it| it.pixels.is_none()) {
            return Vec::new();
        }
        let size = |pixels: Option<f64>| literal(pixels.unwrap_or(USUAL_PIXELS));
        let sizes = renderer.all_classes().map(|it| [it.test.clone(), size(it.symbol.pixels)]);
        sizes.chain(renderer.rest.is_none().then(|| always(size(None)))).collect()
    }

    /// A lone symbol is explained only if it has a label, and is seen.
    fn legend(&self, changes_looks: bool) -> Option<Value> {
        let renderer = &self.renderer;
        if let Some(Ramp { title, stops, .. }) = &renderer.ramp {
            let entries: Value = stops.iter().map(|it| json!([it.label, css(it.color)])).collect();
            return Some(json!({ "title": title, "ramp": true, "entries": entries }));
        }
        let is_seen =
            |color| changes_looks || !renderer.classes.is_empty() || color != Color::WHITE;
        let entries = renderer.all_classes().filter_map(|class| {
            let color = class.symbol.color.filter(|&it| is_seen(it) && !class.label.is_empty())?;
            Some(json!([class.label, css(color)]))
        });
        let entries: Vec<_> = entries.collect();
        (!entries.is_empty())
            .then(|| json!({ "title": renderer.title, "ramp": false, "entries": entries }))
    }
}

fn rule(conditions: &[Condition]) -> Option<Value> {
    match conditions {
        [] => None,
        [[test, result]] if test == "true" => Some(json!(result)),
        _ => Some(json!({ "conditions": conditions })),
    }
}

fn always(result: String) -> Condition {
    ["true".to_owned(), result]
}

fn rgba(Color { rgb: [red, green, blue], alpha }: Color) -> String {
    format!("rgba({red}, {green}, {blue}, {})", (alpha * 1000.0).round() / 1000.0)
}

fn css(Color { rgb: [red, green, blue], alpha }: Color) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}{:02x}", (alpha * 255.0).round() as u8)
}
