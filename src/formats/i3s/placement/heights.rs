//! What a layer's heights are measured from, and in.

use super::super::document::Document;
use crate::codec::json;
use crate::geo::Crs;
use crate::scene::{Code, Load, Problem};

const METRES_PER_UNIT: [(&str, f64); 21] = [
    ("meter", 1.0),
    ("us-foot", 1200.0 / 3937.0),
    ("foot", 0.3048),
    ("clarke-foot", 0.304_797_265_4),
    ("clarke-yard", 0.914_391_796_2),
    ("clarke-link", 0.201_166_195_164),
    ("sears-yard", 0.914_398_414_616),
    ("sears-foot", 0.304_799_471_539),
    ("sears-chain", 20.116_765_121_553),
    ("benoit-1895-b-chain", 20.116_782_494_376),
    ("indian-yard", 0.914_398_530_744),
    ("indian-1937-yard", 0.914_395_23),
    ("gold-coast-foot", 0.304_799_710_182),
    ("sears-1922-truncated-chain", 20.116_756),
    ("us-inch", 100.0 / 3937.0),
    ("us-mile", 6_336_000.0 / 3937.0),
    ("us-yard", 3600.0 / 3937.0),
    ("millimeter", 0.001),
    ("decimeter", 0.1),
    ("centimeter", 0.01),
    ("kilometer", 1000.0),
];

/// Vertical systems that are not in metres.
const UNIT_OF_SYSTEM: [(u64, &str); 7] = [
    (5702, "us-foot"),
    (6360, "us-foot"),
    (105_703, "us-foot"),
    (8052, "us-foot"),
    (8050, "foot"),
    (8228, "foot"),
    (5754, "foot"),
];
/// Esri's codes for heights above an ellipsoid.
const ELLIPSOIDAL_SYSTEMS: std::ops::Range<u64> = 115_700..116_000;

pub struct Heights {
    pub metres_per_unit: f64,
    pub are_above_sea_level: bool,
    /// In words.
    pub surface: String,
}

impl Heights {
    pub fn of(layer: &Document, crs: Option<&Crs>, load: &mut Load) -> Self {
        let code = |key| json::whole(layer.get(key)?).filter(|&code| code > 0);
        let system =
            code("/spatialReference/latestVcsWkid").or_else(|| code("/spatialReference/vcsWkid"));
        let unit_of = |code| {
            UNIT_OF_SYSTEM
                .iter()
                .find(|(known, _)| *known == code)
                .map_or("meter", |(_, unit)| unit)
        };
        let metres_per_unit =
            match layer.text("/heightModelInfo/heightUnit").or(system.map(unit_of)) {
                Some(unit) => metres_in(unit, load),
                // As in Esri's products, heights share the unit of a projected system.
                None => crs
                    .and_then(|crs| crs.metres_per_height_unit().or(crs.metres_per_unit()))
                    .unwrap_or(1.0),
            };
        let is_ellipsoidal =
            (layer.text("/heightModelInfo/heightModel").map(|model| model == "ellipsoidal"))
                .or(system.map(|code| ELLIPSOIDAL_SYSTEMS.contains(&code)));
        let surface = match is_ellipsoidal {
            Some(true) => "above the ellipsoid",
            Some(false) => "above sea level",
            None => "taken to be above sea level",
        };
        let datum = layer.text("/heightModelInfo/vertCRS").map(|name| format!(" ({name})"));
        let unit =
            (metres_per_unit != 1.0).then(|| format!(", in units of {metres_per_unit:.4} m"));
        Self {
            metres_per_unit,
            are_above_sea_level: is_ellipsoidal != Some(true),
            surface: format!("{surface}{}{}", datum.unwrap_or_default(), unit.unwrap_or_default()),
        }
    }
}

fn metres_in(unit: &str, load: &mut Load) -> f64 {
    let known = METRES_PER_UNIT.iter().find(|(name, _)| name.eq_ignore_ascii_case(unit));
    known.map(|(_, metres)| *metres).unwrap_or_else(|| {
        let message = format!("the height unit {unit} is unknown, and is taken to be metres");
        load.report(Problem::warning(Code::Placement, message));
        1.0
    })
}
