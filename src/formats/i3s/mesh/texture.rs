//! Reads a node's texture in the cheapest encoding that works.

use super::super::paths::{Encoding, Kind, Paths};
use super::fallback::first_readable;
use crate::codec::image;
use crate::scene::{Load, Problem, Result, Texels, Texture};
use crate::store::inflate_zlib;

/// One encoding of a texture.
pub struct Choice {
    pub path: String,
    pub encoding: Encoding,
}

impl Choice {
    /// `format` is a word such as `dds`, or a media type.
    pub fn new(path: String, format: &str) -> Self {
        let encoding = match format.to_ascii_lowercase().trim_start_matches("image/") {
            "jpg" | "jpeg" => Encoding::Jpeg,
            "png" => Encoding::Png,
            "dds" | "vnd-ms.dds" | "vnd.ms-dds" => Encoding::Dds,
            "ktx2" => Encoding::Ktx2,
            _ => Encoding::Other,
        };
        Self { path, encoding }
    }

    pub fn cost(&self, block_compression: bool) -> u8 {
        match (self.encoding, block_compression) {
            (Encoding::Dds, true) | (Encoding::Jpeg | Encoding::Png, false) => 0,
            (Encoding::Ktx2, _) => 1,
            (Encoding::Dds | Encoding::Jpeg | Encoding::Png, _) => 2,
            (Encoding::Other, _) => 3,
        }
    }
}

/// `None` if there are no choices, or with a problem reported if none can be read.
pub fn read(mut choices: Vec<Choice>, paths: &Paths, load: &mut Load) -> Option<Texture> {
    let block_compression = load.block_compression;
    choices.sort_by_key(|choice| choice.cost(block_compression));
    let texture = first_readable(choices, load, |Choice { path, encoding }, load| {
        paths.read(&path, Kind::Texture(encoding), |bytes| decode(bytes, load))
    });
    load.salvage(texture).flatten()
}

pub fn decode(bytes: &[u8], load: &mut Load) -> Result<Texture> {
    let Some((jpeg, plane)) = split_alpha_plane(bytes) else {
        return image::decode(bytes, load.block_compression);
    };
    let mut texture = image::decode(jpeg, false)?;
    let merged = inflate_zlib(plane).and_then(|alpha| set_alpha(&mut texture, &alpha));
    load.salvage(merged.map_err(Problem::forgiven));
    Ok(texture)
}

/// A JPEG may be followed by a zlib stream of alpha values, and then by that stream's offset.
fn split_alpha_plane(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    const DEFLATE: u8 = 8;
    let (body, offset) = bytes.split_last_chunk()?;
    let (jpeg, plane) = body.split_at_checked(u32::from_le_bytes(*offset) as usize)?;
    let is_jpeg = jpeg.starts_with(&[0xff, 0xd8]) && jpeg.ends_with(&[0xff, 0xd9]);
    (is_jpeg && plane.first()? & 0x0f == DEFLATE).then_some((jpeg, plane))
}

fn set_alpha(texture: &mut Texture, alpha: &[u8]) -> Result<()> {
    match texture.levels.first_mut() {
        Some(texels) if texture.texels == Texels::Rgba8 && texels.len() / 4 == alpha.len() => {
            texels.chunks_exact_mut(4).zip(alpha).for_each(|(texel, &alpha)| texel[3] = alpha);
            texture.levels.truncate(1);
            texture.is_photo = false;
            Ok(())
        }
        _ => Err(Problem::malformed("the alpha plane of its texture is not the size of the JPEG")),
    }
}
