//! A camera, described in the scene's own z-up frame.

use glam::{DMat4, DVec2, DVec3, UVec2};

use crate::build::Place;
use crate::build::images::Color;

pub const BACKGROUND: Color = [32, 36, 44];

#[derive(Clone, Copy)]
pub struct View {
    pub eye: DVec3,
    pub target: DVec3,
    pub up: DVec3,
    /// Degrees.
    pub fov: f64,
    pub size: UVec2,
    /// With none, the sky is drawn.
    pub background: Option<Color>,
    pub world_from_local: DMat4,
}

impl View {
    pub fn new(eye: [f64; 3], target: [f64; 3]) -> Self {
        Self {
            eye: eye.into(),
            target: target.into(),
            up: DVec3::Z,
            fov: 60.0,
            size: UVec2::new(128, 96),
            background: Some(BACKGROUND),
            world_from_local: DMat4::IDENTITY,
        }
    }

    /// Straight down on the origin, with north at the top.
    pub fn from_above(height: f64) -> Self {
        Self { up: DVec3::Y, ..Self::new([0.0, 0.0, height], [0.0; 3]) }
    }

    /// The same view of a scene that stands on Earth.
    pub fn at(self, place: Place) -> Self {
        Self { world_from_local: place.ecef_from_local(), ..self }
    }

    pub fn arguments(&self) -> Vec<String> {
        let vector = |name: &str, it: DVec3| format!("--{name}={},{},{}", it.x, it.y, it.z);
        let background = self
            .background
            .map(|[red, green, blue]| format!("--background=#{red:02x}{green:02x}{blue:02x}"));
        let camera = [
            vector("eye", self.world_from_local.transform_point3(self.eye)),
            vector("target", self.world_from_local.transform_point3(self.target)),
            vector("up", self.world_from_local.transform_vector3(self.up)),
            format!("--fov={}", self.fov),
            format!("--size={}x{}", self.size.x, self.size.y),
        ];
        camera.into_iter().chain(background).collect()
    }

    pub fn pixel_of(&self, point: DVec3) -> UVec2 {
        let forward = (self.target - self.eye).normalize();
        let right = forward.cross(self.up).normalize();
        let offset = point - self.eye;
        let slope = DVec2::new(offset.dot(right), offset.dot(forward.cross(right)));
        let focal_length = f64::from(self.size.y) / 2.0 / (self.fov.to_radians() / 2.0).tan();
        (self.size.as_dvec2() / 2.0 + slope / offset.dot(forward) * focal_length).as_uvec2()
    }
}
