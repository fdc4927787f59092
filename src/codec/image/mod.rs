//! Image files, told apart by their first bytes.

mod crunch;
mod dds;
mod jpeg;
mod ktx;

use std::io::Cursor;

use image::{ColorType, DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};

use crate::scene::{Code, Problem, Result, Texels, Texture, allowance, guarded, limits};

/// With `block_compression`, encodings that can be transcoded become BCn rather than RGBA.
pub fn decode(bytes: &[u8], block_compression: bool) -> Result<Texture> {
    let unsupported = |name| Err(Problem::unsupported(format!("{name} images are not supported")));
    let (format, name) = match bytes {
        [0xff, 0xd8, 0xff, ..] => (ImageFormat::Jpeg, "JPEG"),
        [0x89, b'P', b'N', b'G', ..] => (ImageFormat::Png, "PNG"),
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => {
            (ImageFormat::WebP, "WebP")
        }
        [b'D', b'D', b'S', b' ', ..] => return dds::decode(bytes),
        [0xab, b'K', b'T', b'X', b' ', b'2', ..] => {
            return guarded(|| ktx::decode(bytes, block_compression));
        }
        [0xab, b'K', b'T', b'X', ..] => return unsupported("KTX 1"),
        [b's', b'B', ..] => return guarded(|| ktx::transcode(bytes, block_compression)),
        [b'H', b'x', ..] => return guarded(|| crunch::decode(bytes)),
        [b'G', b'I', b'F', b'8', ..] => return unsupported("GIF"),
        [b'B', b'M', ..] => return unsupported("BMP"),
        [b'I', b'I', 42, 0, ..] | [b'M', b'M', 0, 42, ..] => return unsupported("TIFF"),
        [] => return Err(Problem::malformed("the image is empty")),
        _ => return Err(Problem::error(Code::UnknownFormat, "the image is in no known format")),
    };
    guarded(|| {
        let usual = (format == ImageFormat::Jpeg).then(|| jpeg::decode_usual(bytes)).flatten();
        usual.map_or_else(|| decode_raster(bytes, format, name), Ok)
    })
}

fn decode_raster(bytes: &[u8], format: ImageFormat, name: &str) -> Result<Texture> {
    let problem = |why: ImageError| {
        let code = match why {
            ImageError::Limits(_) => Code::TooLarge,
            ImageError::Unsupported(_) => Code::Unsupported,
            _ => Code::Malformed,
        };
        Problem::error(code, format!("the {name} image cannot be decoded: {why}"))
    };
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    let mut bounds = Limits::no_limits();
    bounds.max_alloc = Some(limits::RESOURCE_BYTES as u64);
    reader.limits(bounds);
    let decoder = reader.into_decoder().map_err(problem)?;
    let (width, height) = decoder.dimensions();
    Texture::check_size(width, height)?;
    let decoded_bytes = usize::try_from(decoder.total_bytes()).unwrap_or(usize::MAX);
    limits::check("bytes of texels", decoded_bytes, limits::RESOURCE_BYTES)?;
    let is_direct = matches!(decoder.color_type(), ColorType::Rgb8 | ColorType::Rgba8);
    allowance::spend("texels", if is_direct { 0 } else { decoded_bytes }, 1)?;
    Texture::afford(width, height, Texels::Rgba8)?;
    let rgba = if decoder.color_type() == ColorType::Rgb8 {
        let mut texels = vec![0; Texels::Rgba8.level_bytes(width, height)];
        decoder.read_image(&mut texels[..decoded_bytes]).map_err(problem)?;
        spread_rgb(&mut texels);
        texels
    } else {
        DynamicImage::from_decoder(decoder).map_err(problem)?.into_rgba8().into_raw()
    };
    Ok(Texture::rgba(width, height, rgba))
}

/// Turns the RGB in the first three quarters of `texels` into RGBA, in place.
fn spread_rgb(texels: &mut [u8]) {
    let mut count = texels.len() / 4;
    // The last quarter of what remains moves to bytes that nothing else needs any more.
    while count >= 4 {
        let first = count - count / 4;
        let (rgb, rgba) = texels[..count * 4].split_at_mut(first * 4);
        let sources = rgb[first * 3..].as_chunks().0;
        for (target, &[red, green, blue]) in rgba.as_chunks_mut().0.iter_mut().zip(sources) {
            *target = [red, green, blue, 255];
        }
        count = first;
    }
    for texel in (0..count).rev() {
        texels.copy_within(texel * 3..texel * 3 + 3, texel * 4);
        texels[texel * 4 + 3] = 255;
    }
}

#[cfg(test)]
mod tests {
    use image::{GrayImage, Rgb, RgbImage, Rgba, RgbaImage};

    use super::*;

    fn encode(image: &DynamicImage, format: ImageFormat) -> Vec<u8> {
        let mut bytes = Cursor::new(Vec::new());
        image.write_to(&mut bytes, format).unwrap();
        bytes.into_inner()
    }

    #[test]
    fn lossless_images_of_any_size_and_colour_type_become_rgba() {
        for (width, height) in [(1, 1), (3, 1), (2, 2), (7, 1), (13, 9)] {
            let rgb = RgbImage::from_fn(width, height, |x, y| Rgb([x as u8, y as u8 + 50, 99]));
            let images: [DynamicImage; 3] = [
                rgb.into(),
                RgbaImage::from_fn(width, height, |x, y| Rgba([9, x as u8, y as u8, 77])).into(),
                GrayImage::from_fn(width, height, |x, y| [(x * y) as u8].into()).into(),
            ];
            for (image, format) in
                images.iter().flat_map(|it| [(it, ImageFormat::Png), (it, ImageFormat::WebP)])
            {
                let texture = decode(&encode(image, format), true).unwrap();
                assert_eq!((texture.width, texture.height), (width, height));
                assert_eq!(texture.levels, [image.to_rgba8().into_raw()]);
            }
        }
    }

    #[test]
    fn decodes_jpeg_and_refuses_a_giant_one_by_its_header() {
        let image = RgbImage::from_pixel(16, 8, Rgb([200, 100, 50])).into();
        let mut jpeg = encode(&image, ImageFormat::Jpeg);
        let texture = decode(&jpeg, true).unwrap();
        let expected = [200, 100, 50, 255].repeat(16 * 8);
        assert_eq!(texture.levels[0].len(), expected.len());
        assert!(texture.levels[0].iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 2));

        let frame = jpeg.windows(2).position(|marker| marker == [0xff, 0xc0]).unwrap();
        jpeg[frame + 5..][..4].fill(0xf0);
        assert_eq!(decode(&jpeg, true).unwrap_err().code, Code::TooLarge);
    }

    #[test]
    fn says_why_an_image_cannot_be_read() {
        let png = encode(&RgbImage::new(8, 8).into(), ImageFormat::Png);
        assert!(decode(&png[..40], true).unwrap_err().message.contains("PNG"));
        assert_eq!(decode(b"GIF89a", true).unwrap_err().code, Code::Unsupported);
        assert_eq!(decode(b"<html>", true).unwrap_err().code, Code::UnknownFormat);
    }
}
