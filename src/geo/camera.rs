//! A camera: where it is, and how points in the world relate to its pixels.

use glam::{DMat3, DMat4, DVec2, DVec3, UVec2};

use super::projection::Linear;
use super::{DepthRange, Obb, Projection};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub eye: DVec3,
    pub target: DVec3,
    pub up: DVec3,
    pub projection: Projection,
    /// Physical pixels; never zero.
    pub size: UVec2,
}

/// The points that fall on one pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    /// Level with the eye.
    pub origin: DVec3,
    /// The step that goes one metre deeper.
    pub direction: DVec3,
}

impl Ray {
    pub fn at(&self, depth: f64) -> DVec3 {
        self.origin + self.direction * depth
    }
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

    /// How far ahead of the eye a point is.
    pub fn depth_of(&self, point: DVec3) -> f64 {
        (point - self.eye).dot(self.forward())
    }

    pub fn target_depth(&self) -> f64 {
        self.eye.distance(self.target)
    }

    /// How far away things at each depth appear: a size on screen is a size in the world divided by this.
    pub fn apparent_distance(&self) -> Linear {
        self.projection.apparent_distance(self.target_depth())
    }

    /// Half the view's width and height, where the apparent distance is 1 m.
    pub fn half_extent(&self) -> DVec2 {
        self.projection.half_extent(self.size.as_dvec2())
    }

    /// The pixels that one metre covers, where the apparent distance is 1 m.
    pub fn focal_length(&self) -> f64 {
        f64::from(self.size.y) / (2.0 * self.half_extent().y)
    }

    pub fn pixels_per_metre(&self, depth: f64) -> f64 {
        self.focal_length() / self.apparent_distance().at(depth)
    }

    /// Through a position in pixels from the top left.
    pub fn ray(&self, pixel: DVec2) -> Ray {
        let across = (pixel / self.size.as_dvec2() * 2.0 - 1.0) * self.half_extent();
        let (across, spread) = (DVec2::new(across.x, -across.y), self.apparent_distance());
        let world_from_view = self.world_from_view();
        Ray {
            origin: self.eye + world_from_view * (across * spread.at_eye).extend(0.0),
            direction: world_from_view * (across * spread.per_metre).extend(-1.0),
        }
    }

    /// Towards a point along the ray that meets it, as long as the point appears distant.
    pub fn line_of_sight(&self, point: DVec3) -> DVec3 {
        let distance = self.apparent_distance();
        (point - self.eye) * distance.per_metre + self.forward() * distance.at_eye
    }

    /// The same picture, with the target at the depth of `point`. In an orthographic view that moves
    /// the eye too, so that the point is as far ahead as it appears to be.
    pub fn focused_on(&self, point: DVec3) -> Self {
        let (forward, depth) = (self.forward(), self.depth_of(point));
        let apparent = self.apparent_distance().at(depth);
        let eye = self.eye + forward * (depth - apparent);
        if apparent > 0.0 { Self { eye, target: eye + forward * apparent, ..*self } } else { *self }
    }

    /// Where a point appears, in pixels from the top left, unless it is behind the view.
    pub fn project(&self, point: DVec3) -> Option<DVec2> {
        let seen = self.world_from_view().transpose() * (point - self.eye);
        let distance = self.apparent_distance().at(-seen.z);
        let across = DVec2::new(seen.x, -seen.y) / distance / self.half_extent();
        (distance > 0.0).then(|| (across + 1.0) / 2.0 * self.size.as_dvec2())
    }

    /// The depths to draw, given boxes around all that is drawn. Reversed float depth is precise
    /// however close the near plane is; without `is_depth_precise` it keeps as far off as it can.
    pub fn depth_range(
        &self,
        boxes: impl Iterator<Item = Obb>,
        is_depth_precise: bool,
    ) -> DepthRange {
        const NEAREST: f64 = 0.001;
        if self.projection.is_orthographic {
            return self.depths_around(boxes);
        }
        if is_depth_precise {
            return DepthRange { near: NEAREST, far: f64::INFINITY };
        }
        let distance = boxes.map(|it| it.distance(self.eye)).reduce(f64::min).unwrap_or(0.0);
        // What lies in a corner of the view is less far ahead than it is distant.
        let clear_ahead = distance / self.half_extent().extend(1.0).length();
        let near = (0.9 * clear_ahead).max(self.target_depth() / 2000.0).max(NEAREST);
        DepthRange { near, far: f64::INFINITY }
    }

    /// The depths outside which nothing appears.
    pub fn depth_limits(&self) -> DepthRange {
        self.projection.depth_limits(self.target_depth())
    }

    /// From just before the nearest of the boxes to just beyond the furthest.
    fn depths_around(&self, boxes: impl Iterator<Item = Obb>) -> DepthRange {
        let forward = self.forward();
        let spans = boxes.filter_map(|it| {
            let (middle, reach) = ((it.center - self.eye).dot(forward), it.reach(forward));
            (middle + reach).is_finite().then_some([middle - reach, middle + reach])
        });
        let [near, far] = spans.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default();
        let limits = self.depth_limits();
        let [near, far] = [near, far].map(|depth| depth.max(limits.near).min(limits.far));
        // Outlines are drawn a few pixels nearer than they are.
        let margin = 0.01 * (far - near) + 8.0 / self.pixels_per_metre(0.0);
        DepthRange { near: near - margin, far: far + margin }
    }

    /// The z and the w of a clip position.
    pub fn clip_depths(&self, range: DepthRange) -> [Linear; 2] {
        [self.projection.clip_z(self.target_depth(), range), self.apparent_distance()]
    }

    /// Projects offsets from the eye.
    pub fn clip_from_offset(&self, range: DepthRange) -> DMat4 {
        let (half, [z, w]) = (self.half_extent(), self.clip_depths(range));
        let clip_from_view = DMat4::from_cols_array_2d(&[
            [1.0 / half.x, 0.0, 0.0, 0.0],
            [0.0, 1.0 / half.y, 0.0, 0.0],
            [0.0, 0.0, -z.per_metre, -w.per_metre],
            [0.0, 0.0, z.at_eye, w.at_eye],
        ]);
        clip_from_view * DMat4::from_mat3(self.world_from_view().transpose())
    }

    /// Keeps the direction, and moves to where the points just fill the share `fill` of the view.
    pub fn fitted(&self, points: &[DVec3], fill: f64) -> Self {
        let (world_from_view, half) = (self.world_from_view(), self.half_extent() * fill);
        let slope = half * self.apparent_distance().per_metre;
        let seen: Vec<DVec3> = (points.iter().filter(|point| point.is_finite()))
            .map(|&point| world_from_view.transpose() * (point - self.target))
            .collect();
        // Push the two side planes of each axis against the points. Their gap at the target's depth
        // tells how far back the eye must be.
        let [(x, back_x), (y, back_y)] = [0, 1].map(|axis| {
            let furthest = |side: f64| {
                seen.iter()
                    .map(|p| side * p[axis] + p.z * slope[axis])
                    .fold(f64::NEG_INFINITY, f64::max)
            };
            let (high, low) = (furthest(1.0), furthest(-1.0));
            ((high - low) / 2.0, (high + low) / (2.0 * half[axis]))
        });
        let back = back_x.max(back_y);
        // A single point has no size to go by.
        let back = if back > 1e-6 { back } else { 100.0 };
        let target = self.target + world_from_view * DVec3::new(x, y, 0.0);
        Self { eye: target + world_from_view.z_axis * back, target, ..*self }
    }
}

/// The nearest f32, and the rest. Two positions that are close differ exactly in the first.
pub fn split_position(position: DVec3) -> (glam::Vec3, glam::Vec3) {
    let coarse = position.as_vec3();
    (coarse, (position - coarse.as_dvec3()).as_vec3())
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
            projection: Projection::default(),
            size: UVec2::new(400, 200),
        };
        let pixel = DVec2::new(300.0, 50.0);
        let offset = camera.ray(pixel).direction * 8.0;
        assert!(camera.project(camera.eye + offset).unwrap().distance(pixel) < 1e-6);
        let range = DepthRange { near: 0.1, far: f64::INFINITY };
        let clip = camera.clip_from_offset(range).project_point3(offset);
        assert!(clip.distance(DVec3::new(0.5, 0.5, 0.1 / 8.0)) < 1e-12);
        assert_eq!(camera.project(camera.eye - offset), None);
    }

    #[test]
    fn an_orthographic_view_has_the_scale_of_the_target_at_every_depth() {
        let perspective = Camera {
            eye: DVec3::NEG_Y * 50.0,
            target: DVec3::ZERO,
            up: DVec3::Z,
            projection: Projection::perspective(90.0),
            size: UVec2::new(400, 200),
        };
        let camera =
            Camera { projection: perspective.projection.with_orthographic(true), ..perspective };
        let (pixel, range) = (DVec2::new(220.0, 90.0), DepthRange { near: -100.0, far: 300.0 });
        assert!(perspective.project(DVec3::new(10.0, 0.0, 5.0)).unwrap().distance(pixel) < 1e-9);
        for depth in [-100.0, 0.0, 50.0, 300.0] {
            let point = DVec3::new(10.0, depth - 50.0, 5.0);
            assert!(camera.project(point).unwrap().distance(pixel) < 1e-9);
            assert!(camera.ray(pixel).at(depth).distance(point) < 1e-9);
            assert!((camera.pixels_per_metre(depth) - 2.0).abs() < 1e-9);
            let clip = camera.clip_from_offset(range).project_point3(point - camera.eye);
            assert!(clip.distance(DVec3::new(0.1, 0.1, (300.0 - depth) / 400.0)) < 1e-9);
            let focused = camera.focused_on(point);
            assert!(focused.project(point).unwrap().distance(pixel) < 1e-9);
            assert!((focused.depth_of(point) - 50.0).abs() < 1e-9);
        }
    }
}
