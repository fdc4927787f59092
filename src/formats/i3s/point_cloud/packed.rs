//! LEPCC's arrays of integers, each packed into as few bits as the largest needs.

use crate::codec::Reader;
use crate::scene::{Problem, Result};

const WIDTH_BITS: u8 = 0b1_1111;
const HAS_TABLE: u8 = 1 << 5;

/// One array of at most `most` values.
pub fn array(reader: &mut Reader, most: usize) -> Result<Vec<u32>> {
    let mut values = Vec::new();
    append(reader, most, &mut values)?;
    Ok(values)
}

/// A list of at most `most` values, cut into sections that each count from their own minimum.
pub fn sections(reader: &mut Reader, most: usize) -> Result<Vec<u32>> {
    let mut values = Vec::new();
    for minimum in array(reader, most)? {
        let start = values.len();
        append(reader, most - start, &mut values)?;
        values[start..].iter_mut().for_each(|value| *value = value.saturating_add(minimum));
    }
    Ok(values)
}

fn append(reader: &mut Reader, most: usize, values: &mut Vec<u32>) -> Result<()> {
    let head: u8 = reader.read()?;
    let count = match head >> 6 {
        0 => reader.count()?,
        1 => reader.read::<u16>()?.into(),
        2 => reader.read::<u8>()?.into(),
        _ => return Err(Problem::malformed("a LEPCC array has a count of no known size")),
    };
    if count > most {
        return Err(Problem::malformed("a LEPCC array has more values than there are points"));
    }
    let width = u32::from(head & WIDTH_BITS);
    if head & HAS_TABLE == 0 {
        values.extend(unpack(reader, count, width)?);
        return Ok(());
    }
    // The table's first entry is zero, which is counted but not stored.
    let stored = reader.read::<u8>()?.saturating_sub(1);
    let table: Vec<u32> = [0].into_iter().chain(unpack(reader, stored.into(), width)?).collect();
    for index in unpack(reader, count, u8::BITS - stored.leading_zeros())? {
        let outside = || Problem::malformed("a LEPCC array points outside its lookup table");
        values.push(*table.get(index as usize).ok_or_else(outside)?);
    }
    Ok(())
}

/// Values of fewer than 32 bits, low bit first.
fn unpack<'a>(
    reader: &mut Reader<'a>,
    count: usize,
    width: u32,
) -> Result<impl Iterator<Item = u32> + use<'a>> {
    let mut bytes = reader.take(count.saturating_mul(width as usize).div_ceil(8))?.iter();
    let (mut window, mut held) = (0u64, 0);
    Ok((0..count).map(move |_| {
        while held < width {
            window |= u64::from(bytes.next().copied().unwrap_or(0)) << held;
            held += 8;
        }
        let value = window & ((1 << width) - 1);
        window >>= width;
        held -= width;
        value as u32
    }))
}
