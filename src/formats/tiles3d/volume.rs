//! Bounding volumes as a tileset writes them.

use std::f64::consts::TAU;

use glam::{DMat4, DVec3};
use serde::Deserialize;

use super::s2::Cell;
use crate::geo::{Obb, Region, Sphere, Volume};
use crate::scene::{Problem, Result};

#[derive(Deserialize)]
pub struct BoundingVolume {
    #[serde(rename = "box")]
    oriented_box: Option<[f64; 12]>,
    region: Option<[f64; 6]>,
    sphere: Option<[f64; 4]>,
    extensions: Option<Extensions>,
}

#[derive(Deserialize)]
struct Extensions {
    #[serde(rename = "3DTILES_bounding_volume_S2")]
    s2: Option<S2Volume>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct S2Volume {
    token: String,
    minimum_height: f64,
    maximum_height: f64,
}

impl BoundingVolume {
    /// Anything written beside an S2 cell is there for readers that know no better.
    pub fn shape(self) -> Result<Shape> {
        if let Some(s2) = self.extensions.and_then(|extensions| extensions.s2) {
            let heights = [s2.minimum_height, s2.maximum_height];
            return Ok(Shape::Cell(Cell::from_token(&s2.token)?, heights));
        }
        (self.oriented_box.map(Shape::Box))
            .or(self.region.map(Shape::Region))
            .or(self.sphere.map(Shape::Sphere))
            .ok_or_else(|| Problem::malformed("a bounding volume is no box, region or sphere"))
    }
}

/// A volume before any transform.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Box([f64; 12]),
    Region([f64; 6]),
    Sphere([f64; 4]),
    Cell(Cell, [f64; 2]),
}

impl Shape {
    /// Regions and cells are already on the Earth, so the transform does not move them.
    pub fn placed(&self, world_from_tile: &DMat4) -> Result<Volume> {
        let volume = match *self {
            Self::Box(numbers) => {
                let [center, half_axes @ ..] = vectors(&numbers);
                Some(Volume::Box(Obb::from_half_axes(
                    world_from_tile.transform_point3(center),
                    half_axes.map(|axis| world_from_tile.transform_vector3(axis)),
                )))
            }
            Self::Region(bounds) => Some(Volume::Region(Box::new(Region::new(bounds)))),
            Self::Sphere([x, y, z, radius]) => {
                let sphere = Sphere { center: DVec3::new(x, y, z), radius: radius.abs() };
                Some(Volume::Sphere(sphere.transformed(world_from_tile)))
            }
            Self::Cell(cell, heights) => cell.obb(heights).map(Volume::Box),
        };
        let finite = volume.filter(Volume::is_finite);
        finite.ok_or_else(|| Problem::malformed("a bounding volume is not finite"))
    }

    /// The least and greatest height, for the shapes that have them.
    pub fn heights_mut(&mut self) -> Option<[&mut f64; 2]> {
        match self {
            Self::Region([.., low, high]) | Self::Cell(_, [low, high]) => Some([low, high]),
            Self::Box(_) | Self::Sphere(_) => None,
        }
    }

    /// The part that starts at `corner` and has this `size`, both as fractions of the whole.
    /// A sphere is divided as the cube round it.
    pub fn part(&self, corner: DVec3, size: DVec3) -> Self {
        let range = |axis: usize, start: f64, end: f64| {
            [corner[axis], corner[axis] + size[axis]].map(|at| start + (end - start) * at)
        };
        match *self {
            Self::Box(numbers) => {
                let [center, x, y, z] = vectors(&numbers);
                let shift = 2.0 * corner + size - 1.0;
                let center = center + x * shift.x + y * shift.y + z * shift.z;
                let part = [center, x * size.x, y * size.y, z * size.z];
                Self::Box(std::array::from_fn(|at| part[at / 3][at % 3]))
            }
            Self::Region([west, south, east, north, low, high]) => {
                let [west, east] = range(0, west, if east < west { east + TAU } else { east });
                let ([south, north], [low, high]) = (range(1, south, north), range(2, low, high));
                Self::Region([west, south, east, north, low, high])
            }
            Self::Sphere([x, y, z, r]) => {
                Self::Box([x, y, z, r, 0.0, 0.0, 0.0, r, 0.0, 0.0, 0.0, r]).part(corner, size)
            }
            Self::Cell(cell, [low, high]) => {
                Self::Cell(cell.part(corner.truncate(), size.x), range(2, low, high))
            }
        }
    }
}

fn vectors(numbers: &[f64; 12]) -> [DVec3; 4] {
    [0, 3, 6, 9].map(|at| DVec3::from_slice(&numbers[at..]))
}
