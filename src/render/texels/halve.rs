//! Makes the next mip level of sRGB texels, by a box filter in linear light.

use std::array;
use std::sync::LazyLock;

use glam::Vec4;

use super::Size;
use crate::scene::color::{linear_from_srgb, srgb_from_linear};

type Texel = [u8; 4];

/// Fine enough for each sRGB value to come back as itself, and small enough to stay in cache.
const LINEAR_STEPS: usize = 1 << 14;

struct Tables {
    /// From 0 to just under `4 * LINEAR_STEPS`.
    linear: [u16; 256],
    /// The same, for sums with fractional weights.
    linear_float: [f32; 256],
    srgb: [u8; LINEAR_STEPS],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| Tables {
    linear: array::from_fn(|srgb| (linear_from_srgb(srgb as f32 / 255.0) * 65535.0).round() as u16),
    linear_float: array::from_fn(|srgb| linear_from_srgb(srgb as f32 / 255.0) * 65535.0),
    srgb: array::from_fn(|step| {
        (srgb_from_linear((step as f32 + 0.5) / LINEAR_STEPS as f32) * 255.0).round() as u8
    }),
});

/// The result has each side halved and rounded down, but at least 1.
pub fn halve(rgba: &[u8], (width, height): Size) -> Vec<u8> {
    let (width, height) = (width as usize, height as usize);
    let mut halved = vec![0; (width / 2).max(1) * (height / 2).max(1) * 4];
    let (source, target) = (rgba.as_chunks().0, halved.as_chunks_mut().0);
    if width % 2 == 0 && height % 2 == 0 {
        halve_even(source, width, target);
    } else {
        halve_odd(source, (width, height), target);
    }
    halved
}

fn halve_even(source: &[Texel], width: usize, target: &mut [Texel]) {
    let tables = &*TABLES;
    for (rows, target) in source.chunks_exact(2 * width).zip(target.chunks_exact_mut(width / 2)) {
        let (upper, lower) = rows.split_at(width);
        let squares = upper.as_chunks().0.iter().zip(lower.as_chunks().0);
        for (target, ([a, b], [c, d])) in target.iter_mut().zip(squares) {
            *target = if a[3] == b[3] && a[3] == c[3] && a[3] == d[3] {
                let red = tables.mean(a[0], b[0], c[0], d[0]);
                let green = tables.mean(a[1], b[1], c[1], d[1]);
                let blue = tables.mean(a[2], b[2], c[2], d[2]);
                [red, green, blue, a[3]]
            } else {
                let sum: Vec4 = [a, b, c, d].into_iter().map(|it| tables.premultiply(it)).sum();
                tables.unmultiply(sum / 4.0)
            };
        }
    }
}

fn halve_odd(source: &[Texel], (width, height): (usize, usize), target: &mut [Texel]) {
    let tables = &*TABLES;
    let columns: Vec<_> = (0..(width / 2).max(1)).map(|x| footprint(x, width)).collect();
    let mut line = vec![Vec4::ZERO; width];
    for (y, target) in target.chunks_exact_mut(columns.len()).enumerate() {
        let [(upper, a), (middle, b), (lower, c)] =
            footprint(y, height).map(|(row, share)| (&source[row * width..][..width], share));
        for (x, sum) in line.iter_mut().enumerate() {
            *sum = tables.premultiply(&upper[x]) * a
                + tables.premultiply(&middle[x]) * b
                + tables.premultiply(&lower[x]) * c;
        }
        for (target, [a, b, c]) in target.iter_mut().zip(&columns) {
            *target = tables.unmultiply(line[a.0] * a.1 + line[b.0] * b.1 + line[c.0] * c.1);
        }
    }
}

/// The texels under one of the next level, along a side of `length`, with their shares.
fn footprint(position: usize, length: usize) -> [(usize, f32); 3] {
    let (first, half) = (2 * position, length / 2);
    let share = |parts: usize| parts as f32 / length as f32;
    match length {
        1 => [(0, 1.0), (0, 0.0), (0, 0.0)],
        _ if length.is_multiple_of(2) => [(first, 0.5), (first + 1, 0.5), (first, 0.0)],
        _ => [
            (first, share(half - position)),
            (first + 1, share(half)),
            (first + 2, share(position + 1)),
        ],
    }
}

impl Tables {
    fn mean(&self, a: u8, b: u8, c: u8, d: u8) -> u8 {
        let linear = &self.linear;
        let upper = linear[a as usize] as usize + linear[b as usize] as usize;
        let lower = linear[c as usize] as usize + linear[d as usize] as usize;
        self.srgb[(upper + lower) / 16]
    }

    /// Clear texels keep a trace of weight, so that a wholly clear area keeps its colour.
    fn premultiply(&self, &[red, green, blue, alpha]: &Texel) -> Vec4 {
        let linear = |srgb: u8| self.linear_float[srgb as usize];
        Vec4::new(linear(red), linear(green), linear(blue), 1.0) * (f32::from(alpha) + 1e-4)
    }

    fn unmultiply(&self, sum: Vec4) -> Texel {
        let steps = sum * (0.25 / sum.w);
        let srgb = |step: f32| self.srgb[usize::from(step as u16).min(LINEAR_STEPS - 1)];
        [srgb(steps.x), srgb(steps.y), srgb(steps.z), (sum.w + 0.5) as u8]
    }
}
