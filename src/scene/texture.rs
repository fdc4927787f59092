//! Images, kept in the encoding that the GPU will sample.

use std::fmt;

use super::{Problem, Result, allowance, limits};

/// Colours are sRGB with straight alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Texels {
    Rgba8,
    Bc1,
    Bc2,
    Bc3,
    Bc7,
}

impl Texels {
    /// The side of a block in texels, and its size in bytes.
    pub fn block(self) -> (u32, usize) {
        match self {
            Self::Rgba8 => (1, 4),
            Self::Bc1 => (4, 8),
            Self::Bc2 | Self::Bc3 | Self::Bc7 => (4, 16),
        }
    }

    pub fn level_bytes(self, width: u32, height: u32) -> usize {
        let (side, bytes) = self.block();
        width.div_ceil(side) as usize * height.div_ceil(side) as usize * bytes
    }
}

/// The renderer makes whatever mip levels are missing.
#[derive(Clone, PartialEq)]
pub struct Texture {
    pub width: u32,
    pub height: u32,
    pub texels: Texels,
    /// Largest first; at least one, each of exactly its size.
    pub levels: Vec<Vec<u8>>,
    /// Opaque, and from a lossy encoding, so that compressing it loses little more.
    pub is_photo: bool,
}

impl Texture {
    /// With no levels yet.
    pub fn empty(width: u32, height: u32, texels: Texels) -> Self {
        Self { width, height, texels, levels: Vec::new(), is_photo: false }
    }

    pub fn rgba(width: u32, height: u32, rgba: Vec<u8>) -> Self {
        Self { levels: vec![rgba], ..Self::empty(width, height, Texels::Rgba8) }
    }

    /// Refuses a size before anything is allocated for it.
    pub fn check_size(width: u32, height: u32) -> Result<()> {
        if width == 0 || height == 0 {
            return Err(Problem::malformed(format!("a texture measures {width}×{height}")));
        }
        limits::check("texels along a texture", width.max(height) as usize, limits::TEXTURE_SIDE)?;
        Ok(())
    }

    /// Checks a size, and pays for its largest level, before a decoder makes that.
    pub fn afford(width: u32, height: u32, texels: Texels) -> Result<()> {
        Self::check_size(width, height)?;
        allowance::spend("texels", texels.level_bytes(width, height), 1)
    }

    /// Cuts as many whole levels from `bytes` as it holds.
    pub fn from_packed_levels(
        width: u32,
        height: u32,
        texels: Texels,
        bytes: &[u8],
    ) -> Result<Self> {
        Self::check_size(width, height)?;
        let mut texture = Self::empty(width, height, texels);
        let mut rest = bytes;
        for level in 0..texture.full_level_count() {
            let (width, height) = texture.level_size(level);
            let Some((data, after)) = rest.split_at_checked(texels.level_bytes(width, height))
            else {
                break;
            };
            allowance::spend("texels", data.len(), 1)?;
            texture.levels.push(data.to_vec());
            rest = after;
        }
        if texture.levels.is_empty() {
            let message =
                format!("{} bytes are too few for a {width}×{height} texture", bytes.len());
            return Err(Problem::malformed(message));
        }
        Ok(texture)
    }

    /// The number of levels down to 1×1.
    pub fn full_level_count(&self) -> u32 {
        self.width.max(self.height).max(1).ilog2() + 1
    }

    pub fn level_size(&self, level: u32) -> (u32, u32) {
        ((self.width >> level).max(1), (self.height >> level).max(1))
    }

    pub fn byte_count(&self) -> usize {
        self.levels.iter().map(Vec::len).sum()
    }
}

impl fmt::Debug for Texture {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { width, height, texels, levels, .. } = self;
        write!(out, "{width}×{height} {texels:?} in {} levels", levels.len())
    }
}
