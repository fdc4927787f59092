//! Coordinate reference systems, by code or by well-known text, and the way from each to WGS 84.

mod limits;
mod table;
#[cfg(test)]
mod tests;
mod wkt;

use glam::DVec2;
use proj4rs::Proj;

use self::table::Row;
use self::wkt::Element;

const DEGREE: f64 = std::f64::consts::PI / 180.0;
const NO_SHIFT: &str = "0,0,0,0,0,0,0";

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CrsError {
    #[error("no coordinate system has the code {0}")]
    UnknownCode(u32),
    #[error("the text that defines the coordinate system cannot be read: {0}")]
    BadText(String),
    #[error("the projection of {0} is not supported")]
    Unsupported(String),
}

/// The horizontal part of a system. Coordinates are easting then northing, or longitude then
/// latitude, whatever order the authority gives them in.
#[derive(Clone, Debug)]
pub struct Crs {
    name: String,
    /// From this system, and to WGS 84. `None` if coordinates are WGS 84 degrees already.
    route: Option<Box<(Proj, Proj)>>,
    /// Metres, or radians, in one unit.
    unit: f64,
    knows_datum: bool,
    metres_per_height_unit: Option<f64>,
}

impl Crs {
    /// By an EPSG or Esri code.
    pub fn from_code(code: u32) -> Result<Self, CrsError> {
        if code == 4326 {
            // Spares the commonest case the table.
            let name = "WGS 84 (EPSG:4326)".to_owned();
            return Ok(Self {
                name,
                route: None,
                unit: DEGREE,
                knows_datum: true,
                metres_per_height_unit: None,
            });
        }
        table::by_code(code).ok_or(CrsError::UnknownCode(code)).and_then(Self::from_row)
    }

    /// Esri's dialect gives no datum shift, so the text is matched to the table where it can be.
    pub fn from_wkt(text: &str) -> Result<Self, CrsError> {
        let bad = |why: &str| CrsError::BadText(why.to_owned());
        let whole = Element::parse(text, limits::WKT_NESTING)
            .ok_or_else(|| bad("its brackets do not match, or nest too deeply"))?;
        let system =
            whole.horizontal().ok_or_else(|| bad("it is neither projected nor geographic"))?;
        let listed = [system.code().and_then(table::by_code), table::by_name(system.name())];
        // People edit a system's parameters and leave its name.
        let crs = match listed.into_iter().flatten().find(|row| has_same_parameters(row, system)) {
            Some(row) if row.shift.is_some() || system.shift().is_none() => Self::from_row(row),
            _ => Self::from_definition(system)
                .or_else(|why| listed[0].map_or(Err(why), Self::from_row)),
        };
        Ok(Self { metres_per_height_unit: whole.vertical().and_then(Element::unit), ..crs? })
    }

    fn from_row(row: Row) -> Result<Self, CrsError> {
        let is_esri = row.name.contains('_') && !row.name.contains(' ');
        let name = format!("{} ({}:{})", row.name, if is_esri { "ESRI" } else { "EPSG" }, row.code);
        Self::new(name, row.definition, row.shift, row.unit)
    }

    fn from_definition(system: &Element) -> Result<Self, CrsError> {
        let definition = proj4wkt::wkt_to_projstring(system.text)
            .map_err(|why| CrsError::BadText(why.to_string()))?;
        let base = system.geographic().and_then(|base| {
            base.code()
                .and_then(table::by_code)
                .or_else(|| table::by_datum(base.name(), base.datum_name()))
        });
        let shift = system.shift();
        let shift = shift.as_deref().or(base.and_then(|base| base.shift));
        let words = definition.split_whitespace();
        let words: Vec<_> = words
            .filter(|word| !word.starts_with("+towgs84") && !word.starts_with("+nadgrids"))
            .collect();
        let unit =
            system.unit().unwrap_or(if definition.contains("longlat") { DEGREE } else { 1.0 });
        Self::new(system.name().to_owned(), &words.join(" "), shift, unit)
    }

    fn new(
        name: String,
        definition: &str,
        shift: Option<&str>,
        unit: f64,
    ) -> Result<Self, CrsError> {
        let shifting = shift.filter(|shift| *shift != NO_SHIFT);
        // With no shift given, longitudes and latitudes pass through as they are.
        let source = shifting
            .map_or(definition.to_owned(), |shift| format!("{definition} +towgs84={shift}"));
        let route = Proj::from_proj_string(&source)
            .and_then(|source| Ok((source, Proj::from_proj_string("+proj=longlat +datum=WGS84")?)));
        let Some(route) = route.ok().filter(|(source, _)| source.has_inverse()) else {
            return Err(CrsError::Unsupported(name));
        };
        let is_wgs84 = route.0.is_latlong()
            && shifting.is_none()
            && route.0.from_greenwich() == 0.0
            && (unit / DEGREE - 1.0).abs() < 1e-9;
        Ok(Self {
            name,
            route: (!is_wgs84).then(|| Box::new(route)),
            unit,
            knows_datum: shift.is_some(),
            metres_per_height_unit: None,
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// `None` if the coordinates are angles.
    pub fn metres_per_unit(&self) -> Option<f64> {
        self.route.as_ref().filter(|route| !route.0.is_latlong()).map(|_| self.unit)
    }

    /// From the vertical system, if the definition has one.
    pub fn metres_per_height_unit(&self) -> Option<f64> {
        self.metres_per_height_unit
    }

    /// Whether coordinates can be taken for WGS 84 longitude and latitude, in degrees.
    pub fn is_wgs84(&self) -> bool {
        self.route.is_none()
    }

    /// Without a known datum shift, places can be some hundreds of metres out.
    pub fn knows_datum(&self) -> bool {
        self.knows_datum
    }

    /// WGS 84 longitude and latitude, in radians; `None` outside the projection.
    pub fn to_wgs84(&self, stored: DVec2) -> Option<DVec2> {
        let Some((source, wgs84)) = self.route.as_deref() else { return Some(stored * DEGREE) };
        let stored = if source.is_latlong() { stored * self.unit } else { stored };
        let mut point = (stored.x, stored.y, 0.0);
        proj4rs::transform::transform(source, wgs84, &mut point).ok()?;
        Some(DVec2::new(point.0, point.1)).filter(|place| place.is_finite())
    }
}

/// Whether the row has the text's unit, and each of its parameters in one form or another.
fn has_same_parameters(row: &Row, system: &Element) -> bool {
    let numbers = || row.definition.split(['=', ' ']).filter_map(|word| word.parse::<f64>().ok());
    let is_close = |a: f64, b: f64| (a - b).abs() <= 1e-6 * a.abs().clamp(1.0, 1e4);
    // These switch things on and off, or are defaults, and need not be written.
    let is_silent = |value: f64| [0.0, 1.0, 90.0].contains(&value.abs());
    let is_listed = |value: f64| {
        // Lengths may be in the system's unit, and angles in grads.
        [1.0, row.unit, 0.9]
            .iter()
            .any(|unit| numbers().any(|number| is_close(number, value * unit)))
    };
    system.unit().is_none_or(|unit| (unit / row.unit - 1.0).abs() < 1e-7)
        && system.parameters().all(|value| is_silent(value) || is_listed(value))
}
