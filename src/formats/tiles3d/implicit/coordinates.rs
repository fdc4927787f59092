//! Where a tile is in a quadtree or an octree.

use glam::{DVec3, U64Vec3};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    Quadtree,
    Octree,
}

impl Scheme {
    /// How many axes are halved at each level.
    pub fn axes(self) -> u32 {
        match self {
            Self::Quadtree => 2,
            Self::Octree => 3,
        }
    }

    pub fn tiles_at(self, level: u32) -> u64 {
        1 << (self.axes() * level)
    }

    pub fn tiles_above(self, level: u32) -> u64 {
        (self.tiles_at(level) - 1) / (self.tiles_at(1) - 1)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Coordinates {
    pub level: u32,
    position: U64Vec3,
}

impl Coordinates {
    /// In Morton order.
    pub fn children(self, scheme: Scheme) -> impl Iterator<Item = Self> {
        (0..scheme.tiles_at(1)).map(move |child| Self {
            level: self.level + 1,
            position: self.position * 2 + U64Vec3::new(child & 1, child >> 1 & 1, child >> 2),
        })
    }

    pub fn ancestor(self, levels_up: u32) -> Self {
        Self { level: self.level - levels_up, position: self.position >> levels_up }
    }

    /// The Morton index among the tiles of this level that share the ancestor `levels_up`.
    pub fn morton_index(self, scheme: Scheme, levels_up: u32) -> u64 {
        (0..levels_up).rev().fold(0, |index, bit| {
            let [x, y, z] = (self.position >> bit).to_array().map(|along| along & 1);
            index << scheme.axes() | z << 2 | y << 1 | x
        })
    }

    /// The tile's least corner and its size, as fractions of the root.
    pub fn extent(self, scheme: Scheme) -> (DVec3, DVec3) {
        let side = self.scale();
        let size = DVec3::new(side, side, if scheme == Scheme::Octree { side } else { 1.0 });
        (self.position.as_dvec3() * size, size)
    }

    /// The length of a side, as a fraction of the root's.
    pub fn scale(self) -> f64 {
        1.0 / (1u64 << self.level) as f64
    }

    pub fn fill(self, template: &str) -> String {
        let U64Vec3 { x, y, z } = self.position;
        [("{level}", self.level.into()), ("{x}", x), ("{y}", y), ("{z}", z)]
            .iter()
            .fold(template.to_owned(), |uri, (name, value)| uri.replace(name, &value.to_string()))
    }
}
