//! JSON as exporters write it. The strict parser goes first, so clean files pay nothing.

mod loose;
mod syntax;

use std::borrow::Cow;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use self::loose::Fitting;
pub use self::syntax::{Mended, end_of_string, past_comments};
use super::text;
use crate::scene::{Code, Load, Problem, Result, allowance};

/// Each wrong value that is left out costs a pass over the document.
const WRONG_VALUES: usize = 16;
const CONVERTED: &str = "the JSON has a value of the wrong type, such as a number in quotes";

/// Parses a document in any text encoding, and reports what had to be mended.
pub fn read<T: DeserializeOwned>(bytes: &[u8], load: &mut Load) -> Result<T> {
    let text = text::decode(bytes);
    let read = match parse_str(&text) {
        Err(problem) if problem.code == Code::Malformed => {
            recover(&text, load).map_err(bad_json)?
        }
        strict => strict?,
    };
    encoding_fault(bytes, &text).into_iter().for_each(|problem| load.report(problem));
    Ok(read)
}

/// The same with no report, for a side file or a text inside a binary one.
pub fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    read(bytes, &mut Load::default())
}

/// `None` if there is anything to mend.
pub fn parse_strictly<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    let text = text::decode(bytes);
    encoding_fault(bytes, &text).is_none().then(|| parse_str(&text).ok())?
}

/// Mends nothing, and so can borrow from the text.
pub fn parse_str<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    afford(text.as_bytes())?;
    serde_json::from_str(text).map_err(bad_json)
}

/// For a text that the strict parser refused.
pub fn recover<T: DeserializeOwned>(text: &str, load: &mut Load) -> serde_json::Result<T> {
    let mended = Mended::of(text);
    let tree: Value = serde_json::from_str(&mended.text)?;
    let fitting = Fitting::default();
    let read = fitting.fit(&tree)?;
    mended.warnings().chain(conversion(&fitting)).for_each(|problem| load.report(problem));
    Ok(read)
}

/// Takes a number in quotes for a number, `3.0` for an integer, and the like.
pub fn convert<'a, T: Deserialize<'a>>(value: &'a Value) -> serde_json::Result<T> {
    T::deserialize(value).or_else(|_| Fitting::default().fit(value))
}

/// The same, but a member that is of no use counts as absent. For types that need none.
pub fn salvage<T: DeserializeOwned>(value: &Value, load: &mut Load) -> Result<T> {
    let mut fitting = Fitting::default();
    loop {
        let why = match fitting.fit(value) {
            Ok(read) => {
                conversion(&fitting).into_iter().for_each(|problem| load.report(problem));
                return Ok(read);
            }
            Err(why) => why,
        };
        match fitting.blamed.get().filter(|_| fitting.left_out.len() < WRONG_VALUES) {
            Some(member) => fitting.left_out.push(member),
            None => return Err(bad_json(why)),
        }
        load.report(bad_json(format_args!("{why}; it is taken as absent")).forgiven());
    }
}

fn conversion(fitting: &Fitting<'_>) -> Option<Problem> {
    fitting.converted.get().then(|| Problem::malformed(CONVERTED).forgiven())
}

pub fn bad_json(why: impl std::fmt::Display) -> Problem {
    Problem::malformed(format!("bad JSON: {why}"))
}

/// What a strict reader would have against the bytes that `text` was decoded from.
pub fn encoding_fault(bytes: &[u8], text: &str) -> Option<Problem> {
    let why = if bytes.starts_with("\u{feff}".as_bytes()) {
        "the JSON starts with a byte-order mark"
    } else if bytes.as_ptr() != text.as_ptr() {
        "the JSON is not in UTF-8"
    } else if bytes.len() != text.len() {
        "the JSON is padded with zeros"
    } else {
        return None;
    };
    Some(Problem::malformed(why).forgiven())
}

/// The text of a file that people edit, such as a style, without comments or trailing commas.
/// NaN is left for the parser to point at.
pub fn hand_written(bytes: &[u8]) -> Cow<'_, str> {
    let text = text::decode(bytes);
    if serde_json::from_str::<serde::de::IgnoredAny>(&text).is_ok() {
        return text;
    }
    let mended = Mended::of(&text);
    if mended.faults.contains(&syntax::Fault::NotANumber) { text } else { mended.text.into() }
}

/// Whether a file starts as an object does, in any encoding and after any comments.
pub fn is_object(bytes: &[u8]) -> bool {
    let first = |length: usize| {
        let head = text::decode(&bytes[..bytes.len().min(length)]);
        past_comments(&head).chars().next()
    };
    first(64).filter(|&first| first != '/').or_else(|| first(64 << 10)) == Some('{')
}

/// A finite number, which may be written as text.
pub fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok()).filter(|it| it.is_finite())
}

/// A code, count or id, which may be written `3.0` or `"3"`.
pub fn whole(value: &Value) -> Option<u64> {
    let rounded = || number(value).filter(|it| *it >= 0.0 && it.fract() == 0.0).map(|it| it as u64);
    value.as_u64().or_else(|| value.as_str()?.parse().ok()).or_else(rounded)
}

/// Pays for parsing a text: two bytes of it can become a value of seventy.
pub fn afford(text: &[u8]) -> Result<()> {
    /// Shorter texts cannot come to much, and are most of those that are parsed.
    const LEAST_BYTES: usize = 16 << 10;
    if text.len() < LEAST_BYTES {
        return Ok(());
    }
    let values = |byte: &u8| match byte {
        b',' => 1,
        b'[' | b'{' => 4,
        _ => 0,
    };
    allowance::spend("JSON values", text.iter().map(values).sum(), size_of::<serde_json::Value>())
}

/// A count, offset or index that may be written `3.0`. A negative one, or a fraction, becomes
/// `usize::MAX`, so that it indexes nothing and passes no length check.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Whole(pub usize);

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        let number = f64::deserialize(input)?;
        Ok(Self(if number >= 0.0 && number.fract() == 0.0 { number as usize } else { usize::MAX }))
    }
}

/// A value whose faults are kept for whoever uses it, rather than failing the whole document.
pub struct Deferred<T>(Result<T>);

impl<T> Deferred<T> {
    pub fn get(&self) -> Result<&T> {
        self.0.as_ref().map_err(Problem::clone)
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for Deferred<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        Value::deserialize(input).map(|value| Self(convert(&value).map_err(bad_json)))
    }
}

/// For `#[serde(deserialize_with)]`: null means the default.
pub fn nullable<'de, D: Deserializer<'de>, T: Deserialize<'de> + Default>(
    input: D,
) -> std::result::Result<T, D::Error> {
    Option::deserialize(input).map(Option::unwrap_or_default)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[derive(Debug, Default, Deserialize, PartialEq)]
    #[serde(default)]
    struct Part {
        name: String,
        count: u32,
        center: Option<[f64; 2]>,
        is_shown: bool,
        parts: Vec<Part>,
    }

    #[test]
    fn values_of_another_type_are_converted_and_reported() {
        let clean =
            br#"{"name": "7", "count": 3, "parts": [{"center": [1.5, -2], "is_shown": true}]}"#;
        let untidy =
            br#"{"name": 7, "count": 3.0, "parts": [{"center": ["1.5", " -2"], "is_shown": 1}]}"#;
        let mut load = Load::default();
        let expected: Part = read(clean, &mut load).unwrap();
        assert_eq!(load.problems, []);
        assert_eq!(read(untidy, &mut load), Ok(expected));
        assert_eq!(load.problems, [Problem::malformed(CONVERTED).forgiven()]);
        for wrong in [r#"{"count": 3.5}"#, r#"{"count": "many"}"#, r#"{"count": NaN}"#] {
            assert!(
                parse::<Part>(wrong.as_bytes()).unwrap_err().message.contains("count"),
                "{wrong}"
            );
        }
    }

    #[test]
    fn a_useless_value_costs_only_its_own_member() {
        let parts = json!([{"count": "many", "name": "a"}, null, {"count": 2, "center": [1]}]);
        let mut load = Load::default();
        let read: Part = salvage(&json!({"parts": parts}), &mut load).unwrap();
        let expected = json!({"parts": [{"name": "a"}, {}, {"count": 2}]});
        assert_eq!(read, convert(&expected).unwrap());
        assert!(load.problems[0].message.contains("count") && !load.problems[0].is_error());

        let wrong = Vec::from_iter((0..=WRONG_VALUES).map(|at| json!({"count": [at]})));
        assert!(salvage::<Part>(&json!({"parts": wrong}), &mut load).is_err());
    }

    #[test]
    fn a_hand_written_file_may_have_comments_but_not_nan() {
        assert_eq!(hand_written(b"\xef\xbb\xbf//\n[1,]"), "  \n[1 ]");
        assert_eq!(hand_written(b"[NaN,]"), "[NaN,]");
    }
}
