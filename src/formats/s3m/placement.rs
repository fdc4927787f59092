//! From the dataset's frame, in metres with Z up, to the world's.

use std::sync::Arc;

use glam::{DAffine3, DMat3, DMat4, DVec3};

use super::scp::Scp;
use crate::geo::{Aabb, Crs, Frame, Geodetic, Georeference, Volume};
use crate::scene::{Code, Description, Load, Part, Problem};

pub enum Placement {
    /// East, north and up from a place on Earth.
    Tangent {
        ecef_from_dataset: DMat4,
    },
    Projected(Box<Projected>),
    Local {
        origin: DVec3,
    },
}

pub struct Projected {
    earth: Georeference,
    origin: DVec3,
    units_per_metre: DVec3,
}

impl Placement {
    /// The unit decides, since datasets in degrees often name the projection that they came from.
    pub fn of(scp: &Scp, load: &mut Load) -> Self {
        let Some(origin) = scp.origin else { return Self::Local { origin: DVec3::ZERO } };
        if scp.in_degrees && origin.x.abs() <= 180.0 && origin.y.abs() <= 90.0 {
            let place = Geodetic::from_degrees(origin.x, origin.y, origin.z);
            return Self::Tangent { ecef_from_dataset: place.ecef_from_enu() };
        }
        let mut warn = |message| load.report(Problem::warning(Code::Placement, message));
        match identify(&scp.crs).map(|crs| Projected::new(crs?, origin)) {
            Some(Ok(projected)) => {
                if !projected.earth.crs.knows_datum() {
                    warn(format!(
                        "the datum shift from {} to WGS 84 is unknown, so the layer may be some hundreds of metres out",
                        projected.earth.crs.name()
                    ));
                }
                return Self::Projected(Box::new(projected));
            }
            Some(Err(why)) => warn(format!("{why}, so the layer is shown as a local scene")),
            None => {}
        }
        Self::Local { origin }
    }

    pub fn description(&self, version: &str) -> Description {
        let (frame, crs) = match self {
            Self::Tangent { .. } => (Frame::Ecef, Some("WGS 84")),
            Self::Projected(projected) => (Frame::Ecef, Some(projected.earth.crs.name())),
            Self::Local { .. } => (Frame::Local, None),
        };
        Description {
            crs: crs.map(str::to_owned),
            heights: crs.map(|_| "ellipsoidal, used as stored".to_owned()),
            ..Description::new("s3m", version, frame)
        }
    }

    /// `world_from_dataset`, exact at `point`.
    fn near(&self, point: DVec3) -> DMat4 {
        match self {
            Self::Tangent { ecef_from_dataset } => *ecef_from_dataset,
            Self::Projected(projected) => projected.near(point),
            Self::Local { origin } => DMat4::from_translation(*origin),
        }
    }

    pub fn world_volume(&self, volume: &Volume) -> Volume {
        let world_from_dataset = self.near(volume.center());
        match (self, volume) {
            (_, Volume::Sphere(sphere)) => Volume::Sphere(sphere.transformed(&world_from_dataset)),
            (Self::Projected(projected), _) => {
                let stored = volume.obb().transformed(&projected.stored_from_dataset());
                Volume::Box(projected.earth.obb(&stored))
            }
            _ => Volume::Box(volume.obb().transformed(&world_from_dataset)),
        }
    }

    /// Moves a part from the dataset's frame into the world's.
    pub fn place(&self, part: &mut Part) {
        match self {
            Self::Projected(projected) if part.instances.is_some() => projected.move_copies(part),
            Self::Projected(projected) => projected.bend(part),
            _ => part.world_from_part = self.near(DVec3::ZERO) * part.world_from_part,
        }
    }
}

impl Projected {
    fn new(crs: Crs, origin: DVec3) -> Result<Self, String> {
        let unit = crs
            .metres_per_unit()
            .ok_or_else(|| format!("the origin is not in degrees, as {} needs", crs.name()))?;
        let earth = Georeference { crs, metres_per_height_unit: 1.0, geoid: false };
        if !earth.to_ecef(origin).is_finite() {
            return Err(format!("the origin lies outside {}", earth.crs.name()));
        }
        Ok(Self { earth, origin, units_per_metre: DVec3::new(1.0 / unit, 1.0 / unit, 1.0) })
    }

    fn stored_from_dataset(&self) -> DMat4 {
        DMat4::from_translation(self.origin) * DMat4::from_scale(self.units_per_metre)
    }

    fn near(&self, point: DVec3) -> DMat4 {
        let stored = self.origin + point * self.units_per_metre;
        let axes = self.earth.ecef_from_steps(stored) * DMat3::from_diagonal(self.units_per_metre);
        DAffine3::from_mat3_translation(axes, self.earth.to_ecef(stored) - axes * point).into()
    }

    /// Reprojects every vertex.
    fn bend(&self, part: &mut Part) {
        let dataset_from_mesh = part.world_from_part;
        let center = dataset_from_mesh.transform_point3(middle(part));
        let mesh = Arc::make_mut(&mut part.mesh);
        for position in &mut mesh.positions {
            *position =
                (dataset_from_mesh.transform_point3(position.as_dvec3()) - center).as_vec3();
        }
        let axes = DMat3::from_mat4(self.near(center) * dataset_from_mesh);
        super::assemble::turn(mesh, axes.as_mat3());
        let origin = self.origin + center * self.units_per_metre;
        part.world_from_part = self.earth.place(origin, self.units_per_metre, &mut mesh.positions);
    }

    /// Copies share their vertices, so each is placed as a whole.
    fn move_copies(&self, part: &mut Part) {
        let (dataset_from_part, middle) = (part.world_from_part, middle(part));
        let mut anchor = None;
        for copy in part.instances.iter_mut().flatten() {
            let dataset_from_mesh =
                dataset_from_part * DMat4::from(copy.part_from_mesh.as_daffine3());
            let near = self.near(dataset_from_mesh.transform_point3(middle));
            let mut placed = DAffine3::from_mat4(near * dataset_from_mesh);
            placed.translation -= *anchor.get_or_insert(placed.translation);
            copy.part_from_mesh = placed.as_affine3a();
        }
        part.world_from_part = DMat4::from_translation(anchor.unwrap_or_default());
    }
}

fn middle(part: &Part) -> DVec3 {
    let bounds = Aabb::of(part.mesh.positions.iter().map(|position| position.as_dvec3()));
    if bounds.is_empty() { DVec3::ZERO } else { bounds.center() }
}

/// `None` if no system is stated.
fn identify(text: &str) -> Option<Result<Crs, String>> {
    let text = text.trim();
    let has =
        |prefix: &&str| text.get(..prefix.len()).is_some_and(|it| it.eq_ignore_ascii_case(prefix));
    let prefix = ["epsg:", "wkt:"].into_iter().find(has).unwrap_or_default();
    let rest = text[prefix.len()..].trim();
    let crs = match rest.parse::<i32>() {
        Ok(code) => Crs::from_code(u32::try_from(code).ok().filter(|&code| code > 0)?),
        Err(_) if rest.is_empty() => return None,
        Err(_) => Crs::from_wkt(rest),
    };
    Some(crs.map_err(|why| why.to_string()))
}
