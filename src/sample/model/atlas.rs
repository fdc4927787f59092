//! A tile's texture: its ground in a square on the left, and two columns of facades beside it.

use std::io;

use glam::{IVec2, UVec2, Vec2, Vec3};
use image::ExtendedColorType;
use image::codecs::jpeg::JpegEncoder;

use super::canvas::Canvas;
use crate::sample::plan::{Dice, Facade, Rect, rgb};
use crate::sample::quadtree::points;

/// Windows across and up one facade's panel.
pub const PANEL: f32 = 8.0;
/// The share of the ground's square, on each side, that shows the neighbours. Without it, smaller
/// mip levels would draw the facades along the tile's edge.
const GUTTER: f32 = 1.0 / 24.0;
/// The size of the texture and of its ground, in windows.
const SIZE: Vec2 = Vec2::new(6.0 * PANEL, 4.0 * PANEL);
const GROUND: f32 = 4.0 * PANEL;
const JPEG_QUALITY: u8 = 82;

pub struct Atlas {
    ground_pixels: usize,
    facades: Vec<u8>,
}

impl Atlas {
    pub fn new(ground_pixels: usize) -> Self {
        use Facade::*;
        let area = Rect::new(Vec2::X * GROUND, SIZE);
        let mut canvas = Canvas::new(area, [ground_pixels / 2, ground_pixels], Vec3::ONE);
        for facade in [Glass, Ribbons, Piers, Stone, Shops, Balconies, Cottage] {
            for window in points(Vec2::splat(PANEL).as_uvec2()) {
                let corner = panel_corner(facade) + window.as_vec2();
                paint_window(&mut canvas, facade, corner, window.y == 0);
            }
        }
        Self { ground_pixels, facades: canvas.to_rgb() }
    }

    pub fn size(&self) -> UVec2 {
        UVec2::new(3, 2) * self.ground_pixels as u32 / 2
    }

    /// A blank canvas for the ground of a tile.
    pub fn canvas(&self, tile: Rect) -> Canvas {
        Canvas::new(tile.scaled(1.0 / (1.0 - 2.0 * GUTTER)), [self.ground_pixels; 2], Vec3::ONE)
    }

    pub fn encode(&self, ground: &Canvas) -> io::Result<Vec<u8>> {
        let (side, ground) = (self.ground_pixels, ground.to_rgb());
        let rows = ground.chunks(side * 3).zip(self.facades.chunks(side / 2 * 3));
        let pixels = rows.flat_map(|(left, right)| [left, right]).collect::<Vec<_>>().concat();
        let mut jpeg = Vec::new();
        JpegEncoder::new_with_quality(&mut jpeg, JPEG_QUALITY)
            .encode(&pixels, self.size().x, self.size().y, ExtendedColorType::Rgb8)
            .map_err(io::Error::other)?;
        Ok(jpeg)
    }
}

/// From a position in windows, right and up from the bottom left.
fn uv(at: Vec2) -> Vec2 {
    Vec2::new(at.x, SIZE.y - at.y) / SIZE
}

/// From fractions of the tile, east and north.
pub fn ground_uv(part: Vec2) -> Vec2 {
    uv((GUTTER + part * (1.0 - 2.0 * GUTTER)) * GROUND)
}

/// From a position in windows, right and up from the panel's corner.
pub fn facade_uv(facade: Facade, within: Vec2) -> Vec2 {
    match facade {
        Facade::Plain => plain_uv(),
        _ => uv(panel_corner(facade) + within.clamp(Vec2::splat(0.05), Vec2::splat(PANEL - 0.05))),
    }
}

/// A white place, for surfaces that only their vertices colour.
pub fn plain_uv() -> Vec2 {
    uv(panel_corner(Facade::Plain) + PANEL / 2.0)
}

fn panel_corner(facade: Facade) -> Vec2 {
    let index = facade as i32;
    Vec2::X * GROUND + IVec2::new(index % 2, index / 2).as_vec2() * PANEL
}

/// Paints one bay of one storey.
fn paint_window(canvas: &mut Canvas, facade: Facade, corner: Vec2, is_ground_floor: bool) {
    let mut dice = Dice::new(corner.as_ivec2(), 5);
    let gleam = dice.unit().powi(2);
    let pane = rgb(0x5c7894).lerp(rgb(0xa4c4dc), gleam);
    let mut fill = |[left, right]: [f32; 2], [low, high]: [f32; 2], color: Vec3| {
        canvas
            .fill(Rect::new(corner + Vec2::new(left, low), corner + Vec2::new(right, high)), color);
    };
    match facade {
        Facade::Glass => {
            fill([0.0, 1.0], [0.0, 1.0], rgb(0xf4f8fa));
            fill([0.04, 0.96], [0.22, 1.0], rgb(0xb2cce0).lerp(rgb(0xd6e8f4), gleam));
            fill([0.04, 0.96], [0.0, 0.16], rgb(0x9cb4c8));
        }
        Facade::Ribbons => {
            fill([0.0, 1.0], [0.32, 0.84], rgb(0xa8b8c4));
            fill([0.04, 0.96], [0.32, 0.84], pane.lerp(rgb(0x6f97b8), 0.6));
        }
        Facade::Piers => {
            fill([0.24, 0.76], [0.0, 1.0], rgb(0xc4c6c8));
            fill([0.24, 0.76], [0.25, 0.92], pane);
        }
        Facade::Shops if is_ground_floor => {
            let awning = rgb(dice.pick(&[0xb85448, 0x4f8070, 0xe0b860, 0x50709a, 0xe8e4dc]));
            fill([0.0, 1.0], [0.0, 1.0], rgb(0xd4d0ca));
            fill([0.1, 0.9], [0.08, 0.66], pane * 0.85);
            fill([0.06, 0.94], [0.64, 0.84], awning);
        }
        Facade::Stone | Facade::Shops => {
            fill([0.0, 1.0], [0.0, 0.07], rgb(0xe4e0da));
            fill([0.24, 0.76], [0.19, 0.26], rgb(0xccc8c0));
            fill([0.3, 0.7], [0.26, 0.8], pane);
        }
        Facade::Balconies => {
            fill([0.22, 0.78], [0.14, 0.8], pane);
            fill([0.1, 0.9], [0.12, 0.4], rgb(0xc6c6c4));
            fill([0.1, 0.9], [0.04, 0.12], rgb(0x9c9a98));
        }
        Facade::Cottage => {
            fill([0.2, 0.8], [0.34, 0.74], rgb(0x9fb0a4));
            fill([0.33, 0.67], [0.34, 0.74], pane);
        }
        Facade::Plain => {}
    }
}
