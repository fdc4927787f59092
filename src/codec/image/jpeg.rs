//! Ordinary colour JPEGs, decoded straight to RGBA. They are most of what streaming decodes, and
//! going through RGB would cost another pass over every texel.

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::scene::{Texels, Texture};

/// `None` for any other kind, and for a damaged one: the general decoder then says what is wrong.
pub fn decode_usual(bytes: &[u8]) -> Option<Texture> {
    let options =
        DecoderOptions::default().set_strict_mode(false).jpeg_set_out_colorspace(ColorSpace::RGBA);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    decoder.decode_headers().ok()?;
    let (width, height) =
        decoder.dimensions().filter(|_| decoder.input_colorspace() == Some(ColorSpace::YCbCr))?;
    let (width, height) = (width as u32, height as u32);
    Texture::afford(width, height, Texels::Rgba8).ok()?;
    let mut rgba = vec![0; Texels::Rgba8.level_bytes(width, height)];
    decoder.decode_into(&mut rgba).ok()?;
    Some(Texture { is_photo: true, ..Texture::rgba(width, height, rgba) })
}
