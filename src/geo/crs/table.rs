//! The EPSG and Esri coordinate systems. `tools/make_geodesy.py` writes the asset.

use std::io::Read;
use std::sync::LazyLock;

static TEXT: LazyLock<String> = LazyLock::new(|| {
    let mut text = String::new();
    flate2::bufread::GzDecoder::new(&include_bytes!("../../../assets/crs.tsv.gz")[..])
        .read_to_string(&mut text)
        .expect("the embedded table is whole");
    text
});

/// Datums for which no shift is published, since they are within a metre or so of WGS 84.
const GEOCENTRIC: [&str; 4] = ["D_China_2000", "D_ITRF", "D_IGS", "D_WGS_1984"];

#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub code: &'static str,
    pub name: &'static str,
    esri_name: &'static str,
    esri_datum: &'static str,
    /// Metres, or radians, in one unit of the coordinates.
    pub unit: f64,
    /// Seven numbers for `+towgs84`.
    pub shift: Option<&'static str>,
    pub definition: &'static str,
}

impl Row {
    fn parse(line: &'static str) -> Option<Self> {
        let mut cells = line.split('\t');
        let mut next = || cells.next();
        let row = Self {
            code: next()?,
            name: next()?,
            esri_name: next()?,
            esri_datum: next()?,
            unit: next()?.parse().ok()?,
            shift: next().filter(|shift| !shift.is_empty()),
            definition: next()?,
        };
        let is_geocentric = GEOCENTRIC.iter().any(|datum| row.esri_datum.starts_with(datum));
        Some(Self { shift: row.shift.or(is_geocentric.then_some(super::NO_SHIFT)), ..row })
    }
}

fn rows() -> impl Iterator<Item = Row> {
    TEXT.lines().filter_map(Row::parse)
}

pub fn by_code(code: u32) -> Option<Row> {
    let start = format!("{code}\t");
    TEXT.lines().find(|line| line.starts_with(&start)).and_then(Row::parse)
}

pub fn by_name(name: &str) -> Option<Row> {
    rows().find(|row| is_same_name(row.name, name) || is_same_name(row.esri_name, name))
}

/// The geographic system that has this name, or else this datum.
pub fn by_datum(system: &str, datum: &str) -> Option<Row> {
    let geographic = || rows().filter(|row| row.definition.starts_with("+proj=longlat"));
    geographic()
        .find(|row| is_same_name(row.name, system) || is_same_name(row.esri_name, system))
        .or_else(|| geographic().find(|row| is_same_name(bare(row.esri_datum), bare(datum))))
}

/// Esri starts the names of datums with `D_`.
fn bare(datum: &str) -> &str {
    datum.strip_prefix("D_").unwrap_or(datum)
}

/// Dialects differ in case and punctuation.
fn is_same_name(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase())
    }
    letters(a).next().is_some() && letters(a).eq(letters(b))
}
