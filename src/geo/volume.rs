//! Bounding volumes in the world frame.

use glam::{DMat3, DMat4, DVec3};

use super::Region;

/// The length of the longest axis of a transform.
pub fn largest_scale(transform: &DMat4) -> f64 {
    let axes = DMat3::from_mat4(*transform);
    axes.x_axis.length().max(axes.y_axis.length()).max(axes.z_axis.length())
}

/// An axis-aligned box that grows to hold points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aabb {
    pub min: DVec3,
    pub max: DVec3,
}

impl Default for Aabb {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl Aabb {
    pub const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        let mut bounds = Self::EMPTY;
        points.into_iter().for_each(|point| bounds.add(point));
        bounds
    }

    /// Points that are not finite are left out.
    pub fn add(&mut self, point: DVec3) {
        if point.is_finite() {
            self.min = self.min.min(point);
            self.max = self.max.max(point);
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }

    pub fn center(&self) -> DVec3 {
        (self.min + self.max) / 2.0
    }

    pub fn to_obb(self) -> Obb {
        Obb { center: self.center(), axes: DMat3::IDENTITY, half_size: (self.max - self.min) / 2.0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sphere {
    pub center: DVec3,
    pub radius: f64,
}

impl Sphere {
    pub fn transformed(&self, new_from_old: &DMat4) -> Self {
        Self {
            center: new_from_old.transform_point3(self.center),
            radius: self.radius * largest_scale(new_from_old),
        }
    }
}

/// An oriented box. `axes` is orthonormal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Obb {
    pub center: DVec3,
    pub axes: DMat3,
    pub half_size: DVec3,
}

impl Obb {
    /// The box that holds `center ± x ± y ± z`. The half-axes may be zero, mirrored or skewed.
    pub fn from_half_axes(center: DVec3, mut half_axes: [DVec3; 3]) -> Self {
        half_axes.sort_by(|a, b| b.length_squared().total_cmp(&a.length_squared()));
        let x = half_axes[0].try_normalize().unwrap_or(DVec3::X);
        let y = half_axes[1..]
            .iter()
            .map(|axis| axis.reject_from_normalized(x))
            .find(|across| across.length() > 1e-9 * half_axes[0].length())
            .and_then(DVec3::try_normalize)
            .unwrap_or_else(|| x.any_orthonormal_vector());
        let axes = DMat3::from_cols(x, y, x.cross(y));
        let half_size = half_axes.iter().map(|&axis| (axes.transpose() * axis).abs()).sum();
        Self { center, axes, half_size }
    }

    /// The smallest box with these axes that holds the points, if there are any.
    pub fn around(axes: DMat3, points: impl IntoIterator<Item = DVec3>) -> Option<Self> {
        let box_from_world = axes.transpose();
        let bounds = Aabb::of(points.into_iter().map(|point| box_from_world * point));
        (!bounds.is_empty()).then(|| Self {
            center: axes * bounds.center(),
            axes,
            half_size: (bounds.max - bounds.min) / 2.0,
        })
    }

    pub fn half_axes(&self) -> [DVec3; 3] {
        [0, 1, 2].map(|axis| self.axes.col(axis) * self.half_size[axis])
    }

    pub fn transformed(&self, new_from_old: &DMat4) -> Self {
        Self::from_half_axes(
            new_from_old.transform_point3(self.center),
            self.half_axes().map(|axis| new_from_old.transform_vector3(axis)),
        )
    }

    pub fn ball(&self) -> Sphere {
        Sphere { center: self.center, radius: self.half_size.length() }
    }

    /// Bits 0, 1 and 2 of a corner's index choose its side on each axis.
    pub fn corners(&self) -> [DVec3; 8] {
        std::array::from_fn(|corner| {
            let side = |bit: usize| if corner >> bit & 1 == 1 { 1.0 } else { -1.0 };
            self.center + self.axes * (self.half_size * DVec3::new(side(0), side(1), side(2)))
        })
    }

    /// How far the box extends from its centre along a unit direction.
    #[inline]
    pub fn reach(&self, direction: DVec3) -> f64 {
        (self.axes.transpose() * direction).abs().dot(self.half_size)
    }

    #[inline]
    pub fn distance(&self, point: DVec3) -> f64 {
        let inside = (self.axes.transpose() * (point - self.center)).abs();
        (inside - self.half_size).max(DVec3::ZERO).length()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Volume {
    Sphere(Sphere),
    Box(Obb),
    Region(Box<Region>),
}

impl Volume {
    /// A volume that holds all the others, if there are any.
    pub fn around<'a>(volumes: impl IntoIterator<Item = &'a Self>) -> Option<Self> {
        let boxes: Vec<Obb> = volumes.into_iter().map(Self::obb).collect();
        Obb::around(boxes.first()?.axes, boxes.iter().flat_map(Obb::corners)).map(Self::Box)
    }

    /// Whether another is plainly not inside this one. Sticking out a little is usual.
    pub fn misses(&self, other: &Self) -> bool {
        let radius = self.radius();
        self.distance(other.center()) > 0.1 * radius || other.radius() > 3.0 * radius
    }

    /// Whether the two plainly have no point in common.
    pub fn is_apart_from(&self, other: &Self) -> bool {
        other.distance(self.center()) > self.radius()
    }

    /// A volume to use instead, if this one misses any of those that it should hold.
    pub fn mended_to_hold<'a>(&'a self, held: impl Iterator<Item = &'a Self>) -> Option<Self> {
        let (missed, inside): (Vec<_>, Vec<_>) = held.partition(|other| self.misses(other));
        missed.first()?;
        Self::around(missed.into_iter().chain(inside))
    }

    #[inline]
    pub fn center(&self) -> DVec3 {
        match self {
            Self::Sphere(sphere) => sphere.center,
            Self::Box(obb) => obb.center,
            Self::Region(region) => region.obb().center,
        }
    }

    pub fn radius(&self) -> f64 {
        match self {
            Self::Sphere(sphere) => sphere.radius,
            _ => self.obb().half_size.length(),
        }
    }

    /// A box that holds the volume.
    pub fn obb(&self) -> Obb {
        match self {
            Self::Sphere(Sphere { center, radius }) => {
                Obb { center: *center, axes: DMat3::IDENTITY, half_size: DVec3::splat(*radius) }
            }
            Self::Box(obb) => *obb,
            Self::Region(region) => *region.obb(),
        }
    }

    /// How far the volume extends from its centre along a unit direction.
    #[inline]
    pub fn reach(&self, direction: DVec3) -> f64 {
        match self {
            Self::Sphere(sphere) => sphere.radius,
            Self::Box(obb) => obb.reach(direction),
            Self::Region(region) => region.obb().reach(direction),
        }
    }

    /// The distance to the nearest point of the volume; 0 inside it.
    #[inline]
    pub fn distance(&self, point: DVec3) -> f64 {
        match self {
            Self::Sphere(sphere) => (sphere.center.distance(point) - sphere.radius).max(0.0),
            Self::Box(obb) => obb.distance(point),
            Self::Region(region) => region.distance(point),
        }
    }

    pub fn is_finite(&self) -> bool {
        self.center().is_finite() && self.radius().is_finite()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distance_to_a_turned_box() {
        let diagonal = DVec3::new(1.0, 1.0, 0.0).normalize();
        let obb = Obb::from_half_axes(
            DVec3::ZERO,
            [diagonal * 2.0, DVec3::Z.cross(diagonal), DVec3::NEG_Z * 0.5],
        );
        assert!((obb.distance(diagonal * 5.0) - 3.0).abs() < 1e-12);
        assert!((obb.distance(DVec3::Z * 2.0) - 1.5).abs() < 1e-12);
        assert_eq!(obb.distance(diagonal), 0.0);
    }

    #[test]
    fn flat_and_skewed_half_axes_still_make_a_box_around_them() {
        for half_axes in [
            [DVec3::ZERO; 3],
            [DVec3::X, DVec3::ZERO, DVec3::ZERO],
            [DVec3::X, DVec3::X * 2.0, DVec3::Z],
            [DVec3::X, DVec3::new(1.0, 1.0, 0.0), DVec3::new(0.0, 1.0, -3.0)],
        ] {
            let obb = Obb::from_half_axes(DVec3::ONE, half_axes);
            let [x, y, z] = half_axes;
            assert!((obb.axes.determinant() - 1.0).abs() < 1e-12);
            assert!(obb.distance(DVec3::ONE + x + y + z) < 1e-12);
            assert!(obb.distance(DVec3::ONE + x - y + z) < 1e-12);
        }
    }
}
