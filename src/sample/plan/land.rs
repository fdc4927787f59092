//! The lie of the land, and what each cell of the street grid is used for.
//!
//! The plan is a square grid with straight rivers. [`bend`] curves it on the way to the world.

use std::f32::consts::TAU;
use std::sync::LazyLock;

use glam::{DMat4, DVec3, IVec2, Vec2};

use super::dice::{Dice, noise};
use crate::geo::Geodetic;

/// Metres from one street to the next.
pub const CELL: f32 = 120.0;
/// The height to which the city's edge is cut, relative to the rivers.
pub const BEDROCK: f32 = -16.0;
/// Cells from one town centre, or one river, to the next.
const TOWN: i32 = 16;
const RIVER_ROW: i32 = -2;

const LONGITUDE: f64 = -14.0;
const LATITUDE: f64 = 45.0;
/// The height of the rivers above the ellipsoid.
const WATER_LEVEL: f64 = 80.0;
/// The ellipsoid's radii of curvature at that latitude, eastward and northward.
const RADII: [f64; 2] = [6_388_838.0, 6_367_382.0];

/// The city's frame is east, north and up at its middle.
pub fn ecef_from_city() -> DMat4 {
    static FRAME: LazyLock<DMat4> =
        LazyLock::new(|| Geodetic::from_degrees(LONGITUDE, LATITUDE, WATER_LEVEL).ecef_from_enu());
    *FRAME
}

/// A point of the plan, at a height above the rivers, in the city's frame.
pub fn place(at: Vec2, height: f32) -> DVec3 {
    let flat = at.as_dvec2() + bend(at).as_dvec2();
    let drop = flat.x * flat.x / (2.0 * RADII[0]) + flat.y * flat.y / (2.0 * RADII[1]);
    flat.extend(f64::from(height) - drop)
}

/// A displacement that turns and stretches without shearing, so that corners stay square.
fn bend(at: Vec2) -> Vec2 {
    let phase = (at - Vec2::new(330.0, -180.0)) * (TAU / (CELL * TOWN as f32));
    let ((sin_x, cos_x), (sin_y, cos_y)) = (phase.x.sin_cos(), phase.y.sin_cos());
    Vec2::new(-cos_x * sin_y, sin_x * cos_y) * 58.0
}

pub fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let part = ((value - from) / (to - from)).clamp(0.0, 1.0);
    part * part * (3.0 - 2.0 * part)
}

/// Metres north of the middle of the nearest river.
pub fn north_of_river(y: f32) -> f32 {
    let period = CELL * TOWN as f32;
    (y - (RIVER_ROW as f32 + 0.5) * CELL + period / 2.0).rem_euclid(period) - period / 2.0
}

pub fn height(at: Vec2) -> f32 {
    let from_river = north_of_river(at.y).abs();
    let hills = 14.0 + 62.0 * noise(at / 520.0 + 7.3) + 9.0 * noise(at / 210.0);
    4.0 * smoothstep(40.0, 50.0, from_river) + hills * smoothstep(90.0, 900.0, from_river)
}

/// A cell's offset from the centre of its town.
pub fn within_town(cell: IVec2) -> IVec2 {
    (cell + TOWN / 2).rem_euclid(IVec2::splat(TOWN)) - TOWN / 2
}

pub fn town(cell: IVec2) -> IVec2 {
    (cell + TOWN / 2).div_euclid(IVec2::splat(TOWN))
}

/// Cells from the tallest tower of the town.
pub fn remoteness(cell: IVec2) -> f32 {
    ((within_town(cell).as_vec2() - Vec2::new(0.0, 0.6)) * Vec2::new(0.88, 1.0)).length()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zone {
    Spire,
    Towers,
    Square,
    Cathedral,
    Courtyards,
    Houses,
    Park,
    Wood,
    Fields,
    River,
}

impl Zone {
    pub fn of(cell: IVec2) -> Self {
        let mut dice = Dice::new(cell, 2);
        let remoteness = remoteness(cell) + dice.between(-0.45, 0.45);
        match within_town(cell).to_array() {
            [_, RIVER_ROW] => Self::River,
            [0, 1] => Self::Spire,
            [-1, -1] => Self::Square,
            [2, -3] => Self::Cathedral,
            [-4..=-3, -1..=0] | [-1..=0, -3] => Self::Park,
            // A green belt parts the towns.
            [-8, _] | [_, 7] => Self::countryside(cell),
            _ if remoteness < 2.3 => Self::Towers,
            _ if remoteness < 7.2 && dice.chance(0.07) => Self::Park,
            _ if remoteness < 4.8 => Self::Courtyards,
            _ if remoteness < 7.2 => Self::Houses,
            _ => Self::countryside(cell),
        }
    }

    fn countryside(cell: IVec2) -> Self {
        if noise(cell.as_vec2() / 2.3) > 0.52 { Self::Wood } else { Self::Fields }
    }

    pub fn is_built_up(self) -> bool {
        !matches!(self, Self::Park | Self::Wood | Self::Fields | Self::River)
    }
}

/// Whether a street runs from a cell's south-west corner along `direction`, which is X or Y.
pub fn has_street(cell: IVec2, direction: IVec2) -> bool {
    let sides = [cell, cell - (IVec2::ONE - direction)].map(Zone::of);
    let is_highway = direction == IVec2::Y && has_bridge(cell.x);
    match sides.map(|zone| zone == Zone::River) {
        [true, true] => false,
        [false, false] => is_highway || sides.iter().any(|zone| zone.is_built_up()),
        _ => true,
    }
}

pub fn has_bridge(column: i32) -> bool {
    matches!(within_town(IVec2::splat(column)).x, -5 | -2 | 1 | 4)
}
