//! KTX2 files, plain or holding Basis Universal data, and `.basis` files.

use std::borrow::Cow;
use std::io::Read;

use basisu::{DecodeFlags, SourceFormat, TargetFormat, Transcoder};
use ktx2::{Format, SupercompressionScheme};

use crate::codec::Reader;
use crate::codec::limits::TEXTURE_LEVELS;
use crate::scene::{Problem, Result, Texels, Texture, allowance, limits};

const LEVEL_COUNT_OFFSET: usize = 40;
const LEVEL_INDEX_OFFSET: usize = 80;

pub fn decode(bytes: &[u8], block_compression: bool) -> Result<Texture> {
    let [format, _type_size, width, height, _depth, _layers, _faces, level_count] =
        Reader::at(bytes, 12)?.read::<[u32; 8]>()?;
    // The transcoder allocates what the file says, and aborts if it cannot.
    Texture::check_size(width, height.max(1))?;
    let levels = limits::check("texture levels", level_count.max(1) as usize, TEXTURE_LEVELS)?;
    let most = 16 * (width as usize + 4) * (height as usize + 4);
    for [_offset, _length, inflated] in
        Reader::at(bytes, LEVEL_INDEX_OFFSET)?.vec::<[u64; 3]>(levels)?
    {
        limits::check(
            "bytes in a texture level",
            inflated as usize,
            most.min(limits::RESOURCE_BYTES),
        )?;
        allowance::spend("texels", inflated as usize, 1)?;
    }
    let mut bytes = Cow::Borrowed(bytes);
    if level_count == 0 {
        // It means one level, with the rest left to the reader; the transcoder refuses it.
        bytes.to_mut()[LEVEL_COUNT_OFFSET] = 1;
    }
    if format == 0 { transcode(&bytes, block_compression) } else { plain(&bytes) }
}

pub fn transcode(bytes: &[u8], block_compression: bool) -> Result<Texture> {
    let problem =
        |why| Problem::malformed(format!("the Basis Universal image cannot be decoded: {why:?}"));
    let transcoder = Transcoder::new(bytes).map_err(problem)?;
    let (width, height) = transcoder.base_dimensions();
    Texture::check_size(width, height)?;
    // ETC1S holds no more than BC1 does, which is half the size of the others.
    let is_simple = transcoder.source_format() == SourceFormat::Etc1s && !transcoder.has_alpha();
    let (texels, target) = match (block_compression && width % 4 == 0 && height % 4 == 0, is_simple)
    {
        (false, _) => (Texels::Rgba8, TargetFormat::Rgba32),
        (true, true) => (Texels::Bc1, TargetFormat::Bc1Rgb),
        (true, false) => (Texels::Bc7, TargetFormat::Bc7Rgba),
    };
    Texture::afford(width, height, texels)?;
    let texture = Texture::empty(width, height, texels);
    let sizes: Vec<_> =
        (0..texture.full_level_count()).map(|level| texture.level_size(level)).collect();
    let levels = (0..transcoder.level_count()).zip(sizes).map(|(level, size)| {
        let info = transcoder.image_level_info(level).map_err(problem)?;
        if (info.width, info.height) != size {
            return Err(Problem::malformed(
                "a level of the Basis Universal image has the wrong size",
            ));
        }
        transcoder.transcode(level, target, DecodeFlags::NO_ETC1S_CHROMA_FILTERING).map_err(problem)
    });
    with_levels(texture, levels)
}

fn plain(bytes: &[u8]) -> Result<Texture> {
    let file = ktx2::Reader::new(bytes)
        .map_err(|why| Problem::malformed(format!("the KTX2 image cannot be read: {why}")))?;
    let header = file.header();
    let (texels, is_rgb) = match header.format {
        Some(Format::R8G8B8_UNORM | Format::R8G8B8_SRGB) => (Texels::Rgba8, true),
        Some(Format::R8G8B8A8_UNORM | Format::R8G8B8A8_SRGB) => (Texels::Rgba8, false),
        Some(
            Format::BC1_RGB_UNORM_BLOCK
            | Format::BC1_RGB_SRGB_BLOCK
            | Format::BC1_RGBA_UNORM_BLOCK
            | Format::BC1_RGBA_SRGB_BLOCK,
        ) => (Texels::Bc1, false),
        Some(Format::BC2_UNORM_BLOCK | Format::BC2_SRGB_BLOCK) => (Texels::Bc2, false),
        Some(Format::BC3_UNORM_BLOCK | Format::BC3_SRGB_BLOCK) => (Texels::Bc3, false),
        Some(Format::BC7_UNORM_BLOCK | Format::BC7_SRGB_BLOCK) => (Texels::Bc7, false),
        other => {
            let name = other.map(|format| format!("{format:?}")).unwrap_or_default();
            return Err(Problem::unsupported(format!("KTX2 images in {name} are not supported")));
        }
    };
    let levels = file.levels().map(|level| {
        let data =
            inflate(level.data, header.supercompression_scheme, level.uncompressed_byte_length)?;
        Ok(if is_rgb {
            data.as_chunks().0.iter().flat_map(|&[r, g, b]| [r, g, b, 255]).collect()
        } else {
            data
        })
    });
    let (width, height) = (header.pixel_width, header.pixel_height.max(1));
    with_levels(Texture::empty(width, height, texels), levels)
}

fn inflate(data: &[u8], scheme: Option<SupercompressionScheme>, length: u64) -> Result<Vec<u8>> {
    let problem = |why: &dyn std::fmt::Display| {
        Problem::malformed(format!("a level of the KTX2 image cannot be inflated: {why}"))
    };
    let stream: Box<dyn Read> = match scheme {
        None => return allowance::spend("texels", data.len(), 1).map(|()| data.to_vec()),
        Some(SupercompressionScheme::Zstandard) => {
            allowance::receive_zstd_window(data)?;
            Box::new(ruzstd::decoding::StreamingDecoder::new(data).map_err(|why| problem(&why))?)
        }
        Some(SupercompressionScheme::ZLIB) => Box::new(flate2::bufread::ZlibDecoder::new(data)),
        Some(other) => {
            return Err(Problem::unsupported(format!(
                "KTX2 compression {other:?} is not supported"
            )));
        }
    };
    let mut inflated = Vec::new();
    stream.take(length).read_to_end(&mut inflated).map_err(|why| problem(&why))?;
    Ok(inflated)
}

/// Keeps the levels up to the first bad one. The renderer makes the rest.
fn with_levels(
    mut texture: Texture,
    levels: impl Iterator<Item = Result<Vec<u8>>>,
) -> Result<Texture> {
    for (index, level) in (0..texture.full_level_count()).zip(levels) {
        let (width, height) = texture.level_size(index);
        let length = texture.texels.level_bytes(width, height);
        match level {
            Ok(mut level) if level.len() >= length => {
                level.truncate(length);
                texture.levels.push(level);
            }
            Err(problem) if index == 0 => return Err(problem),
            _ => break,
        }
    }
    if texture.levels.is_empty() {
        return Err(Problem::malformed("the KTX2 image holds too few texels for its size"));
    }
    Ok(texture)
}

#[cfg(test)]
mod tests {
    use super::super::decode;
    use crate::scene::{Code, Texels};

    /// A 4×4 file with one level, and a data format descriptor of this colour model.
    fn file(format: u32, color_model: u8, level_count: u32, data: &[u8]) -> Vec<u8> {
        let header: [u32; 13] = [format, 1, 4, 4, 0, 0, 1, level_count, 0, 104, 44, 0, 0];
        let index = [0, 0, 160, data.len() as u64, data.len() as u64];
        let mut bytes = [
            &b"\xabKTX 20\xbb\r\n\x1a\n"[..],
            bytemuck::bytes_of(&header),
            bytemuck::bytes_of(&index),
        ]
        .concat();
        bytes.extend([44, 0, 0, 0, 0, 0, 0, 0, 2, 0, 40, 0, color_model, 1, 2, 0, 3, 3, 0, 0, 16]);
        bytes.resize(160, 0);
        [&bytes, data].concat()
    }

    #[test]
    fn uastc_becomes_bc7_or_rgba() {
        // Mode 8, whose five-bit code is followed by one solid colour.
        let block = (0x17 | u128::from(u32::from_le_bytes([200, 100, 50, 255])) << 5).to_le_bytes();
        for level_count in [0, 1] {
            let bytes = file(0, 166, level_count, &block);
            assert_eq!(decode(&bytes, false).unwrap().levels, [[200, 100, 50, 255].repeat(16)]);
            assert_eq!(decode(&bytes, true).unwrap().texels, Texels::Bc7);
        }
    }

    #[test]
    fn plain_formats_are_taken_as_they_are() {
        let texture = decode(&file(132, 128, 1, &[7; 8]), true).unwrap();
        assert_eq!((texture.texels, texture.levels), (Texels::Bc1, vec![vec![7; 8]]));
        let texture = decode(&file(29, 1, 1, &[1, 2, 3].repeat(16)), true).unwrap();
        assert_eq!(texture.levels, [[1, 2, 3, 255].repeat(16)]);
    }

    #[test]
    fn lying_sizes_are_refused_before_transcoding() {
        for offset in [22, 100] {
            let mut bytes = file(0, 166, 1, &[0; 16]);
            bytes[offset] = 0x7f;
            assert_eq!(decode(&bytes, true).unwrap_err().code, Code::TooLarge);
        }
    }
}
