//! The city's plan: what stands in each cell of the street grid. It knows no tile and no format.

mod centre;
mod dice;
mod green;
mod homes;
pub mod land;
mod record;
mod shapes;

use glam::{IVec2, Vec2, Vec3};

pub use dice::{Dice, noise};
use land::{CELL, Zone};
pub use record::{FIELDS, FieldKind, Record, Value};
pub use shapes::*;

/// Metres from the middle of a street to its kerb, and to the back of its pavement.
pub const KERB: f32 = 5.0;
pub const FRONTAGE: f32 = 10.0;

pub const GRASS: Vec3 = rgb(0x88aa66);
pub const PAVING: Vec3 = rgb(0xd3ccbe);
pub const ASPHALT: Vec3 = rgb(0x6c6f76);
pub const WATER: Vec3 = rgb(0x3f87a6);
pub const SHALLOWS: Vec3 = rgb(0x6cb2bb);
pub const SAND: Vec3 = rgb(0xe0d2ac);

/// Everything in one cell.
pub struct Block {
    pub cell: IVec2,
    /// Painted in order, over the streets.
    pub patches: Vec<(Patch, Vec3)>,
    pub structures: Vec<Structure>,
    pub trees: Vec<Tree>,
    dice: Dice,
}

impl Block {
    /// More than any block holds.
    pub const MAX_STRUCTURES: u32 = 64;

    pub fn new(cell: IVec2) -> Self {
        let dice = Dice::new(cell, 3);
        let mut block = Self { cell, patches: vec![], structures: vec![], trees: vec![], dice };
        match Zone::of(cell) {
            Zone::Spire => centre::spire(&mut block),
            Zone::Towers => centre::towers(&mut block),
            Zone::Square => centre::square(&mut block),
            Zone::Cathedral => centre::cathedral(&mut block),
            Zone::Courtyards => homes::courtyards(&mut block),
            Zone::Houses => homes::houses(&mut block),
            Zone::Park => green::park(&mut block),
            Zone::Wood => green::wood(&mut block),
            Zone::Fields => green::fields(&mut block),
            Zone::River => green::river(&mut block),
        }
        block
    }

    /// The whole cell, to the middle of the streets.
    pub fn area(&self) -> Rect {
        Rect::new(self.cell.as_vec2() * CELL, (self.cell + 1).as_vec2() * CELL)
    }

    /// The height of the tallest thing here, above its own foot.
    pub fn tallest(&self) -> f32 {
        let trees = self.trees.iter().map(|tree| tree.height);
        self.structures.iter().map(Structure::height).chain(trees).fold(0.0, f32::max)
    }

    /// The land inside the pavements.
    fn plot(&self) -> Rect {
        self.area().grown(-FRONTAGE)
    }

    fn paint(&mut self, rect: Rect, color: Vec3) {
        self.patches.push((Patch::Rect(rect), color));
    }

    fn paint_disc(&mut self, center: Vec2, radius: f32, color: Vec3) {
        self.patches.push((Patch::Disc { center, radius }, color));
    }

    fn build(&mut self, usage: Usage, solids: Vec<Solid>) {
        self.structures.push(Structure { usage, solids });
    }

    /// One of the colours, a little lighter or darker.
    fn shade_of(&mut self, colors: &[u32]) -> Vec3 {
        (rgb(self.dice.pick(colors)) * self.dice.between(0.95, 1.04)).min(Vec3::ONE)
    }

    fn plant(&mut self, at: Vec2, radius: f32) {
        let radius = radius * self.dice.between(0.8, 1.2);
        let color = if self.dice.chance(0.07) {
            self.shade_of(&[0xc9ac52, 0xc48f4c, 0xadb256])
        } else {
            self.shade_of(&[0x5f9448, 0x6fa24e, 0x4f8748, 0x86ad52])
        };
        self.trees.push(Tree { at, radius, height: radius * 2.5, color, is_conifer: false });
    }

    /// Plants evenly from one point up to, but not at, another.
    fn plant_row(&mut self, from: Vec2, to: Vec2, count: usize, radius: f32) {
        for step in 0..count {
            self.plant(from.lerp(to, (step as f32 + 0.5) / count as f32), radius);
        }
    }

    /// Lines some of the four pavements with trees.
    fn plant_pavements(&mut self, probability: f32) {
        let corners = self.area().grown(-KERB - 1.8).corners();
        for side in 0..4 {
            if self.dice.chance(probability) {
                self.plant_row(corners[side], corners[(side + 1) % 4], 7, 2.9);
            }
        }
    }

    fn somewhere_in(&mut self, rect: Rect) -> Vec2 {
        rect.at(self.dice.unit(), self.dice.unit())
    }
}
