//! The bounding volumes of nodes. Vertices stick out of the stored ones, so each gets a margin.

use glam::{DQuat, DVec3, DVec4};
use serde::Deserialize;

use super::super::placement::Placement;
use crate::codec::json::nullable;
use crate::geo::{Obb, Sphere, Volume};

/// Of the radius.
const SPHERE_MARGIN: f64 = 0.05;
/// Of the radius. A box gets this or `BOX_MARGIN_METRES`, whichever is less.
const BOX_MARGIN: f64 = 0.05;
const BOX_MARGIN_METRES: f64 = 0.5;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct StoredBox {
    center: Option<[Option<f64>; 3]>,
    half_size: Option<[Option<f64>; 3]>,
    #[serde(deserialize_with = "nullable")]
    quaternion: [Option<f64>; 4],
}

/// The centre, then the radius.
#[derive(Clone, Debug, Deserialize)]
pub struct StoredSphere([Option<f64>; 4]);

/// JavaScript writes NaN as null.
fn numbers<const N: usize>(stored: [Option<f64>; N]) -> [f64; N] {
    stored.map(|number| number.unwrap_or(f64::NAN))
}

pub struct Bounds {
    /// The centre, in the layer's coordinates.
    pub origin: DVec3,
    /// In metres and without the margin, as the detail rules mean it.
    pub diameter: f64,
    pub volume: Volume,
    /// What was added all round the stored volume, in metres.
    pub margin: f64,
}

impl Bounds {
    pub fn of_sphere(stored: &StoredSphere, placement: &Placement) -> Option<Self> {
        let [x, y, z, radius] = numbers(stored.0);
        Self::around(DVec3::new(x, y, z), radius, placement)
    }

    pub fn of_box(stored: &StoredBox, placement: &Placement) -> Option<Self> {
        let origin = DVec3::from(numbers(stored.center?));
        let half_size = DVec3::from(numbers(stored.half_size?));
        let sphere = Self::around(origin, half_size.length(), placement)?;
        let Some(rotation) = DVec4::from(numbers(stored.quaternion)).try_normalize() else {
            return Some(sphere);
        };
        let obb = placement.world_box(origin, half_size, DQuat::from_vec4(rotation));
        let margin = (sphere.diameter / 2.0 * BOX_MARGIN).min(BOX_MARGIN_METRES);
        let volume = Volume::Box(Obb { half_size: obb.half_size + margin, ..obb });
        volume.is_finite().then_some(Self { volume, margin, ..sphere })
    }

    fn around(origin: DVec3, radius: f64, placement: &Placement) -> Option<Self> {
        let Sphere { center, radius } = placement.world_sphere(origin, radius);
        let margin = radius * SPHERE_MARGIN;
        let volume = Volume::Sphere(Sphere { center, radius: radius + margin });
        volume.is_finite().then_some(Self { origin, diameter: 2.0 * radius, volume, margin })
    }
}
