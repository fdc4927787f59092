//! `tilescope completions`.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;

use super::arguments::Arguments;
use super::{Failure, Outcome};

pub fn run(shell: Shell) -> Result<Outcome, Failure> {
    // Not straight to stdout: the generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "tilescope", &mut script);
    io::stdout().write_all(&script)?;
    Ok(Outcome::Complete)
}
