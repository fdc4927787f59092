//! Sea level: the EGM96 geoid on its 15′ grid. `tools/make_geodesy.py` writes the asset.

use std::io::Read;
use std::sync::LazyLock;

const ROWS: usize = 721;
const COLUMNS: usize = 1440;
const CELLS_PER_DEGREE: f64 = 4.0;

/// Centimetres, in rows from the south pole, each from 180° west.
static GRID: LazyLock<Vec<i16>> = LazyLock::new(|| {
    let mut planes = vec![0; 2 * ROWS * COLUMNS];
    flate2::bufread::GzDecoder::new(&include_bytes!("../../assets/egm96.bin.gz")[..])
        .read_exact(&mut planes)
        .expect("the embedded geoid is whole");
    let (low, high) = planes.split_at(ROWS * COLUMNS);
    let mut grid = vec![0; ROWS * COLUMNS];
    let mut rise = 0;
    for index in 0..grid.len() {
        let zigzag = u16::from_le_bytes([low[index], high[index]]);
        rise += (zigzag >> 1) as i16 ^ -((zigzag & 1) as i16);
        grid[index] = rise + if index < COLUMNS { 0 } else { grid[index - COLUMNS] };
    }
    grid
});

/// Metres from the ellipsoid up to sea level, at a longitude and latitude in radians.
pub fn geoid_height(longitude: f64, latitude: f64) -> f64 {
    let x = (longitude.to_degrees() + 180.0).rem_euclid(360.0) * CELLS_PER_DEGREE;
    let y = (latitude.to_degrees() + 90.0).clamp(0.0, 180.0) * CELLS_PER_DEGREE;
    let (column, row) = (x as usize, (y as usize).min(ROWS - 2));
    let grid = &*GRID;
    let along = |row: usize| {
        let [west, east] =
            [column, column + 1].map(|at| f64::from(grid[row * COLUMNS + at % COLUMNS]));
        west + (east - west) * (x - column as f64)
    };
    (along(row) + (along(row + 1) - along(row)) * (y - row as f64)) / 100.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_proj() {
        for (longitude, latitude, expected) in [
            (0.0, 0.0, 17.162),
            (-74.01, 40.71, -32.773),
            (78.8, 4.7, -106.964),
            (179.9, -16.6, 52.886),
            (-180.0, 65.1, 4.763),
            (10.0, 90.0, 13.606),
            (139.7, -89.9, -29.679),
        ] {
            let height = geoid_height(f64::to_radians(longitude), f64::to_radians(latitude));
            assert!((height - expected).abs() < 0.006, "{height} at {longitude}, {latitude}");
        }
    }
}
