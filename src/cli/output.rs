//! Writing to the terminal. Names and messages come from files, so they are never written raw.

use std::io::{self, Write};

use indicatif::{ProgressBar, ProgressStyle};

use crate::scene::{Code, Problem};

/// More than this many would scroll the result away.
const PROBLEMS_SHOWN: usize = 20;

/// Replaces control characters, which could drive a terminal, with escapes.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() {
            safe.push_str(&format!("\\u{:04x}", u32::from(character)));
        } else {
            safe.push(character);
        }
    }
    safe
}

/// One line of the result.
pub fn line(text: &str) -> io::Result<()> {
    writeln!(io::stdout(), "{}", printable(text))
}

/// The escapes of [`printable`] are JSON's own, so the text stays valid.
pub fn json(value: &serde_json::Value) -> io::Result<()> {
    line(&value.to_string())
}

/// One line for the person watching.
pub fn note(text: &str) {
    let _ = writeln!(io::stderr(), "{}", printable(text));
}

pub fn problems(problems: &[&Problem]) {
    let mut errors_first = problems.to_vec();
    // A limit explains why the result is incomplete, so it must not be among those left out.
    errors_first.sort_by_key(|problem| (problem.severity, problem.code != Code::TooLarge));
    for problem in errors_first.iter().take(PROBLEMS_SHOWN) {
        note(&format!("{}: {problem}", if problem.is_error() { "error" } else { "warning" }));
    }
    if problems.len() > PROBLEMS_SHOWN {
        note(&format!(
            "and {} more problems; --json lists them all",
            problems.len() - PROBLEMS_SHOWN
        ));
    }
}

/// Draws only on a terminal.
pub fn progress_bar() -> ProgressBar {
    let style =
        ProgressStyle::with_template("{bar:30} {human_pos} of {human_len} tiles, {elapsed}");
    ProgressBar::new(1).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// Moves a bar, given the tiles done and the tiles known to be left.
pub fn counting(bar: &ProgressBar) -> impl Fn(u64, u64) {
    |done, left| {
        bar.set_length(done + left);
        bar.set_position(done);
    }
}

/// The reader of our output has seen enough, as `head` does.
pub fn is_closed_pipe(why: &(dyn std::error::Error + 'static)) -> bool {
    why.downcast_ref::<io::Error>().is_some_and(|why| why.kind() == io::ErrorKind::BrokenPipe)
}

/// The network libraries log URLs, headers and raw requests.
fn may_hold_secrets(log_target: &str) -> bool {
    ["ureq", "rustls"].iter().any(|library| log_target.starts_with(library))
}

/// `TILESCOPE_LOG=warn`, `info` or `debug` shows what the graphics libraries have to say.
pub fn start_logging() {
    struct ToStderr;

    impl log::Log for ToStderr {
        fn enabled(&self, metadata: &log::Metadata) -> bool {
            !may_hold_secrets(metadata.target())
        }

        fn log(&self, record: &log::Record) {
            if self.enabled(record.metadata()) {
                note(&format!("{} {}: {}", record.level(), record.target(), record.args()));
            }
        }

        fn flush(&self) {}
    }

    let level = std::env::var("TILESCOPE_LOG").ok().and_then(|level| level.parse().ok());
    if let Some(level) = level
        && log::set_logger(&ToStderr).is_ok()
    {
        log::set_max_level(level);
    }
}
