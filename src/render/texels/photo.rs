//! Compresses opaque RGBA to BC1 faster than a JPEG decodes, for photographs that are streamed.
//!
//! A run of blocks is worked on side by side, each in its own lane of an array. Every step is a
//! plain loop over the lanes, which the compiler turns into vector instructions.

const LANES: usize = 32;
type Lanes = [i16; LANES];
/// Red, green and blue.
type Colors = [Lanes; 3];
const BLACK: Colors = [[0; LANES]; 3];

/// `width` and `height` may be any size; edge blocks repeat their last texels.
pub fn compress(rgba: &[u8], (width, height): (u32, u32)) -> Vec<u8> {
    let (width, height) = (width as usize, height as usize);
    let source: &[[u8; 4]] = rgba.as_chunks().0;
    let mut blocks = Vec::with_capacity(width.div_ceil(4) * height.div_ceil(4) * 8);
    let mut texels = [BLACK; 16];
    for top in (0..height).step_by(4) {
        for left in (0..width).step_by(4 * LANES) {
            for (y, columns) in texels.as_chunks_mut().0.iter_mut().enumerate() {
                let row = &source[(top + y).min(height - 1) * width..][left..width];
                match row.first_chunk() {
                    Some(run) => split(run, columns),
                    None => split(&std::array::from_fn(|x| row[x.min(row.len() - 1)]), columns),
                }
            }
            let count = (width - left).div_ceil(4).min(LANES);
            blocks.extend_from_slice(bytemuck::cast_slice(&encode(&texels)[..count]));
        }
    }
    blocks
}

/// One row of the blocks, as the colours of each of its four columns.
#[inline(never)]
fn split(run: &[[u8; 4]; 4 * LANES], columns: &mut [Colors; 4]) {
    let mut by_column = [[0; LANES]; 4];
    for n in 0..LANES {
        for x in 0..4 {
            by_column[x][n] = u32::from_le_bytes(run[4 * n + x]);
        }
    }
    for (texels, [red, green, blue]) in by_column.iter().zip(columns) {
        for n in 0..LANES {
            red[n] = (texels[n] & 255) as i16;
            green[n] = (texels[n] >> 8 & 255) as i16;
            blue[n] = (texels[n] >> 16 & 255) as i16;
        }
    }
}

#[inline(never)]
fn encode(texels: &[Colors; 16]) -> [[u16; 4]; LANES] {
    let [mut from, mut to] = ends(texels);
    let (start, end) = (quantise(&mut from), quantise(&mut to));

    // The axis is scaled so that a position along it fits in 16 bits.
    let (mut axis, mut steps) = (BLACK, BLACK);
    for n in 0..LANES {
        let (r, g, b) = (to[0][n] - from[0][n], to[1][n] - from[1][n], to[2][n] - from[2][n]);
        let longest = r.abs().max(g.abs()).max(b.abs());
        let shrunk = |it: i16| {
            if longest > 160 {
                it >> 3
            } else if longest > 40 {
                it >> 2
            } else {
                it
            }
        };
        (axis[0][n], axis[1][n], axis[2][n]) = (shrunk(r), shrunk(g), shrunk(b));
        let origin = from[0][n] * axis[0][n] + from[1][n] * axis[1][n] + from[2][n] * axis[2][n];
        let length = r * axis[0][n] + g * axis[1][n] + b * axis[2][n];
        steps[0][n] = origin + length / 6;
        steps[1][n] = origin + (length >> 1);
        steps[2][n] = origin + (length - length / 6);
    }

    // The four steps have the indices 0, 2, 3 and 1.
    let mut indices = [[0u16; LANES]; 2];
    for (indices, half) in indices.iter_mut().zip(texels.as_chunks::<8>().0) {
        for [red, green, blue] in half.iter().rev() {
            for n in 0..LANES {
                let at = red[n] * axis[0][n] + green[n] * axis[1][n] + blue[n] * axis[2][n];
                let is_between = (at > steps[0][n]) & (at <= steps[2][n]);
                indices[n] =
                    indices[n] << 2 | u16::from(is_between) << 1 | u16::from(at > steps[1][n]);
            }
        }
    }

    let mut blocks = [[0; 4]; LANES];
    for n in 0..LANES {
        // The greater end must come first, or the last index would mean "clear". With equal ends
        // there is no axis, and every index is 0.
        let swap = if start[n] < end[n] { 0x5555 } else { 0 };
        blocks[n] = [
            start[n].max(end[n]),
            start[n].min(end[n]),
            indices[0][n] ^ swap,
            indices[1][n] ^ swap,
        ];
    }
    blocks
}

/// Gives the colours in 5, 6 and 5 bits, and rounds them to what those stand for.
#[inline(never)]
fn quantise([red, green, blue]: &mut Colors) -> [u16; LANES] {
    let mut packed = [0; LANES];
    for n in 0..LANES {
        let bits = |value: i16, most: u16| (value as u16 * most + 127) / 255;
        let (r, g, b) = (bits(red[n], 31), bits(green[n], 63), bits(blue[n], 31));
        packed[n] = r << 11 | g << 5 | b;
        (red[n], green[n], blue[n]) =
            ((r << 3 | r >> 2) as i16, (g << 2 | g >> 4) as i16, (b << 3 | b >> 2) as i16);
    }
    packed
}

/// The ends of the diagonal of each block's colour box that its colours lie along.
#[inline(never)]
fn ends(texels: &[Colors; 16]) -> [Colors; 2] {
    let (mut low, mut high, mut middle) = (texels[0], texels[0], BLACK);
    for channel in 0..3 {
        let (low, high) = (&mut low[channel], &mut high[channel]);
        for texel in texels {
            for n in 0..LANES {
                (low[n], high[n]) = (low[n].min(texel[channel][n]), high[n].max(texel[channel][n]));
            }
        }
        for n in 0..LANES {
            middle[channel][n] = (low[n] + high[n]) >> 1;
            // Drawing the ends in a little lowers the error of the many colours between them.
            let inset = (high[n] - low[n]) >> 4;
            (low[n], high[n]) = (low[n] + inset, high[n] - inset);
        }
    }
    for channel in [0, 2] {
        let mut with_green = [0i16; LANES];
        for texel in texels {
            for n in 0..LANES {
                let product =
                    (texel[channel][n] - middle[channel][n]) * (texel[1][n] - middle[1][n]);
                with_green[n] = with_green[n].saturating_add(product);
            }
        }
        for n in 0..LANES {
            let (a, b) = (low[channel][n], high[channel][n]);
            (low[channel][n], high[channel][n]) = if with_green[n] < 0 { (b, a) } else { (a, b) };
        }
    }
    [high, low]
}
