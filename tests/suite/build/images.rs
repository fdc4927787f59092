//! Test patterns, and the files that hold them.

use std::io::Cursor;

use ddsfile::{D3DFormat, Dds, NewD3dParams};
use image::{DynamicImage, ImageFormat, Rgb, RgbImage, Rgba, RgbaImage};

pub type Color = [u8; 3];

// DXT1 stores these exactly. Their channels are mid-range, where a wrong gamma shows.
pub const RED: Color = [206, 40, 41];
pub const GREEN: Color = [49, 162, 66];
pub const BLUE: Color = [33, 81, 198];
pub const YELLOW: Color = [239, 203, 16];
pub const WHITE: Color = [255; 3];
pub const BLACK: Color = [0; 3];

/// Red and green above, blue and yellow below.
pub fn quadrants() -> RgbImage {
    let colors = [[RED, GREEN], [BLUE, YELLOW]];
    RgbImage::from_fn(64, 64, |x, y| Rgb(colors[y as usize / 32][x as usize / 32]))
}

/// Black and white, a texel each.
pub fn checkerboard(side: u32) -> RgbImage {
    RgbImage::from_fn(side, side, |x, y| Rgb(if (x + y) % 2 == 0 { BLACK } else { WHITE }))
}

pub fn png(image: &RgbImage) -> Vec<u8> {
    png_of(image.clone().into())
}

/// White, with the alpha that each column is given.
pub fn stripes_png(alpha: impl Fn(u32) -> u8) -> Vec<u8> {
    png_of(RgbaImage::from_fn(512, 512, |x, _| Rgba([255, 255, 255, alpha(x)])).into())
}

fn png_of(image: DynamicImage) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    image.write_to(&mut file, ImageFormat::Png).unwrap();
    file.into_inner()
}

/// DXT1 without mip levels. Each block takes the colour of its first texel.
pub fn dds(image: &RgbImage) -> Vec<u8> {
    let mut dds = black_dxt1(image.dimensions(), None);
    let corners = image.enumerate_pixels().filter(|(x, y, _)| x % 4 == 0 && y % 4 == 0);
    let blocks = corners.flat_map(|(_, _, color)| {
        let [red, green, blue] = color.0.map(u64::from);
        (red >> 3 << 11 | green >> 2 << 5 | blue >> 3).to_le_bytes()
    });
    dds.data = blocks.collect();
    dds_file(&dds)
}

/// DXT1 with every mip level.
pub fn black_dds_with_levels(side: u32) -> Vec<u8> {
    dds_file(&black_dxt1((side, side), Some(side.ilog2() + 1)))
}

fn black_dxt1((width, height): (u32, u32), mipmap_levels: Option<u32>) -> Dds {
    let format = D3DFormat::DXT1;
    Dds::new_d3d(NewD3dParams { width, height, depth: None, format, mipmap_levels, caps2: None })
        .unwrap()
}

fn dds_file(dds: &Dds) -> Vec<u8> {
    let mut file = Vec::new();
    dds.write(&mut file).unwrap();
    file
}
