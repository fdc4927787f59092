//! A cursor over little-endian bytes that never reads, or allocates, past their end.

use bytemuck::Pod;

use crate::scene::{Problem, Result};

const _: () = assert!(cfg!(target_endian = "little"), "values are copied from files as they are");

#[derive(Clone, Debug)]
pub struct Reader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// A reader that starts `offset` bytes in.
    pub fn at(bytes: &'a [u8], offset: usize) -> Result<Self> {
        let mut reader = Self::new(bytes);
        reader.take(offset)?;
        Ok(reader)
    }

    pub fn position(&self) -> usize {
        self.position
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.position..]
    }

    pub fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        let taken = self.rest().get(..length).ok_or_else(|| {
            Problem::malformed(format!(
                "the data ends early: {length} bytes are needed at offset {}, of {} in all",
                self.position,
                self.bytes.len()
            ))
        })?;
        self.position += length;
        Ok(taken)
    }

    /// Skips to a multiple of `alignment`, or to the end if that comes first.
    pub fn align(&mut self, alignment: usize) {
        self.position = self.position.next_multiple_of(alignment).min(self.bytes.len());
    }

    /// One number, or an array of them, at any alignment.
    pub fn read<T: Pod>(&mut self) -> Result<T> {
        self.take(size_of::<T>()).map(bytemuck::pod_read_unaligned)
    }

    /// A 32-bit count or length.
    pub fn count(&mut self) -> Result<usize> {
        self.read::<u32>().map(|count| count as usize)
    }

    pub fn vec<T: Pod>(&mut self, count: usize) -> Result<Vec<T>> {
        self.take(count.saturating_mul(size_of::<T>())).map(bytemuck::pod_collect_to_vec)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_unaligned_values_and_refuses_lying_counts() {
        let mut reader = Reader::at(&[9, 1, 0, 0, 0, 2, 0, 3, 0], 1).unwrap();
        assert_eq!(reader.count().unwrap(), 1);
        assert!(reader.vec::<f64>(usize::MAX).unwrap_err().message.contains("offset 5"));
        assert_eq!(reader.vec::<u16>(2).unwrap(), [2, 3]);
    }
}
