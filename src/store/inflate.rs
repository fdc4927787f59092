//! Inflating, within the size limit.

use std::cell::Cell;
use std::io::{self, BufRead, Read};

use flate2::bufread::{GzDecoder, ZlibDecoder};

use super::limits::INFLATED_BYTES;
use crate::scene::{Code, Problem, Result, allowance, limits};

const GZIP_MAGIC: [u8; 3] = [0x1f, 0x8b, 0x08];
/// A declared size is believed up to this multiple of the packed size.
const PLAUSIBLE_RATIO: usize = 32;
/// How much is inflated before it is paid for.
const STEP_BYTES: usize = 4 << 20;

/// Inflates bytes that start like gzip, and passes others through.
pub fn gunzip(mut bytes: Vec<u8>) -> Result<Vec<u8>> {
    // Upload scripts sometimes gzip what was gzipped already.
    for _ in 0..2 {
        if bytes.starts_with(&GZIP_MAGIC) {
            bytes = gunzip_members(&bytes, limits::RESOURCE_BYTES)?;
        }
    }
    Ok(bytes)
}

pub fn inflate_zlib(bytes: &[u8]) -> Result<Vec<u8>> {
    let packed = Packed::new(bytes);
    unpack("zlib", ZlibDecoder::new(&packed), &packed, bytes.len().saturating_mul(4))
}

/// A decoder's input, which can tell meanwhile how much of it has been used.
pub(super) struct Packed<'a> {
    size: usize,
    rest: Cell<&'a [u8]>,
}

impl<'a> Packed<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { size: bytes.len(), rest: Cell::new(bytes) }
    }

    /// Judging by the part that is used finds a bomb out long before its end.
    fn most_output(&self) -> usize {
        let used = self.size - self.rest.get().len();
        used.saturating_mul(limits::DECODED_RATIO).saturating_add(INFLATED_BYTES)
    }
}

impl Read for &Packed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.rest.get().read(buffer).inspect(|&count| self.consume(count))
    }
}

impl BufRead for &Packed<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.rest.get())
    }

    fn consume(&mut self, count: usize) {
        self.rest.set(&self.rest.get()[count..]);
    }
}

/// All that `decoder` gives, which reads from `packed`. `encoding` names it in a problem.
pub(super) fn unpack(
    encoding: &str,
    decoder: impl Read,
    packed: &Packed,
    declared_size: usize,
) -> Result<Vec<u8>> {
    let mut output = room_for(packed.size, declared_size);
    append(encoding, decoder, packed, &mut output, limits::RESOURCE_BYTES)?;
    Ok(output)
}

/// Whatever follows the last member is padding.
fn gunzip_members(bytes: &[u8], limit: usize) -> Result<Vec<u8>> {
    let declared_size = bytes.last_chunk().map_or(0, |size| u32::from_le_bytes(*size) as usize);
    let (packed, mut output) = (Packed::new(bytes), room_for(bytes.len(), declared_size));
    while packed.rest.get().starts_with(&GZIP_MAGIC) {
        append("gzip", GzDecoder::new(&packed), &packed, &mut output, limit)?;
    }
    Ok(output)
}

fn room_for(packed_size: usize, declared_size: usize) -> Vec<u8> {
    let plausible = packed_size.saturating_mul(PLAUSIBLE_RATIO).min(4 * STEP_BYTES);
    Vec::with_capacity(declared_size.min(plausible))
}

fn append(
    encoding: &str,
    mut decoder: impl Read,
    packed: &Packed,
    output: &mut Vec<u8>,
    limit: usize,
) -> Result<()> {
    let too_large =
        |why: &str| Problem::error(Code::TooLarge, format!("the {encoding} data {why}"));
    let problem = |why: io::Error| match why.kind() {
        io::ErrorKind::OutOfMemory => too_large("does not fit in memory"),
        io::ErrorKind::UnexpectedEof => {
            Problem::malformed(format!("the {encoding} data is cut short"))
        }
        _ => Problem::malformed(format!("the {encoding} data is damaged: {why}")),
    };
    let mut next = [0];
    while decoder.read(&mut next).map_err(problem)? > 0 {
        let length = output.len();
        if length >= limit {
            return Err(too_large(&format!("inflates past the limit of {limit} bytes")));
        }
        if length > packed.most_output() {
            let ratio = limits::DECODED_RATIO;
            return Err(too_large(&format!("inflates to over {ratio} times its size")));
        }
        if length == output.capacity() {
            // Left to itself it would double, and end the process if it could not.
            let more = length.clamp(1024, STEP_BYTES).max(length / 8);
            output.try_reserve_exact(more).map_err(|why| problem(why.into()))?;
        }
        output.push(next[0]);
        let room = (output.capacity().min(limit) - output.len()).min(STEP_BYTES);
        decoder.by_ref().take(room as u64).read_to_end(output).map_err(problem)?;
        allowance::spend("inflated bytes", output.len() - length, 1)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::tests::gzip;

    #[test]
    fn reads_padded_joined_and_doubled_gzip() {
        assert_eq!(gunzip(b"plain".to_vec()).unwrap(), b"plain");
        assert_eq!(gunzip([gzip(b"ab"), gzip(b"cd"), vec![0; 7]].concat()).unwrap(), b"abcd");
        assert_eq!(gunzip(gzip(&gzip(b"twice"))).unwrap(), b"twice");
    }

    #[test]
    fn refuses_what_is_cut_short_or_too_large() {
        let packed = gzip(&[7; 5000]);
        assert_eq!(gunzip_members(&packed, 5000).unwrap().len(), 5000);
        assert_eq!(gunzip_members(&packed, 4999).unwrap_err().code, Code::TooLarge);
        let problem = gunzip(packed[..packed.len() / 2].to_vec()).unwrap_err();
        assert_eq!(problem.message, "the gzip data is cut short");
    }

    #[test]
    fn inflates_zlib() {
        let mut packed = Vec::new();
        let mut encoder = flate2::read::ZlibEncoder::new(&[3; 900][..], Default::default());
        encoder.read_to_end(&mut packed).unwrap();
        assert_eq!(inflate_zlib(&packed).unwrap(), [3; 900]);
        assert_eq!(inflate_zlib(b"not zlib").unwrap_err().code, Code::Malformed);
    }
}
