//! Open land: parks, woods, fields and the river.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::*;

pub fn park(block: &mut Block) {
    let plot = block.plot();
    let center = block.somewhere_in(plot.scaled(0.16));
    for (x, y) in [(0.5, 0.0), (1.0, 0.5), (0.5, 1.0), (0.0, 0.5)] {
        let from = block.area().at(x, y);
        let gate = plot.at(x, y);
        let outward = ((from - gate) / FRONTAGE).round().as_ivec2();
        let is_open = Zone::of(block.cell + outward) == Zone::Park;
        let from = if is_open { from } else { gate };
        block.patches.push((Patch::Line { from, to: center, width: 3.0 }, SAND));
    }
    let clearing = match block.dice.below(7) {
        0 | 1 => pond(block, center),
        2 => pitch(block, center),
        _ => flower_beds(block, center),
    };
    for _ in 0..64 {
        let at = block.somewhere_in(plot.grown(-2.0));
        let offset = at - center;
        if offset.length() > clearing && offset.abs().min_element() > 7.0 {
            block.plant(at, 5.2);
        }
    }
}

/// A lawn with a path round it. Returns the radius that stays clear of trees.
fn round_lawn(block: &mut Block, center: Vec2, radius: f32) -> f32 {
    block.paint_disc(center, radius, GRASS * 1.04);
    block.patches.push((Patch::Ring { center, radius, width: 2.8 }, SAND));
    radius + 5.0
}

fn flower_beds(block: &mut Block, center: Vec2) -> f32 {
    let radius = block.dice.between(9.0, 15.0);
    let clearing = round_lawn(block, center, radius);
    let flowers = block.shade_of(&[0xd98a94, 0xe6c860, 0xa890c4]);
    block.patches.push((Patch::Ring { center, radius: radius * 0.55, width: 2.0 }, flowers));
    block.paint_disc(center, radius * 0.2, flowers);
    clearing
}

fn pond(block: &mut Block, center: Vec2) -> f32 {
    let clearing = round_lawn(block, center, 31.0);
    let turn = block.dice.between(0.0, TAU);
    let lobes = [(0.0, 15.0), (2.4, 12.5), (3.6, 11.0)];
    for (margin, color) in [(1.6, SAND), (0.0, SHALLOWS), (-2.5, SHALLOWS.lerp(WATER, 0.55))] {
        for (angle, radius) in lobes {
            block.paint_disc(center + Vec2::from_angle(turn + angle) * 9.0, radius + margin, color);
        }
    }
    clearing
}

fn pitch(block: &mut Block, center: Vec2) -> f32 {
    let clearing = round_lawn(block, center, 31.0);
    let (lines, turf) = (rgb(0xf0f2e6), rgb(0x6ea45a));
    let field = Rect::around(center, Vec2::new(44.0, 28.0));
    block.paint(field.grown(2.0), turf);
    block.paint(field.grown(0.4), lines);
    block.paint(field, turf);
    block.paint(Rect::around(center, Vec2::new(0.4, 28.0)), lines);
    block.patches.push((Patch::Ring { center, radius: 4.5, width: 0.4 }, lines));
    clearing
}

pub fn wood(block: &mut Block) {
    const ROWS: usize = 8;
    let plot = block.area().grown(-6.0);
    for index in 0..ROWS * ROWS {
        let [x, y] = [index % ROWS, index / ROWS]
            .map(|step| (step as f32 + block.dice.between(0.1, 0.9)) / ROWS as f32);
        let at = plot.at(x, y);
        match noise(at / 70.0) {
            ..0.25 => {}
            ..0.6 => block.plant(at, 6.6),
            _ => {
                let radius = block.dice.between(4.2, 5.8);
                let color = block.shade_of(&[0x3f7350, 0x4a7f52]);
                block.trees.push(Tree {
                    at,
                    radius,
                    height: radius * 3.8,
                    color,
                    is_conifer: true,
                });
            }
        }
    }
}

pub fn fields(block: &mut Block) {
    let plot = block.area().grown(-FRONTAGE + 2.0);
    let split = block.dice.between(0.3, 0.7);
    let (from, to) = if block.dice.chance(0.5) {
        (plot.at(split, 0.0), plot.at(split, 1.0))
    } else {
        (plot.at(0.0, split), plot.at(1.0, split))
    };
    for field in [Rect::new(plot.min, to), Rect::new(from, plot.max)] {
        let field = field.grown(-1.5);
        let crop = block.shade_of(&[0xdcc77e, 0xc9c274, 0xa6bd6c, 0x83a85e, 0xbfa47a, 0xe2d08c]);
        block.paint(field, crop);
        let furrows = (field.size().x / 4.0).floor();
        for step in 0..furrows as usize {
            let [x0, x1] = [0.3, 0.7].map(|part| (step as f32 + part) / furrows);
            block.paint(Rect::new(field.at(x0, 0.0), field.at(x1, 1.0)), crop * 0.94);
        }
    }
    if block.dice.chance(0.7) {
        block.plant_row(from, to, 8, 4.2);
    }
}

/// The water itself is painted with the ground; this is what stands in and beside it.
pub fn river(block: &mut Block) {
    let area = block.area();
    for y in [0.095, 0.905] {
        block.plant_row(area.at(0.08, y), area.at(0.92, y), 8, 3.9);
    }
    if land::has_bridge(block.cell.x) {
        bridge(block);
    }
    if block.dice.chance(0.6) {
        let at = block.somewhere_in(area.scaled(0.34));
        let color = block.shade_of(&[0xf4f2ec, 0xb8503f, 0x2f4f6f]);
        let hull = Solid::plain(Rect::around(at, Vec2::new(22.0, 5.6)), 0.0, 1.6, color);
        let cabin = Solid::plain(Rect::around(at, Vec2::new(11.0, 3.8)), 1.6, 4.4, Vec3::ONE);
        let hull = Solid { outline: Outline::Round, taper: 1.1, roof_color: SAND, ..hull };
        block.build(Usage::Boat, vec![hull, Solid { facade: Facade::Ribbons, ..cabin }]);
    }
}

fn bridge(block: &mut Block) {
    let middle = block.area().at(0.0, 0.5);
    let part = |offset: Vec2, size: Vec2, bottom, top, color| {
        Solid::plain(Rect::around(middle + offset, size), bottom, top, color)
    };
    let (stone, length) = (rgb(0xe6dac2), CELL - 2.0 * KERB);
    let deck = part(Vec2::ZERO, Vec2::new(2.0 * KERB, length), -0.8, 0.35, stone);
    let mut solids = vec![Solid { roof_color: ASPHALT, ..deck }];
    for side in [-1.0, 1.0] {
        let footway = Vec2::X * side * (KERB + 1.5);
        solids.push(part(footway, Vec2::new(3.0, length - 8.0), -0.9, 0.9, stone));
        let pier = Vec2::Y * side * 17.0;
        solids.push(part(pier, Vec2::new(21.0, 5.0), -4.5, -0.2, stone * 0.92));
        for end in [-1.0, 1.0] {
            let turret = part(pier * end + footway * 1.3, Vec2::splat(3.6), -0.2, 9.0, stone);
            let roof = Roof::Pitched { rise: 3.5, hip: 1.0 };
            solids.push(Solid { roof, roof_color: rgb(0x74b3a0), ..turret });
        }
    }
    block.build(Usage::Bridge, solids);
}
