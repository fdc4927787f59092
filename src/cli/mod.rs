//! The command line. Results go to stdout; progress and problems to stderr.

mod arguments;
mod bench;
mod check;
mod completions;
mod csv;
mod features;
mod info;
mod output;
mod render;
mod sample;
mod source_arguments;
mod stage;
mod view_arguments;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

use self::arguments::{Arguments, Command};
use self::view_arguments::ViewArguments;
use crate::app;
use crate::saved::Preferences;
use crate::scene::{Problem, quieten_guarded_panics};
use crate::source::Source;

/// Why a command stopped, in words for the user.
type Failure = Box<dyn std::error::Error>;

/// How a command that produced its output ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Outcome {
    Complete = 0,
    /// `check` found errors.
    Faulty = 1,
    /// Some content could not be read.
    Partial = 3,
}

impl Outcome {
    fn given<'a>(problems: impl IntoIterator<Item = &'a Problem>) -> Self {
        if problems.into_iter().any(Problem::is_error) { Self::Partial } else { Self::Complete }
    }
}

/// Runs the `tilescope` command with these arguments, the first of which is the program's name.
///
/// The exit status is 0 when done, 1 if the source could not be opened or `check` found errors,
/// 2 for bad usage, and 3 if the output was written but some content could not be read.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> ExitCode {
    let launched = std::time::Instant::now();
    let typed: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    let arguments = match Arguments::try_parse_from(&typed) {
        Ok(arguments) => arguments,
        Err(usage) => {
            let usage = source_arguments::without_secrets(usage, &typed);
            let _ = usage.print();
            return ExitCode::from(usage.exit_code() as u8);
        }
    };
    output::start_logging();
    quieten_guarded_panics();
    let opens_window = matches!(arguments.command, None | Some(Command::Demo(_)));
    let outcome = match arguments.command {
        None => {
            open_window(arguments.sources.into_iter().map(Source::Path).collect(), &arguments.view)
        }
        Some(Command::Demo(view)) => open_window(vec![Source::Demo], &view),
        Some(Command::Render(arguments)) => render::run(&arguments),
        Some(Command::Features(arguments)) => features::run(&arguments),
        Some(Command::Bench(arguments)) => bench::run(&arguments, launched),
        Some(Command::Info(arguments)) => info::run(&arguments),
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::Sample(arguments)) => sample::run(&arguments),
        Some(Command::Completions { shell }) => completions::run(shell),
    };
    match outcome {
        Ok(outcome) => ExitCode::from(outcome as u8),
        Err(why) if output::is_closed_pipe(&*why) => ExitCode::SUCCESS,
        Err(why) => {
            output::note(&format!("error: {why}"));
            if opens_window {
                app::show_fatal_error(&*why);
            }
            ExitCode::FAILURE
        }
    }
}

fn open_window(sources: Vec<Source>, view: &ViewArguments) -> Result<Outcome, Failure> {
    app::run(app::Launch {
        request: view.request(sources)?,
        size: view.size,
        preferences: Preferences::usual_folder().map(Preferences::read).unwrap_or_default(),
    })?;
    Ok(Outcome::Complete)
}
