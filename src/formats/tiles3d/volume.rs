//! Bounding volumes as a tileset writes them.

use glam::{DMat4, DVec3};
use serde::Deserialize;

use crate::geo::{Obb, Region, Sphere, Volume};
use crate::scene::{Problem, Result};

#[derive(Deserialize)]
pub struct BoundingVolume {
    #[serde(rename = "box")]
    oriented_box: Option<[f64; 12]>,
    region: Option<[f64; 6]>,
    sphere: Option<[f64; 4]>,
}

impl BoundingVolume {
    /// A region is already on the Earth, so the transform does not move it.
    pub fn placed(&self, world_from_tile: &DMat4) -> Result<Volume> {
        let volume = if let Some(numbers) = &self.oriented_box {
            let vector = |at: usize| DVec3::from_slice(&numbers[at..]);
            Volume::Box(Obb::from_half_axes(
                world_from_tile.transform_point3(vector(0)),
                [3, 6, 9].map(|at| world_from_tile.transform_vector3(vector(at))),
            ))
        } else if let Some(bounds) = self.region {
            Volume::Region(Box::new(Region::new(bounds)))
        } else if let Some([x, y, z, radius]) = self.sphere {
            let sphere = Sphere { center: DVec3::new(x, y, z), radius: radius.abs() };
            Volume::Sphere(sphere.transformed(world_from_tile))
        } else {
            return Err(Problem::malformed("a bounding volume is no box, region or sphere"));
        };
        if !volume.is_finite() {
            return Err(Problem::malformed("a bounding volume is not finite"));
        }
        Ok(volume)
    }
}
