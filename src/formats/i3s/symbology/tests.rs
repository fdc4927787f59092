use glam::{DMat4, Vec3, Vec4};
use serde_json::json;

use super::*;
use crate::scene::{
    Alpha, Column, Content, FeatureIds, FeatureLook, Material, Mesh, Part, Table, Topology, Values,
};
use crate::style::{Input, Style};

const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];
const ODD_NAME: &str = "Owner's ${use}";

fn fill(color: [u8; 4]) -> Value {
    json!({"symbolLayers": [{"type": "Fill", "material": {"color": color[..3]}}]})
}

fn simple(layer: Value) -> Value {
    json!({"type": "simple", "symbol": {"symbolLayers": [layer]}})
}

fn layer(renderer: Value) -> Value {
    let stored = |name, kind| json!({"name": name, "attributeValues": {"valueType": kind}});
    json!({
        "drawingInfo": {"renderer": renderer},
        "fields": [{"name": "Height", "alias": "Roof height"}],
        "attributeStorageInfo": [stored("Height", "Float64"), stored(ODD_NAME, "String")],
    })
}

fn read(layer: &Value, layer_type: LayerType, load: &mut Load) -> Symbology {
    Symbology::of(&Document::parse(layer.to_string().as_bytes()).unwrap(), layer_type, load)
}

fn symbology(layer: &Value, layer_type: LayerType) -> Symbology {
    let mut load = Load::default();
    let symbology = read(layer, layer_type, &mut load);
    assert_eq!(load.problems, []);
    symbology
}

fn style(layer: &Value, layer_type: LayerType) -> Style {
    Style::parse(&symbology(layer, layer_type).style().unwrap().to_string()).unwrap()
}

fn looks(style: &Style, heights: &[f64], uses: &[&str]) -> Vec<FeatureLook> {
    let uses = Values::Json(uses.iter().map(|&it| Some(it.into())).collect());
    let columns = [("Height", Values::Numbers(heights.into())), (ODD_NAME, uses)];
    let columns = columns.map(|(name, values)| Column { name: name.into(), values }).into();
    let features = Table { rows: heights.len(), columns, ..Table::default() }.into();
    let styled = style.evaluate(&Input { count: heights.len(), features: &features, points: &[] });
    assert_eq!(styled.error, None);
    styled.looks
}

/// `None` for a hidden feature.
fn colors(style: &Style, heights: &[f64], uses: &[&str]) -> Vec<Option<[u8; 4]>> {
    looks(style, heights, uses).iter().map(|look| look.is_shown.then_some(look.color)).collect()
}

fn labels(style: &Style) -> Vec<&str> {
    style.legend().unwrap().entries.iter().map(|(label, _)| label.as_str()).collect()
}

fn breaks() -> Value {
    json!({"type": "classBreaks", "field": "HEIGHT", "minValue": -5, "classBreakInfos": [
        {"classMaxValue": 10, "symbol": fill(RED), "label": "Low"},
        {"classMaxValue": 20, "symbol": fill(GREEN)},
        {"classMinValue": 30, "classMaxValue": 1e300, "symbol": fill(BLUE), "label": "High"},
    ]})
}

#[test]
fn a_renderer_that_changes_nothing_gives_no_style() {
    let mut white = layer(json!({"type": "simple", "label": "All", "symbol": fill([255; 4])}));
    assert_eq!(symbology(&white, LayerType::Object).style(), None);
    let rgb = layer(json!({"type": "pointCloudRGBRenderer", "field": "RGB"}));
    assert_eq!(symbology(&rgb, LayerType::PointCloud).style(), None);
    white["drawingInfo"]["transparency"] = json!(80);
    assert_eq!(colors(&style(&white, LayerType::Object), &[0.0], &[]), [Some([255, 255, 255, 51])]);
}

#[test]
fn symbols_give_colour_transparency_mixing_and_size() {
    let material = json!({"color": [1, 2, 3], "transparency": 60, "colorMixMode": "replace"});
    let mesh = layer(simple(json!({"type": "Fill", "material": material})));
    let mesh = style(&mesh, LayerType::Object);
    assert_eq!(colors(&mesh, &[0.0], &[]), [Some([1, 2, 3, 102])]);
    assert!(mesh.replaces_color() && !mesh.uses_features());
    let icon = simple(json!({"type": "Icon", "size": 9, "material": material}));
    let classic = json!({"symbol": {"type": "esriSMS", "size": 9, "color": [1, 2, 3, 102]}});
    for renderer in [icon, classic] {
        let look = &looks(&style(&layer(renderer), LayerType::Point), &[0.0], &[])[0];
        assert_eq!((look.color, look.point_size), ([1, 2, 3, 102], Some(12.0)));
    }
}

#[test]
fn class_breaks_hide_what_falls_outside_unless_there_is_a_default() {
    let heights = [-6.0, -5.0, 10.0, 10.5, 25.0, 30.0, f64::NAN];
    let expected = [None, Some(RED), Some(RED), Some(GREEN), None, Some(BLUE), None];
    let bare = style(&layer(breaks()), LayerType::Object);
    assert_eq!(colors(&bare, &heights, &[]), expected);
    assert!(!bare.replaces_color());
    let mut renderer = breaks();
    renderer["defaultSymbol"] = fill([9; 4]);
    let full = style(&layer(renderer), LayerType::Object);
    assert_eq!(colors(&full, &heights, &[]), expected.map(|it| it.or(Some([9, 9, 9, 255]))));
    assert_eq!(labels(&full), ["Low", "10 – 20", "High", "Other"]);
    assert_eq!(full.legend().unwrap().title, "Roof height");
}

#[test]
fn unique_values_match_numbers_and_any_text() {
    let odd = "it's \"a\" `b` $5 \\n ${Height}|\n\\";
    let renderer = json!({
        "type": "uniqueValue", "field1": "height", "field2": ODD_NAME.to_uppercase(),
        "fieldDelimiter": "|",
        "uniqueValueInfos": [
            {"value": "1.0|007", "symbol": fill(RED)},
            {"value": format!("-2|{odd}"), "symbol": fill(GREEN)},
            {"value": "3|<Null>", "symbol": fill(BLUE)},
        ],
    });
    let style = style(&layer(renderer), LayerType::Object);
    let found = colors(&style, &[1.0, 1.0, -2.0, 3.0, 3.0], &["007", "7", odd, "x"]);
    assert_eq!(found, [Some(RED), None, Some(GREEN), None, Some(BLUE)]);
}

#[test]
fn ramps_blend_between_their_stops() {
    let stops = json!([{"value": 8, "color": [0, 0, 200]}, {"value": -2, "color": [100, 0, 0]}]);
    let variable = json!({"type": "colorInfo", "field": "height", "stops": stops});
    let visual = json!({"type": "simple", "symbol": fill(GREEN), "visualVariables": [variable]});
    let stretch = json!({"type": "pointCloudStretchRenderer", "field": "height", "stops": stops});
    let expected = [[100, 0, 0, 255], [50, 0, 100, 255], [0, 0, 200, 255]].map(Some);
    let visual = style(&layer(visual), LayerType::Object);
    assert_eq!(colors(&visual, &[f64::NAN], &[]), [Some(GREEN)]);
    for style in [visual, style(&layer(stretch), LayerType::PointCloud)] {
        assert_eq!(colors(&style, &[-9.0, 3.0, 99.0], &[]), expected);
        assert_eq!((labels(&style), style.legend().unwrap().is_ramp), (vec!["-2", "8"], true));
    }
}

#[test]
fn point_clouds_are_classed_by_transformed_values() {
    let values = json!({"type": "pointCloudUniqueValueRenderer", "field": "Height",
        "fieldTransformType": "lowFourBit",
        "colorUniqueValueInfos": [{"values": ["1", "2"], "color": RED}]});
    let breaks = json!({"type": "pointCloudClassBreaksRenderer", "field": "Height",
        "fieldTransformType": "highFourBit",
        "colorClassBreakInfos": [{"minValue": 1, "maxValue": 2, "color": RED}]});
    for renderer in [values, breaks] {
        let style = style(&layer(renderer), LayerType::PointCloud);
        assert_eq!(colors(&style, &[17.0, 34.0, 51.0], &[]), [Some(RED), Some(RED), None]);
    }
}

#[test]
fn cached_colours_are_left_alone_but_explained() {
    let mut cached = layer(breaks());
    cached["cachedDrawingInfo"] = json!({"color": true});
    let style = style(&cached, LayerType::Object);
    assert!(!style.has_color() && !style.uses_features());
    assert_eq!(labels(&style), ["Low", "10 – 20", "High"]);
    let content = symbology(&cached, LayerType::Object).apply(triangle(RED));
    assert_eq!(content.parts[0].mesh.colors, [RED; 3]);
}

#[test]
fn a_renderer_that_cannot_be_followed_is_reported_and_hides_nothing() {
    for (key, value) in [("field", "Lost"), ("valueExpression", "Now()"), ("type", "heatmap")] {
        let (mut renderer, mut load) = (breaks(), Load::default());
        renderer[key] = json!(value);
        assert_eq!(read(&layer(renderer), LayerType::Object, &mut load).style(), None);
        assert_eq!(load.problems.len(), 1);
    }
}

fn triangle(color: [u8; 4]) -> Content {
    let mesh = Mesh {
        positions: Vec3::AXES.into(),
        colors: vec![color; 3],
        features: FeatureIds::PerVertex(vec![5; 3]),
        ..Mesh::default()
    };
    let part = Part::new(mesh, Material::default(), DMat4::IDENTITY);
    Content { parts: vec![part], ..Content::default() }
}

#[test]
fn a_colour_that_is_also_in_the_vertices_is_applied_once() {
    let mut symbology = symbology(&layer(json!({"symbol": fill(RED)})), LayerType::Object);
    let painted = |symbology: &Symbology, color| {
        let part = symbology.apply(triangle(color)).parts.remove(0);
        (part.mesh.colors.first().copied(), part.material.base_color)
    };
    assert_eq!(painted(&symbology, RED), (None, Vec4::ONE));
    assert_eq!(painted(&symbology, [255, 0, 0, 9]), (Some([255, 255, 255, 9]), Vec4::ONE));
    assert_eq!(painted(&symbology, [254, 1, 0, 255]), (None, Vec4::ONE));
    assert_eq!(painted(&symbology, BLUE), (Some(BLUE), Vec4::ONE));
    symbology.is_sublayer = true;
    assert_eq!(painted(&symbology, RED), (None, Vec4::X + Vec4::W));
}

#[test]
fn edges_add_lines_that_belong_to_the_features() {
    let parts = |edges| {
        let layer = layer(simple(json!({"type": "Fill", "edges": edges})));
        symbology(&layer, LayerType::Object).apply(triangle(RED)).parts
    };
    assert_eq!([json!(null), json!({"size": 0})].map(|edges| parts(edges).len()), [1, 1]);
    let Part { mesh, material, .. } = parts(json!({"color": BLUE, "transparency": 50})).remove(1);
    assert_eq!(mesh.topology, Topology::Lines);
    assert_eq!(mesh.features, FeatureIds::PerVertex(vec![5; 6]));
    assert_eq!(material.base_color, Vec4::new(0.0, 0.0, 1.0, 0.5));
    assert!(material.unlit && material.alpha == Alpha::Blend);
}
