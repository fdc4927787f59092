//! `tilescope check`.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::ops::ControlFlow;

use indicatif::HumanCount;
use serde::Serialize;

use super::{Failure, Outcome, arguments, output};
use crate::audit::{self, Finding, Pace, Summary};
use crate::scene::{Problem, Severity};

/// For each kind of problem.
const EXAMPLES: usize = 3;

pub fn run(arguments: &arguments::Check) -> Result<Outcome, Failure> {
    let opened = arguments.opening.open(&arguments.source);
    let mut report = Report {
        summary: Summary::new(EXAMPLES),
        tiles: 0,
        json: arguments.json.then(|| BufWriter::new(io::stdout())),
    };
    let mut written = report.begin();
    match &opened {
        Ok(dataset) => {
            let bar = output::progress_bar();
            // A bar would mix with the problems as they come.
            if arguments.json && io::stdout().is_terminal() {
                bar.set_draw_target(indicatif::ProgressDrawTarget::hidden());
            }
            audit::check(dataset, Pace::default(), |findings, done, left| {
                output::counting(&bar)(done, left);
                report.tiles = done;
                match findings.into_iter().try_for_each(|finding| report.add(finding)) {
                    Ok(()) => ControlFlow::Continue(()),
                    failed => {
                        written = failed;
                        ControlFlow::Break(())
                    }
                }
            });
            bar.finish_and_clear();
        }
        Err(problem) => written = written.and_then(|()| report.add(problem.clone().into())),
    }
    let is_faulty = report.summary.count(Severity::Error) > 0;
    let written = written.and_then(|()| report.end());
    opened?;
    match written {
        // Errors fail a script even if it reads only the first lines.
        Err(why) if !(is_faulty && output::is_closed_pipe(&why)) => Err(why.into()),
        _ => Ok(if is_faulty { Outcome::Faulty } else { Outcome::Complete }),
    }
}

struct Report {
    summary: Summary,
    tiles: u64,
    /// Problems are written as they come, so that millions of them take no memory.
    json: Option<BufWriter<io::Stdout>>,
}

#[derive(Serialize)]
struct Listed<'a> {
    #[serde(flatten)]
    problem: &'a Problem,
    mend: &'a str,
}

impl Report {
    fn begin(&mut self) -> io::Result<()> {
        self.json.as_mut().map_or(Ok(()), |out| out.write_all(br#"{"problems":["#))
    }

    fn add(&mut self, finding: Finding) -> io::Result<()> {
        let mut written = Ok(());
        if let Some(out) = &mut self.json {
            let separator = if self.summary.groups().next().is_some() { "," } else { "" };
            let listed = Listed { problem: &finding.problem, mend: finding.problem.code.mending() };
            let text = output::printable(&serde_json::to_string(&listed)?);
            written = write!(out, "{separator}\n{text}");
        }
        self.summary.add(finding);
        written
    }

    fn end(self) -> io::Result<()> {
        let Self { summary, tiles, json } = self;
        let [errors, warnings] = [Severity::Error, Severity::Warning].map(|it| summary.count(it));
        if let Some(mut out) = json {
            writeln!(out, r#"],"errors":{errors},"warnings":{warnings},"tiles":{tiles}}}"#)?;
            return out.flush();
        }
        let has_more = print_groups(&summary)?;
        let found = match errors + warnings {
            0 => "No problems".to_owned(),
            _ => format!("{} and {}", counted(errors, "error"), counted(warnings, "warning")),
        };
        let hint = if has_more { "; --json lists them all" } else { "" };
        output::line(&format!("{found} in {}{hint}", counted(tiles, "tile")))
    }
}

/// Tells whether any problem was left out.
fn print_groups(summary: &Summary) -> io::Result<bool> {
    let mut has_more = false;
    for group in summary.groups() {
        output::line(&format!(
            "{}: {} ({})",
            group.severity,
            group.code,
            HumanCount(group.count())
        ))?;
        for kind in &group.kinds {
            for example in &kind.examples {
                output::line(&format!("  {}", example.problem))?;
            }
            let more = kind.count - kind.examples.len() as u64;
            if more > 0 {
                output::line(&format!("  and {} more", HumanCount(more)))?;
                has_more = true;
            }
        }
        output::line(&format!("  To mend: {}", group.code.mending()))?;
        output::line("")?;
    }
    Ok(has_more)
}

fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", HumanCount(count), if count == 1 { "" } else { "s" })
}
