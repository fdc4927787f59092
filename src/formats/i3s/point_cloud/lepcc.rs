//! Limited Error Point Cloud Compression: blobs of positions, colours or intensities.

use glam::DVec3;

use super::packed;
use crate::codec::Reader;
use crate::scene::{Code, Load, Problem, Result, allowance, limits};

const POSITIONS: &str = "LEPCC     ";
pub const COLORS: &str = "ClusterRGB";
pub const INTENSITIES: &str = "Intensity ";

const VERSION: u16 = 1;
/// The tag, the version and the checksum, which covers all the rest.
const UNCHECKED_BYTES: usize = 16;

/// Absolute, in the layer's coordinates.
pub fn positions(bytes: &[u8], load: &mut Load) -> Result<Vec<DVec3>> {
    let mut reader = body(bytes, POSITIONS, load)?;
    let [least, greatest, error] = reader.read::<[[f64; 3]; 3]>()?.map(DVec3::from);
    let cell = 2.0 * error;
    if !((greatest - least).is_finite() && cell.is_finite() && cell.min_element() >= 0.0) {
        return Err(Problem::malformed("the LEPCC points have no usable extent"));
    }
    let count = limits::check("points", reader.count()?, limits::CONTENT_ITEMS)?;
    // Its three steps as they are unpacked, and then the point.
    allowance::spend("points", count, 2 * size_of::<DVec3>())?;
    reader.take(4)?;
    let mut list = || packed::sections(&mut reader, count);
    let (row_steps, row_lengths, column_steps, levels) = (list()?, list()?, list()?, list()?);
    let in_rows: usize = row_lengths.iter().map(|&length| length as usize).sum();
    if row_steps.len() != row_lengths.len()
        || [in_rows, column_steps.len(), levels.len()] != [count; 3]
    {
        return Err(Problem::malformed(format!("the LEPCC rows do not hold {count} points")));
    }
    let mut points = Vec::with_capacity(count);
    let mut cells = column_steps.into_iter().zip(levels);
    let mut row = 0.0;
    for (row_step, length) in row_steps.into_iter().zip(row_lengths) {
        row += f64::from(row_step);
        let mut column = 0.0;
        points.extend(cells.by_ref().take(length as usize).map(|(column_step, level)| {
            column += f64::from(column_step);
            (least + cell * DVec3::new(column, row, level.into())).min(greatest)
        }));
    }
    Ok(points)
}

/// The colours of exactly `count` points.
pub fn colors(bytes: &[u8], count: usize, load: &mut Load) -> Result<Vec<[u8; 3]>> {
    let mut reader = body(bytes, COLORS, load)?;
    expect_count(reader.count()?, count)?;
    let palette_size: u16 = reader.read()?;
    let [_, mode]: [u8; 2] = reader.read()?;
    let palette: Vec<[u8; 3]> = reader.vec(palette_size.into())?;
    let look_up = |&index: &u8| {
        let outside = || Problem::malformed("a LEPCC colour is outside its palette");
        palette.get(usize::from(index)).copied().ok_or_else(outside)
    };
    match (palette.first(), mode) {
        (None, _) => reader.vec(count),
        (_, 0) => reader.take(count)?.iter().map(look_up).collect(),
        (Some(&only), 1) => Ok(vec![only; count]),
        _ => Err(Problem::unsupported(format!("LEPCC colours of mode {mode} are not read"))),
    }
}

/// The intensities of exactly `count` points.
pub fn intensities(bytes: &[u8], count: usize, load: &mut Load) -> Result<Vec<u16>> {
    let mut reader = body(bytes, INTENSITIES, load)?;
    expect_count(reader.count()?, count)?;
    let scale: u16 = reader.read()?;
    let [bits, _]: [u8; 2] = reader.read()?;
    let scaled = |value: u32| u16::try_from(value).unwrap_or(u16::MAX).saturating_mul(scale);
    match bits {
        16 => reader.vec(count),
        8 => Ok(reader.take(count)?.iter().map(|&value| scaled(value.into())).collect()),
        0..16 => {
            let values = packed::array(&mut reader, count)?;
            expect_count(values.len(), count)?;
            Ok(values.into_iter().map(scaled).collect())
        }
        _ => Err(Problem::malformed(format!("LEPCC intensities cannot have {bits} bits"))),
    }
}

fn expect_count(found: usize, count: usize) -> Result<()> {
    if found == count {
        return Ok(());
    }
    Err(Problem::malformed(format!("there are {found} values for {count} points")))
}

/// What follows the header that all blobs share. A wrong checksum is only a warning, since what
/// still decodes stays within the blob's extent.
fn body<'a>(bytes: &'a [u8], tag: &str, load: &mut Load) -> Result<Reader<'a>> {
    let Some(rest) = bytes.strip_prefix(tag.as_bytes()) else {
        return Err(Problem::malformed(format!("the data does not start with {}", tag.trim())));
    };
    let mut header = Reader::new(rest);
    let (version, checksum, size): (u16, u32, u64) =
        (header.read()?, header.read()?, header.read()?);
    if version > VERSION {
        return Err(Problem::unsupported(format!("LEPCC version {version} is not read")));
    }
    let blob = Reader::new(bytes).take(usize::try_from(size).unwrap_or(usize::MAX))?;
    let body = Reader::at(blob, tag.len() + header.position())?;
    if fletcher32(&blob[UNCHECKED_BYTES..]) != checksum {
        let message = "the LEPCC checksum is wrong, so the data may be damaged";
        load.report(Problem::warning(Code::Malformed, message));
    }
    Ok(body)
}

/// Over big-endian words, with 65535 standing for zero.
fn fletcher32(bytes: &[u8]) -> u32 {
    const MODULUS: u64 = 0xffff;
    /// Even, and too few to overflow the sums.
    const BLOCK: usize = 1 << 16;
    let (mut low, mut high) = (0, 0);
    for block in bytes.chunks(BLOCK) {
        for word in block.chunks(2) {
            low += u64::from(u16::from_be_bytes([word[0], word.get(1).copied().unwrap_or(0)]));
            high += low;
        }
        (low, high) = (low % MODULUS, high % MODULUS);
    }
    let [low, high] = [low, high].map(|sum| if sum == 0 { MODULUS } else { sum } as u32);
    (high << 16) | low
}
