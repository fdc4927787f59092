//! One tile's content, in no format: a mesh, a texture and a table of features.
//!
//! A tile has a single material, because an I3S node can have no more.

mod atlas;
mod canvas;
mod ground;
mod mesh;
mod solids;
mod terrain;
mod trees;

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;

use atlas::Atlas;
use glam::UVec2;
pub use mesh::{Mesh, Vertex};
pub use trees::{Kind, Planting};

use super::plan::{Block, Record, land};
use super::quadtree::{Quadtree, Tile, points};

/// Above this level a tile shows only the colour of the land, which bounds the work for it.
const LAST_PLANNED_LEVEL: u32 = 5;
/// From this level up, tiles are so few that their textures need never be small.
const FIRST_OVERVIEW_LEVEL: u32 = 3;

pub struct Model {
    pub mesh: Mesh,
    /// Its colours multiply those of the vertices. It does not repeat.
    pub jpeg: Vec<u8>,
    pub texture_size: UVec2,
    /// In order; together they cover the mesh.
    pub features: Vec<Feature>,
    /// The trees that are not part of the mesh.
    pub groves: BTreeMap<Kind, Vec<Planting>>,
}

pub struct Feature {
    pub record: Record,
    pub vertices: Range<usize>,
    pub triangles: Range<usize>,
}

/// Makes the models of one city.
pub struct Modeller {
    tree: Quadtree,
    atlas: Atlas,
    overview_atlas: Atlas,
    /// Whether tiles are kept small, for a city so large that it serves to measure speed.
    is_lean: bool,
}

impl Modeller {
    pub fn new(tree: Quadtree) -> Self {
        let (ground_pixels, is_lean) = match tree.count() {
            ..=1500 => (384, false),
            1501..=5000 => (256, false),
            _ => (96, true),
        };
        let [atlas, overview_atlas] = [ground_pixels, ground_pixels.max(256)].map(Atlas::new);
        Self { tree, atlas, overview_atlas, is_lean }
    }

    /// With the trees as part of the ground's mesh.
    pub fn model(&self, tile: Tile) -> io::Result<Model> {
        self.make(tile, false)
    }

    /// With the trees apart, for formats that have instances. A lean tile stays one mesh.
    pub fn instanced_model(&self, tile: Tile) -> io::Result<Model> {
        self.make(tile, !self.is_lean)
    }

    fn make(&self, tile: Tile, has_instances: bool) -> io::Result<Model> {
        let area = self.tree.area(tile);
        let (first, size) = self.tree.cells(tile);
        // Neighbours cast shadows into the tile, the longest from the south-west.
        let nearby = (tile.level <= LAST_PLANNED_LEVEL).then(|| points(size + 3));
        let blocks: Vec<Block> =
            nearby.into_iter().flatten().map(|at| Block::new(first + at.as_ivec2() - 2)).collect();
        let atlas =
            if tile.level < FIRST_OVERVIEW_LEVEL { &self.atlas } else { &self.overview_atlas };
        let jpeg = atlas.encode(&ground::paint(atlas.canvas(area), &blocks))?;

        let inside = || blocks.iter().filter(|block| area.distance(block.area().center()) < 0.0);
        let coarseness = if self.is_lean { 2 * tile.level + 1 } else { tile.level };
        let mut mesh = Mesh::new(land::place(area.center(), 0.0).round());
        let segments = size * if self.is_lean { 6 } else { 12 };
        let segments = segments.map(|count| count.min(if self.is_lean { 12 } else { 32 }));
        terrain::add(&mut mesh, area, segments, self.tree.area(self.tree.root()));
        let mut groves = BTreeMap::<Kind, Vec<Planting>>::new();
        if coarseness <= 2 {
            for tree in inside().flat_map(|block| &block.trees) {
                groves
                    .entry(Kind::of(tree, coarseness == 0))
                    .or_default()
                    .push(Planting::new(&mesh, tree));
            }
        }
        if !has_instances {
            for (kind, plantings) in std::mem::take(&mut groves) {
                let shape = kind.mesh();
                plantings.iter().for_each(|planting| planting.bake(&shape, &mut mesh));
            }
        }
        let mut features = vec![mesh.end_feature(Record::ground())];

        let (least_height, least_extent) = smallest_kept(coarseness.min(tile.level + 2));
        let least_height = least_height.min(tile.geometric_error() as f32);
        for block in inside() {
            for (id, structure) in (self.tree.first_id(block.cell)..).zip(&block.structures) {
                if structure.height() >= least_height {
                    solids::add_structure(&mut mesh, structure, least_extent);
                    features.push(mesh.end_feature(Record::new(id, block.cell, structure)));
                }
            }
        }
        Ok(Model { mesh, jpeg, texture_size: atlas.size(), features, groves })
    }
}

/// The height of the lowest building, and the extent of the smallest part of one, that is shown.
fn smallest_kept(coarseness: u32) -> (f32, f32) {
    match coarseness {
        0 => (0.0, 0.0),
        1 => (0.0, 6.0),
        2 => (0.0, 10.0),
        3 => (15.0, 10.0),
        4 | 5 => (32.0, 20.0),
        _ => (70.0, 20.0),
    }
}
