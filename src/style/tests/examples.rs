//! Every example in section 11 of 3D Tiles 1.0 (OGC 18-053r2) that can be evaluated, in order.

use super::*;
use crate::style::value::Value;

/// A feature's properties, as the members of a JSON object whose plain keys need no quotes, and
/// the result for it. Numbers are rounded to six places; after `error: ` comes part of the cause.
type Case = (&'static str, &'static str);

/// The subsection, an expression or a whole style, and its cases.
#[rustfmt::skip]
const EXAMPLES: &[(&str, &str, &[Case])] = &[
    ("11.1", r#"{
            "show" : "${Area} > 0",
            "color" : {
                "conditions" : [
                    ["${Height} < 60", "color('#13293D')"],
                    ["${Height} < 120", "color('#1B98E0')"],
                    ["true", "color('#E8F1F2', 0.5)"]
                ]
            }
        }"#, &[
        ("Area: 1, Height: 59", "shown #13293dff"),
        ("Area: 0, Height: 60", "hidden #1b98e0ff"),
        ("Area: 1, Height: 120", "shown #e8f1f280"),
    ]),
    ("11.2.1", r#"{"show" : "true", "color" : "color('#ffffff')"}"#, &[("", "shown #ffffffff")]),
    ("11.2.1", r#"{"show" : "${ZipCode} === '19341'"}"#, &[
        (r#"ZipCode: "19341""#, "shown"),
        ("ZipCode: 19341", "hidden"),
    ]),
    ("11.2.1", r#"{"show" : "(regExp('^Chest').test(${County})) && (${YearBuilt} >= 1970)"}"#, &[
        (r#"County: "Chester", YearBuilt: 1970"#, "shown"),
        (r#"County: "Chester", YearBuilt: 1969"#, "hidden"),
        (r#"County: "West Chester", YearBuilt: 1970"#, "hidden"),
    ]),
    ("11.2.1", r#"{"color" : "(${Temperature} > 90) ? color('red') : color('white')"}"#, &[
        ("Temperature: 91", "shown #ff0000ff"),
        ("Temperature: 90", "shown #ffffffff"),
    ]),
    ("11.2.1", r#"{"color" : "rgba(${red}, ${green}, ${blue}, (${volume} > 100 ? 0.5 : 1.0))"}"#, &[
        ("red: 1, green: 2, blue: 3, volume: 101", "shown #01020380"),
        ("red: 1, green: 2, blue: 3, volume: 100", "shown #010203ff"),
    ]),
    ("11.2.2", r#"{
            "color" : {
                "conditions" : [
                    ["${id} === '1'", "color('#FF0000')"],
                    ["${id} === '2'", "color('#00FF00')"],
                    ["true", "color('#FFFFFF')"]
                ]
            }
        }"#, &[
        (r#"id: "1""#, "shown #ff0000ff"),
        (r#"id: "2""#, "shown #00ff00ff"),
        ("id: 1", "shown #ffffffff"),
    ]),
    ("11.2.2", r#"{
            "color" : {
                "conditions" : [
                    ["(${Height} >= 1.0)  && (${Height} < 10.0)", "color('#FF00FF')"],
                    ["(${Height} >= 10.0) && (${Height} < 30.0)", "color('#FF0000')"],
                    ["(${Height} >= 30.0) && (${Height} < 50.0)", "color('#FFFF00')"],
                    ["(${Height} >= 50.0) && (${Height} < 70.0)", "color('#00FF00')"],
                    ["(${Height} >= 70.0) && (${Height} < 100.0)", "color('#00FFFF')"],
                    ["(${Height} >= 100.0)", "color('#0000FF')"]
                ]
            }
        }"#, &[
        ("Height: 0", "shown #ffffffff"),
        ("Height: 1", "shown #ff00ffff"),
        ("Height: 10", "shown #ff0000ff"),
        ("Height: 30", "shown #ffff00ff"),
        ("Height: 50", "shown #00ff00ff"),
        ("Height: 70", "shown #00ffffff"),
        ("Height: 100", "shown #0000ffff"),
    ]),
    ("11.2.2", r#"{
            "color" : {
                "conditions" : [
                    ["(${Height} >= 100.0)", "color('#0000FF')"],
                    ["(${Height} >= 70.0)", "color('#00FFFF')"],
                    ["(${Height} >= 50.0)", "color('#00FF00')"],
                    ["(${Height} >= 30.0)", "color('#FFFF00')"],
                    ["(${Height} >= 10.0)", "color('#FF0000')"],
                    ["(${Height} >= 1.0)", "color('#FF00FF')"]
                ]
            }
        }"#, &[
        ("Height: 0", "shown #ffffffff"),
        ("Height: 1", "shown #ff00ffff"),
        ("Height: 10", "shown #ff0000ff"),
        ("Height: 30", "shown #ffff00ff"),
        ("Height: 50", "shown #00ff00ff"),
        ("Height: 70", "shown #00ffffff"),
        ("Height: 100", "shown #0000ffff"),
    ]),
    ("11.2.3", r#"{
            "defines" : {
                "NewHeight" : "clamp((${Height} - 0.5) / 2.0, 1.0, 255.0)",
                "HeightColor" : "rgb(${Height}, ${Height}, ${Height})"
            },
            "color" : {
                "conditions" : [
                    ["(${NewHeight} >= 100.0)", "color('#0000FF') * ${HeightColor}"],
                    ["(${NewHeight} >= 50.0)", "color('#00FF00') * ${HeightColor}"],
                    ["(${NewHeight} >= 1.0)", "color('#FF0000') * ${HeightColor}"]
                ]
            },
            "show" : "${NewHeight} < 200.0"
        }"#, &[
        ("Height: 50", "shown #320000ff"),
        ("Height: 150", "shown #009600ff"),
        ("Height: 250", "shown #0000faff"),
        ("Height: 401", "hidden #0000ffff"),
    ]),
    // As printed, with a stray brace and comma; then without them.
    ("11.2.3", r#"{
            "defines" : {
                "Height" : "${Height}/2.0}",
            },
            "color" : {
                "conditions" : [
                    ["(${Height} >= 100.0)", "color('#0000FF')"],
                    ["(${Height} >= 1.0)", "color('#FF0000')"]
                ]
            }
        }"#, &[("Height: 150", "error: not valid JSON")]),
    ("11.2.3", r#"{
            "defines" : {
                "Height" : "${Height}/2.0"
            },
            "color" : {
                "conditions" : [
                    ["(${Height} >= 100.0)", "color('#0000FF')"],
                    ["(${Height} >= 1.0)", "color('#FF0000')"]
                ]
            }
        }"#, &[("Height: 150", "shown #ff0000ff")]),
    ("11.2.4", r#"{"meta" : {"description" : "'Hello, ${featureName}.'"} }"#, &[
        (r#"featureName: "hall""#, r#"shown description="Hello, hall.""#),
    ]),
    ("11.2.4", r#"{
            "meta" : {
                "featureColor" : "rgb(${red}, ${green}, ${blue})",
                "featureVolume" : "${height} * ${width} * ${depth}"
            }
        }"#, &[
        ("red: 255, green: 0, blue: 51, height: 2, width: 3, depth: 4", "shown featureColor=[1,0,0.2,1] featureVolume=24"),
    ]),
    // These three name a property only within a variable.
    ("11.3.1", "building.name", &[("", "error: `${building}`")]),
    ("11.3.1", "building['name']", &[("", "error: `${building}`")]),
    ("11.3.1", "temperatures[1]", &[("", "error: `${temperatures}`")]),
    ("11.3.1", "${building.name}", &[(r#"building: {name: "hall"}"#, "'hall'")]),
    ("11.3.1", "${building['name']}", &[(r#"building: {name: "hall"}"#, "'hall'")]),
    ("11.3.1", "${temperatures[1]}", &[("temperatures: [70, 80]", "80")]),
    ("11.3.1", "isNaN(0.0)", &[("", "false")]),
    ("11.3.1", "color('cyan', 0.5)", &[("", "(0, 1, 1, 0.5)")]),
    ("11.3.2", "~1", &[("", "error: expected a value")]),
    ("11.3.2", "1 | 2", &[("", "error: expected an operator")]),
    ("11.3.2", "1 ^ 2", &[("", "error: expected an operator")]),
    ("11.3.2", "1 & 2", &[("", "error: expected an operator")]),
    ("11.3.2", "1 << 2", &[("", "error: expected a value")]),
    ("11.3.2", "1 >> 2", &[("", "error: expected a value")]),
    ("11.3.2", "1 >>> 2", &[("", "error: expected a value")]),
    // The side that is left out would fail.
    ("11.3.2", "true || ${absent} < 1", &[("", "true")]),
    ("11.3.2", "false && ${absent} < 1", &[("", "false")]),
    ("11.3.2", "true ? 1 : ${absent} < 1", &[("", "1")]),
    ("11.3.2", "false ? ${absent} < 1 : 2", &[("", "2")]),
    ("11.3.3", "true", &[("", "true")]),
    ("11.3.3", "false", &[("", "false")]),
    ("11.3.3", "null", &[("", "null")]),
    ("11.3.3", "undefined", &[("", "undefined")]),
    ("11.3.3", "1.0", &[("", "1")]),
    ("11.3.3", "NaN", &[("", "NaN")]),
    ("11.3.3", "Infinity", &[("", "Infinity")]),
    ("11.3.3", "'Cesium'", &[("", "'Cesium'")]),
    ("11.3.3", r#""Cesium""#, &[("", "'Cesium'")]),
    ("11.3.3", "[0, 1, 2]", &[("", "[0, 1, 2]")]),
    ("11.3.3", "vec2(1.0, 2.0)", &[("", "(1, 2)")]),
    ("11.3.3", "vec3(1.0, 2.0, 3.0)", &[("", "(1, 2, 3)")]),
    ("11.3.3", "vec4(1.0, 2.0, 3.0, 4.0)", &[("", "(1, 2, 3, 4)")]),
    ("11.3.3", "color('#00FFFF')", &[("", "(0, 1, 1, 1)")]),
    // As printed, with a stray bracket; then without it.
    ("11.3.3", "regExp('^Chest'))", &[("", "error: found `)`")]),
    ("11.3.3", "regExp('^Chest')", &[("", "/^Chest/")]),
    ("11.3.3.2.4", "vec3(1.0).xy", &[("", "undefined")]),
    ("11.3.3.2.4", "vec4(1.0) === vec4(1.0)", &[("", "true")]),
    ("11.3.3.3", "color()", &[("", "(1, 1, 1, 1)")]),
    ("11.3.3.3", "color('#FFFFFF')", &[("", "(1, 1, 1, 1)")]),
    ("11.3.3.3", "color('cyan')", &[("", "(0, 1, 1, 1)")]),
    ("11.3.3.3", "color('#00FFFF')", &[("", "(0, 1, 1, 1)")]),
    ("11.3.3.3", "color('#0FF')", &[("", "(0, 1, 1, 1)")]),
    ("11.3.3.3", "color('cyan', 0.5)", &[("", "(0, 1, 1, 0.5)")]),
    ("11.3.3.3", "rgb(100, 255, 190)", &[("", "(0.392157, 1, 0.745098, 1)")]),
    ("11.3.3.3", "hsl(1.0, 0.6, 0.7)", &[("", "(0.88, 0.52, 0.52, 1)")]),
    ("11.3.3.3", "rgba(100, 255, 190, 0.25)", &[("", "(0.392157, 1, 0.745098, 0.25)")]),
    ("11.3.3.3", "hsla(1.0, 0.6, 0.7, 0.75)", &[("", "(0.88, 0.52, 0.52, 0.75)")]),
    ("11.3.3.3", "color('red').x", &[("", "1")]),
    ("11.3.3.3", "color('red').r", &[("", "1")]),
    ("11.3.3.3", "color('red')[0]", &[("", "1")]),
    // Printed there as (1.0, 0.0, 0.0, 1.0), but 11.3.6 has no decimal point in whole numbers.
    ("11.3.3.3", "color('red').toString()", &[("", "'(1, 0, 0, 1)'")]),
    ("11.3.3.3", "color('red') * vec4(0.5)", &[("", "(0.5, 0, 0, 0.5)")]),
    ("11.3.3.3", "vec4(0.5, 0.0, 0.0, 0.5)", &[("", "(0.5, 0, 0, 0.5)")]),
    ("11.3.3.4", "regExp()", &[("", "/(?:)/")]),
    ("11.3.3.4", "regExp('(?:)')", &[("", "/(?:)/")]),
    ("11.3.3.4", "regExp('a').test('abc') === true", &[("", "true")]),
    ("11.3.3.4", "regExp('a(.)', 'i').exec('Abc') === 'b'", &[("", "true")]),
    ("11.3.3.4", r"regExp('Building\s(\d)').exec(${Name}) === '1'", &[
        (r#"Name: "Building 1""#, "true"),
    ]),
    ("11.3.3.4", "regExp('a') =~ 'abc'", &[("", "true")]),
    ("11.3.3.4", "'abc' =~ regExp('a')", &[("", "true")]),
    ("11.3.3.4", "regExp('a') !~ 'bcd'", &[("", "true")]),
    ("11.3.3.4", "'bcd' !~ regExp('a')", &[("", "true")]),
    ("11.3.4", r#""name" + 10"#, &[("", "'name10'")]),
    ("11.3.4", "3 * vec3(1.0)", &[("", "(3, 3, 3)")]),
    ("11.3.4", "vec2(1.0) * 3", &[("", "(3, 3)")]),
    ("11.3.4", "vec3(1.0) / 3", &[("", "(0.333333, 0.333333, 0.333333)")]),
    ("11.3.5", "Boolean(1) === true", &[("", "true")]),
    ("11.3.5", "Number('1') === 1", &[("", "true")]),
    ("11.3.5", "String(1) === '1'", &[("", "true")]),
    // Called invalid there, but 11.3.4 makes `===` of different types false.
    ("11.3.5", "vec3(1.0) === vec4(1.0)", &[("", "false")]),
    ("11.3.5", r#""5" < 6"#, &[("", "error: `<` cannot take a string and a number")]),
    ("11.3.6", "String(true)", &[("", "'true'")]),
    ("11.3.6", "String(false)", &[("", "'false'")]),
    ("11.3.6", "String(null)", &[("", "'null'")]),
    ("11.3.6", "String(undefined)", &[("", "'undefined'")]),
    ("11.3.6", "String(5.0)", &[("", "'5'")]),
    ("11.3.6", "String(NaN)", &[("", "'NaN'")]),
    ("11.3.6", "String(Infinity)", &[("", "'Infinity'")]),
    ("11.3.6", r#"String("name")"#, &[("", "'name'")]),
    ("11.3.6", "String([0, 1, 2])", &[("", "'[0, 1, 2]'")]),
    ("11.3.6", "String(vec2(1, 2))", &[("", "'(1, 2)'")]),
    ("11.3.6", "String(vec3(1, 2, 3))", &[("", "'(1, 2, 3)'")]),
    ("11.3.6", "String(vec4(1, 2, 3, 4))", &[("", "'(1, 2, 3, 4)'")]),
    ("11.3.6", "String(RegExp('a'))", &[("", "'/a/'")]),
    ("11.3.7", "Math.PI", &[("", "3.141593")]),
    ("11.3.7", "Math.E", &[("", "2.718282")]),
    ("11.3.7.1", r#"{"show" : "cos(${Angle} + Math.PI) < 0"}"#, &[
        ("Angle: 0.5", "shown"),
        ("Angle: 2", "hidden"),
    ]),
    ("11.3.7.2", r#"{"color" : "color() * pow(Math.E / 2.0, ${Temperature})"}"#, &[
        ("Temperature: -1", "shown #bcbcbcbc"),
    ]),
    ("11.3.8", "${feature.identifier}", &[("identifier: 7", "7")]),
    ("11.3.8", "${feature['identifier']}", &[("identifier: 7", "7")]),
    ("11.3.8", "${foo[${bar}]}", &[("", "error: expected a string or a number")]),
    ("11.3.8", "${enabled} === true", &[("enabled: true", "true")]),
    ("11.3.8", "${description} === null", &[("description: null", "true")]),
    ("11.3.8", "${order} === 1", &[("order: 1", "true")]),
    ("11.3.8", "${name} === 'Feature name'", &[(r#"name: "Feature name""#, "true")]),
    ("11.3.8", "rgba(${red}, ${green}, ${blue}, ${alpha})", &[
        ("red: 255, green: 0, blue: 51, alpha: 0.5", "(1, 0, 0.2, 0.5)"),
    ]),
    ("11.3.8", "vec4(${temperature})", &[("temperature: 7", "(7, 7, 7, 7)")]),
    ("11.3.8", "${address.street} === `Example street`", &[
        (r#"address: {street: "Example street", city: "Example city"}"#, "true"),
    ]),
    ("11.3.8", "${address['street']} === `Example street`", &[
        (r#"address: {street: "Example street", city: "Example city"}"#, "true"),
    ]),
    ("11.3.8", "${address.city} === `Example city`", &[
        (r#"address: {street: "Example street", city: "Example city"}"#, "true"),
    ]),
    ("11.3.8", "${address['city']} === `Example city`", &[
        (r#"address: {street: "Example street", city: "Example city"}"#, "true"),
    ]),
    ("11.3.8", "${address.street} === `Oak Street`", &[
        (r#""address.street": "Maple Street", address: {street: "Oak Street"}"#, "true"),
    ]),
    ("11.3.8", "${feature.address.street} === `Oak Street`", &[
        (r#""address.street": "Maple Street", address: {street: "Oak Street"}"#, "true"),
    ]),
    ("11.3.8", "${feature['address'].street} === `Oak Street`", &[
        (r#""address.street": "Maple Street", address: {street: "Oak Street"}"#, "true"),
    ]),
    ("11.3.8", "${feature['address.street']} === `Maple Street`", &[
        (r#""address.street": "Maple Street", address: {street: "Oak Street"}"#, "true"),
    ]),
    ("11.3.8", "${feature} === `building`", &[(r#"feature: "building""#, "true")]),
    ("11.3.8", "${feature.feature} === `building`", &[(r#"feature: "building""#, "true")]),
    ("11.3.8", "`Name is ${name}, order is ${order}`", &[
        (r#"order: 1, name: "Feature name""#, "'Name is Feature name, order is 1'"),
    ]),
    ("11.3.8", "${temperatures['scale']} === 'fahrenheit'", &[
        (r#"temperatures: {scale: "fahrenheit", values: [70, 80, 90]}"#, "true"),
    ]),
    ("11.3.8", "${temperatures.values[0]} === 70", &[
        (r#"temperatures: {scale: "fahrenheit", values: [70, 80, 90]}"#, "true"),
    ]),
    ("11.3.8", "${temperatures['values'][0]} === 70", &[
        (r#"temperatures: {scale: "fahrenheit", values: [70, 80, 90]}"#, "true"),
    ]),
    ("11.3.9.1", r#"{"show" : "abs(${temperature}) > 20.0"}"#, &[
        ("temperature: -21", "shown"),
        ("temperature: -20", "hidden"),
    ]),
    ("11.3.9.2", r#"{
            "color" : {
                "conditions" : [
                    ["${temperature} >= 0.5", "color('#00FFFF')"],
                    ["${temperature} >= 0.0", "color('#FF00FF')"]
                ]
            }
        }"#, &[("temperature: 0.5", "shown #00ffffff"), ("temperature: 0", "shown #ff00ffff")]),
    ("11.3.9.3", r#"{"show" : "cos(${Angle}) > 0.0"}"#, &[
        ("Angle: 1.5", "shown"),
        ("Angle: 1.6", "hidden"),
    ]),
    ("11.3.9.4", r#"{"show" : "sin(${Angle}) > 0.0"}"#, &[
        ("Angle: 3.1", "shown"),
        ("Angle: 3.2", "hidden"),
    ]),
    ("11.3.9.5", r#"{"show" : "tan(${Angle}) > 0.0"}"#, &[
        ("Angle: 1.5", "shown"),
        ("Angle: 1.6", "hidden"),
    ]),
    ("11.3.9.6", r#"{"show" : "acos(${Angle}) > 0.0"}"#, &[
        ("Angle: 0.9", "shown"),
        ("Angle: 1", "hidden"),
    ]),
    ("11.3.9.7", r#"{"show" : "asin(${Angle}) > 0.0"}"#, &[
        ("Angle: 0.1", "shown"),
        ("Angle: 2", "hidden"),
    ]),
    ("11.3.9.8", r#"{"show" : "atan(${Angle}) > 0.0"}"#, &[
        ("Angle: 2", "shown"),
        ("Angle: -2", "hidden"),
    ]),
    ("11.3.9.9", r#"{"show" : "atan2(${GridY}, ${GridX}) > 0.0"}"#, &[
        ("GridY: 1, GridX: -1", "shown"),
        ("GridY: -1, GridX: 1", "hidden"),
    ]),
    ("11.3.9.10", r#"{"show" : "radians(${Angle}) > 0.5"}"#, &[
        ("Angle: 29", "shown"),
        ("Angle: 28", "hidden"),
    ]),
    ("11.3.9.11", r#"{"show" : "degrees(${Angle}) > 45.0"}"#, &[
        ("Angle: 0.79", "shown"),
        ("Angle: 0.78", "hidden"),
    ]),
    ("11.3.9.12", r#"{"show" : "sign(${Temperature}) * sign(${Velocity}) === 1.0"}"#, &[
        ("Temperature: -2, Velocity: -3", "shown"),
        ("Temperature: 0, Velocity: 3", "hidden"),
    ]),
    ("11.3.9.13", r#"{"show" : "floor(${Position}) === 0"}"#, &[
        ("Position: 0.9", "shown"),
        ("Position: -0.1", "hidden"),
    ]),
    ("11.3.9.14", r#"{"show" : "ceil(${Position}) === 1"}"#, &[
        ("Position: 0.1", "shown"),
        ("Position: 1.1", "hidden"),
    ]),
    ("11.3.9.15", r#"{"show" : "round(${Position}) === 1"}"#, &[
        ("Position: 0.6", "shown"),
        ("Position: 1.6", "hidden"),
    ]),
    ("11.3.9.16", r#"{"show" : "exp(${Density}) > 1.0"}"#, &[
        ("Density: 0.1", "shown"),
        ("Density: 0", "hidden"),
    ]),
    ("11.3.9.17", r#"{"show" : "log(${Density}) > 1.0"}"#, &[
        ("Density: 2.8", "shown"),
        ("Density: 2.7", "hidden"),
    ]),
    ("11.3.9.18", r#"{"show" : "exp2(${Density}) > 1.0"}"#, &[
        ("Density: 0.1", "shown"),
        ("Density: 0", "hidden"),
    ]),
    ("11.3.9.19", r#"{"show" : "log2(${Density}) > 1.0"}"#, &[
        ("Density: 2.1", "shown"),
        ("Density: 2", "hidden"),
    ]),
    ("11.3.9.20", r#"{"color" : "color() * fract(${Density})"}"#, &[
        ("Density: 1.25", "shown #40404040"),
    ]),
    ("11.3.9.21", r#"{"show" : "pow(${Density}, ${Temperature}) > 1.0"}"#, &[
        ("Density: 0.5, Temperature: -1", "shown"),
        ("Density: 0.5, Temperature: 2", "hidden"),
    ]),
    ("11.3.9.22", r#"{"show" : "min(${Width}, ${Height}) > 10.0"}"#, &[
        ("Width: 11, Height: 12", "shown"),
        ("Width: 10, Height: 12", "hidden"),
    ]),
    ("11.3.9.23", r#"{"show" : "max(${Width}, ${Height}) > 10.0"}"#, &[
        ("Width: 1, Height: 11", "shown"),
        ("Width: 1, Height: 10", "hidden"),
    ]),
    ("11.3.9.24", r#"{"color" : "color() * clamp(${temperature}, 0.1, 0.2)"}"#, &[
        ("temperature: 2", "shown #33333333"),
        ("temperature: 0", "shown #1a1a1a1a"),
    ]),
    ("11.3.9.25", r#"{"show" : "mix(20.0, ${Angle}, 0.5) > 25.0"}"#, &[
        ("Angle: 31", "shown"),
        ("Angle: 30", "hidden"),
    ]),
    ("11.3.9.26", r#"{"show" : "length(${Dimensions}) > 10.0"}"#, &[
        ("Dimensions: [6, 8, 1]", "shown"),
        ("Dimensions: [6, 8, 0]", "hidden"),
    ]),
    ("11.3.9.27", r#"{"show" : "distance(${BottomRight}, ${UpperLeft}) > 50.0"}"#, &[
        ("BottomRight: [31, 42], UpperLeft: [1, 1]", "shown"),
        ("BottomRight: [31, 41], UpperLeft: [1, 1]", "hidden"),
    ]),
    // This example fits none of the signatures above it.
    ("11.3.9.28", r#"{"show" : "normalize(${RightVector}, ${UpVector}) > 0.5"}"#, &[
        ("RightVector: [1, 0, 0], UpVector: [0, 1, 0]", "error: `normalize` takes 1 argument, not 2"),
    ]),
    ("11.3.9.29", r#"{"show" : "dot(${RightVector}, ${UpVector}) > 0.5"}"#, &[
        ("RightVector: [1, 0, 0], UpVector: [0.6, 0.8, 0]", "shown"),
        ("RightVector: [1, 0, 0], UpVector: [0, 1, 0]", "hidden"),
    ]),
    ("11.3.9.30", r#"{"color" : "vec4(cross(${RightVector}, ${UpVector}), 1.0)"}"#, &[
        ("RightVector: [1, 0, 0], UpVector: [0, 1, 0]", "shown #0000ffff"),
    ]),
    ("11.3.10", "${temperatures['values'][0]} === 70 // why", &[("", "error: expected a value")]),
    ("11.4", r#"{"color" : "color('red')", "pointSize" : "${Temperature} * 0.5"}"#, &[
        ("Temperature: 5", "shown #ff0000ff 2.5px"),
    ]),
    ("11.4", "${POSITION}", &[("POSITION: [1, 2, 3]", "(1, 2, 3)")]),
    ("11.4", "${POSITION_ABSOLUTE}", &[("POSITION_ABSOLUTE: [4, 5, 6]", "(4, 5, 6)")]),
    ("11.4", "${COLOR}.alpha", &[("COLOR: [0, 0, 0, 1]", "1")]),
    ("11.4", "${NORMAL}", &[("", "undefined")]),
    // As printed, with a stray quote; then without it.
    ("11.4", r#"{
            "color" : "${COLOR} * color('red')'",
            "show" : "${POSITION}.x > 0.5",
            "pointSize" : "${NORMAL}.x > 0 ? 2 : 1"
        }"#, &[
        ("POSITION: [1, 0, 0], COLOR: [0.2, 1, 1, 1], NORMAL: [1, 0, 0]", "error: expected an operator"),
    ]),
    ("11.4", r#"{
            "color" : "${COLOR} * color('red')",
            "show" : "${POSITION}.x > 0.5",
            "pointSize" : "${NORMAL}.x > 0 ? 2 : 1"
        }"#, &[
        ("POSITION: [1, 0, 0], COLOR: [0.2, 1, 1, 1], NORMAL: [1, 0, 0]", "shown #330000ff 2px"),
        ("POSITION: [0.5, 0, 0], COLOR: [1, 1, 1, 0.2], NORMAL: [0, 1, 0]", "hidden #ff000033 1px"),
    ]),
    ("11.4", "color()['r']", &[("", "1")]),
    ("11.4", "1.0 === false", &[("", "false")]),
];

/// A list of numbers is a vector; one with a name in capitals is a point semantic.
fn properties_and_semantics(members: &str) -> (Table, Vec<Column>) {
    let plain_key = fancy_regex::Regex::new(r"(\w+):").unwrap();
    let json = format!("{{{}}}", plain_key.replace_all(members, "\"$1\":"));
    let mut table = feature(serde_json::from_str(&json).unwrap());
    for column in &mut table.columns {
        if let Values::Json(cells) = &column.values
            && let Some(Json::Array(items)) = &cells[0]
        {
            let numbers = items.iter().filter_map(Json::as_f64).collect();
            column.values = Values::Vectors { width: items.len(), numbers };
        }
    }
    let semantics = table.columns.extract_if(.., |it| it.name == it.name.to_uppercase()).collect();
    (table, semantics)
}

fn expression_result(text: &str, table: &Table, points: &[&Column]) -> Result<String, String> {
    let expression = compile(text).map_err(|why| why.message)?;
    let value = expression.at_row(&Scope { table, points, first: 0 }, 0);
    let value = value.map_err(|fault| fault.to_string())?;
    Ok(match (&value, value.components()) {
        (Value::Text(text), _) => format!("'{text}'"),
        (_, Some(parts)) => {
            let rounded: Vec<_> = parts.iter().map(|it| (it * 1e6).round() / 1e6).collect();
            Value::from_components(&rounded).to_string()
        }
        _ => value.to_string(),
    })
}

fn style_result(text: &str, table: Table, points: &[&Column]) -> Result<String, String> {
    let style = Style::parse(text).map_err(|why| why.message)?;
    let features = table.into();
    let styled = style.evaluate(&Input { count: 1, features: &features, points });
    if let Some((_, why)) = styled.error {
        return Err(why);
    }
    let look = &styled.looks[0];
    let mut parts = vec![if look.is_shown { "shown" } else { "hidden" }.to_owned()];
    parts.extend(style.has_color().then(|| format!("#{:08x}", u32::from_be_bytes(look.color))));
    parts.extend(look.point_size.map(|size| format!("{size}px")));
    parts.extend(
        style.meta(&features, points, 0).iter().map(|(name, value)| format!("{name}={value}")),
    );
    Ok(parts.join(" "))
}

#[test]
fn every_example_gives_its_result() {
    let mut failures = Vec::new();
    for (subsection, text, cases) in EXAMPLES {
        for (members, wanted) in *cases {
            let (table, semantics) = properties_and_semantics(members);
            let points: Vec<_> = semantics.iter().collect();
            let result = if text.starts_with('{') {
                style_result(text, table, &points)
            } else {
                expression_result(text, &table, &points)
            };
            let holds = match wanted.strip_prefix("error: ") {
                Some(cause) => result.as_ref().is_err_and(|why| why.contains(cause)),
                None => result.as_deref() == Ok(wanted),
            };
            if !holds {
                failures.push(format!("{subsection}: {text} with {members}: {result:?}"));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
