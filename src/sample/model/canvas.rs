//! A picture on which shapes are painted by how much of each pixel they cover, so that it is
//! properly filtered at any scale.

use glam::{Vec2, Vec3};

use crate::sample::plan::{Patch, Rect};

pub struct Canvas {
    area: Rect,
    size: [usize; 2],
    pixel_size: Vec2,
    /// Rows run from the south.
    pixels: Vec<Pixel>,
}

#[derive(Clone, Copy)]
pub struct Pixel {
    pub color: Vec3,
    /// How much of the sun is hidden. Shadows that overlap get no darker.
    pub shadow: f32,
}

impl Canvas {
    pub fn new(area: Rect, size: [usize; 2], color: Vec3) -> Self {
        let pixel_size = area.size() / Vec2::new(size[0] as f32, size[1] as f32);
        Self {
            area,
            size,
            pixel_size,
            pixels: vec![Pixel { color, shadow: 0.0 }; size[0] * size[1]],
        }
    }

    pub fn area(&self) -> Rect {
        self.area
    }

    /// The longer side of a pixel.
    pub fn resolution(&self) -> f32 {
        self.pixel_size.max_element()
    }

    /// Visits each pixel that meets the rectangle, with the position of its middle.
    pub fn each(&mut self, rect: Rect, mut visit: impl FnMut(Vec2, &mut Pixel)) {
        let [low, high] = [rect.min, rect.max].map(|at| (at - self.area.min) / self.pixel_size);
        let [columns, rows] = [0, 1].map(|axis| {
            let within = |pixel: f32| (pixel as usize).min(self.size[axis]);
            within(low[axis])..within(high[axis].ceil())
        });
        for row in rows {
            let y = self.area.min.y + (row as f32 + 0.5) * self.pixel_size.y;
            for column in columns.clone() {
                let x = self.area.min.x + (column as f32 + 0.5) * self.pixel_size.x;
                visit(Vec2 { x, y }, &mut self.pixels[row * self.size[0] + column]);
            }
        }
    }

    pub fn fill(&mut self, rect: Rect, color: Vec3) {
        let half = self.pixel_size / 2.0;
        let inner = Rect { min: rect.min + half, max: rect.max - half };
        self.each(rect, |at, pixel| {
            if at.x > inner.min.x && at.x < inner.max.x && at.y > inner.min.y && at.y < inner.max.y
            {
                pixel.color = color;
            } else {
                let overlap = (at + half).min(rect.max) - (at - half).max(rect.min);
                let cover = (overlap / (2.0 * half)).max(Vec2::ZERO).element_product();
                pixel.color = pixel.color.lerp(color, cover);
            }
        });
    }

    pub fn paint(&mut self, patch: Patch, color: Vec3) {
        match patch {
            Patch::Rect(rect) => self.fill(rect, color),
            Patch::Disc { center, radius } => {
                self.stroke(Rect::square(center, 0.0), radius, color, |at| at.distance(center));
            }
            Patch::Ring { center, radius, width } => {
                let distance = |at: Vec2| (at.distance(center) - radius).abs();
                self.stroke(Rect::square(center, 2.0 * radius), width / 2.0, color, distance);
            }
            Patch::Line { from, to, width } => {
                let along = to - from;
                self.stroke(Rect::new(from, to), width / 2.0, color, |at| {
                    let part = (at - from).dot(along) / along.length_squared();
                    at.distance(from + along * part.clamp(0.0, 1.0))
                });
            }
        }
    }

    /// Paints all that is within `reach` of a figure, which lies inside `bounds`.
    fn stroke(&mut self, bounds: Rect, reach: f32, color: Vec3, distance: impl Fn(Vec2) -> f32) {
        let resolution = self.resolution();
        let densest = (2.0 * reach / resolution).min(1.0);
        self.each(bounds.grown(reach + resolution / 2.0), |at, pixel| {
            let cover = 0.5 + (reach - distance(at)) / resolution;
            if cover > 0.0 {
                pixel.color = pixel.color.lerp(color, cover.min(densest));
            }
        });
    }

    /// Rows from the north, with shadows tinted by the sky.
    pub fn to_rgb(&self) -> Vec<u8> {
        const SHADOW_LOSS: [f32; 3] = [0.42, 0.37, 0.27];
        let mut bytes = Vec::with_capacity(self.pixels.len() * 3);
        for &Pixel { color, shadow } in self.pixels.chunks(self.size[0]).rev().flatten() {
            bytes.extend_from_slice(&[
                (color.x * (1.0 - shadow * SHADOW_LOSS[0]) * 255.0 + 0.5) as u8,
                (color.y * (1.0 - shadow * SHADOW_LOSS[1]) * 255.0 + 0.5) as u8,
                (color.z * (1.0 - shadow * SHADOW_LOSS[2]) * 255.0 + 0.5) as u8,
            ]);
        }
        bytes
    }
}
