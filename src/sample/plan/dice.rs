//! Chance without state: every roll follows from a place and a purpose.

use glam::{IVec2, Vec2};

pub struct Dice(u64);

impl Dice {
    /// `purpose` keeps apart the rolls that are made for one place.
    pub fn new(place: IVec2, purpose: u64) -> Self {
        let key = u64::from(place.x as u32) << 32 | u64::from(place.y as u32);
        Self(scramble(key ^ scramble(purpose)))
    }

    /// From 0 up to 1.
    pub fn unit(&mut self) -> f32 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        (scramble(self.0) >> 40) as f32 / (1 << 24) as f32
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.unit()
    }

    pub fn chance(&mut self, probability: f32) -> bool {
        self.unit() < probability
    }

    pub fn below(&mut self, limit: usize) -> usize {
        (self.unit() * limit as f32) as usize % limit
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

fn scramble(mut bits: u64) -> u64 {
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

/// Smooth noise from 0 to 1, with features about one unit across.
pub fn noise(at: Vec2) -> f32 {
    let corner = at.floor();
    let part = at - corner;
    let ease = part * part * (3.0 - 2.0 * part);
    let value = |x, y| Dice::new(corner.as_ivec2() + IVec2::new(x, y), 1).unit();
    let row = |y| value(0, y) * (1.0 - ease.x) + value(1, y) * ease.x;
    row(0) * (1.0 - ease.y) + row(1) * ease.y
}
