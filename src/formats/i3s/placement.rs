//! From a layer's coordinates to the world's. No other module knows a coordinate system.

use glam::{DMat3, DMat4, DQuat, DVec3, Vec3};

use super::document::Document;
use crate::geo::{Frame, Geodetic, Obb, SEMI_MAJOR_AXIS, SEMI_MINOR_AXIS, Sphere};
use crate::scene::{Code, Load, Problem};

/// Geographic systems that agree with WGS 84 to within centimetres.
const GLOBAL_SYSTEMS: [(u64, &str); 3] = [(4326, "WGS 84"), (4979, "WGS 84"), (4490, "CGCS2000")];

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum System {
    /// Longitude and latitude in degrees.
    Global,
    /// Drawn as stored, taking every axis to be in the unit of the heights.
    Local,
}

/// The axes that stored normals are in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum NormalFrame {
    EarthCentred,
    EastNorthUp,
}

pub struct Placement {
    system: System,
    metres_per_height_unit: f64,
    normal_frame: NormalFrame,
    crs_name: String,
    heights: String,
}

impl Placement {
    pub fn of(layer: &Document, load: &mut Load) -> Self {
        let (system, crs_name) = identify(layer);
        if system == System::Local {
            let message = format!(
                "its coordinate system ({crs_name}) cannot be placed on Earth, \
                 so it is shown as a local scene"
            );
            load.report(Problem::warning(Code::Placement, message));
        }
        let unit = layer.text("/heightModelInfo/heightUnit").unwrap_or("meter");
        let known = METRES_PER_UNIT.iter().find(|(name, _)| name.eq_ignore_ascii_case(unit));
        let &(unit, metres_per_height_unit) = known.unwrap_or_else(|| {
            let message = format!("the height unit {unit} is unknown, and is taken to be metres");
            load.report(Problem::warning(Code::Placement, message));
            &METRES_PER_UNIT[0]
        });
        let normal_frame = match layer.text("/store/normalReferenceFrame") {
            Some("east-north-up" | "vertex-reference-frame") => NormalFrame::EastNorthUp,
            _ => NormalFrame::EarthCentred,
        };
        let heights = describe_heights(layer, unit);
        Self { system, metres_per_height_unit, normal_frame, crs_name, heights }
    }

    pub fn frame(&self) -> Frame {
        match self.system {
            System::Global => Frame::Ecef,
            System::Local => Frame::Local,
        }
    }

    pub fn crs_name(&self) -> &str {
        &self.crs_name
    }

    /// What heights are measured from, in words.
    pub fn heights(&self) -> &str {
        &self.heights
    }

    pub fn world_point(&self, stored: DVec3) -> DVec3 {
        match self.system {
            System::Global => self.geodetic(stored).to_ecef(),
            System::Local => stored * self.metres_per_height_unit,
        }
    }

    pub fn world_sphere(&self, center: DVec3, radius: f64) -> Sphere {
        Sphere { center: self.world_point(center), radius: radius.abs() * self.metres_per_size() }
    }

    pub fn world_box(&self, center: DVec3, half_size: DVec3, rotation: DQuat) -> Obb {
        let center = self.world_point(center);
        let half_size = half_size.abs() * self.metres_per_size();
        let turned = |rotation| Obb { center, axes: DMat3::from_quat(rotation), half_size };
        let stored = turned(rotation);
        match self.system {
            System::Global => stored,
            // Some tools that write projected layers store the inverse rotation.
            System::Local => {
                let corners = [stored, turned(rotation.inverse())].map(|obb| obb.corners());
                Obb::around(stored.axes, corners.into_iter().flatten()).unwrap_or(stored)
            }
        }
    }

    /// Turns stored offsets from `origin`, each times `scale`, into metres in a frame of their
    /// own, and returns `world_from_mesh`.
    pub fn place_positions(&self, origin: DVec3, scale: DVec3, positions: &mut [Vec3]) -> DMat4 {
        match self.system {
            System::Global => {
                let degree = 1f64.to_radians();
                let scale = scale * DVec3::new(degree, degree, self.metres_per_height_unit);
                let near = Neighbourhood::new(self.geodetic(origin));
                for Vec3 { x, y, z } in positions {
                    let offset = [*x as f64 * scale.x, *y as f64 * scale.y, *z as f64 * scale.z];
                    [*x, *y, *z] = near.ecef_offset(offset);
                }
            }
            System::Local => {
                let scale = (scale * self.metres_per_height_unit).as_vec3();
                positions.iter_mut().for_each(|position| *position *= scale);
            }
        }
        DMat4::from_translation(self.world_point(origin))
    }

    /// Turns stored normals into the frame that `place_positions` gives for the same origin.
    pub fn place_normals(&self, origin: DVec3, normals: &mut [Vec3]) {
        if (self.system, self.normal_frame) == (System::Global, NormalFrame::EastNorthUp) {
            let mesh_from_enu = self.geodetic(origin).enu_axes().as_mat3();
            normals.iter_mut().for_each(|normal| *normal = mesh_from_enu * *normal);
        }
    }

    fn geodetic(&self, stored: DVec3) -> Geodetic {
        Geodetic::from_degrees(stored.x, stored.y, stored.z * self.metres_per_height_unit)
    }

    /// For the radii and half-sizes of volumes.
    fn metres_per_size(&self) -> f64 {
        match self.system {
            System::Global => 1.0,
            System::Local => self.metres_per_height_unit,
        }
    }
}

fn identify(layer: &Document) -> (System, String) {
    let wkid = |key| layer.get(key)?.as_u64().filter(|&code| code > 0);
    let wkt = layer.text("/spatialReference/wkt");
    let code = wkid("/spatialReference/latestWkid").or_else(|| wkid("/spatialReference/wkid"));
    let from_url = || layer.text("/store/indexCRS")?.rsplit(['/', ':']).next()?.parse().ok();
    match (code, wkt) {
        (None, Some(wkt)) => {
            let name = wkt.split('"').nth(1).unwrap_or("unnamed");
            let global = ["GCS_WGS_1984", "WGS 84"].contains(&name) && wkt.starts_with("GEOG");
            (if global { System::Global } else { System::Local }, name.to_owned())
        }
        _ => code.or_else(from_url).map_or((System::Local, "not stated".to_owned()), by_code),
    }
}

fn by_code(code: u64) -> (System, String) {
    match GLOBAL_SYSTEMS.iter().find(|(known, _)| *known == code) {
        Some((_, name)) => (System::Global, format!("{name} (EPSG:{code})")),
        None if code >= 100_000 => (System::Local, format!("ESRI:{code}")),
        None => (System::Local, format!("EPSG:{code}")),
    }
}

fn describe_heights(layer: &Document, unit: &str) -> String {
    let model = match layer.text("/heightModelInfo/heightModel") {
        Some("ellipsoidal") => "above the ellipsoid",
        Some(_) => "above sea level",
        None => "from an unstated surface",
    };
    let datum = layer.text("/heightModelInfo/vertCRS").map(|name| format!(" ({name})"));
    let treatment = match unit {
        "meter" => "used as stored".to_owned(),
        unit => format!("converted from {unit} to metres"),
    };
    format!("{model}{}, {treatment}", datum.unwrap_or_default())
}

/// Converts places near an origin by adding small angles to its own, with no trigonometry.
struct Neighbourhood {
    longitude: Angle,
    latitude: Angle,
    height: f64,
    origin: DVec3,
}

impl Neighbourhood {
    fn new(origin: Geodetic) -> Self {
        Self {
            longitude: Angle::new(origin.longitude),
            latitude: Angle::new(origin.latitude),
            height: origin.height,
            origin: origin.to_ecef(),
        }
    }

    /// From steps in longitude, latitude (both radians) and height to a step in ECEF.
    #[inline]
    fn ecef_offset(&self, [east, north, up]: [f64; 3]) -> [f32; 3] {
        const SQUASH: f64 = SEMI_MINOR_AXIS * SEMI_MINOR_AXIS / (SEMI_MAJOR_AXIS * SEMI_MAJOR_AXIS);
        let (longitude, latitude) = (self.longitude.plus(east), self.latitude.plus(north));
        let height = self.height + up;
        let radius = SEMI_MAJOR_AXIS / (1.0 - (1.0 - SQUASH) * latitude.sin * latitude.sin).sqrt();
        let from_axis = (radius + height) * latitude.cos;
        [
            (from_axis * longitude.cos - self.origin.x) as f32,
            (from_axis * longitude.sin - self.origin.y) as f32,
            ((radius * SQUASH + height) * latitude.sin - self.origin.z) as f32,
        ]
    }
}

#[derive(Clone, Copy)]
struct Angle {
    sin: f64,
    cos: f64,
}

impl Angle {
    /// Up to this many radians, about 300 km, the series are within 0.15 mm on the ground.
    const SMALL: f64 = 0.05;

    fn new(radians: f64) -> Self {
        let (sin, cos) = radians.sin_cos();
        Self { sin, cos }
    }

    #[inline]
    fn plus(self, radians: f64) -> Self {
        let square = radians * radians;
        let step = if square < Self::SMALL * Self::SMALL {
            Self {
                sin: radians * (1.0 - square * (1.0 / 6.0 - square * (1.0 / 120.0))),
                cos: 1.0 - square * (0.5 - square * (1.0 / 24.0)),
            }
        } else {
            Self::new(radians)
        };
        Self {
            sin: self.sin * step.cos + self.cos * step.sin,
            cos: self.cos * step.cos - self.sin * step.sin,
        }
    }
}
