//! Geometry of the world: the ellipsoid, bounding volumes and the camera. All f64, no I/O.

mod camera;
mod crs;
mod ellipsoid;
mod frustum;
mod geoid;
mod georeference;
mod measure;
mod neighbourhood;
mod projection;
mod region;
mod sun;
mod volume;

pub use camera::{Camera, Ray, split_position};
pub use crs::Crs;
pub use ellipsoid::{Frame, Geodetic, SEMI_MAJOR_AXIS, SEMI_MINOR_AXIS};
pub use frustum::{Frustum, PlaneMask};
pub use geoid::geoid_height;
pub use georeference::Georeference;
pub use measure::{Area, Leg};
pub use projection::{DepthRange, Linear, Projection};
pub use region::Region;
pub use sun::SunTime;
pub use volume::{Aabb, Obb, Sphere, Volume, largest_scale};
