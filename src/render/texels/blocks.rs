//! Whole levels, between RGBA and 4×4 blocks.

use super::halve::halve;
use super::{Size, encode};
use crate::scene::Texels;

pub fn decode(texels: Texels, blocks: &[u8], (width, height): Size) -> Vec<u8> {
    let decode_block = match texels {
        Texels::Rgba8 => return blocks.to_vec(),
        Texels::Bc1 => bcdec_rs::bc1,
        Texels::Bc2 => bcdec_rs::bc2,
        Texels::Bc3 => bcdec_rs::bc3,
        Texels::Bc7 => bcdec_rs::bc7,
    };
    let (row_bytes, pitch) = (width as usize * 4, width.next_multiple_of(4) as usize * 4);
    let mut rgba = vec![0; pitch * height.next_multiple_of(4) as usize];
    let block_rows = blocks.chunks_exact(texels.level_bytes(width, 1));
    for (strip, block_row) in rgba.chunks_exact_mut(4 * pitch).zip(block_rows) {
        for (column, block) in block_row.chunks_exact(texels.block().1).enumerate() {
            decode_block(block, &mut strip[column * 16..], pitch);
        }
    }
    if pitch != row_bytes {
        for row in 1..height as usize {
            rgba.copy_within(row * pitch..row * pitch + row_bytes, row * row_bytes);
        }
    }
    rgba.truncate(row_bytes * height as usize);
    rgba
}

/// The next level as RGBA, made strip by strip so that this one is never held decoded.
pub fn decode_halved(texels: Texels, blocks: &[u8], (width, height): Size) -> Vec<u8> {
    let strip_size = (width, if height % 4 == 0 { 4 } else { height });
    let mut halved = Vec::with_capacity(Texels::Rgba8.level_bytes(width / 2, height / 2));
    for strip in blocks.chunks_exact(texels.level_bytes(width, strip_size.1)) {
        halved.extend(halve(&decode(texels, strip, strip_size), strip_size));
    }
    halved
}

pub fn encode(texels: Texels, rgba: &[u8], (width, height): Size) -> Vec<u8> {
    let append: fn(&encode::Block, &mut Vec<u8>) = match texels {
        Texels::Rgba8 => return rgba.to_vec(),
        Texels::Bc1 => |block, output| output.extend(encode::bc1(block).to_le_bytes()),
        Texels::Bc2 => |block, output| output.extend(encode::bc2(block).to_le_bytes()),
        Texels::Bc3 => |block, output| output.extend(encode::bc3(block).to_le_bytes()),
        Texels::Bc7 => |block, output| output.extend(encode::bc7(block).to_le_bytes()),
    };
    let mut blocks = Vec::with_capacity(texels.level_bytes(width, height));
    let (source, width, height) = (rgba.as_chunks().0, width as usize, height as usize);
    for top in (0..height).step_by(4) {
        for left in (0..width).step_by(4) {
            // Past an edge, the last texel repeats.
            let block = std::array::from_fn(|at| {
                source[(top + at / 4).min(height - 1) * width + (left + at % 4).min(width - 1)]
            });
            append(&block, &mut blocks);
        }
    }
    blocks
}
