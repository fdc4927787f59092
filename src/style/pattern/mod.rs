//! Regular expressions as JavaScript has them, with a bound on the work of matching.

mod alphabet;
mod budget;
mod translate;

use std::fmt;
use std::sync::{Arc, OnceLock};

use fancy_regex::{CompileError, Error, ParseError, Regex, RegexBuilder};

use self::alphabet::Alphabet;
pub use self::budget::Budget;
use self::budget::STEP_LIMITS;
use super::limits::{BUILT_SIZE, PATTERN_BYTES, PATTERN_INSTRUCTIONS};
use super::value::{Fault, Outcome, Value};

#[derive(Debug)]
pub struct Pattern {
    source: String,
    flags: String,
    alphabet: Alphabet,
    translated: String,
    /// One for each of `STEP_LIMITS`, since the engine fixes its limit when it compiles.
    regexes: [OnceLock<Result<Regex, Fault>>; STEP_LIMITS.len()],
    budget: Arc<Budget>,
}

impl Pattern {
    /// What `regExp` makes of its arguments.
    pub fn construct(arguments: &[Value], budget: Arc<Budget>) -> Outcome<'static> {
        budget.check()?;
        let [source, flags] = [0, 1].map(|index| match arguments.get(index) {
            None | Some(Value::Undefined) => None,
            Some(other) => Some(other.to_string()),
        });
        let (source, flags) = match arguments.first() {
            Some(Value::Pattern(it)) => (it.source.clone(), flags.unwrap_or(it.flags.clone())),
            _ => (source.unwrap_or_default(), flags.unwrap_or_default()),
        };
        Ok(Value::Pattern(Arc::new(Self::new(source, &flags, budget)?)))
    }

    fn new(source: String, given_flags: &str, budget: Arc<Budget>) -> Result<Self, Fault> {
        if source.len() > BUILT_SIZE {
            return Err(Fault::too_long());
        }
        let flags: String = "gimsuy".chars().filter(|flag| given_flags.contains(*flag)).collect();
        if flags.len() != given_flags.len() {
            return Err(Fault::Other(
                "the flags are g, i, m, s, u and y, each at most once".into(),
            ));
        }
        let alphabet = if flags.contains('u') { Alphabet::CodePoints } else { Alphabet::Utf16 };
        let translated = translate::translate(&source, &flags, alphabet).map_err(bad_pattern)?;
        let pattern =
            Self { source, flags, alphabet, translated, regexes: Default::default(), budget };
        pattern.regex(0)?;
        Ok(pattern)
    }

    pub fn is_match(&self, text: &str) -> Result<bool, Fault> {
        let text = self.alphabet.encode(text);
        self.search(&text, |regex| regex.is_match(&*text).ok())
    }

    /// Null if there is no match; else the first group, which is undefined if it took no part.
    pub fn first_group(&self, text: &str) -> Outcome<'static> {
        let text = self.alphabet.encode(text);
        let captures = self.search(&text, |regex| regex.captures(&*text).ok())?;
        Ok(match captures.map(|captures| captures.get(1)) {
            Some(Some(group)) => Value::Text(self.alphabet.decode(group.as_str()).into()),
            Some(None) => Value::Undefined,
            None => Value::Null,
        })
    }

    /// Tries ever higher limits, for as long as the budget lasts.
    fn search<T>(&self, text: &str, attempt: impl Fn(&Regex) -> Option<T>) -> Result<T, Fault> {
        self.budget.earn(text.len())?;
        for (tier, limit) in STEP_LIMITS.into_iter().enumerate() {
            match attempt(self.regex(tier)?) {
                Some(found) => return Ok(found),
                None => self.budget.spend(limit)?,
            }
        }
        Err(budget::runaway())
    }

    fn regex(&self, tier: usize) -> Result<&Regex, Fault> {
        let compile = || {
            RegexBuilder::new(&self.translated)
                .backtrack_limit(STEP_LIMITS[tier])
                .delegate_size_limit(PATTERN_BYTES)
                .max_prog_size(PATTERN_INSTRUCTIONS)
                .backref_fold(Some(self.alphabet.fold()))
                .build()
                .map_err(|why| bad_pattern(cause(&why)))
        };
        self.regexes[tier].get_or_init(compile).as_ref().map_err(Fault::clone)
    }
}

fn bad_pattern(cause: &str) -> Fault {
    Fault::Other(format!("bad regular expression: {cause}").into())
}

/// The engine's own messages speak of the translation, which the user has never seen.
fn cause(error: &Error) -> &'static str {
    match error {
        Error::ParseError(_, ParseError::RecursionExceeded) => "it is nested too deeply",
        Error::CompileError(why) => match &**why {
            CompileError::LookBehindNotConst | CompileError::FeatureNotYetSupported(_) => {
                "its look-behind is too intricate"
            }
            CompileError::InnerError(why) if why.size_limit().is_none() => {
                "it names an unknown Unicode property"
            }
            _ => "it is too large",
        },
        _ => "it cannot be compiled",
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(if self.source.is_empty() { "/(?:)" } else { "/" })?;
        let (mut is_escaped, mut is_in_class) = (false, false);
        for character in self.source.chars() {
            let backslash = if is_escaped { "" } else { "\\" };
            match character {
                '/' if !is_in_class => write!(out, "{backslash}/")?,
                '\n' => write!(out, "{backslash}n")?,
                '\r' => write!(out, "{backslash}r")?,
                _ => write!(out, "{character}")?,
            }
            if !is_escaped && matches!(character, '[' | ']') {
                is_in_class = character == '[';
            }
            is_escaped = !is_escaped && character == '\\';
        }
        write!(out, "/{}", self.flags)
    }
}
