//! `tilescope sample`.

use super::arguments::{self, SampleFormat};
use super::{Failure, Outcome, output};
use crate::sample::{City, Format};

pub fn run(arguments: &arguments::Sample) -> Result<Outcome, Failure> {
    let format = match arguments.format {
        SampleFormat::Tiles3d => Format::Tiles3d,
        SampleFormat::S3m => Format::S3m,
        SampleFormat::Slpk => Format::Slpk,
    };
    let bar = output::progress_bar();
    let written =
        City::new(arguments.tiles as usize).write(format, &arguments.out, &|done, total| {
            bar.set_length(total as u64);
            bar.set_position(done as u64);
        });
    bar.finish_and_clear();
    written.map_err(|why| format!("{} could not be written: {why}", arguments.out.display()))?;
    output::note(&format!(
        "wrote {} tiles to {}",
        bar.length().unwrap_or(0),
        arguments.out.display()
    ));
    Ok(Outcome::Complete)
}
