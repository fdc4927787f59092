//! What the plan is made of. Lengths are metres; colours are sRGB from 0 to 1.

use glam::{Vec2, Vec3};

pub const STOREY: f32 = 3.4;

pub const fn rgb(hex: u32) -> Vec3 {
    let [_, red, green, blue] = hex.to_be_bytes();
    Vec3::new(red as f32 / 255.0, green as f32 / 255.0, blue as f32 / 255.0)
}

#[derive(Clone, Copy, Debug)]
pub struct Rect {
    pub min: Vec2,
    pub max: Vec2,
}

impl Rect {
    /// Between two opposite corners, in any order.
    pub fn new(a: Vec2, b: Vec2) -> Self {
        Self { min: a.min(b), max: a.max(b) }
    }

    pub fn around(center: Vec2, size: Vec2) -> Self {
        Self::new(center - size / 2.0, center + size / 2.0)
    }

    pub fn square(center: Vec2, side: f32) -> Self {
        Self::around(center, Vec2::splat(side))
    }

    pub fn center(self) -> Vec2 {
        (self.min + self.max) / 2.0
    }

    pub fn size(self) -> Vec2 {
        self.max - self.min
    }

    /// The point at these fractions of the width and depth.
    pub fn at(self, x: f32, y: f32) -> Vec2 {
        self.min + self.size() * Vec2::new(x, y)
    }

    pub fn grown(self, margin: f32) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub fn scaled(self, factor: f32) -> Self {
        Self::around(self.center(), self.size() * factor)
    }

    /// Anticlockwise from the south-west.
    pub fn corners(self) -> [Vec2; 4] {
        [self.min, self.at(1.0, 0.0), self.max, self.at(0.0, 1.0)]
    }

    /// Negative inside.
    pub fn distance(self, point: Vec2) -> f32 {
        let outside = (self.min - point).max(point - self.max);
        outside.max(Vec2::ZERO).length() + outside.max_element().min(0.0)
    }
}

/// The pattern on a wall or roof, which the surface's colour tints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Facade {
    Glass,
    Ribbons,
    Piers,
    Stone,
    Shops,
    Balconies,
    Cottage,
    Plain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outline {
    Square,
    Chamfered,
    Round,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Roof {
    Flat,
    /// The ridge runs the long way, and stops `hip` half-widths short of each end.
    Pitched {
        rise: f32,
        hip: f32,
    },
}

/// An upright prism with a roof. Heights are above the foot of its structure.
#[derive(Clone, Copy, Debug)]
pub struct Solid {
    pub footprint: Rect,
    pub outline: Outline,
    pub bottom: f32,
    pub top: f32,
    /// The size of the top relative to the bottom.
    pub taper: f32,
    pub facade: Facade,
    pub color: Vec3,
    pub roof: Roof,
    pub roof_color: Vec3,
}

impl Solid {
    pub fn plain(footprint: Rect, bottom: f32, top: f32, color: Vec3) -> Self {
        Self {
            footprint,
            outline: Outline::Square,
            bottom,
            top,
            taper: 1.0,
            facade: Facade::Plain,
            color,
            roof: Roof::Flat,
            roof_color: color,
        }
    }

    pub fn summit(&self) -> f32 {
        match self.roof {
            Roof::Flat => self.top,
            Roof::Pitched { rise, .. } => self.top + rise,
        }
    }

    /// The longest side, which decides from how far it can be seen.
    pub fn extent(&self) -> f32 {
        self.footprint.size().max_element().max(self.top - self.bottom)
    }
}

/// What a building is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    Office,
    Hotel,
    Apartments,
    House,
    Civic,
    Church,
    Bridge,
    Boat,
}

/// Solids that stand together, on the ground under the first of them.
#[derive(Clone, Debug)]
pub struct Structure {
    pub usage: Usage,
    pub solids: Vec<Solid>,
}

impl Structure {
    pub fn height(&self) -> f32 {
        self.solids.iter().map(Solid::summit).fold(0.0, f32::max)
    }

    pub fn foot(&self) -> f32 {
        let corners = self.solids[0].footprint.corners();
        corners.map(super::land::height).into_iter().fold(f32::INFINITY, f32::min) - 0.2
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Tree {
    pub at: Vec2,
    pub radius: f32,
    pub height: f32,
    pub color: Vec3,
    pub is_conifer: bool,
}

/// A shape painted on the ground.
#[derive(Clone, Copy, Debug)]
pub enum Patch {
    Rect(Rect),
    Disc { center: Vec2, radius: f32 },
    Ring { center: Vec2, radius: f32, width: f32 },
    Line { from: Vec2, to: Vec2, width: f32 },
}
