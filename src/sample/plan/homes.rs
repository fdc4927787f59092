//! Where people live: terraces round courtyards, and houses in gardens.

use glam::Vec2;

use super::*;

const RENDER: [u32; 9] =
    [0xfff4de, 0xffe6b0, 0xfcd6aa, 0xfffcf2, 0xeeb494, 0xfaf0de, 0xffdcc8, 0xe6f0ea, 0xffeec8];
const TILES: [u32; 7] = [0xc9744f, 0xd4865a, 0xb96548, 0xdb9568, 0xc47c5c, 0x7c8592, 0x8f8a8a];
const LAWNS: [u32; 4] = [0x92b56a, 0x9fbb70, 0x86ac64, 0xa8bd78];

pub fn courtyards(block: &mut Block) {
    let plot = block.plot();
    block.paint(plot, PAVING * 0.96);
    block.plant_pavements(0.35);
    match block.dice.below(4) {
        0 => halves(block, [plot.at(0.46, 1.0), plot.at(0.54, 0.0)]),
        1 => halves(block, [plot.at(1.0, 0.46), plot.at(0.0, 0.54)]),
        _ => courtyard(block, plot, 16.0),
    }
}

/// Two narrow courtyards with a lane between their inner corners.
fn halves(block: &mut Block, inner: [Vec2; 2]) {
    let plot = block.plot();
    courtyard(block, Rect::new(plot.min, inner[0]), 12.0);
    courtyard(block, Rect::new(inner[1], plot.max), 12.0);
}

fn courtyard(block: &mut Block, outer: Rect, depth: f32) {
    let lawn = outer.grown(-depth - 3.0);
    let color = block.shade_of(&LAWNS);
    block.paint(lawn, color);
    for _ in 0..2 + (lawn.size().element_product() / 500.0) as usize {
        let at = block.somewhere_in(lawn.grown(-4.0));
        block.plant(at, 4.4);
    }
    // Each side starts at its own corner and stops at the next side's back wall.
    let corners = outer.corners();
    let floors = (9.4 - land::remoteness(block.cell)).round();
    for side in 0..4 {
        let (from, to) = (corners[side], corners[(side + 1) % 4]);
        let along = (to - from).normalize();
        let length = from.distance(to) - depth;
        let count = (length / 27.0).round().max(1.0);
        for step in 0..count as usize {
            let start = from + along * (length * step as f32 / count);
            let end = start + along * (length / count) + along.perp() * depth;
            let floors = floors + block.dice.pick(&[-1.0, 0.0, 0.0, 1.0]);
            apartments(block, Rect::new(start, end), floors);
        }
    }
}

fn apartments(block: &mut Block, footprint: Rect, floors: f32) {
    let facade = block.dice.pick(&[Facade::Shops, Facade::Shops, Facade::Balconies, Facade::Stone]);
    let walls =
        Solid { facade, ..Solid::plain(footprint, 0.0, floors * STOREY, block.shade_of(&RENDER)) };
    let solids = if block.dice.chance(0.8) {
        let roof = Roof::Pitched { rise: 4.4, hip: block.dice.pick(&[0.0, 0.0, 0.8]) };
        let chimney = Rect::square(footprint.at(0.35, 0.4), 1.4);
        vec![
            Solid { roof, roof_color: block.shade_of(&TILES), ..walls },
            Solid::plain(chimney, walls.top, walls.top + 5.4, walls.color * 0.9),
        ]
    } else {
        let roof_color = block.shade_of(&[0xbdb9b0, 0xa9abab, 0x98ae7c]);
        let stairs = Rect::square(block.somewhere_in(footprint.grown(-4.0)), 5.0);
        vec![
            Solid { roof_color, ..walls },
            Solid::plain(stairs, walls.top, walls.top + 2.6, walls.color * 0.95),
        ]
    };
    block.build(Usage::Apartments, solids);
}

/// Gardens round the edge of the block, facing outwards, and an orchard in the middle.
pub fn houses(block: &mut Block) {
    const GARDEN: f32 = 25.0;
    let plot = block.plot();
    block.paint(plot, rgb(0x62894e));
    block.paint(plot.grown(-GARDEN - 0.6), GRASS);
    let corners = plot.corners();
    for side in 0..4 {
        let along = (corners[(side + 1) % 4] - corners[side]).normalize();
        for step in 0..3 {
            let start = corners[side] + along * GARDEN * step as f32;
            let garden = Rect::new(start, start + (along + along.perp()) * GARDEN);
            house(block, garden, along);
        }
    }
    for _ in 0..8 {
        let at = block.somewhere_in(plot.grown(-GARDEN - 2.0));
        block.plant(at, 4.8);
    }
}

fn house(block: &mut Block, garden: Rect, along: Vec2) {
    let lawn = block.shade_of(&LAWNS);
    block.paint(garden.grown(-0.6), lawn);
    // Positions are along the street and away from it, from the middle of the garden.
    let at = |x: f32, y: f32| garden.center() + along * x + along.perp() * y;
    if block.dice.chance(0.6) {
        let x = block.dice.between(-9.0, -3.0);
        block.plant(at(x, 9.0), 3.3);
    }
    if block.dice.chance(0.06) {
        return block.plant(at(2.0, -2.0), 5.0);
    }
    let (half_width, front) = (block.dice.between(5.5, 7.5), block.dice.between(-9.0, -6.0));
    block.paint(Rect::new(at(7.8, -12.5), at(10.8, 0.0)), PAVING);
    if block.dice.chance(0.2) {
        let pool = Rect::new(at(2.0, 6.5), at(9.0, 10.0));
        block.paint(pool.grown(1.0), rgb(0xeee6d4));
        block.paint(pool, rgb(0x62c0d8));
    }
    let footprint = Rect::new(at(-half_width, front), at(half_width, front + 9.0));
    let floors = block.dice.pick(&[1.0, 2.0, 2.0, 2.0]);
    let main = Solid {
        facade: Facade::Cottage,
        roof: Roof::Pitched { rise: 3.5, hip: block.dice.pick(&[0.0, 0.0, 0.9]) },
        roof_color: block.shade_of(&TILES),
        ..Solid::plain(footprint, 0.0, floors * STOREY, block.shade_of(&RENDER))
    };
    let mut solids = vec![main];
    if block.dice.chance(0.45) {
        let footprint = Rect::new(at(0.6 - half_width, front + 4.5), at(1.0, front + 13.5));
        solids.push(Solid { footprint, roof: Roof::Pitched { rise: 2.7, hip: 0.0 }, ..main });
    }
    block.build(Usage::House, solids);
}
