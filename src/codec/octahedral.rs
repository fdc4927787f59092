//! Unit vectors stored as two numbers: a point on an octahedron that is unfolded into a square.

use glam::{Vec2, Vec3};

/// `point` runs from -1 to 1 on each axis.
pub fn decode(point: Vec2) -> Vec3 {
    let z = 1.0 - point.x.abs() - point.y.abs();
    // The square's corners are the lower half, folded outwards.
    (point + point.signum() * z.min(0.0)).extend(z).normalize_or(Vec3::Z)
}

/// For coordinates that run from 0 to `max`.
pub fn decode_unsigned(point: [f32; 2], max: f32) -> Vec3 {
    decode(Vec2::from(point) / max * 2.0 - 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_middle_is_up_the_edges_are_level_and_the_corners_are_down() {
        let points = [Vec2::ZERO, Vec2::X, Vec2::NEG_Y, Vec2::ONE, Vec2::new(-1.0, 1.0)];
        assert_eq!(points.map(decode), [Vec3::Z, Vec3::X, Vec3::NEG_Y, Vec3::NEG_Z, Vec3::NEG_Z]);
        let below = Vec3::new(-1.0, 1.0, -2.0).normalize();
        assert!(decode_unsigned([1.0, 7.0], 8.0).abs_diff_eq(below, 1e-6));
    }
}
