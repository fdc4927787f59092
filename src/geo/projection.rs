//! How a camera lays the world on its picture. Nothing else knows one projection from another.

use glam::DVec2;

/// An orthographic projection has, at every depth, the scale that the perspective one of the same
/// field of view has at the camera's target. It has no eye to be behind, and so shows what lies
/// along its line of sight on both sides of the target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Projection {
    /// Vertical, in radians.
    fov_y: f64,
    pub is_orthographic: bool,
}

/// The depths that a view can draw, in metres ahead of the eye.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DepthRange {
    pub near: f64,
    pub far: f64,
}

/// A function of the depth, which is the distance ahead of the eye.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Linear {
    pub per_metre: f64,
    pub at_eye: f64,
}

impl Linear {
    #[inline]
    pub fn at(self, depth: f64) -> f64 {
        self.per_metre * depth + self.at_eye
    }
}

impl Default for Projection {
    fn default() -> Self {
        Self::perspective(Self::DEFAULT_FOV_DEGREES)
    }
}

impl Projection {
    pub const DEFAULT_FOV_DEGREES: f64 = 45.0;

    /// With a field of view of 90°: it reaches as far above and below the target as the eye is from it.
    pub const ORTHOGRAPHIC_90: Self =
        Self { fov_y: std::f64::consts::FRAC_PI_2, is_orthographic: true };

    pub fn perspective(fov_degrees: f64) -> Self {
        Self { fov_y: fov_degrees.to_radians(), is_orthographic: false }
    }

    pub fn with_orthographic(self, is_orthographic: bool) -> Self {
        Self { is_orthographic, ..self }
    }

    /// Vertical. Rounded, since degrees do not come back from radians quite as they went.
    pub fn fov_degrees(self) -> f64 {
        (self.fov_y.to_degrees() * 1e12).round() / 1e12
    }

    /// A share of the way to another.
    pub fn towards(self, other: Self, share: f64) -> Self {
        Self { fov_y: self.fov_y + (other.fov_y - self.fov_y) * share, ..other }
    }

    /// Half the width and height of a picture of this size, where the apparent distance is 1 m.
    pub(super) fn half_extent(self, size: DVec2) -> DVec2 {
        let half_height = (self.fov_y / 2.0).tan();
        DVec2::new(half_height * size.x / size.y, half_height)
    }

    /// How far away things appear, which is what their size on screen is divided by.
    pub(super) fn apparent_distance(self, target_depth: f64) -> Linear {
        if self.is_orthographic {
            Linear { per_metre: 0.0, at_eye: target_depth.max(1e-6) }
        } else {
            Linear { per_metre: 1.0, at_eye: 0.0 }
        }
    }

    /// The depths outside which nothing appears.
    pub(super) fn depth_limits(self, target_depth: f64) -> DepthRange {
        if !self.is_orthographic {
            return DepthRange { near: 0.0, far: f64::INFINITY };
        }
        // A plan of a street must not also load the street on the far side of the Earth.
        let reach = (20.0 * target_depth).max(200e3);
        DepthRange { near: target_depth - reach, far: target_depth + reach }
    }

    /// The z of a clip position. Divided by the apparent distance it gives the stored depth: 1 at
    /// the near end of the range, and 0 at the far one.
    pub(super) fn clip_z(self, target_depth: f64, range: DepthRange) -> Linear {
        if self.is_orthographic {
            let scale = self.apparent_distance(target_depth).at_eye / (range.far - range.near);
            Linear { per_metre: -scale, at_eye: scale * range.far }
        } else {
            Linear { per_metre: 0.0, at_eye: range.near }
        }
    }
}
