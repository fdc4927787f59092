//! Paints the ground: land, water, streets, and the shade of what stands on them.

use std::f32::consts::FRAC_1_SQRT_2;

use glam::{IVec2, Vec2, Vec3};

use super::canvas::Canvas;
use crate::sample::plan::land::{self, CELL, Zone, smoothstep};
use crate::sample::plan::*;

/// How far east, and north, a shadow falls per metre of height: the sun is in the south-west,
/// 50 degrees up.
const SHADOW_REACH: f32 = 0.593;
const MARKING: Vec3 = rgb(0xecebe4);

/// With no blocks, paints the land as it looks from too far away to tell them apart.
pub fn paint(mut canvas: Canvas, blocks: &[Block]) -> Canvas {
    if blocks.is_empty() {
        paint_from_afar(&mut canvas);
    } else {
        paint_grass(&mut canvas);
    }
    paint_rivers(&mut canvas);
    paint_streets(&mut canvas, blocks);
    for &(patch, color) in blocks.iter().flat_map(|block| &block.patches) {
        canvas.paint(patch, color);
    }
    for structure in blocks.iter().flat_map(|block| &block.structures) {
        shade_structure(&mut canvas, structure);
    }
    for tree in blocks.iter().flat_map(|block| &block.trees) {
        shade_tree(&mut canvas, tree);
    }
    canvas
}

fn paint_from_afar(canvas: &mut Canvas) {
    let spread = Vec2::splat(canvas.resolution() / 2.0);
    canvas.each(canvas.area(), |at, pixel| {
        let samples = Rect::around(at, spread).corners().map(|at| {
            rgb(match Zone::of((at / CELL).floor().as_ivec2()) {
                Zone::Spire | Zone::Towers | Zone::Square | Zone::Cathedral => 0x787c80,
                Zone::Courtyards => 0x867868,
                Zone::Houses => 0x7e8c66,
                Zone::Park | Zone::River => 0x789660,
                Zone::Wood => 0x587e4c,
                Zone::Fields => 0xa2ae6a,
            })
        });
        pixel.color = samples.iter().sum::<Vec3>() / 4.0;
    });
}

fn paint_grass(canvas: &mut Canvas) {
    // The noise is slow and smooth, so it is taken only once in a few metres.
    let step = canvas.resolution().max(1.0) * 2.0;
    let mut last = (Vec2::NAN, GRASS);
    canvas.each(canvas.area(), |at, pixel| {
        if at.y != last.0.y || at.x > last.0.x + step {
            last = (at, (GRASS * 0.93).lerp(rgb(0x9cb56e), noise(at / 45.0)));
        }
        pixel.color = last.1;
    });
}

fn paint_rivers(canvas: &mut Canvas) {
    let blur = canvas.resolution() / 2.0;
    canvas.each(canvas.area(), |at, pixel| {
        let north = land::north_of_river(at.y);
        if north.abs() < 44.0 + blur {
            let shore = 37.0 + 4.0 * noise(Vec2::new(at.x / 50.0, north.signum() * 9.0));
            let inland = north.abs() - shore;
            let ripple =
                0.96 + 0.08 * noise(at / Vec2::new(26.0, 5.0).max(Vec2::splat(blur * 4.0)));
            let water = WATER.lerp(SHALLOWS, smoothstep(-22.0, 4.0, inland)) * ripple;
            let beach = pixel.color.lerp(SAND, smoothstep(blur, -blur, inland - 2.0));
            pixel.color = beach.lerp(water, smoothstep(blur, -blur, inland));
        }
    });
}

/// One street from a corner of the grid to the next.
struct Street {
    cell: IVec2,
    direction: IVec2,
}

impl Street {
    /// The rectangle between two distances along the street and two across it.
    fn rect(&self, along: [f32; 2], across: [f32; 2]) -> Rect {
        let (start, direction) = (self.cell.as_vec2() * CELL, self.direction.as_vec2());
        let [a, b] =
            [0, 1].map(|end| start + direction * along[end] + direction.perp() * across[end]);
        Rect::new(a, b)
    }

    fn strip(&self, half_width: f32) -> Rect {
        self.rect([-half_width, CELL + half_width], [-half_width, half_width])
    }

    fn is_rural(&self) -> bool {
        let sides = [self.cell, self.cell - (IVec2::ONE - self.direction)];
        sides.iter().all(|&cell| matches!(Zone::of(cell), Zone::Wood | Zone::Fields | Zone::River))
    }

    fn paint_markings(&self, canvas: &mut Canvas) {
        for dash in 0..12 {
            let from = 16.0 + dash as f32 * 7.65;
            canvas.fill(self.rect([from, from + 3.8], [-0.16, 0.16]), MARKING);
        }
        if self.is_rural() {
            return;
        }
        for stripe in -3..=3 {
            let middle = stripe as f32 * 1.35;
            for from in [KERB + 1.2, CELL - KERB - 4.6] {
                canvas.fill(self.rect([from, from + 3.4], [middle - 0.35, middle + 0.35]), MARKING);
            }
        }
        let mut dice = Dice::new(self.cell * 2 + self.direction, 6);
        let traffic = 0.5 - 0.055 * land::remoteness(self.cell);
        for space in 0..28 {
            if dice.chance(traffic) {
                let (from, side) = (15.0 + (space / 2) as f32 * 6.5, [-1.0, 1.0][space % 2]);
                let paint = rgb(dice.pick(&[0xeeeeea, 0xc0c4c8, 0x39404a, 0xb8483c, 0x41699a]));
                canvas.fill(self.rect([from, from + 4.3], [2.8 * side, 4.6 * side]), paint);
                let cabin = |from, to| self.rect([from, to], [3.0 * side, 4.4 * side]);
                canvas.fill(cabin(from + 0.9, from + 3.5), rgb(0x36404c));
                canvas.fill(cabin(from + 1.5, from + 3.0), paint);
            }
        }
    }
}

fn paint_streets(canvas: &mut Canvas, blocks: &[Block]) {
    let streets: Vec<Street> = blocks
        .iter()
        .flat_map(|block| {
            [IVec2::X, IVec2::Y].map(|direction| Street { cell: block.cell, direction })
        })
        .filter(|street| land::has_street(street.cell, street.direction))
        .collect();
    for street in streets.iter().filter(|street| !street.is_rural()) {
        canvas.fill(street.strip(FRONTAGE), PAVING);
    }
    for (half_width, color) in [(KERB + 0.4, rgb(0xe2ded4)), (KERB, ASPHALT)] {
        for street in &streets {
            canvas.fill(street.strip(half_width), color);
        }
    }
    if canvas.resolution() < 2.0 {
        streets.iter().for_each(|street| street.paint_markings(canvas));
    }
}

fn shade_structure(canvas: &mut Canvas, structure: &Structure) {
    let resolution = canvas.resolution();
    // A bridge's heights are from its deck, which is above the water.
    let lift = if structure.usage == Usage::Bridge { 4.0 } else { 0.0 };
    for solid in &structure.solids {
        let scale = if solid.outline == Outline::Square { 0.5 } else { 0.43 };
        let footprint = solid.footprint.scaled(scale * (1.0 + solid.taper));
        let heights = [solid.bottom, solid.top.midpoint(solid.summit())];
        cast_shadow(canvas, footprint, heights.map(|height| (height + lift) * SHADOW_REACH));
    }
    if matches!(structure.usage, Usage::Bridge | Usage::Boat) {
        return;
    }
    // The roof's colour stands in for the building in tiles that leave it out.
    let Solid { footprint, roof_color, outline, .. } = structure.solids[0];
    let footprint = if outline == Outline::Square { footprint } else { footprint.scaled(0.8) };
    let reach = (2.0 + structure.height() / 6.0).min(7.0).max(resolution);
    canvas.each(footprint.grown(reach), |at, pixel| {
        let nearness = (1.0 - footprint.distance(at) / reach).clamp(0.0, 1.0);
        pixel.color *= 1.0 - 0.22 * nearness * nearness;
    });
    if resolution > 2.0 {
        canvas.fill(footprint, roof_color);
        canvas.each(footprint.grown(-resolution / 2.0), |_, pixel| pixel.shadow = 0.0);
    }
}

/// Sweeps a footprint north-east between two offsets. The edge softens with distance.
fn cast_shadow(canvas: &mut Canvas, footprint: Rect, [near, far]: [f32; 2]) {
    let swept = Rect { min: footprint.min + near, max: footprint.max + far };
    let blur = 0.5 + far / 40.0 + canvas.resolution() / 2.0;
    let (center, half_width) = (footprint.center(), footprint.size().element_sum() / 2.0);
    canvas.each(swept.grown(blur), |at, pixel| {
        let sideways = ((at.x - center.x - at.y + center.y).abs() - half_width) * FRAC_1_SQRT_2;
        if sideways < blur && pixel.shadow < 1.0 {
            let outside = (swept.min - at).max(at - swept.max).max_element().max(sideways);
            pixel.shadow = pixel.shadow.max(smoothstep(blur, -blur, outside));
        }
    });
}

fn shade_tree(canvas: &mut Canvas, tree: &Tree) {
    let blur = 0.9 + canvas.resolution() / 2.0;
    let center = tree.at + tree.height * 0.5 * SHADOW_REACH;
    canvas.each(Rect::square(center, 2.0 * (tree.radius + blur)), |at, pixel| {
        let shadow = 0.85 * smoothstep(blur, -blur, at.distance(center) - tree.radius);
        pixel.shadow = pixel.shadow.max(shadow);
    });
    if canvas.resolution() > 2.0 {
        canvas.paint(Patch::Disc { center: tree.at, radius: tree.radius }, tree.color * 0.9);
    }
}
