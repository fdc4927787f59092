//! A perspective camera with no far plane.

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, UVec2};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub eye: DVec3,
    pub target: DVec3,
    pub up: DVec3,
    /// Vertical field of view, in radians.
    pub fov_y: f64,
    /// Physical pixels; never zero.
    pub size: UVec2,
}

impl Camera {
    pub fn forward(&self) -> DVec3 {
        (self.target - self.eye).try_normalize().unwrap_or(DVec3::NEG_Z)
    }

    /// Right, up and backward, as columns.
    pub fn world_from_view(&self) -> DMat3 {
        let forward = self.forward();
        let right = forward.cross(self.up).try_normalize();
        let right = right.unwrap_or_else(|| forward.any_orthonormal_vector());
        DMat3::from_cols(right, right.cross(forward), -forward)
    }

    /// Half the view's width and height, one metre ahead.
    pub fn half_extent(&self) -> DVec2 {
        let half_height = (self.fov_y / 2.0).tan();
        DVec2::new(half_height * f64::from(self.size.x) / f64::from(self.size.y), half_height)
    }

    /// The pixels that one metre covers at a distance of one metre.
    pub fn focal_length(&self) -> f64 {
        f64::from(self.size.y) / (2.0 * (self.fov_y / 2.0).tan())
    }

    /// Projects offsets from the eye. Depth is `near / distance ahead`.
    pub fn clip_from_offset(&self, near: f64) -> DMat4 {
        let half = self.half_extent();
        let clip_from_view =
            DMat4::from_cols(DVec4::X / half.x, DVec4::Y / half.y, DVec4::NEG_W, DVec4::Z * near);
        clip_from_view * DMat4::from_mat3(self.world_from_view().transpose())
    }

    /// The direction through a position in pixels from the top left, scaled to one metre ahead.
    pub fn ray(&self, pixel: DVec2) -> DVec3 {
        let across = (pixel / self.size.as_dvec2() * 2.0 - 1.0) * self.half_extent();
        self.world_from_view() * DVec3::new(across.x, -across.y, -1.0)
    }

    /// Where a point appears, in pixels from the top left, unless it is behind the eye.
    pub fn project(&self, point: DVec3) -> Option<DVec2> {
        let seen = self.world_from_view().transpose() * (point - self.eye);
        let across = DVec2::new(seen.x, -seen.y) / -seen.z / self.half_extent();
        (seen.z < 0.0).then(|| (across + 1.0) / 2.0 * self.size.as_dvec2())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rays_projection_and_clip_space_agree() {
        let camera = Camera {
            eye: DVec3::new(6.4e6, 10.0, 20.0),
            target: DVec3::new(6.4e6 - 5.0, 40.0, 25.0),
            up: DVec3::X,
            fov_y: 0.8,
            size: UVec2::new(400, 200),
        };
        let pixel = DVec2::new(300.0, 50.0);
        let offset = camera.ray(pixel) * 8.0;
        assert!(camera.project(camera.eye + offset).unwrap().distance(pixel) < 1e-6);
        let clip = camera.clip_from_offset(0.1).project_point3(offset);
        assert!(clip.distance(DVec3::new(0.5, 0.5, 0.1 / 8.0)) < 1e-12);
        assert_eq!(camera.project(camera.eye - offset), None);
    }
}
