//! From a layer's coordinates to the world's. No other module knows a coordinate system.

mod heights;

use glam::{DMat3, DMat4, DQuat, DVec3, Vec3};

use self::heights::Heights;
use super::document::Document;
use crate::codec::json;
use crate::geo::{Crs, Frame, Georeference, Obb, Sphere};
use crate::scene::{Code, Load, OpenOptions, Problem};

enum System {
    /// In angles. Sizes are in metres, and boxes are turned in Earth-centred axes.
    Geographic(Georeference),
    /// Sizes and boxes are in the system's own axes and units.
    Projected(Georeference),
    /// Drawn as stored, with this many metres in a unit of every axis.
    Local(f64),
}

/// The axes that stored normals are in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum NormalFrame {
    EarthCentred,
    /// East, north and up at the node's centre.
    OfNode,
    /// The axes of the coordinate system, wherever the vertex is.
    OfVertex,
}

pub struct Placement {
    system: System,
    normal_frame: Option<NormalFrame>,
    crs_name: String,
    heights: String,
}

impl Placement {
    pub fn of(layer: &Document, options: OpenOptions, load: &mut Load) -> Self {
        let crs = identify(layer);
        let heights = Heights::of(layer, crs.as_ref().ok(), load);
        let geoid = options.geoid && heights.are_above_sea_level && crs.is_ok();
        let mut warn = |message| load.report(Problem::warning(Code::Placement, message));
        let (crs_name, system) = match crs {
            Ok(crs) => {
                if !crs.knows_datum() {
                    warn(format!(
                        "the datum shift from {} to WGS 84 is unknown, so the layer may be some hundreds of metres out",
                        crs.name()
                    ));
                }
                let system = if crs.metres_per_unit().is_some() {
                    System::Projected
                } else {
                    System::Geographic
                };
                (
                    crs.name().to_owned(),
                    system(Georeference {
                        crs,
                        metres_per_height_unit: heights.metres_per_unit,
                        geoid,
                    }),
                )
            }
            Err(why) => {
                warn(format!("{why}, so the layer is shown as a local scene"));
                (format!("local, since {why}"), System::Local(heights.metres_per_unit))
            }
        };
        let normal_frame = match layer.text("/store/normalReferenceFrame") {
            Some("earth-centered") => Some(NormalFrame::EarthCentred),
            Some("east-north-up") => Some(NormalFrame::OfNode),
            Some("vertex-reference-frame") => Some(NormalFrame::OfVertex),
            _ => None,
        };
        let treatment = if geoid { "raised by the EGM96 geoid" } else { "used as stored" };
        Self {
            system,
            normal_frame,
            crs_name,
            heights: format!("{}, {treatment}", heights.surface),
        }
    }

    pub fn frame(&self) -> Frame {
        if matches!(self.system, System::Local(_)) { Frame::Local } else { Frame::Ecef }
    }

    pub fn crs_name(&self) -> &str {
        &self.crs_name
    }

    /// What heights are measured from, in words.
    pub fn heights(&self) -> &str {
        &self.heights
    }

    pub fn world_point(&self, stored: DVec3) -> DVec3 {
        match &self.system {
            System::Geographic(earth) | System::Projected(earth) => earth.to_ecef(stored),
            System::Local(metres) => stored * *metres,
        }
    }

    pub fn world_sphere(&self, center: DVec3, radius: f64) -> Sphere {
        let metres = match &self.system {
            System::Geographic(_) => 1.0,
            // A projection such as Mercator shrinks the ground, but not heights.
            System::Projected(earth) => earth
                .ecef_from_steps(center)
                .x_axis
                .length()
                .max(earth.crs.metres_per_unit().unwrap_or(1.0)),
            System::Local(metres) => *metres,
        };
        Sphere { center: self.world_point(center), radius: radius.abs() * metres }
    }

    pub fn world_box(&self, center: DVec3, half_size: DVec3, rotation: DQuat) -> Obb {
        let turned =
            |rotation| Obb { center, axes: DMat3::from_quat(rotation), half_size: half_size.abs() };
        let stored = turned(rotation);
        // Some tools that write projected layers store the inverse rotation.
        let either_way = || {
            let corners = [stored, turned(rotation.inverse())].map(|obb| obb.corners());
            Obb::around(stored.axes, corners.into_iter().flatten()).unwrap_or(stored)
        };
        match &self.system {
            System::Geographic(earth) => Obb { center: earth.to_ecef(center), ..stored },
            System::Projected(earth) => earth.obb(&either_way()),
            System::Local(metres) => {
                either_way().transformed(&DMat4::from_scale(DVec3::splat(*metres)))
            }
        }
    }

    /// Turns stored offsets from `origin`, each times `scale`, into metres in a frame of their
    /// own, and returns `world_from_mesh`.
    pub fn place_positions(&self, origin: DVec3, scale: DVec3, positions: &mut [Vec3]) -> DMat4 {
        match &self.system {
            System::Geographic(earth) | System::Projected(earth) => {
                earth.place(origin, scale, positions)
            }
            System::Local(metres) => {
                let scale = (scale * *metres).as_vec3();
                positions.iter_mut().for_each(|position| *position *= scale);
                DMat4::from_translation(self.world_point(origin))
            }
        }
    }

    /// Turns stored normals into the frame of `positions`, as `place_positions` has left them.
    pub fn place_normals(&self, origin: DVec3, positions: &[Vec3], normals: &mut [Vec3]) {
        /// Over this many metres the vertical turns by less than the precision of a normal.
        const FLAT: f32 = 10e3;
        let mesh_from_stored = match (&self.system, self.normal_frame) {
            (System::Local(_), _)
            | (_, Some(NormalFrame::EarthCentred))
            | (System::Geographic(_), None) => return,
            (System::Projected(earth), None | Some(NormalFrame::OfVertex)) => {
                earth.ecef_from_steps(origin).inverse().transpose()
            }
            (System::Geographic(earth) | System::Projected(earth), _) => {
                earth.geodetic(origin).enu_axes()
            }
        };
        let (mesh_from_stored, center) = (mesh_from_stored.as_mat3(), self.world_point(origin));
        let follows_vertex = self.normal_frame == Some(NormalFrame::OfVertex);
        for (normal, position) in normals.iter_mut().zip(positions) {
            *normal = if follows_vertex && position.length_squared() > FLAT * FLAT {
                Frame::Ecef.enu_axes(center + position.as_dvec3()).as_mat3() * *normal
            } else {
                (mesh_from_stored * *normal).normalize_or_zero()
            };
        }
    }
}

/// The first of the ways that the layer states its system to give one, or why the first did not.
fn identify(layer: &Document) -> Result<Crs, String> {
    let code = |key| u32::try_from(json::whole(layer.get(key)?)?).ok().filter(|&code| code > 0);
    let codes =
        ["/spatialReference/latestWkid", "/spatialReference/wkid"].into_iter().filter_map(code);
    let texts = ["/spatialReference/wkt", "/spatialReference/wkt2"]
        .into_iter()
        .filter_map(|key| layer.text(key));
    let mut stated = codes.map(Crs::from_code).chain(texts.map(Crs::from_wkt));
    let from_url = || layer.text("/store/indexCRS")?.rsplit(['/', ':']).next()?.parse().ok();
    let first = stated.next().or_else(|| from_url().map(Crs::from_code));
    let first = first.ok_or("no coordinate system is stated")?;
    first.or_else(|why| stated.find_map(Result::ok).ok_or(why.to_string()))
}
