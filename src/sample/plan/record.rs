//! The attributes of features.

use glam::IVec2;

use super::{Dice, Facade, STOREY, Structure, Usage, land};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldKind {
    Id,
    Integer,
    Real,
    Text,
}

pub const FIELDS: [(&str, FieldKind); 7] = [
    ("id", FieldKind::Id),
    ("name", FieldKind::Text),
    ("use", FieldKind::Text),
    ("height", FieldKind::Real),
    ("floors", FieldKind::Integer),
    ("year_built", FieldKind::Integer),
    ("district", FieldKind::Text),
];

#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[serde(untagged)]
pub enum Value {
    Integer(u32),
    Real(f64),
    Text(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    pub id: u32,
    /// One for each of [`FIELDS`].
    pub values: [Value; FIELDS.len()],
}

const NAMES: [&str; 20] = [
    "Alder", "Amber", "Beacon", "Cedar", "Clover", "Compass", "Copper", "Foxglove", "Harbour",
    "Heron", "Juniper", "Lantern", "Linden", "Meridian", "Orchard", "Quarry", "Saffron", "Swallow",
    "Thistle", "Willow",
];

impl Record {
    /// The terrain, with any trees that are not instances: one feature throughout the city.
    pub fn ground() -> Self {
        let text = |text: &str| Value::Text(text.into());
        let (id, none) = (1, || Value::Integer(0));
        let (name, usage) = (text("Ground"), text("terrain"));
        let values = [Value::Integer(id), name, usage, Value::Real(0.0), none(), none(), text("")];
        Self { id, values }
    }

    pub fn new(id: u32, cell: IVec2, structure: &Structure) -> Self {
        let mut dice = Dice::new(cell, u64::from(id) << 8);
        let (usage, endings, years): (_, &[&str], _) = match structure.usage {
            Usage::Office => ("office", &["Tower", "Centre", "Exchange"], 1958..2024),
            Usage::Hotel => ("hotel", &["Hotel", "Grand Hotel"], 1950..2024),
            Usage::Apartments => ("apartments", &["Court", "Mansions", "Terrace"], 1885..2015),
            Usage::House => ("house", &["Cottage", "Lodge", "Villa", "House"], 1905..2020),
            Usage::Civic => ("civic", &["Hall", "Museum", "Library"], 1790..1890),
            Usage::Church => ("church", &["Cathedral", "Minster"], 1280..1520),
            Usage::Bridge => ("bridge", &["Bridge"], 1820..1930),
            Usage::Boat => ("boat", &["Barge", "Ferry"], 1970..2020),
        };
        let name = format!("{} {}", dice.pick(&NAMES), dice.pick(endings));
        let inhabited = structure.solids.iter().filter(|solid| solid.facade != Facade::Plain);
        let floors = inhabited.map(|solid| (solid.top / STOREY).round() as u32).max();
        let values = [
            Value::Integer(id),
            Value::Text(name),
            Value::Text(usage.into()),
            Value::Real((f64::from(structure.height()) * 10.0).round() / 10.0),
            Value::Integer(floors.unwrap_or(0)),
            Value::Integer(years.start + dice.below(years.len()) as u32),
            Value::Text(district(cell)),
        ];
        Self { id, values }
    }
}

fn district(cell: IVec2) -> String {
    let offset = land::within_town(cell);
    let quarter = match (offset.x < 0, offset.y < -1) {
        _ if land::remoteness(cell) < 2.5 => "Cross",
        (true, true) => "Meadows",
        (false, true) => "Wharf",
        (true, false) => "Gardens",
        (false, false) => "Heights",
    };
    format!("{} {quarter}", Dice::new(land::town(cell), 4).pick(&NAMES))
}
