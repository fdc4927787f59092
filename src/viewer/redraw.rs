//! Draws for a screen: only when something has changed, and in whatever order is quickest.

use super::{Display, Marks, Options, Viewer, shot};
use crate::geo::Camera;
use crate::render::{Badge, Order, Roster, Shot};

/// All that a picture depends on.
#[derive(PartialEq)]
struct PictureKey {
    cameras: [Option<Camera>; 2],
    options: Options,
    marks: Marks,
    displays: Vec<Display>,
    badges: Vec<Badge>,
}

/// What one frame leaves for the next.
#[derive(Default)]
pub struct Carryover {
    /// By the slot of their node. Those of the drawn tiles are up to date.
    badges: Vec<Badge>,
    roster: Roster,
    /// That the roster was made under.
    displays: Vec<Display>,
    last_picture: Option<PictureKey>,
}

impl Carryover {
    pub fn set_badge(&mut self, slot: usize, badge: Badge) {
        self.badges.resize(self.badges.len().max(slot + 1), Badge::default());
        self.badges[slot] = badge;
    }

    /// For when something else has been drawn over it.
    pub fn forget_picture(&mut self) {
        self.last_picture = None;
    }
}

impl Viewer {
    /// Draws the last update's choice for [`present`](Self::present), unless it is drawn already.
    /// Tells whether it drew.
    pub fn draw(&mut self, encoder: &mut wgpu::CommandEncoder) -> bool {
        let draws = &self.streamer.selection().draws;
        let picture = PictureKey {
            cameras: [Some(self.camera), self.frozen],
            options: self.options,
            marks: self.marks,
            displays: self.layers.iter().map(|layer| layer.display).collect(),
            badges: draws.iter().map(|draw| self.carryover.badges[draw.node.slot()]).collect(),
        };
        if self.carryover.last_picture.as_ref() == Some(&picture) {
            return false;
        }
        if self.carryover.displays != picture.displays {
            self.carryover.roster = Roster::default();
            self.carryover.displays.clone_from(&picture.displays);
        }
        let (staging, marks) = (self.staging(), self.mark_guides());
        let mut shot = if self.options.is_plain() && Roster::suits(self.gpu(), draws.len()) {
            shot::compose_crowd(
                &self.streamer,
                &staging,
                &mut self.carryover.roster,
                &picture.badges,
            )
        } else {
            shot::compose(&self.streamer, &staging)
        };
        shot.guides.extend(marks);
        self.renderer.draw(&Shot { order: Order::Quickest, ..shot }, encoder);
        self.carryover.last_picture = Some(picture);
        true
    }

    pub fn present(&mut self, encoder: &mut wgpu::CommandEncoder, target: &wgpu::Texture) {
        self.renderer.present(encoder, target);
    }

    /// Something to [`present`](Self::present) on, where there is no window.
    pub fn offscreen_target(&self) -> wgpu::Texture {
        self.renderer.offscreen_target(self.camera.size)
    }
}
