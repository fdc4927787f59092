//! Crunch files. The decoder gives only the texels of the largest level, not its blocks.

use crate::codec::Reader;
use crate::scene::{Problem, Result, Texels, Texture};

pub fn decode(bytes: &[u8]) -> Result<Texture> {
    let mut header = Reader::at(bytes, 6)?;
    let file_bytes = u32::from_be_bytes(header.read()?) as usize;
    let [_checksum, width, height] = header.read::<[[u8; 2]; 3]>()?.map(u16::from_be_bytes);
    let (width, height) = (u32::from(width), u32::from(height));
    Texture::check_size(width, height)?;
    let file = Reader::new(bytes).take(file_bytes)?;
    Texture::afford(width, height, Texels::Rgba8)?;
    let mut texels = vec![0; width as usize * height as usize];
    texture2ddecoder::decode_crunch(file, width as usize, height as usize, &mut texels)
        .map_err(|why| Problem::malformed(format!("the Crunch image cannot be decoded: {why}")))?;
    let rgba = texels.into_iter().map(u32::to_le_bytes).flat_map(|[b, g, r, a]| [r, g, b, a]);
    Ok(Texture::rgba(width, height, rgba.collect()))
}

#[cfg(test)]
mod tests {
    use crate::codec::image::decode;
    use crate::scene::Code;

    #[test]
    fn sizes_are_checked_before_decoding() {
        let code = |length: u8, side: u16| {
            let side = side.to_be_bytes();
            let mut file = [&b"Hx\0\x4a\0\0\0\0\0"[..], &[length, 0, 0], &side, &side].concat();
            file.resize(100, 0);
            decode(&file, true).unwrap_err().code
        };
        assert_eq!(code(100, u16::MAX), Code::TooLarge);
        assert_eq!([code(100, 0), code(200, 4), code(100, 4)], [Code::Malformed; 3]);
    }
}
