//! Colours that tell a field's values apart, with the legend that explains them.

use super::stops::{self, written};
use super::{Tally, quoting};

/// The name of the define that a ramp reads.
pub(super) const RAMP_INPUT: &str = "rampValue";

/// Viridis, at every tenth.
const RAMP: [u32; 11] = [
    0x440154, 0x482475, 0x414487, 0x355f8d, 0x2a788e, 0x21918c, 0x22a884, 0x44bf70, 0x7ad151,
    0xbddf26, 0xfde725,
];
/// Okabe and Ito's colours, which stay apart under each kind of colour blindness.
const PALETTE: [&str; 7] =
    ["#e69f00", "#56b4e9", "#009e73", "#f0e442", "#0072b2", "#d55e00", "#cc79a7"];
const OTHER: &str = "#f2ede4";
const MISSING: &str = "#808080";

/// By code, from LAS 1.4; 8 and 12 as the versions before it have them.
const LAS_CLASSES: [(&str, &str); 23] = [
    ("Never classified", "#b4b4b4"),
    ("Unclassified", "#d2d2d2"),
    ("Ground", "#a6761d"),
    ("Low vegetation", "#b8e3b0"),
    ("Medium vegetation", "#44bb99"),
    ("High vegetation", "#117755"),
    ("Building", "#d55e00"),
    ("Low noise", "#cc79a7"),
    ("Model key point", "#ddcc77"),
    ("Water", "#0072b2"),
    ("Rail", "#882255"),
    ("Road surface", "#4d4d4d"),
    ("Overlap", "#bbccee"),
    ("Wire guard", "#eedd88"),
    ("Wire conductor", "#f0e442"),
    ("Transmission tower", "#e69f00"),
    ("Wire connector", "#ffaabb"),
    ("Bridge deck", "#56b4e9"),
    ("High noise", "#aa4499"),
    ("Overhead structure", "#332288"),
    ("Ignored ground", "#664411"),
    ("Snow", "#ffffff"),
    ("Temporal exclusion", "#999933"),
];

#[derive(Default)]
pub struct Coloring {
    pub(super) title: String,
    /// For a ramp, the expression for its number.
    pub(super) ramp_input: Option<String>,
    pub(super) conditions: Vec<[String; 2]>,
    /// Labels and their colours.
    pub(super) entries: Vec<[String; 2]>,
}

impl Coloring {
    /// A ramp if the field is mostly numbers, or else categories. `None` if it has neither.
    pub fn by_field(name: &str, title: &str, tally: &Tally) -> Option<Self> {
        let field = quoting::variable(name);
        if tally.number_count >= tally.category_count {
            let input = format!("{field} === null ? NaN : Number({field})");
            return Some(Self::ramp(title, input, tally.range()?));
        }
        let mut coloring = Self { title: title.to_owned(), ..Self::default() };
        for (category, color) in tally.categories().zip(PALETTE) {
            coloring.add(format!("{field} === {}", category.expression), category.label, color);
        }
        Some(coloring.with_the_rest(&field))
    }

    /// For a field of LAS class codes. `None` if it holds none.
    pub fn by_las_class(name: &str, tally: &Tally) -> Option<Self> {
        let field = quoting::variable(name);
        let mut coloring = Self { title: "Class".to_owned(), ..Self::default() };
        for &code in &tally.codes {
            let (label, color) = match LAS_CLASSES.get(usize::from(code)) {
                Some(&(label, color)) => (label.to_owned(), color),
                None => (format!("Class {code}"), PALETTE[usize::from(code) % PALETTE.len()]),
            };
            coloring.add(format!("{field} === {code}"), label, color);
        }
        (!tally.codes.is_empty()).then(|| coloring.with_the_rest(&field))
    }

    /// For points whose heights lie in `range`: above the ellipsoid with these equatorial and
    /// polar radii, or with none along z.
    pub fn by_height(radii: Option<[f64; 2]>, range: [f64; 2]) -> Self {
        let Some([equatorial, polar]) = radii else {
            return Self::ramp("Height", "${POSITION_ABSOLUTE}.z".to_owned(), range);
        };
        // Stretching z makes a sphere of the surface at the middle height.
        let middle = range[0].midpoint(range[1]);
        let stretch = (equatorial + middle) / (polar + middle);
        let input =
            format!("length(${{POSITION_ABSOLUTE}} * vec3(1, 1, {stretch:.10})) - {equatorial}");
        Self::ramp("Height above the ellipsoid (m)", input, range)
    }

    fn ramp(title: &str, input: String, range: [f64; 2]) -> Self {
        let value = quoting::variable(RAMP_INPUT);
        let stops = stops::covering(range);
        let last = stops.len() - 1;
        let color = |index: usize| {
            let [red, green, blue] = along_ramp(index as f64 / last as f64);
            format!("#{red:02x}{green:02x}{blue:02x}")
        };
        let mut conditions = vec![
            [format!("isNaN({value})"), call(MISSING)],
            [format!("{value} < {}", written(stops[0])), call(&color(0))],
        ];
        let step = stops::written_step(&stops);
        for (index, pair) in stops.windows(2).enumerate() {
            let sign = if pair[0] < 0.0 { '+' } else { '-' };
            let share = format!("({value} {sign} {}) / {step}", written(pair[0].abs()));
            let (from, to) = (call(&color(index)), call(&color(index + 1)));
            let test = format!("{value} < {}", written(pair[1]));
            conditions.push([test, format!("mix({from}, {to}, {share})")]);
        }
        conditions.push(["true".to_owned(), call(&color(last))]);
        let entries = stops.iter().enumerate().map(|(index, &at)| [written(at), color(index)]);
        let entries = entries.collect();
        Self { title: title.to_owned(), ramp_input: Some(input), conditions, entries }
    }

    fn add(&mut self, test: String, label: String, color: &str) {
        self.conditions.push([test, call(color)]);
        self.entries.push([label, color.to_owned()]);
    }

    /// Tiles that are not on screen yet may hold anything.
    fn with_the_rest(mut self, field: &str) -> Self {
        self.add(format!("{field} !== undefined && {field} !== null"), "Other".to_owned(), OTHER);
        self.add("true".to_owned(), "No value".to_owned(), MISSING);
        self
    }
}

fn call(color: &str) -> String {
    format!("color('{color}')")
}

/// For a share from 0 to 1.
pub fn along_ramp(share: f64) -> [u8; 3] {
    let place = share * (RAMP.len() - 1) as f64;
    let [from, to] = [place.floor(), place.ceil()].map(|at| RAMP[at as usize].to_be_bytes());
    [1, 2, 3].map(|channel| {
        let (from, to) = (f64::from(from[channel]), f64::from(to[channel]));
        (from + (to - from) * place.fract()).round() as u8
    })
}
