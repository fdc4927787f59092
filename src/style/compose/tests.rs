use serde_json::{Value, json};

use super::{Coloring, Document, Tally, stops};
use crate::scene::{Column, FeatureLook, Features, Table, Values};
use crate::style::{Input, Style, Swatch};

const GREY: [u8; 4] = [128, 128, 128, 255];
const LOWEST: [u8; 4] = [0x44, 0x01, 0x54, 255];
const MIDDLE: [u8; 4] = [0x21, 0x91, 0x8c, 255];
const HIGHEST: [u8; 4] = [0xfd, 0xe7, 0x25, 255];

fn values(values: Value) -> Values {
    Values::Json(values.as_array().unwrap().iter().cloned().map(Some).collect())
}

fn tally(values: &Values) -> Tally {
    let mut tally = Tally::default();
    tally.add(values);
    tally
}

fn colored(coloring: Coloring) -> Document {
    let mut document = Document::default();
    document.set_coloring(coloring);
    document
}

fn compiled(document: &Document) -> Style {
    Style::parse(&document.to_string()).unwrap_or_else(|why| panic!("{why} in {document}"))
}

/// For each value, and then for a feature that lacks the field.
fn looks(document: &Document, name: &str, values: Values) -> Vec<FeatureLook> {
    let rows = (0..).take_while(|&row| values.get(row).is_some()).count();
    let columns = vec![Column { name: name.into(), values }];
    let features = Features::from(Table { rows, columns, ..Table::default() });
    let input = Input { count: rows + 1, features: &features, points: &[] };
    let styled = compiled(document).evaluate(&input);
    assert_eq!(styled.error, None, "{document}");
    styled.looks
}

fn colors(document: &Document, name: &str, values: Values) -> Vec<[u8; 4]> {
    looks(document, name, values).iter().map(|look| look.color).collect()
}

fn labels(document: &Document) -> Vec<String> {
    compiled(document).legend().unwrap().entries.iter().map(|(label, _)| label.clone()).collect()
}

#[test]
fn a_ramp_ignores_outliers_and_greys_what_is_missing() {
    let numbers = (0..200).map(|it| f64::from(it % 40 - 20)).chain([-9999.0, 1e9, f64::NAN]);
    let tally = tally(&Values::Numbers(numbers.collect()));
    let document = colored(Coloring::by_field("depth", "Depth", &tally).unwrap());
    assert_eq!(labels(&document), ["-20", "-10", "0", "10", "20"]);
    let found = colors(&document, "depth", values(json!([-9999, -20, 0, 20, 1e9, null, "deep"])));
    assert_eq!(found, [LOWEST, LOWEST, MIDDLE, HIGHEST, HIGHEST, GREY, GREY, GREY]);
    let between = colors(&document, "depth", Values::Numbers(vec![-10.0, -5.0, f64::NAN]));
    assert!(between[0][1] < between[1][1] && between[1][1] < MIDDLE[1]);
    assert_eq!(between[2], GREY);
    let style = compiled(&document);
    assert!(style.replaces_color() && style.legend().unwrap().is_ramp);
}

#[test]
fn stops_are_round_and_rise_over_any_range() {
    assert_eq!(stops::covering([0.12, 0.58]), [0.1, 0.2, 0.3, 0.4, 0.5, 0.6]);
    assert_eq!(stops::covering([7.0, 7.0]), [7.0, 8.0]);
    for range in [[f64::MIN, f64::MAX], [1e18, 1e18], [0.0, 5e-324], [1e15, 1e15 + 1.0]] {
        let stops = stops::covering(range);
        assert!((2..=9).contains(&stops.len()) && stops.is_sorted_by(|a, b| a < b), "{stops:?}");
        let numbers = Values::Numbers(range.to_vec());
        let document = colored(Coloring::by_field("n", "n", &tally(&numbers)).unwrap());
        assert!(!colors(&document, "n", numbers)[..2].contains(&GREY));
    }
}

#[test]
fn a_long_column_is_sampled_from_end_to_end() {
    let tally = tally(&Values::Numbers((0..300_000).map(f64::from).collect()));
    let [low, high] = stops::robust_range(&tally.sample).unwrap();
    assert!(tally.sample.len() < 70_000);
    assert!((low - 6000.0).abs() < 20.0 && (high - 294_000.0).abs() < 20.0);
}

#[test]
fn the_commonest_categories_come_first_and_the_rest_are_other() {
    let uses = values(json!(["z", "z", "z", true, true, "a", "b", "c", "d", "e", "f", "g", null]));
    let document = colored(Coloring::by_field("use", "Use", &tally(&uses)).unwrap());
    assert_eq!(labels(&document), ["z", "true", "a", "b", "c", "d", "e", "Other", "No value"]);
    let legend = compiled(&document).legend().unwrap().clone();
    let expected =
        [0, 0, 0, 1, 1, 2, 3, 4, 5, 6, 7, 7, 8, 8].map(|at| legend.entries[at].1.clone());
    let found: Vec<_> = colors(&document, "use", uses).into_iter().map(Swatch::Color).collect();
    assert_eq!(found, expected);
    assert!(Coloring::by_field("use", "Use", &tally(&values(json!([null, [1]])))).is_none());
}

#[test]
fn a_generated_legend_gives_way_when_only_the_colours_are_edited() {
    let document = colored(Coloring::by_field("b", "B", &tally(&values(json!([true])))).unwrap());
    let first = |text: &str| Style::parse(text).unwrap().legend().unwrap().entries[0].clone();
    let entry = |label: &str, color| (label.to_owned(), Swatch::Color(color));
    let mut filtered: Value = serde_json::from_str(&document.to_string()).unwrap();
    filtered["show"] = json!("${b}");
    let text = filtered.to_string();
    assert_eq!(first(&text), entry("true", [0xe6, 0x9f, 0, 255]));
    let red = [255, 0, 0, 255];
    assert_eq!(first(&text.replace("color('#e69f00')", "color('red')")), entry("b = true", red));
    assert_eq!(first(&text.replace("#e69f00", "red")), entry("true", red));
}

#[test]
fn any_name_and_any_text_are_read_back() {
    let awkward =
        ["it's", "'\"", "a\\", "\\n\\'", "${x}", "a.b", "} ]", "高 度", "1\n2", "", "`", "feature"];
    for text in awkward {
        let column = values(json!([text]));
        let document = colored(Coloring::by_field(text, text, &tally(&column)).unwrap());
        assert_eq!(colors(&document, text, column), [[0xe6, 0x9f, 0, 255], GREY], "{document}");
    }
}

#[test]
fn las_classes_have_their_names() {
    let codes = Values::Numbers(vec![6.0, 2.0, 70.0, 2.0]);
    let document = colored(Coloring::by_las_class("CLASS_CODE", &tally(&codes)).unwrap());
    assert_eq!(labels(&document), ["Ground", "Building", "Class 70", "Other", "No value"]);
    assert_eq!(colors(&document, "CLASS_CODE", codes)[0], [0xd5, 0x5e, 0, 255]);
}

#[test]
fn height_is_above_the_ellipsoid_at_any_latitude_or_else_z() {
    let color_at = |radii, position: glam::DVec3| {
        let values = Values::Vectors { width: 3, numbers: position.to_array().to_vec() };
        let column = Column { name: "POSITION_ABSOLUTE".into(), values };
        let input = Input { count: 1, features: &Features::default(), points: &[&column] };
        compiled(&colored(Coloring::by_height(radii, [3000.0, 3040.0]))).evaluate(&input).looks[0]
            .color
    };
    assert_eq!(color_at(None, glam::DVec3::new(5.0, 6.0, 3020.0)), MIDDLE);
    let [a, b] = [6_378_137.0, 6_356_752.314];
    for latitude in [0.0_f64, 0.8, -1.5] {
        let up = glam::DVec3::new(0.0, latitude.cos(), latitude.sin());
        let outward = up * glam::DVec3::new(a * a, a * a, b * b);
        let position = outward / outward.dot(up).sqrt() + up * 3020.0;
        assert_eq!(color_at(Some([a, b]), position), MIDDLE);
    }
}

#[test]
fn a_filter_hides_what_lacks_its_fields_and_is_read_back() {
    let shown = |filter: &str| {
        let mut document = Document::default();
        document.set_filter(filter);
        assert_eq!(document.filter().unwrap_or_default(), filter);
        let looks = looks(&document, "h", values(json!([1, 30, null])));
        looks.iter().map(|look| look.is_shown).collect::<Vec<_>>()
    };
    assert_eq!(shown("${h} > 20 || ${feature['h']} < 0"), [false, true, false, false]);
    assert_eq!(shown("30 === ${h} * 30"), [true, false, false, false]);
    assert_eq!(shown("${h} !== 1"), [false, true, true, true]);
    assert_eq!(shown("${h} === null"), [false, false, true, false]);
    assert_eq!(shown(""), [true; 4]);
}

#[test]
fn other_keys_are_kept_and_a_ramp_leaves_nothing_behind() {
    let own = json!({"pointSize": 3, "defines": {"a": "1"}, "extras": {"by": "me"}});
    let mut document = Document::read(&own.to_string()).unwrap();
    document.set_coloring(Coloring::by_height(None, [0.0, 1.0]));
    document.set_coloring(Coloring::by_field("b", "b", &tally(&values(json!([true])))).unwrap());
    let text = document.to_string();
    assert!(text.contains("\n      [\"${b} === true\", \"color('#e69f00')\"],\n"), "{text}");
    let written: Value = serde_json::from_str(&text).unwrap();
    for kept in ["/pointSize", "/defines", "/extras/by"] {
        assert_eq!(written.pointer(kept), own.pointer(kept));
    }
}
