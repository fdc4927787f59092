//! Turns a texture into what the GPU gets. Runs on the loader threads.

mod blocks;
mod encode;
mod halve;
mod photo;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use self::halve::halve;
use crate::scene::{Texels, Texture};

/// The width and height of a level.
type Size = (u32, u32);

pub struct Prepared<'a> {
    pub width: u32,
    pub height: u32,
    pub texels: Texels,
    /// Every level down to 1×1, largest first, in tightly packed rows of whole blocks.
    pub levels: Vec<Cow<'a, [u8]>>,
}

/// Completes the mip chain and drops the levels with a side above `max_side`. Blocks stay
/// compressed where the adapter has `block_compression` and the size allows it.
pub fn prepare(texture: &Texture, block_compression: bool, max_side: u32) -> Prepared<'_> {
    let dropped = (texture.width.max(texture.height) / max_side.max(1).saturating_add(1))
        .checked_ilog2()
        .map_or(0, |exponent| exponent + 1);
    let (width, height) = texture.level_size(dropped);
    let keeps_blocks = block_compression && width % 4 == 0 && height % 4 == 0;
    let texels = if keeps_blocks { texture.texels } else { Texels::Rgba8 };

    let stored = (0..texture.full_level_count()).zip(&texture.levels).skip(dropped as usize);
    let stored = stored.map(|(level, bytes)| match texels == texture.texels {
        true => Cow::Borrowed(bytes.as_slice()),
        false => blocks::decode(texture.texels, bytes, texture.level_size(level)).into(),
    });
    let made = missing_levels(texture).into_iter().filter(|(level, _)| *level >= dropped);
    let made = made.map(|(level, rgba)| match texels {
        Texels::Rgba8 => Cow::Owned(rgba),
        _ => blocks::encode(texels, &rgba, texture.level_size(level)).into(),
    });
    Prepared { width, height, texels, levels: stored.chain(made).collect() }
}

/// A large photograph as BC1, in an eighth of the memory. `None` for any other texture.
pub fn compact(texture: &Texture, max_side: u32) -> Option<Prepared<'_>> {
    /// Smaller ones are not worth any loss.
    const LEAST_TEXELS: u32 = 256 * 256;
    let Texture { width, height, .. } = *texture;
    let fits = width % 4 == 0 && height % 4 == 0 && width.max(height) <= max_side;
    let mut rgba = Cow::from(
        texture
            .levels
            .first()
            .filter(|_| texture.is_photo && fits && width * height >= LEAST_TEXELS)?,
    );
    let mut levels = Vec::new();
    for level in 0..texture.full_level_count() {
        if level > 0 {
            rgba = halve(&rgba, texture.level_size(level - 1)).into();
        }
        levels.push(photo::compress(&rgba, texture.level_size(level)).into());
    }
    Some(Prepared { width, height, texels: Texels::Bc1, levels })
}

/// The levels below the smallest stored one, as RGBA, each with its number.
fn missing_levels(texture: &Texture) -> Vec<(u32, Vec<u8>)> {
    let Some(smallest) = texture.levels.last() else { return Vec::new() };
    let mut made: Vec<(u32, Vec<u8>)> = Vec::new();
    for level in texture.levels.len() as u32..texture.full_level_count() {
        let size_above = texture.level_size(level - 1);
        let rgba = match made.last() {
            Some((_, above)) => halve(above, size_above),
            None if texture.texels == Texels::Rgba8 => halve(smallest, size_above),
            None => blocks::decode_halved(texture.texels, smallest, size_above),
        };
        made.push((level, rgba));
    }
    made
}
