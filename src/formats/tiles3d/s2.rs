//! Cells of the S2 grid: the faces of a cube round the Earth, each divided as a quadtree.

use glam::{DVec2, DVec3};

use crate::geo::{Geodetic, Obb, SEMI_MINOR_AXIS};
use crate::scene::{Problem, Result};

const DEEPEST_LEVEL: u32 = 30;
/// For each way that the Hilbert curve can lie, the quarters in its order, as `2 * i + j`.
const QUARTERS: [[u8; 4]; 4] = [[0, 1, 3, 2], [0, 2, 3, 1], [3, 2, 0, 1], [3, 1, 0, 2]];
/// How the curve changes within each of its quarters: bit 0 swaps the axes, bit 1 reverses them.
const TURNS: [usize; 4] = [1, 0, 0, 3];
/// Steps along each side at which a cell is sampled to fit a box.
const STEPS: u32 = 4;

/// A square on one face, whose sides run from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    face: u8,
    corner: DVec2,
    side: f64,
}

impl Cell {
    /// A token is an id in hexadecimal, without its trailing zeros.
    pub fn from_token(token: &str) -> Result<Self> {
        let id = u64::from_str_radix(&format!("{token:0<16}"), 16).ok();
        id.and_then(Self::from_id)
            .ok_or_else(|| Problem::malformed(format!("{token:?} is not the token of an S2 cell")))
    }

    /// An id holds three bits of face, two bits for each level, and then a one.
    pub fn from_id(id: u64) -> Option<Self> {
        let (face, zeros) = ((id >> 61) as u8, id.trailing_zeros());
        if face > 5 || zeros % 2 == 1 {
            return None;
        }
        let mut cell = Self { face, corner: DVec2::ZERO, side: 1.0 };
        let mut lie = usize::from(face & 1);
        for level in 1..=DEEPEST_LEVEL.checked_sub(zeros / 2)? {
            let position = (id >> (61 - 2 * level) & 3) as usize;
            let quarter = QUARTERS[lie][position];
            cell =
                cell.part(DVec2::new(f64::from(quarter >> 1), f64::from(quarter & 1)) / 2.0, 0.5);
            lie ^= TURNS[position];
        }
        Some(cell)
    }

    /// The square at `corner` with this `side`, both as fractions of the cell.
    pub fn part(self, corner: DVec2, side: f64) -> Self {
        Self { corner: self.corner + corner * self.side, side: self.side * side, ..self }
    }

    /// A box that holds the cell between two heights.
    pub fn obb(self, heights: [f64; 2]) -> Option<Obb> {
        let steps = || (0..=STEPS).map(|step| f64::from(step) / f64::from(STEPS));
        let places = steps().flat_map(|s| steps().map(move |t| self.place(DVec2::new(s, t))));
        let points =
            places.flat_map(|place| heights.map(|height| Geodetic { height, ..place }.to_ecef()));
        let obb = Obb::around(self.place(DVec2::splat(0.5)).enu_axes(), points)?;
        // The surface bulges between samples, which are at most this angle apart.
        let angle = 2.5 * self.side / f64::from(STEPS);
        let bulge = (SEMI_MINOR_AXIS + heights[0].max(heights[1]).max(0.0)) * angle * angle / 8.0;
        Some(Obb { half_size: obb.half_size + bulge, ..obb })
    }

    /// Directions from the centre of the cube are taken as geodetic longitude and latitude.
    fn place(self, fraction: DVec2) -> Geodetic {
        let [u, v] = (self.corner + fraction * self.side).to_array().map(|along| {
            let outer = along.max(1.0 - along);
            ((4.0 * outer * outer - 1.0) / 3.0).copysign(along - 0.5)
        });
        let DVec3 { x, y, z } = match self.face {
            0 => DVec3::new(1.0, u, v),
            1 => DVec3::new(-u, 1.0, v),
            2 => DVec3::new(-u, -v, 1.0),
            3 => DVec3::new(-1.0, -v, -u),
            4 => DVec3::new(v, -1.0, -u),
            _ => DVec3::new(v, u, -1.0),
        };
        Geodetic { longitude: y.atan2(x), latitude: z.atan2(x.hypot(y)), height: 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tokens_name_known_places() {
        for (token, longitude, latitude) in [
            ("1", 0.0, 0.0),
            ("3", 90.0, 0.0),
            ("9", -90.0, 0.0),
            ("89c25", -74.0, 40.7),  // New York
            ("48761", -0.1, 51.5),   // London
            ("6b12b", 151.2, -33.9), // Sydney
        ] {
            let place = Cell::from_token(token).unwrap().place(DVec2::splat(0.5));
            let expected = Geodetic::from_degrees(longitude, latitude, 0.0);
            assert!(place.to_ecef().distance(expected.to_ecef()) < 30e3, "{token}: {place:?}");
        }
        for token in ["", "X", "2", "d", "18", "11111111111111111"] {
            assert!(Cell::from_token(token).is_err(), "{token}");
        }
    }

    #[test]
    fn a_box_holds_all_of_its_cell() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..300 {
            let last_bit = 1 << (60 - 2 * random.u32(..20));
            let cell = Cell::from_id(random.u64(..6 << 61) & !(last_bit - 1) | last_bit).unwrap();
            let obb = cell.obb([-10.0, 500.0]).unwrap();
            assert!(obb.half_size.length() < 13e6 * cell.side + 260.0);
            for _ in 0..30 {
                let place = cell.place(DVec2::new(random.f64(), random.f64()));
                let height = if random.bool() { -10.0 } else { 500.0 };
                assert!(obb.distance(Geodetic { height, ..place }.to_ecef()) < 1e-6, "{cell:?}");
            }
        }
    }
}
