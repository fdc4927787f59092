//! Quick BCn encoders, good enough for mip levels. Each fits one line through a block's colours.

use glam::{U8Vec4, Vec4};

/// Sixteen RGBA texels, row by row.
pub type Block = [[u8; 4]; 16];

pub fn bc1(block: &Block) -> u64 {
    let is_clear = |texel: &[u8; 4]| texel[3] < 128;
    if !block.iter().any(is_clear) {
        return four_colors(block);
    }
    // Clear texels take the colour of a visible one, so that they do not stretch the line.
    let visible = *block.iter().find(|texel| !is_clear(texel)).unwrap_or(&[0; 4]);
    let colors = block.map(|texel| color(if is_clear(&texel) { visible } else { texel }));
    let (high, low) = endpoints_565(&colors);
    let line = Line::new(expand_565(low), expand_565(high), 2);
    let index = |at: usize| if is_clear(&block[at]) { 3 } else { [0, 2, 1][line.step(colors[at])] };
    u64::from(low) | u64::from(high) << 16 | pack(2, index) << 32
}

pub fn bc2(block: &Block) -> u128 {
    let alphas = pack(4, |at| (u64::from(block[at][3]) + 8) / 17);
    u128::from(alphas) | u128::from(four_colors(block)) << 64
}

pub fn bc3(block: &Block) -> u128 {
    let alphas = block.map(|texel| u64::from(texel[3]));
    let (low, high) = alphas.iter().fold((255, 0), |(low, high), &it| (it.min(low), it.max(high)));
    let range = (high - low).max(1);
    let step = |alpha: u64| ((high - alpha) * 7 + range / 2) / range;
    let indices = pack(3, |at| [0, 2, 3, 4, 5, 6, 7, 1][step(alphas[at]) as usize]);
    u128::from(high | low << 8 | indices << 16) | u128::from(four_colors(block)) << 64
}

/// Mode 6: two RGBA endpoints, each of 7 bits a channel and one shared low bit, and 16 steps.
pub fn bc7(block: &Block) -> u128 {
    let colors = block.map(|texel| U8Vec4::from(texel).as_vec4());
    // Taking the low bit from alpha keeps opaque and clear exact.
    let [mut start, mut end] = fit(&colors).map(|end| {
        let end = (end + 0.5).as_u8vec4();
        U8Vec4::from(end.to_array().map(|channel| channel & !1 | end.w & 1))
    });
    let line = Line::new(start.as_vec4(), end.as_vec4(), 15);
    let mut indices = pack(4, |at| line.step(colors[at]) as u64);
    // The top bit of the first index is not stored, so it has to be zero.
    if indices & 8 != 0 {
        (start, end, indices) = (end, start, !indices);
    }
    let channels = (0..4).flat_map(|channel| [start[channel], end[channel]]);
    let endpoints = channels.rev().fold(0, |bits, value| bits << 7 | u128::from(value >> 1));
    let low_bits = u128::from(start.w & 1 | (end.w & 1) << 1);
    let indices = u128::from(indices & 7 | indices >> 4 << 3);
    1 << 6 | endpoints << 7 | low_bits << 63 | indices << 65
}

/// With equal endpoints every index is 0, which means the same in both of BC1's modes.
fn four_colors(block: &Block) -> u64 {
    let colors = block.map(color);
    let (high, low) = endpoints_565(&colors);
    let line = Line::new(expand_565(high), expand_565(low), 3);
    let indices = pack(2, |at| [0, 2, 3, 1][line.step(colors[at])]);
    u64::from(high) | u64::from(low) << 16 | indices << 32
}

fn color(texel: [u8; 4]) -> Vec4 {
    U8Vec4::from(texel).as_vec4().with_w(0.0)
}

/// The greater comes first.
fn endpoints_565(colors: &[Vec4; 16]) -> (u16, u16) {
    let [a, b] = fit(colors).map(|end| {
        let bits = (end * Vec4::new(31.0, 63.0, 31.0, 0.0) / 255.0 + 0.5).as_u16vec4();
        bits.x << 11 | bits.y << 5 | bits.z
    });
    (a.max(b), a.min(b))
}

fn expand_565(bits: u16) -> Vec4 {
    let channels = Vec4::from([bits >> 11, bits >> 5 & 63, bits & 31, 0].map(f32::from));
    channels * Vec4::new(255.0 / 31.0, 255.0 / 63.0, 255.0 / 31.0, 0.0)
}

/// The ends of the colours' spread along their main axis.
fn fit(colors: &[Vec4; 16]) -> [Vec4; 2] {
    let mean = colors.iter().sum::<Vec4>() / 16.0;
    let offsets = colors.map(|color| color - mean);
    let longer = |a: Vec4, b: Vec4| if a.length_squared() >= b.length_squared() { a } else { b };
    let guess = offsets.into_iter().fold(Vec4::ZERO, longer);
    // From so good a guess, one round of power iteration is enough.
    let axis = offsets.iter().map(|it| *it * it.dot(guess)).sum::<Vec4>().normalize_or_zero();
    let along = offsets.iter().map(|offset| offset.dot(axis));
    let (low, high) = along.fold((0.0, 0.0), |(low, high), it| (it.min(low), it.max(high)));
    [low, high].map(|distance| (mean + axis * distance).clamp(Vec4::ZERO, Vec4::splat(255.0)))
}

/// Evenly spaced colours from one endpoint, step 0, to the other.
struct Line {
    start: Vec4,
    steps_per_unit: Vec4,
    last_step: usize,
}

impl Line {
    fn new(start: Vec4, end: Vec4, last_step: usize) -> Self {
        let span = end - start;
        let steps_per_unit = span * last_step as f32 / span.length_squared().max(1.0);
        Self { start, steps_per_unit, last_step }
    }

    fn step(&self, color: Vec4) -> usize {
        (((color - self.start).dot(self.steps_per_unit) + 0.5) as usize).min(self.last_step)
    }
}

/// A field of `bits` for each texel, the first lowest.
fn pack(bits: usize, field: impl Fn(usize) -> u64) -> u64 {
    (0..16).fold(0, |packed, at| packed | field(at) << (at * bits))
}
