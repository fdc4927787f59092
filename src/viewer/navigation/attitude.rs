//! Which way the camera faces, relative to the ground.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DMat3, DQuat, DVec3};

use crate::geo::{Camera, Frame};

#[derive(Clone, Copy, Debug)]
pub struct Attitude {
    /// Radians clockwise from north.
    pub heading: f64,
    /// 0 is level, and a quarter turn looks straight down.
    pub pitch: f64,
    /// What the two angles leave unsaid.
    roll: DQuat,
}

impl Attitude {
    pub fn level(heading: f64, pitch: f64) -> Self {
        Self { heading, pitch, roll: DQuat::IDENTITY }
    }

    pub fn of(camera: &Camera, world_from_enu: DMat3) -> Self {
        let enu_from_view = world_from_enu.transpose() * camera.world_from_view();
        // The right hand still has a bearing when the eye looks straight down.
        let DMat3 { x_axis: right, y_axis: up, z_axis: back } = enu_from_view;
        let level = Self::level(-right.y.atan2(right.x), back.z.atan2(up.z));
        Self { roll: level.enu_from_view().inverse() * DQuat::from_mat3(&enu_from_view), ..level }
    }

    /// Turns the short way round, and keeps a level horizon level.
    pub fn towards(self, other: Self, share: f64) -> Self {
        let turn = (other.heading - self.heading + PI).rem_euclid(TAU) - PI;
        Self {
            heading: self.heading + turn * share,
            pitch: self.pitch + (other.pitch - self.pitch) * share,
            roll: self.roll.slerp(other.roll, share),
        }
    }

    /// The camera that faces this way, `reach` short of `target`.
    pub fn aim(self, camera: &Camera, world_from_enu: DMat3, target: DVec3, reach: f64) -> Camera {
        let world_from_view = world_from_enu * DMat3::from_quat(self.enu_from_view().normalize());
        let eye = target + world_from_view.z_axis * reach;
        Camera { eye, target, up: world_from_view.y_axis, ..*camera }
    }

    fn enu_from_view(self) -> DQuat {
        DQuat::from_rotation_z(-self.heading)
            * DQuat::from_rotation_x(FRAC_PI_2 - self.pitch)
            * self.roll
    }
}

/// How the vertical turns between two places.
pub fn carry(frame: Frame, from: DVec3, to: DVec3) -> DQuat {
    DQuat::from_rotation_arc(frame.up(from), frame.up(to))
}

pub fn rotate(camera: &mut Camera, pivot: DVec3, rotation: DQuat) {
    camera.up = rotation * camera.world_from_view().y_axis;
    camera.eye = pivot + rotation * (camera.eye - pivot);
    camera.target = pivot + rotation * (camera.target - pivot);
}
