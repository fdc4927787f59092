//! Judges whether a dataset as a whole lies where a map could.

use glam::DVec3;

use super::{Finding, rounded};
use crate::geo::{Frame, Geodetic};
use crate::scene::{Code, Content, Dataset};

/// In metres: below the deepest trench, and above the highest summit.
const LOWEST: f64 = -12_000.0;
const HIGHEST: f64 = 10_000.0;
/// Round longitude 0, latitude 0 there is open sea for much further than this.
const NEAR_NULL_ISLAND: f64 = 50_000.0;
/// A local scene is built round its origin; map coordinates run to millions.
const FAR_FROM_ORIGIN: f64 = 100_000.0;
/// Vertices taken from each content.
const SAMPLES: usize = 16;

/// The ranges that some vertices of each content fall in.
#[derive(Clone, Copy)]
pub struct Whereabouts {
    lowest: f64,
    highest: f64,
    nearest_origin: f64,
    furthest_from_null_island: f64,
}

impl Default for Whereabouts {
    fn default() -> Self {
        Self {
            lowest: f64::INFINITY,
            highest: f64::NEG_INFINITY,
            nearest_origin: f64::INFINITY,
            furthest_from_null_island: 0.0,
        }
    }
}

impl Whereabouts {
    pub fn of(content: &Content) -> Self {
        let mut all = Self::default();
        for part in spread(&content.parts) {
            let Some(world_from_mesh) = part.placements().next() else { continue };
            let placed = spread(&part.mesh.positions)
                .map(|position| world_from_mesh.transform_point3(position.as_dvec3()));
            placed.filter(|point| point.is_finite()).for_each(|point| all.extend(Self::at(point)));
        }
        all
    }

    fn at(point: DVec3) -> Self {
        let height = Geodetic::from_ecef(point).height;
        let null_island = Geodetic::from_degrees(0.0, 0.0, 0.0).to_ecef();
        Self {
            lowest: height,
            highest: height,
            nearest_origin: point.length(),
            furthest_from_null_island: point.distance(null_island),
        }
    }

    pub fn extend(&mut self, other: Self) {
        self.lowest = self.lowest.min(other.lowest);
        self.highest = self.highest.max(other.highest);
        self.nearest_origin = self.nearest_origin.min(other.nearest_origin);
        self.furthest_from_null_island =
            self.furthest_from_null_island.max(other.furthest_from_null_island);
    }

    pub fn check(&self, dataset: &Dataset) -> Option<Finding> {
        if self.lowest > self.highest {
            return None;
        }
        let km = |metres: f64| rounded(metres.abs() / 1e3);
        let is_explained = dataset.problems.iter().any(|problem| problem.code == Code::Placement);
        let message = match dataset.description.frame {
            Frame::Ecef if self.highest < LOWEST => {
                format!("all of it lies about {} km or more below the ellipsoid", km(self.highest))
            }
            Frame::Ecef if self.lowest > HIGHEST => {
                format!("all of it lies about {} km or more above the ellipsoid", km(self.lowest))
            }
            Frame::Ecef if self.furthest_from_null_island < NEAR_NULL_ISLAND => {
                "it lies in the open sea at longitude 0, latitude 0, as data with no origin does"
                    .to_owned()
            }
            Frame::Local if self.nearest_origin > FAR_FROM_ORIGIN && !is_explained => format!(
                "it lies {} km from the origin, yet not on the Earth's surface; its coordinates may be \
                 those of a map projection that it does not name",
                km(self.nearest_origin)
            ),
            _ => return None,
        };
        Some(Finding::warning(Code::ImplausiblePlace, message, 0.0))
    }
}

fn spread<T>(items: &[T]) -> impl Iterator<Item = &T> {
    items.iter().step_by(items.len().div_ceil(SAMPLES).max(1))
}
