//! How the city is divided into tiles. A leaf is one cell of the street grid.

use glam::{DVec3, IVec2, IVec3, UVec2};

use super::plan::land::{self, BEDROCK, CELL};
use super::plan::{Block, Rect};
use crate::geo::Aabb;

/// The tiles of a level form a grid. Level 0 holds the leaves, and the last level the root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tile {
    pub level: u32,
    pub position: UVec2,
}

impl Tile {
    /// Cells along a side, unless the city's edge cuts it short.
    pub fn span(self) -> u32 {
        1 << self.level
    }

    /// No tile leaves out anything taller than this, in metres.
    pub fn geometric_error(self) -> f64 {
        if self.level == 0 { 0.0 } else { f64::from(CELL) * f64::from(self.span()) / 16.0 }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Quadtree {
    cells: UVec2,
}

impl Quadtree {
    /// Keeps feature ids within 31 bits.
    const MAX_SIDE: u32 = 4096;

    /// The near-square city whose number of tiles is closest to this.
    pub fn with_about(tiles: usize) -> Self {
        let side = ((tiles as f64 * 0.75).sqrt() as u32).clamp(1, Self::MAX_SIDE);
        let shapes = (0..3).flat_map(|narrower| {
            (side.saturating_sub(2)..=side + 2)
                .map(move |columns| UVec2::new(columns, columns.saturating_sub(narrower)))
        });
        let trees = shapes.map(|cells| Self { cells: cells.max(UVec2::ONE) });
        trees.min_by_key(|tree| tree.count().abs_diff(tiles)).unwrap_or(Self { cells: UVec2::ONE })
    }

    pub fn root(self) -> Tile {
        Tile { level: self.cells.max_element().next_power_of_two().ilog2(), position: UVec2::ZERO }
    }

    fn grid(self, level: u32) -> UVec2 {
        self.cells.map(|cells| cells.div_ceil(1 << level))
    }

    pub fn count(self) -> usize {
        self.count_above(0) + self.cells.element_product() as usize
    }

    /// The number of tiles in the levels that are coarser than this one.
    pub fn count_above(self, level: u32) -> usize {
        let levels = level + 1..=self.root().level;
        levels.map(|level| self.grid(level).element_product() as usize).sum()
    }

    /// Every tile, row by row from the root down.
    pub fn tiles(self) -> impl Iterator<Item = Tile> {
        (0..=self.root().level).rev().flat_map(move |level| {
            points(self.grid(level)).map(move |position| Tile { level, position })
        })
    }

    /// A tile's place in [`Self::tiles`].
    pub fn number(self, tile: Tile) -> usize {
        let within_level = tile.position.y * self.grid(tile.level).x + tile.position.x;
        self.count_above(tile.level) + within_level as usize
    }

    pub fn contains(self, tile: Tile) -> bool {
        tile.level <= self.root().level && tile.position.cmplt(self.grid(tile.level)).all()
    }

    pub fn children(self, parent: Tile) -> impl Iterator<Item = Tile> {
        let children = parent.level.checked_sub(1).into_iter().flat_map(move |level| {
            points(UVec2::splat(2))
                .map(move |offset| Tile { level, position: parent.position * 2 + offset })
        });
        children.filter(move |&child| self.contains(child))
    }

    /// A tile's south-western cell, and how many cells it has each way.
    pub fn cells(self, tile: Tile) -> (IVec2, UVec2) {
        let first = tile.position * tile.span();
        let size = (self.cells - first).min(UVec2::splat(tile.span()));
        (first.as_ivec2() - (self.cells / 2).as_ivec2(), size)
    }

    pub fn area(self, tile: Tile) -> Rect {
        let (first, size) = self.cells(tile);
        Rect::new(first.as_vec2() * CELL, (first + size.as_ivec2()).as_vec2() * CELL)
    }

    /// The first of the feature ids that belong to a cell of the city.
    pub fn first_id(self, cell: IVec2) -> u32 {
        let from_corner = (cell + (self.cells / 2).as_ivec2()).as_uvec2();
        (1 + from_corner.y * self.cells.x + from_corner.x) * Block::MAX_STRUCTURES
    }

    /// A box in the city's frame that holds a leaf's cell at every level of detail.
    fn leaf_bounds(self, tile: Tile) -> Aabb {
        /// Bridges and trees reach past their cell, and hills rise between the samples.
        const MARGIN: DVec3 = DVec3::new(12.0, 12.0, 2.0);
        let block = Block::new(self.cells(tile).0);
        let tallest = block.tallest();
        let samples = points(UVec2::splat(3)).flat_map(|step| {
            let at = block.area().at(step.x as f32 / 2.0, step.y as f32 / 2.0);
            [BEDROCK, land::height(at) + tallest].map(|height| land::place(at, height))
        });
        let Aabb { min, max } = Aabb::of(samples);
        Aabb { min: (min - MARGIN).floor(), max: (max + MARGIN).ceil() }
    }
}

/// The box of every tile, in the city's frame. Each holds those of its children.
pub struct Bounds {
    tree: Quadtree,
    /// Corners in whole metres, in the order of [`Quadtree::tiles`].
    boxes: Vec<[IVec3; 2]>,
}

impl Bounds {
    pub fn new(tree: Quadtree) -> Self {
        let mut bounds = Self { tree, boxes: vec![[IVec3::ZERO; 2]; tree.count()] };
        bounds.measure(tree.root());
        bounds
    }

    fn measure(&mut self, tile: Tile) -> Aabb {
        let tree = self.tree;
        let children = tree.children(tile).map(|child| self.measure(child)).reduce(Aabb::union);
        let bounds = children.unwrap_or_else(|| tree.leaf_bounds(tile));
        self.boxes[tree.number(tile)] = [bounds.min.as_ivec3(), bounds.max.as_ivec3()];
        bounds
    }

    pub fn of(&self, tile: Tile) -> Aabb {
        let [min, max] = self.boxes[self.tree.number(tile)];
        Aabb { min: min.as_dvec3(), max: max.as_dvec3() }
    }
}

/// The points of a grid, row by row.
pub fn points(size: UVec2) -> impl Iterator<Item = UVec2> {
    (0..size.y).flat_map(move |y| (0..size.x).map(move |x| UVec2::new(x, y)))
}
