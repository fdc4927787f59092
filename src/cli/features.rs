//! `tilescope features`.

use std::collections::BTreeSet;
use std::io::{self, BufWriter, IsTerminal, Write};

use serde_json::{Value, json};

use super::arguments::{self, TableFormat};
use super::{Failure, Outcome, csv, output};
use crate::audit::{self, Query, Record};
use crate::geo::{Frame, Geodetic};
use crate::scene::{Dataset, Problem};

pub fn run(arguments: &arguments::Features) -> Result<Outcome, Failure> {
    let dataset = arguments.opening.open(&arguments.source)?;
    let for_terminal = io::stdout().is_terminal();
    let mut export = Export {
        dataset: &dataset,
        query: Query {
            filter: arguments.filter.as_deref(),
            with_positions: arguments.format == TableFormat::Geojson,
        },
        bar: output::progress_bar(),
        out: BufWriter::new(io::stdout().lock()),
        for_terminal,
    };
    let found = match arguments.format {
        TableFormat::Csv => export.csv(),
        TableFormat::Jsonl => export.lines(|record| {
            output::printable(&Value::Object(record.table.properties(record.row)).to_string())
        }),
        TableFormat::Geojson => export.geojson(),
    };
    export.bar.finish_and_clear();
    let found = found?;
    export.out.flush()?;
    let problems: Vec<&Problem> = dataset.problems.iter().chain(&found).collect();
    output::problems(&problems);
    Ok(Outcome::given(problems))
}

struct Export<'a> {
    dataset: &'a Dataset,
    query: Query<'a>,
    bar: indicatif::ProgressBar,
    out: BufWriter<io::StdoutLock<'static>>,
    for_terminal: bool,
}

impl Export<'_> {
    fn lines(&mut self, mut line: impl FnMut(Record) -> String) -> io::Result<BTreeSet<Problem>> {
        audit::each_feature(
            self.dataset.root.clone(),
            self.query,
            output::counting(&self.bar),
            |record| {
                // On a terminal the rows show the progress themselves, and a bar would mix with them.
                if self.for_terminal && !self.bar.is_finished() {
                    self.bar.finish_and_clear();
                }
                writeln!(self.out, "{}", line(record))
            },
        )
    }

    fn csv(&mut self) -> io::Result<BTreeSet<Problem>> {
        let about = &self.dataset.description;
        let names = if about.declares_every_field {
            about.fields.iter().map(|field| field.name.clone()).collect()
        } else {
            audit::column_names(self.dataset.root.clone(), output::counting(&self.bar))
        };
        let for_terminal = self.for_terminal;
        if !names.is_empty() {
            let header: Vec<Value> = names.iter().map(|name| name.as_str().into()).collect();
            writeln!(self.out, "{}", csv::line(header.iter().map(Some), for_terminal))?;
        }
        self.lines(|record| {
            let properties = record.table.properties(record.row);
            csv::line(names.iter().map(|name| properties.get(name)), for_terminal)
        })
    }

    fn geojson(&mut self) -> io::Result<BTreeSet<Problem>> {
        let frame = self.dataset.description.frame;
        if frame == Frame::Local {
            output::note(
                "warning: the source has no place on Earth, so the coordinates are its own metres",
            );
        }
        let round =
            |value: f64, places: i32| (value * 10f64.powi(places)).round() / 10f64.powi(places);
        let point = |at: glam::DVec3| {
            let Geodetic { longitude, latitude, height } = Geodetic::from_ecef(at);
            let coordinates = match frame {
                Frame::Ecef => [
                    round(longitude.to_degrees(), 8),
                    round(latitude.to_degrees(), 8),
                    round(height, 3),
                ],
                Frame::Local => at.to_array().map(|metres| round(metres, 3)),
            };
            json!({"type": "Point", "coordinates": coordinates})
        };
        writeln!(self.out, r#"{{"type":"FeatureCollection","features":["#)?;
        let mut separator = "";
        let problems = self.lines(|record| {
            let feature = json!({"type": "Feature", "geometry": record.position.map(point), "properties": record.table.properties(record.row)});
            format!("{}{}", std::mem::replace(&mut separator, ","), output::printable(&feature.to_string()))
        })?;
        writeln!(self.out, "]}}")?;
        Ok(problems)
    }
}
