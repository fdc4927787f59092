//! What a texture's alpha holds. Files do not say, or say wrongly, and cutting and blending both
//! slow drawing.

use super::{Texels, Texture};

/// An alpha of at most this is a hole.
const HOLE: u8 = (Coverage::HOLE * 255.0) as u8;

type DecodeBlock = fn(&[u8], &mut [u8], usize);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    pub has_holes: bool,
    pub is_translucent: bool,
}

impl Coverage {
    pub const HOLE: f32 = 0.1;
    /// An alpha of at least this is opaque. Compression leaves opaque texels a little short of 255.
    pub const SOLID: u8 = 250;

    pub fn of(texture: &Texture) -> Self {
        let mut coverage = Self::default();
        let Some(level) = texture.levels.first().filter(|_| !texture.is_photo) else {
            return coverage;
        };
        let Some((decode, alpha_bytes)) = block_decoder(texture.texels) else {
            coverage.add(level);
            return coverage;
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

    pub fn is_solid(self) -> bool {
        self == Self::default()
    }

    fn add(&mut self, rgba: &[u8]) {
        for &[.., alpha] in rgba.as_chunks::<4>().0 {
            self.has_holes |= alpha <= HOLE;
            self.is_translucent |= alpha > HOLE && alpha < Self::SOLID;
        }
    }
}

impl Texture {
    /// Whether nearly all its alphas are close to 0 or to 1, and on that side of `cutoff`, as those
    /// of leaves and fences are. The alpha of a mip level then tells how much of it is solid.
    pub fn is_cut_out(&self, cutoff: f32) -> bool {
        const SAMPLES: usize = 256;
        const MOST_MEAN_ERROR: f32 = 0.15;
        let (Some(level), (_, block_bytes)) = (self.levels.first(), self.texels.block()) else {
            return false;
        };
        let blocks = level.len() / block_bytes;
        let alpha_of = |sample: usize| {
            // Golden-ratio steps fall in with no pattern of rows or columns.
            let index = ((sample as f64 * 0.618_033_988_75).fract() * blocks as f64) as usize;
            let block = level.get(index * block_bytes..(index + 1) * block_bytes)?;
            let Some((decode, _)) = block_decoder(self.texels) else { return Some(block[3]) };
            let mut rgba = [0; 64];
            decode(block, &mut rgba, 16);
            Some(rgba[sample % 16 * 4 + 3])
        };
        let alphas = (0..SAMPLES).filter_map(alpha_of).map(|alpha| f32::from(alpha) / 255.0);
        let error: f32 = alphas.map(|alpha| if alpha < cutoff { alpha } else { 1.0 - alpha }).sum();
        cutoff > 0.0 && error < MOST_MEAN_ERROR * SAMPLES as f32
    }
}

/// With how many of a block's first bytes decide its alpha. `None` for texels that are in no block.
fn block_decoder(texels: Texels) -> Option<(DecodeBlock, usize)> {
    match texels {
        Texels::Rgba8 => None,
        Texels::Bc1 => Some((bcdec_rs::bc1, 8)),
        Texels::Bc2 => Some((bcdec_rs::bc2, 8)),
        Texels::Bc3 => Some((bcdec_rs::bc3, 8)),
        Texels::Bc7 => Some((bcdec_rs::bc7, 16)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_alphas(alpha: impl Fn(u32) -> u8) -> Texture {
        Texture::rgba(32, 32, (0..32 * 32).flat_map(|texel| [9, 9, 9, alpha(texel)]).collect())
    }

    #[test]
    fn a_fence_is_a_cut_out_but_an_even_haze_is_not() {
        let fence = with_alphas(|texel| if texel % 4 == 0 { 255 } else { 0 });
        assert!(fence.is_cut_out(0.5) && !Coverage::of(&fence).is_solid());
        assert!(!fence.is_cut_out(0.0), "nothing is cut at all");
        assert!(!with_alphas(|_| 153).is_cut_out(0.5) && !with_alphas(|_| 77).is_cut_out(0.5));
        assert!(Coverage::of(&with_alphas(|_| 252)).is_solid());
    }
}
