//! Whole styles.

use super::*;

const WHITE: [u8; 4] = [255; 4];
const RED: [u8; 4] = [255, 0, 0, 255];
const BLUE: [u8; 4] = [0, 0, 255, 255];

fn colors(styled: &Styled) -> Vec<[u8; 4]> {
    styled.looks.iter().map(|look| look.color).collect()
}

fn parse(style: Json) -> Result<Style, StyleError> {
    Style::parse(&style.to_string())
}

#[test]
fn conditions_may_be_left_out() {
    let style = json!({"color": {"conditions": null}, "show": {"conditions": {}}, "pointSize": {}});
    let styled = evaluate(&style, heights(&[1.0]));
    assert_eq!((styled.looks, styled.error), (vec![FeatureLook::default()], None));
}

#[test]
fn meta_reads_the_semantics_of_its_own_point() {
    let style = parse(json!({"meta": {"at": "[${POSITION}.z, ${h}]"}})).unwrap();
    let numbers = (0..9).map(f64::from).collect();
    let position = column("POSITION", Values::Vectors { width: 3, numbers });
    let features = Features { tables: vec![heights(&[10.0]), heights(&[20.0])] };
    let values = [0, 1, 2].map(|it| style.meta(&features, &[&position], it).remove(0).1);
    assert_eq!(values, [json!([2, 10]), json!([5, 20]), json!([8, null])]);
}

#[test]
fn a_failure_spoils_only_its_own_aspect_and_row() {
    let style =
        json!({"show": false, "pointSize": 3, "color": "${h} > 1 ? color('red') : color('blue')"});
    let styled = evaluate(&style, heights(&[2.0, f64::NAN, 0.0]));
    assert_eq!(colors(&styled), [RED, WHITE, BLUE]);
    assert!(styled.looks.iter().all(|look| !look.is_shown && look.point_size == Some(3.0)));
    assert_eq!(styled.error, Some((1, "color: `>` cannot take null and a number".into())));
}

#[test]
fn rows_run_through_the_tables_and_past_them() {
    let style = parse(json!({
        "color": "${COLOR} * color('red')", "show": "${POSITION}.x > 0.5",
        "pointSize": {"conditions": [["${h} !== undefined", "${h} * 0.5"]]},
    }))
    .unwrap();
    assert!(style.uses_semantic("POSITION") && !style.uses_semantic("NORMAL"));
    let position =
        column("POSITION", Values::Vectors { width: 3, numbers: vec![1., 0., 0., 0., 0., 0.] });
    let color = column("COLOR", Values::Vectors { width: 4, numbers: vec![1.0; 8] });
    let features = Features { tables: vec![heights(&[2.0]), heights(&[]), heights(&[4.0])] };
    let styled =
        style.evaluate(&Input { count: 3, features: &features, points: &[&position, &color] });
    let looks: Vec<_> =
        styled.looks.iter().map(|it| (it.color, it.is_shown, it.point_size)).collect();
    assert_eq!(looks, [(RED, true, Some(1.0)), (RED, false, Some(2.0)), (WHITE, true, None)]);
    assert_eq!(styled.error.unwrap().0, 2);
    assert!(
        !parse(json!({"show": "${POSITION}.x > 0", "defines": {"a": "${b}"}}))
            .unwrap()
            .uses_features()
    );
}

#[test]
fn meta_keeps_its_order_and_types() {
    let meta =
        json!({"z": "'Hello, ${name}.'", "color": "rgb(255, 0, 0)", "volume": "${w} * ${w}"});
    let features = feature(json!({"name": "hall", "w": 3})).into();
    let values = parse(json!({"meta": meta})).unwrap().meta(&features, &[], 0);
    let wanted =
        [("z", json!("Hello, hall.")), ("color", json!([1, 0, 0, 1])), ("volume", json!(9))];
    assert_eq!(values, wanted.map(|(name, value)| (name.to_owned(), value)));
}

#[test]
fn mistakes_are_placed_within_the_expression() {
    for (text, line, column, cause) in [
        ("{\n  \"show\": \"1 + nope(2)\"\n}", 2, 16, "unknown function"),
        (r#"{"show": "\"é\u00e9\" + #"}"#, 1, 25, "expected a value"),
        ("{\"defines\": {\n\"a\": \"1 +\"}, \"show\": \"${a}\"}", 2, 10, "ends"),
        (r#"{"color": {"conditions": [["true"]]}}"#, 1, 27, "a pair"),
        (r#"{"color": "1"}"#, 1, 12, "expected a colour"),
        ("{\n\"é\" 1}", 2, 5, "not valid JSON"),
        ("[]", 1, 1, "an object"),
    ] {
        let error = Style::parse(text).unwrap_err();
        assert_eq!((error.line, error.column), (line, column), "{text}: {error}");
        assert!(error.message.contains(cause), "{text}: {error}");
    }
}

#[test]
fn defines_cannot_loop_or_explode() {
    let looped = parse(json!({"defines": {"a": "${b}", "b": "${a}"}}));
    assert!(looped.unwrap_err().message.contains("depends on itself"));
    let double =
        |n: usize| (format!("d{}", n + 1), json!(format!("${{d{n}}} + ${{d{n}}}{:500}", "")));
    let defines: serde_json::Map<_, _> = (0..50).map(double).collect();
    assert!(parse(json!({"defines": defines})).unwrap_err().message.contains("too large"));
}

#[test]
fn many_conditions_are_fine() {
    let conditions: Vec<_> = (0..2000).map(|n| json!([format!("${{h}} === {n}"), n])).collect();
    let styled = evaluate(&json!({"pointSize": {"conditions": conditions}}), heights(&[1999.0]));
    assert_eq!(styled.looks[0].point_size, Some(1999.0));
}

#[test]
fn legends_are_given_or_worked_out() {
    use crate::style::Swatch::Color;
    let legend = |style| parse(style).unwrap().legend().cloned();
    let conditions = json!([
        ["(${height}>=50)", "color('red')"],
        ["${feature['a:b']} === 'x && y' || ${n} !== 1", "color('blue')"],
        ["true", "color()"],
    ]);
    let wanted = [("height ≥ 50", RED), ("a:b = x && y or n ≠ 1", BLUE), ("other", WHITE)];
    let entries = legend(json!({"color": {"conditions": conditions}})).unwrap().entries;
    assert_eq!(entries, wanted.map(|(label, color)| (label.to_owned(), Color(color))));
    assert_eq!(
        legend(json!({"color": "color('red')"})).unwrap().entries,
        [("all".into(), Color(RED))]
    );
    let given = json!({"title": "Age", "ramp": true, "entries": [[1, "blue"]]});
    assert_eq!(
        legend(json!({"color": "color('red')", "extras": {"legend": given}})),
        Some(Legend {
            title: "Age".into(),
            entries: vec![("1".into(), Color(BLUE))],
            is_ramp: true
        })
    );
}

#[test]
fn a_filter_skips_rows_that_fail() {
    let (matches, error) =
        Filter::parse("${h} > 1").unwrap().matches(&heights(&[2.0, f64::NAN, 0.0]));
    assert_eq!(matches, [true, false, false]);
    assert!(error.unwrap().contains("null"));
}

#[test]
fn the_manual_s_examples_run() {
    let properties = json!({"height": 30, "name": "Town hall", "use": "civic", "year": 1911});
    let features = feature(properties).into();
    let position = column("POSITION", Values::Vectors { width: 3, numbers: vec![1.0; 3] });
    let color = column("COLOR", Values::Vectors { width: 4, numbers: vec![0.5; 4] });
    let input = Input { count: 1, features: &features, points: &[&position, &color] };
    let blocks: Vec<_> =
        include_str!("../../../docs/styling.md").split("```json").skip(1).collect();
    assert!(blocks.len() >= 4);
    for block in blocks {
        let text = block.split("```").next().unwrap();
        let styled =
            Style::parse(text).unwrap_or_else(|why| panic!("{text}{why}")).evaluate(&input);
        assert_eq!(styled.error, None, "{text}");
        assert_ne!(styled.looks, [FeatureLook::default()], "{text}");
    }
}
