//! From the values of an attribute to the colours of points.

use glam::Vec3;

use super::attribute::Role;
use super::range::Range;

/// Starts above black, so that weak returns show against a dark background.
const INTENSITY_RAMP: [[u8; 3]; 2] = [[60; 3], [255; 3]];
const ELEVATION_RAMP: [[u8; 3]; 5] =
    [[60, 80, 200], [40, 180, 200], [90, 200, 90], [240, 220, 70], [225, 70, 50]];

/// By the class codes of the LAS format.
const CLASSES: [[u8; 3]; 19] = [
    [150, 150, 150], // never classified
    [190, 190, 190], // unassigned
    [165, 120, 70],  // ground
    [170, 215, 110], // low vegetation
    [95, 180, 75],   // medium vegetation
    [40, 130, 55],   // high vegetation
    [220, 95, 70],   // building
    [225, 70, 200],  // low noise
    [240, 170, 60],  // key point
    [60, 130, 225],  // water
    [130, 85, 140],  // rail
    [100, 100, 110], // road
    [215, 200, 150], // overlap
    [235, 235, 130], // guard wire
    [245, 215, 40],  // conductor
    [190, 130, 220], // transmission tower
    [110, 215, 205], // wire connector
    [135, 155, 190], // bridge deck
    [255, 130, 190], // high noise
];

/// Whether values in this range tell points apart. Scans without a camera store black.
pub fn is_telling(role: Role, range: Range) -> bool {
    match role {
        Role::Color => range.greatest > 0.0,
        Role::Intensity | Role::Class => !range.is_flat(),
        Role::Elevation => true,
    }
}

pub fn paint(role: Role, values: &[f64], range: Range) -> Vec<[u8; 4]> {
    let opaque = |[red, green, blue]: [u8; 3]| [red, green, blue, u8::MAX];
    let along = |ramp| values.iter().map(move |&value| opaque(blend(ramp, range.fraction(value))));
    match role {
        Role::Color => {
            let scale = if range.greatest > 255.0 { 1.0 / 256.0 } else { 1.0 };
            let color = |rgb: &[f64]| opaque([0, 1, 2].map(|at| (rgb[at] * scale) as u8));
            values.chunks_exact(3).map(color).collect()
        }
        Role::Class => {
            values.iter().map(|&code| opaque(CLASSES[code as usize % CLASSES.len()])).collect()
        }
        Role::Intensity => along(&INTENSITY_RAMP[..]).collect(),
        Role::Elevation => along(&ELEVATION_RAMP[..]).collect(),
    }
}

fn blend(ramp: &[[u8; 3]], fraction: f32) -> [u8; 3] {
    let place = fraction * (ramp.len() - 1) as f32;
    let below = (place as usize).min(ramp.len() - 2);
    let [from, to] = [below, below + 1].map(|stop| Vec3::from(ramp[stop].map(f32::from)));
    from.lerp(to, place - below as f32).to_array().map(|channel| (channel + 0.5) as u8)
}
