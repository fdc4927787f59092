//! Reads the records of a zip's directory from any place in it, so that several threads can.

use rawzip::{ReaderAt, ZipArchive};

use crate::scene::{Problem, Result};
use crate::store::io_problem;

const MAGIC: &[u8; 4] = b"PK\x01\x02";
/// What may follow the last record: the end record, its Zip64 form, or a signature.
const ENDINGS: [&[u8; 4]; 3] = [b"PK\x05\x06", b"PK\x06\x06", b"PK\x05\x05"];
pub const FIXED_BYTES: usize = 46;
/// Holds any record: its name, extra fields and comment each have a 16-bit length.
const BUFFER_BYTES: usize = FIXED_BYTES + (3 << 16);
const ZIP64_FIELD: u16 = 1;

pub struct Record<'a> {
    fixed: &'a [u8; FIXED_BYTES],
    pub name: &'a [u8],
    extra: &'a [u8],
    /// The bytes before the archive proper, which its offsets do not count.
    prefix: u64,
}

impl<'a> Record<'a> {
    /// With its length; `None` unless the bytes hold all of it.
    #[inline(always)]
    fn parse(bytes: &'a [u8], prefix: u64) -> Option<(Self, usize)> {
        let (fixed, rest) = bytes.split_first_chunk()?;
        let length_at = |at: usize| usize::from(u16::from_le_bytes([fixed[at], fixed[at + 1]]));
        let (name, rest) = rest.split_at_checked(length_at(28))?;
        let (extra, rest) = rest.split_at_checked(length_at(30))?;
        let left = rest.len().checked_sub(length_at(32))?;
        Some((Self { fixed, name, extra, prefix }, bytes.len() - left))
    }

    #[inline(always)]
    fn word(&self, at: usize) -> u32 {
        u32::from_le_bytes(std::array::from_fn(|byte| self.fixed[at + byte]))
    }

    #[inline(always)]
    pub fn is_encrypted(&self) -> bool {
        self.fixed[8] & 1 == 1
    }

    #[inline(always)]
    pub fn method(&self) -> u16 {
        self.word(10) as u16
    }

    #[inline(always)]
    pub fn checksum(&self) -> u32 {
        self.word(16)
    }

    /// The entry's size, its packed size, and the offset of its local header.
    #[inline(always)]
    pub fn extent(&self) -> [u64; 3] {
        let mut extent = [self.word(24), self.word(20), self.word(42)].map(u64::from);
        if extent.contains(&u32::MAX.into()) {
            extent = widened(extent, self.extra);
        }
        [extent[0], extent[1], extent[2].saturating_add(self.prefix)]
    }
}

/// Zip64 keeps those numbers that did not fit in an extra field, in the same order.
fn widened(mut extent: [u64; 3], mut extra: &[u8]) -> [u64; 3] {
    while let Some((&[a, b, c, d], rest)) = extra.split_first_chunk() {
        let (field, rest) = rest.split_at(rest.len().min(u16::from_le_bytes([c, d]).into()));
        if u16::from_le_bytes([a, b]) == ZIP64_FIELD {
            let overflowed = extent.iter_mut().filter(|number| **number == u64::from(u32::MAX));
            for (number, wide) in overflowed.zip(field.as_chunks().0) {
                *number = u64::from_le_bytes(*wide);
            }
            break;
        }
        extra = rest;
    }
    extent
}

/// Where the directory lies.
#[derive(Clone, Copy)]
pub struct Directory {
    pub start: u64,
    /// That of the whole archive.
    pub end: u64,
    prefix: u64,
}

impl Directory {
    pub fn of(archive: &ZipArchive<impl ReaderAt>) -> Result<Self> {
        let (start, end) = (archive.directory_offset(), archive.end_offset());
        let unshifted = Self { start, end, prefix: 0 };
        let mut stated = 0;
        unshifted.read(archive.get_ref(), start, start + 1, |first| stated = first.extent()[2])?;
        // The locator has found any prefix, but tells of it only through the offsets that it gives.
        let mut buffer = vec![0; BUFFER_BYTES];
        let mut records = archive.entries(&mut buffer);
        let found = records.next_entry().ok().flatten().map(|first| first.local_header_offset());
        Ok(Self { prefix: found.map_or(0, |found| found.saturating_sub(stated)), ..unshifted })
    }

    /// The first place from `offset` on that looks like the start of a record. It may be none.
    pub fn likely_record(&self, file: &impl ReaderAt, offset: u64) -> Option<u64> {
        let mut bytes = [0; 4096];
        let count = file.read_at(&mut bytes, offset).ok()?;
        let found = bytes[..count].array_windows().position(|magic| magic == MAGIC)?;
        Some(offset + found as u64)
    }

    /// Visits the records that start from `offset` up to `limit`. Gives the start of the next
    /// one, or `None` if the directory has ended.
    #[inline(always)]
    pub fn read(
        &self,
        file: &impl ReaderAt,
        mut offset: u64,
        limit: u64,
        mut visit: impl FnMut(&Record),
    ) -> Result<Option<u64>> {
        let mut buffer = vec![0; BUFFER_BYTES];
        loop {
            let count = self.end.saturating_sub(offset).min(BUFFER_BYTES as u64) as usize;
            file.read_exact_at(&mut buffer[..count], offset).map_err(|why| match why.kind() {
                std::io::ErrorKind::UnexpectedEof => damaged(offset),
                _ => io_problem(why),
            })?;
            let mut rest = &buffer[..count];
            while let Some(magic) = rest.first_chunk() {
                if magic != MAGIC {
                    return if ENDINGS.contains(&magic) { Ok(None) } else { Err(damaged(offset)) };
                }
                if offset >= limit {
                    return Ok(Some(offset));
                }
                let Some((record, length)) = Record::parse(rest, self.prefix) else { break };
                visit(&record);
                (rest, offset) = (&rest[length..], offset + length as u64);
            }
            if rest.len() == count {
                return Err(damaged(offset));
            }
        }
    }
}

fn damaged(offset: u64) -> Problem {
    Problem::malformed(format!("the zip's directory is truncated or damaged at byte {offset}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_numbers_that_overflowed_are_in_the_zip64_field() {
        let extra = [&[9, 0, 1, 0, 7, 1, 0, 8, 0][..], &(5_u64 << 32).to_le_bytes()].concat();
        assert_eq!(widened([10, 8, u32::MAX.into()], &extra), [10, 8, 5 << 32]);
    }
}
