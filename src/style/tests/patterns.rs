//! Regular expressions give what JavaScript's give, within their limits.

use super::*;
use crate::style::pattern::Pattern;
use crate::style::value::Value;

/// A pattern, its flags, a text, and the first group of the match.
const MATCHES: &[(&str, &str, &str, &str)] = &[
    (r"(\d+)(?= m)", "", "3 ft 12 m", "12"),
    (r"(a.)(?!c)", "", "abc axd", "ax"),
    (r"(?<=EUR\s+)(\d+)", "", "1 EUR   25", "25"),
    (r"(?<=\$|EUR )(\d+)", "", "1 EUR 25", "25"),
    (r"(?<!-)\b(\d)", "", "-1 2", "2"),
    (r"(\w)\1", "", "abccd", "c"),
    (r"(?<q>[ab]).\k<q>", "", "axb bxb", "b"),
    (r"(é)\1", "i", "éÉ", "é"),
    (r"(a)?b\1c", "", "bc", "undefined"),
    (r"(a)\1*b\1", "", "aaaba", "a"),
    (r"\1(a\1)", "", "a", "a"),
    (r"(école|[а-я]+)", "i", "ÉCOLE", "ÉCOLE"),
    (r"([а-я]+σ)", "i", "ДомΣ", "ДомΣ"),
    (r"([^é])", "i", "Éx", "x"),
    (r"(k|\w)", "i", "\u{212a}ſ", "null"),
    (r"(k\w)", "iu", "\u{212a}ſ", "\u{212a}ſ"),
    (r"(\W)", "i", "ksé", "é"),
    (r"(\d+)", "u", "٣4", "4"),
    (r"(\w+)", "", "éab", "ab"),
    (r"\b(a.)", "", "ba1 éa2", "a2"),
    (r"\B(a.)", "", "éa1 ba2", "a2"),
    (r"(\s)", "", "\u{85}\u{feff}", "\u{feff}"),
    (r"([^\D1]+)", "", "a123", "23"),
    (r"(a[^]b)", "", "a\nb", "a\nb"),
    (r"(a[]|b)", "", "ab", "b"),
    (r"(\cJ\u00e9\x41\0\/\101[\b])", "", "\néA\0/A\u{8}", "\néA\0/A\u{8}"),
    (r"(a{,2}{x}])", "", "a{,2}{x}]", "a{,2}{x}]"),
    (r"([[a&&b~~]+)", "", "x[&~a", "[&~a"),
    (r"([\d-x]+[a-])", "", "1-x-", "1-x-"),
    (r"(\A\z\h\<\p{L}\k\8\c)", "", r"Azh<p{L}k8\c", r"Azh<p{L}k8\c"),
    (r"(.+)", "", "\r\u{2028}ab\r", "ab"),
    (r"(.+)", "s", "a\rb", "a\rb"),
    (r"^(b)$", "m", "a\rb\u{2029}c", "b"),
    (r"(a)$", "", "a\n", "null"),
    (r"(b)", "y", "ab", "null"),
    (r"^(..)$", "", "🏠", "🏠"),
    (r"([\ud800-\udbff][\udc00-\udfff])", "", "a🏠", "🏠"),
    (r"^(.\u{1f3e0}\ud83c\udfe0)$", "u", "🏠🏠🏠", "🏠🏠🏠"),
    (r"(\p{Lu}[\p{Script=Greek}1]\P{L})", "u", "aÉλ2", "Éλ2"),
    (r"(?:)*(?=a)?()+(?:|b){2}a", "", "a", ""),
    (r"(a{2,3}?)", "", "aaa", "aa"),
];

/// A pattern, its flags, and part of the cause.
const MISTAKES: &[(&str, &str, &str)] = &[
    (r"a)", "", "closes no group"),
    (r"[a", "", "not closed"),
    (r"a++", "", "nothing to repeat"),
    (r"{2}", "", "nothing to repeat"),
    (r"a{3,2}", "", "backwards"),
    (r"[b-a]", "", "backwards"),
    (r"(?i)a", "", "kind of group"),
    (r"(?<a>.)(?<a>.)", "", "same name"),
    (r"(?<a>.)\k<b>", "", "names no group"),
    (r"a\", "", "ends with a backslash"),
    (r"(?=a)*", "u", "nothing to repeat"),
    (r"a{", "u", "needs a backslash"),
    (r"\2(a)", "u", "unknown escape"),
    (r"\p{Nope}", "u", "unknown Unicode property"),
];

fn pattern(source: &str, flags: &str) -> Result<std::sync::Arc<Pattern>, String> {
    let arguments = [source, flags].map(|it| Value::Text(it.into()));
    match Pattern::construct(&arguments, Default::default()) {
        Ok(Value::Pattern(pattern)) => Ok(pattern),
        Ok(other) => panic!("{other} is no pattern"),
        Err(fault) => Err(fault.to_string()),
    }
}

fn filter(expression: &str, texts: &[&str]) -> (Vec<bool>, Option<String>) {
    let values = Values::Text(texts.iter().map(|it| Some(Box::from(*it))).collect());
    let table = Table { rows: texts.len(), columns: vec![column("t", values)], ..Table::default() };
    Filter::parse(expression).unwrap().matches(&table)
}

#[test]
fn matches_are_javascript_s() {
    let wrong: Vec<_> = (MATCHES.iter())
        .filter_map(|&(source, flags, text, wanted)| {
            let found = pattern(source, flags)
                .map(|it| (it.first_group(text).unwrap().to_string(), it.is_match(text).unwrap()));
            (found != Ok((wanted.into(), wanted != "null"))).then_some((source, found))
        })
        .collect();
    assert_eq!(wrong, []);
}

#[test]
fn mistakes_and_limits_give_their_cause() {
    let (deep, wide) = ("(".repeat(5000), r"\b".repeat(5000));
    let limits = [(&*deep, "", "nested"), (&*wide, "", "too large")];
    for (source, flags, cause) in MISTAKES.iter().chain(&limits) {
        let why = pattern(source, flags).unwrap_err();
        assert!(why.contains(cause), "{source:.40}: {why}");
    }
}

#[test]
fn patterns_are_made_and_written_as_in_javascript() {
    let text = r"[regExp('a/[/]\/'), regExp(undefined), regExp(regExp('a', 'i'))]";
    assert_eq!(
        compile(text).unwrap().constant().unwrap().to_string(),
        r"[/a\/[/]\//, /(?:)/, /a/i]"
    );
}

#[test]
fn a_runaway_is_given_up_for_all_further_features() {
    // The shorter text stays under the limit of one match, but is too costly to repeat.
    for (length, made) in
        [(60, r"'^(a|a)+\1b'"), (14, r"'^(a|a)+\1b'"), (60, r"'^(a|a)+\1b|x${t}'")]
    {
        let hard = "a".repeat(length);
        let mut texts = vec![&*hard; 20_000];
        (texts[0], texts[19_999]) = ("aab", "aab");
        let (matches, error) = filter(&format!("${{t}} =~ regExp({made})"), &texts);
        assert!(error.unwrap().contains("backtracks too much"), "{made}");
        assert_eq!((matches[0], matches[19_999]), (true, false), "{made}");
    }
}

#[test]
fn long_texts_and_a_rare_hard_one_are_no_runaway() {
    let long = "some words ".repeat(100) + "hall";
    assert_eq!(filter(r"${t} =~ regExp('\bhall\b')", &[&*long; 600]), (vec![true; 600], None));
    let (matches, error) = filter(r"${t} =~ regExp('^(a|a)+\1b')", &[&"a".repeat(60), "aab"]);
    assert_eq!((matches, error.is_some()), (vec![false, true], true));
}
