//! The town centre: towers, squares and landmarks.

use glam::{Vec2, Vec3};

use super::*;

const STYLES: [(Facade, u32); 10] = [
    (Facade::Glass, 0xb4d8f2),
    (Facade::Glass, 0x86b2dc),
    (Facade::Glass, 0xaadcdc),
    (Facade::Glass, 0xe2eef6),
    (Facade::Ribbons, 0xfffdf8),
    (Facade::Ribbons, 0xc4d4e0),
    (Facade::Piers, 0xfff0d4),
    (Facade::Piers, 0xfafafa),
    (Facade::Stone, 0xfce6c2),
    (Facade::Stone, 0xe8b494),
];
const ROOFING: [u32; 4] = [0xb9b7b0, 0xa3a6a8, 0xcac4b6, 0x93ab78];
const COPPER: Vec3 = rgb(0x74b3a0);
const STEEL: Vec3 = rgb(0xdfe3e6);
const LIMESTONE: Vec3 = rgb(0xfff4dc);

pub fn towers(block: &mut Block) {
    let plot = block.plot();
    block.paint(plot, rgb(0xc6c0b4));
    block.plant_pavements(0.6);
    let split = plot.at(block.dice.between(0.42, 0.58), block.dice.between(0.42, 0.58));
    let tallest = 52.0 - 14.0 * land::remoteness(block.cell);
    for corner in plot.corners() {
        let lot = Rect::new(corner, split).grown(-2.5);
        if block.dice.chance(0.14) {
            garden(block, lot);
        } else {
            let floors = tallest * (0.28 + 0.72 * block.dice.unit().powf(1.4));
            tower(block, lot, floors.round().max(7.0));
        }
    }
}

fn garden(block: &mut Block, lot: Rect) {
    block.paint(lot.grown(-2.0), GRASS);
    fountain(block, lot.center(), 5.0);
    for corner in lot.scaled(0.62).corners() {
        block.plant(corner, 4.4);
    }
}

fn fountain(block: &mut Block, center: Vec2, radius: f32) {
    block.paint_disc(center, radius + 2.0, LIMESTONE);
    block.paint_disc(center, radius, SHALLOWS);
    block.paint_disc(center, radius / 5.0, Vec3::ONE);
}

fn tower(block: &mut Block, lot: Rect, floors: f32) {
    let (facade, color) = block.dice.pick(&STYLES);
    let is_masonry = matches!(facade, Facade::Piers | Facade::Stone);
    let roof_color = block.shade_of(&ROOFING);
    let podium_floors = block.dice.pick(&[2.0, 3.0, 4.0]);
    let podium_color = block.shade_of(&[0xeee4d2, 0xdedcd6, 0xe2cdb0]);
    let podium = Solid::plain(lot, 0.0, podium_floors * STOREY, podium_color);
    let mut solids = vec![Solid { facade: Facade::Shops, roof_color, ..podium }];

    let outlines = [Outline::Square, Outline::Square, Outline::Chamfered, Outline::Round];
    let outline = block.dice.pick(&outlines[..if is_masonry { 3 } else { 4 }]);
    let share = Vec2::new(block.dice.between(0.6, 0.86), block.dice.between(0.6, 0.86));
    let mut footprint = Rect::around(lot.center(), lot.size() * share);
    let setbacks: &[f32] = match (floors > 16.0, is_masonry) {
        (true, true) => &[0.6, 0.85, 1.0],
        (true, false) if block.dice.chance(0.45) => &[0.8, 1.0],
        _ => &[1.0],
    };
    let (mut bottom, roof_color) = (podium.top, block.shade_of(&ROOFING[..3]));
    for part in setbacks {
        let top = (floors * part).round() * STOREY;
        let tier = Solid::plain(footprint, bottom, top, rgb(color));
        solids.push(Solid { outline, facade, roof_color, ..tier });
        (footprint, bottom) = (footprint.scaled(0.78), top);
    }
    let plant = Solid { outline, ..Solid::plain(footprint, bottom, bottom + 3.0, STEEL * 0.9) };
    if is_masonry && floors > 20.0 && block.dice.chance(0.6) {
        solids.push(Solid { top: bottom + 15.0, taper: 0.04, color: COPPER, ..plant });
    } else {
        solids.push(Solid { footprint: footprint.scaled(0.75), ..plant });
        let mast_height = if floors > 27.0 { 22.0 } else { 5.0 };
        solids.push(mast(footprint.at(0.4, 0.55), bottom, mast_height));
    }
    let usage = block.dice.pick(&[Usage::Office, Usage::Office, Usage::Hotel, Usage::Apartments]);
    block.build(usage, solids);
}

fn mast(at: Vec2, bottom: f32, height: f32) -> Solid {
    Solid { taper: 0.2, ..Solid::plain(Rect::square(at, 2.0), bottom, bottom + height, STEEL) }
}

/// The town's tallest tower, alone in its plaza.
pub fn spire(block: &mut Block) {
    let plot = block.plot();
    let center = plot.center();
    block.paint(plot, rgb(0xdfd6c4));
    block.patches.push((Patch::Ring { center, radius: 39.0, width: 7.0 }, SHALLOWS));
    block.plant_pavements(1.0);
    let mut solids = Vec::new();
    let mut bottom = 0.0;
    for (side, floors) in [(50.0, 24.0), (42.0, 16.0), (33.0, 12.0), (24.0, 8.0)] {
        let top = bottom + floors * STOREY;
        let tier = Solid::plain(Rect::square(center, side), bottom, top, rgb(0xc2e2f8));
        let (outline, facade) = (Outline::Chamfered, Facade::Glass);
        solids.push(Solid { outline, facade, taper: 0.92, roof_color: STEEL, ..tier });
        bottom = top;
    }
    let crown = Solid::plain(Rect::square(center, 18.0), bottom, bottom + 16.0, STEEL);
    solids.push(Solid { outline: Outline::Chamfered, taper: 0.12, ..crown });
    solids.push(mast(center, crown.top, 18.0));
    block.build(Usage::Office, solids);
}

/// A paved square before a domed hall.
pub fn square(block: &mut Block) {
    let plot = block.plot();
    block.paint(plot, rgb(0xe4d6ba));
    let center = plot.at(0.5, 0.2);
    for radius in [12.0, 17.0] {
        block.patches.push((Patch::Ring { center, radius, width: 1.4 }, rgb(0xc4a888)));
    }
    fountain(block, center, 6.0);
    for x in [0.13, 0.87] {
        block.paint(Rect::around(plot.at(x, 0.22), Vec2::new(18.0, 36.0)), GRASS);
        block.plant_row(plot.at(x, 0.04), plot.at(x, 0.4), 3, 4.2);
    }

    let center = plot.at(0.5, 0.7);
    let wing = |size: Vec2, floors: f32| Solid {
        facade: Facade::Stone,
        roof: Roof::Pitched { rise: 6.0, hip: 0.0 },
        roof_color: COPPER,
        ..Solid::plain(Rect::around(center, size), 0.0, floors * STOREY, LIMESTONE)
    };
    let mut solids = vec![wing(Vec2::new(84.0, 24.0), 5.0), wing(Vec2::new(28.0, 52.0), 6.0)];
    let round = |side, bottom, top, color| Solid {
        outline: Outline::Round,
        ..Solid::plain(Rect::square(center, side), bottom, top, color)
    };
    solids.push(Solid { facade: Facade::Piers, ..round(28.0, 20.0, 37.0, LIMESTONE) });
    // Diameters and heights up the dome.
    let profile = [(29.0, 37.0), (27.0, 43.0), (22.0, 48.5), (14.0, 52.5), (4.0, 55.0)];
    for (&(side, bottom), &(next, top)) in profile.iter().zip(&profile[1..]) {
        solids.push(Solid { taper: next / side, ..round(side, bottom, top, COPPER) });
    }
    solids.push(round(4.0, 55.0, 60.0, LIMESTONE));
    solids.push(Solid { taper: 0.05, ..round(5.0, 60.0, 68.0, rgb(0xe6be5a)) });
    block.build(Usage::Civic, solids);
}

/// A cathedral with twin spires, on a green.
pub fn cathedral(block: &mut Block) {
    let plot = block.plot();
    block.paint(plot, GRASS);
    block.paint(Rect::new(plot.at(0.0, 0.26), plot.at(0.96, 0.74)), rgb(0xe4d6ba));
    for y in [0.1, 0.9] {
        block.plant_row(plot.at(0.0, y), plot.at(1.0, y), 7, 4.4);
    }
    let part = |center: Vec2, size: [f32; 2], top: f32, rise: f32, hip: f32| Solid {
        facade: Facade::Piers,
        roof: Roof::Pitched { rise, hip },
        roof_color: rgb(0x7c8896),
        ..Solid::plain(Rect::around(center, size.into()), 0.0, top, LIMESTONE)
    };
    let mut solids = vec![
        part(plot.at(0.56, 0.5), [70.0, 30.0], 10.2, 5.0, 0.5),
        part(plot.at(0.55, 0.5), [68.0, 17.0], 23.8, 11.0, 0.0),
        part(plot.at(0.68, 0.5), [16.0, 50.0], 23.8, 10.5, 0.0),
    ];
    for y in [0.39, 0.61] {
        let tower = part(plot.at(0.24, y), [11.0, 11.0], 44.2, 30.0, 1.0);
        solids.push(Solid { roof_color: COPPER, ..tower });
    }
    solids.push(mast(plot.at(0.68, 0.5), 33.0, 16.0));
    block.build(Usage::Church, solids);
}
