//! DirectDraw Surface files. Their pitches are often wrong, so levels are cut by their size.

use ddsfile::{Header, PixelFormat};

use crate::codec::Reader;
use crate::scene::{Problem, Result, Texels, Texture};

/// The bits of red, green, blue and alpha in a 32-bit texel.
type Masks = [u32; 4];

enum Layout {
    Blocks(Texels),
    Plain(Masks),
}

pub fn decode(bytes: &[u8]) -> Result<Texture> {
    let mut rest = Reader::at(bytes, 4)?.rest();
    let header = Header::read(&mut rest)
        .map_err(|why| Problem::malformed(format!("the DDS header cannot be read: {why}")))?;
    let mut reader = Reader::new(rest);
    let layout = read_layout(&header.spf, &mut reader)?;
    let texels = match layout {
        Layout::Blocks(texels) => texels,
        Layout::Plain(_) => Texels::Rgba8,
    };
    let mut texture =
        Texture::from_packed_levels(header.width, header.height, texels, reader.rest())?;
    // What follows the declared levels is another face or layer.
    texture.levels.truncate(header.mip_map_count.unwrap_or(1).max(1) as usize);
    if let Layout::Plain(masks) = layout {
        texture.levels.iter_mut().for_each(|level| reorder(level, masks));
    }
    Ok(texture)
}

/// `reader` is at the extended header, if there is one.
fn read_layout(format: &PixelFormat, reader: &mut Reader<'_>) -> Result<Layout> {
    let masks = [format.r_bit_mask, format.g_bit_mask, format.b_bit_mask, format.a_bit_mask];
    let [red, green, blue, alpha] = masks.map(Option::unwrap_or_default);
    let bit_count = format.rgb_bit_count.unwrap_or_default();
    let is_byte = |mask: &u32| [0xff, 0xff00, 0xff_0000, 0xff00_0000].contains(mask);
    match &format.fourcc.as_ref().map_or(0, |code| code.0).to_le_bytes() {
        b"DXT1" => Ok(Layout::Blocks(Texels::Bc1)),
        b"DXT2" | b"DXT3" => Ok(Layout::Blocks(Texels::Bc2)),
        b"DXT4" | b"DXT5" => Ok(Layout::Blocks(Texels::Bc3)),
        b"DX10" => dxgi_layout(reader.read::<[u32; 5]>()?[0]),
        name if format.fourcc.is_some() => Err(unsupported(&name.escape_ascii().to_string())),
        _ if bit_count == 32 && [red, green, blue].iter().all(is_byte) => {
            let has_alpha = is_byte(&alpha);
            Ok(Layout::Plain([red, green, blue, if has_alpha { alpha } else { 0 }]))
        }
        _ => Err(unsupported(&format!("a {bit_count}-bit format"))),
    }
}

fn dxgi_layout(format: u32) -> Result<Layout> {
    Ok(match format {
        27..=29 => Layout::Plain([0xff, 0xff00, 0xff_0000, 0xff00_0000]),
        70..=72 => Layout::Blocks(Texels::Bc1),
        73..=75 => Layout::Blocks(Texels::Bc2),
        76..=78 => Layout::Blocks(Texels::Bc3),
        87 | 90 | 91 => Layout::Plain([0xff_0000, 0xff00, 0xff, 0xff00_0000]),
        88 | 92 | 93 => Layout::Plain([0xff_0000, 0xff00, 0xff, 0]),
        97..=99 => Layout::Blocks(Texels::Bc7),
        _ => return Err(unsupported(&format!("DXGI format {format}"))),
    })
}

fn unsupported(format: &str) -> Problem {
    Problem::unsupported(format!("DDS images in {format} are not supported"))
}

fn reorder(level: &mut [u8], masks: Masks) {
    let places = masks.map(|mask| mask.trailing_zeros() as usize / 8);
    for texel in level.as_chunks_mut::<4>().0 {
        *texel = places.map(|place| texel.get(place).copied().unwrap_or(255));
    }
}

#[cfg(test)]
mod tests {
    use ddsfile::{AlphaMode, D3D10ResourceDimension, D3DFormat, Dds, DxgiFormat};

    use super::*;
    use crate::scene::Code;

    fn file(mut dds: Dds, data: &[u8]) -> Vec<u8> {
        let mut bytes = Vec::new();
        dds.data = data.to_vec();
        dds.write(&mut bytes).unwrap();
        bytes
    }

    fn legacy(format: D3DFormat, (width, height): (u32, u32), levels: u32, data: &[u8]) -> Vec<u8> {
        let mipmap_levels = Some(levels);
        let params = ddsfile::NewD3dParams {
            height,
            width,
            depth: None,
            format,
            mipmap_levels,
            caps2: None,
        };
        file(Dds::new_d3d(params).unwrap(), data)
    }

    fn extended(format: DxgiFormat) -> Vec<u8> {
        let params = ddsfile::NewDxgiParams {
            height: 4,
            width: 4,
            depth: None,
            format,
            mipmap_levels: None,
            array_layers: None,
            caps2: None,
            is_cubemap: false,
            resource_dimension: D3D10ResourceDimension::Texture2D,
            alpha_mode: AlphaMode::Straight,
        };
        file(Dds::new_dxgi(params).unwrap(), &[9; 16])
    }

    #[test]
    fn keeps_the_levels_that_are_both_declared_and_present() {
        let data: Vec<u8> = (0..72).collect();
        let levels = |format, count, data| {
            let texture = decode(&legacy(format, (16, 4), count, data)).unwrap();
            (texture.texels, texture.levels)
        };
        let both = vec![data[..32].to_vec(), data[32..48].to_vec()];
        assert_eq!(levels(D3DFormat::DXT1, 2, &data), (Texels::Bc1, both));
        assert_eq!(levels(D3DFormat::DXT3, 5, &data), (Texels::Bc2, vec![data[..64].to_vec()]));
        assert_eq!(levels(D3DFormat::DXT5, 1, &data).0, Texels::Bc3);
        let bc7 = decode(&extended(DxgiFormat::BC7_UNorm_sRGB)).unwrap();
        assert_eq!((bc7.texels, bc7.levels), (Texels::Bc7, vec![vec![9; 16]]));
    }

    #[test]
    fn puts_plain_channels_in_order() {
        for (format, rgba) in [
            (D3DFormat::A8R8G8B8, [3, 2, 1, 4]),
            (D3DFormat::X8R8G8B8, [3, 2, 1, 255]),
            (D3DFormat::A8B8G8R8, [1, 2, 3, 4]),
        ] {
            assert_eq!(decode(&legacy(format, (1, 1), 1, &[1, 2, 3, 4])).unwrap().levels, [rgba]);
        }
    }

    #[test]
    fn refuses_short_giant_and_unknown_files() {
        let code = |bytes: Vec<u8>| decode(&bytes).unwrap_err().code;
        assert_eq!(code(legacy(D3DFormat::DXT1, (8, 8), 1, &[0; 31])), Code::Malformed);
        assert_eq!(code(legacy(D3DFormat::DXT1, (1 << 15, 4), 1, &[])), Code::TooLarge);
        assert_eq!(code(extended(DxgiFormat::BC5_UNorm)), Code::Unsupported);
    }
}
