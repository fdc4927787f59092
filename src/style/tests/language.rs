//! The rules of expressions, beyond the examples of the specification.

use super::*;

fn example() -> Table {
    let mut table = feature(json!({
        "enabled": true, "order": 1, "name": "Feature name", "a:b": 7, "County": "Chester",
        "temperatures": {"values": [70, 80, 90]}, "half": 0.5,
    }));
    for (name, numbers) in [("right", vec![1.0, 0.0, 0.0]), ("up", vec![0.0, 1.0, 0.0])] {
        table.columns.push(column(name, Values::Vectors { width: 3, numbers }));
    }
    table.classes = vec![["door".to_owned(), "building".to_owned()].into()];
    table
}

fn text_of(text: &str) -> Result<String, String> {
    let expression = compile(text).map_err(|why| why.message)?;
    let table = example();
    let outcome = expression.at_row(&Scope::of(&table), 0);
    outcome.map(|value| value.to_string()).map_err(|fault| fault.to_string())
}

const TRUTHS: &str = r#"
    null !== undefined && NaN !== NaN && 1 !== '1' && !false
    isNaN(NaN) && isFinite(1) && !isFinite(Infinity)
    1 + 2 * 3 - 8 / 4 % 3 === 5 && 10 - 3 - 2 === 5 && -5 % 3 === -2 && 1e+2 - .5 === 99.5
    true || false && false
    1 < 2 === 2 <= 2
    true || 'a' < 1
    ${enabled} || ${name} < 1
    !(!${enabled} && ${name} < 1)
    (${enabled} ? 1 : ${name} < 1) === (false ? 'a' < 1 : false ? 2 : 1)
    vec2(1) === vec2(1, 1) && vec2(vec2(1, 2)) === vec2(vec3(1, 2, 3))
    vec2(vec4(1, 2, 3, 4)) === vec2(1, 2) && vec3(vec4(1, 2, 3, 4)) === vec3(vec3(1, 2, 3))
    vec3(vec2(1, 2), 3) === vec3(1, 2, 3) && vec3(1, vec2(2, 3)) === vec3(1, 2, 3)
    vec4(vec2(1, 2), 3, 4) === vec4(1, 2, 3, 4) && vec4(1, vec2(2, 3), 4) === vec4(1, 2, 3, 4)
    vec4(1, 2, vec2(3, 4)) === vec4(1, 2, 3, 4) && vec4(vec3(1, 2, 3), 4) === vec4(1, vec3(2, 3, 4))
    vec4(1, 2, 3, 4).w === 4 && vec3(1, 2, 3).b === 3 && vec2(1, 2)[1] === 2
    vec2(1).z === undefined
    +vec2(1, 2) === vec2(1, 2) && color('CYAN') === color('cyan')
    -vec2(1, 2) + vec2(5) - vec2(1) === vec2(3, 2) && vec2(5, 6) % vec2(4) / vec2(2) === vec2(0.5, 1)
    hsl(0.25, 1, 0.5) === vec4(0.5, 1, 0, 1)
    regExp('(z)').exec('a') === null && !regExp('b', 'y').test('ab') && regExp().test('')
    regExp('^' + ${County}).test('Chesterfield')
    1 + 2 + 'a' + 1 + 2 === '3a12'
    !Boolean('') && !Boolean(NaN) && Boolean([]) && Number(null) === 0 && Number(' 0x1f ') === 31
    isNaN(Number('inf')) && isNaN(Number(undefined)) && Number('') === 0 && Number(['2']) === 2
    ${missing} === undefined && ${missing.deeper[0]} === undefined && ${feature['a:b']} === 7
    ${temperatures.values}[${order}] === 80
    [0, ${order}, 2][1] === 1 && [1, 2].length === 2 && ${tiles3d_tileset_time} === 0
    isExactClass('door') && !isExactClass('building') && isClass('building') && !isClass('roof')
    getExactClassName() === 'door'
"#;

#[test]
fn truths_hold() {
    for truth in TRUTHS.trim().lines() {
        assert_eq!(text_of(truth).as_deref(), Ok("true"), "{truth}");
    }
}

#[test]
fn values_become_strings() {
    for (text, wanted) in [
        ("[5.0, NaN, -Infinity, -0, 1e21, 1.5e-7]", "[5, NaN, -Infinity, 0, 1e+21, 1.5e-7]"),
        ("String(RegExp('a')) + regExp() + regExp('b', 'ig').toString()", "/a//(?:)//b/gi"),
        ("'Hello, ${name}${missing}.'", "Hello, Feature name."),
        (r"'it\'s \\ \${name} \d'", r"it's \ ${name} \d"),
    ] {
        assert_eq!(text_of(text).as_deref(), Ok(wanted), "{text}");
    }
}

#[test]
fn functions_take_numbers_and_vectors() {
    for (call, wanted) in [
        ("abs(#(-2))", "2"),
        ("sqrt(#(9))", "3"),
        ("cos(#(Math.PI))", "-1"),
        ("sin(#(Math.PI / 6))", "0.5"),
        ("tan(#(Math.PI / 4))", "1"),
        ("acos(#(0.5))", "Math.PI / 3"),
        ("asin(#(0.5))", "Math.PI / 6"),
        ("atan(#(1))", "Math.PI / 4"),
        ("atan2(#(1), #(0))", "Math.PI / 2"),
        ("radians(#(180))", "Math.PI"),
        ("degrees(#(Math.PI))", "180"),
        ("sign(#(-3)) + sign(#(0))", "-1"),
        ("floor(#(-1.5))", "-2"),
        ("ceil(#(1.2))", "2"),
        ("round(#(1.5)) + round(#(1.4))", "3"),
        ("exp(#(1))", "Math.E"),
        ("log(#(Math.E))", "1"),
        ("exp2(#(3))", "8"),
        ("log2(#(8))", "3"),
        ("fract(#(-0.25))", "0.75"),
        ("pow(#(2), #(5))", "32"),
        ("min(#(2), #(3)) + min(#(2), 1)", "3"),
        ("max(#(2), #(3)) + max(#(2), 1)", "5"),
        ("clamp(#(5), #(0), #(2)) + clamp(#(0), 1, 2)", "3"),
        ("mix(#(20), #(40), #(0.25)) + mix(#(0), #(2), ${half})", "26"),
    ] {
        for kind in ["", "vec2", "vec3", "vec4"] {
            let text = format!("distance({call}, #({wanted})) < 1e-12").replace('#', kind);
            assert_eq!(text_of(&text).as_deref(), Ok("true"), "{text}");
        }
    }
    for (text, wanted) in [
        ("[sqrt(-1), min(NaN, 1), length(-2), normalize(5), dot(2, 3)]", "[NaN, NaN, -2, 1, 6]"),
        ("[length(vec2(3, 4)), distance(vec2(1), vec2(4, 5)), distance(1, 3)]", "[5, 5, 2]"),
        ("[normalize(vec2(3, 4)), dot(${right}, ${up})]", "[(0.6, 0.8), 0]"),
    ] {
        assert_eq!(text_of(text).as_deref(), Ok(wanted), "{text}");
    }
}

#[test]
fn what_the_rules_forbid_is_refused() {
    for (text, cause) in [
        ("${missing} > 1", "`>` cannot take undefined and a number"),
        ("-'a'", "cannot take"),
        ("!1", "cannot take"),
        ("1 + vec2(1)", "cannot take"),
        ("1 / vec2(1)", "cannot take"),
        ("vec2(1) % 2", "cannot take"),
        ("vec2(1) * vec3(1)", "cannot take"),
        ("vec3(vec2(1))", "cannot take"),
        ("cross(vec2(1), vec2(1))", "cannot take"),
        ("'a' =~ 'a'", "cannot take"),
        ("1 && true", "expected a boolean"),
        ("${order} ? 1 : 2", "expected a boolean"),
        ("1 == 1", "use `===`"),
        ("height", "`${height}`"),
        ("${name}.trim()", "unknown function `trim`"),
        ("color('reddish')", "not a colour"),
        ("regExp('(')", "bad regular expression"),
        ("regExp('((a{999}){999}){999}')", "bad regular expression"),
        ("regExp('a', 'q')", "flags"),
        ("'open", "no closing quote"),
    ] {
        let why = text_of(text).unwrap_err();
        assert!(why.contains(cause), "{text}: {why}");
    }
}

#[test]
fn length_is_allowed_and_depth_is_not() {
    let long = |link: &str, end: &str| text_of(&(link.repeat(5000) + end));
    assert_eq!(long("${order} === 2 || ", "${enabled}").as_deref(), Ok("true"));
    assert_eq!(long("${order} + ", "0").as_deref(), Ok("5000"));
    assert_eq!(long("${order} === 2 ? 1 : ", "7").as_deref(), Ok("7"));
    assert!(long("${name} + ", "''").unwrap_err().contains("longer than"));
    for link in ["(", "-", "[", "abs(", "true ? ", "false || true && 1 === 1 < 1 + 1 * abs("] {
        assert!(long(link, "1").unwrap_err().contains("nested"), "{link}");
    }
    let deep = "!${enabled} || ${enabled} && true === 0 < 1 + 1 * Number(".repeat(62);
    let filter = Filter::parse(&format!("{deep}1{}", ")".repeat(62))).unwrap();
    assert_eq!(filter.matches(&example()), (vec![true], None));
}
