//! What a texture's alpha holds. Files do not say, and cutting and blending both slow drawing.

use crate::scene::{Texels, Texture};

/// Nothing is drawn where alpha is below this.
pub const CUTOFF: f32 = 0.1;
const HOLE: u8 = (CUTOFF * 255.0) as u8;
/// Compression leaves opaque texels a little short of 255.
const SOLID: u8 = 250;

type DecodeBlock = fn(&[u8], &mut [u8], usize);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    pub has_holes: bool,
    pub is_translucent: bool,
}

impl Coverage {
    pub fn of(texture: &Texture) -> Self {
        let mut coverage = Self::default();
        let Some(level) = texture.levels.first() else { return coverage };
        // The first `alpha_bytes` of a block decide its alpha.
        let (decode, alpha_bytes): (DecodeBlock, usize) = match texture.texels {
            Texels::Rgba8 => {
                coverage.add(level);
                return coverage;
            }
            Texels::Bc1 => (bcdec_rs::bc1, 8),
            Texels::Bc2 => (bcdec_rs::bc2, 8),
            Texels::Bc3 => (bcdec_rs::bc3, 8),
            Texels::Bc7 => (bcdec_rs::bc7, 16),
        };
        let (mut rgba, mut last) = ([0; 64], &[][..]);
        for block in level.chunks_exact(texture.texels.block().1) {
            let has_four_colors = || [block[1], block[0]] > [block[3], block[2]];
            if block[..alpha_bytes] == *last || (texture.texels == Texels::Bc1 && has_four_colors())
            {
                continue;
            }
            last = &block[..alpha_bytes];
            decode(block, &mut rgba, 16);
            coverage.add(&rgba);
            if coverage.has_holes && coverage.is_translucent {
                break;
            }
        }
        coverage
    }

    fn add(&mut self, rgba: &[u8]) {
        for &[.., alpha] in rgba.as_chunks::<4>().0 {
            self.has_holes |= alpha <= HOLE;
            self.is_translucent |= alpha > HOLE && alpha < SOLID;
        }
    }
}
