//! Inflating, within the size limit.

use std::io::{self, Read};

use flate2::bufread::{GzDecoder, ZlibDecoder};

use crate::scene::{Code, Problem, Result, limits};

const GZIP_MAGIC: [u8; 3] = [0x1f, 0x8b, 0x08];
/// A declared size is believed up to this multiple of the packed size.
const PLAUSIBLE_RATIO: usize = 32;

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
    unpack("zlib", ZlibDecoder::new(bytes), bytes.len(), bytes.len().saturating_mul(4))
}

/// All that `decoder` gives. `encoding` names it in a problem.
pub(super) fn unpack(
    encoding: &str,
    decoder: impl Read,
    packed_size: usize,
    declared_size: usize,
) -> Result<Vec<u8>> {
    let mut output = room_for(packed_size, declared_size);
    append(encoding, decoder, &mut output, limits::RESOURCE_BYTES)?;
    Ok(output)
}

/// Whatever follows the last member is padding.
fn gunzip_members(mut bytes: &[u8], limit: usize) -> Result<Vec<u8>> {
    let declared_size = bytes.last_chunk().map_or(0, |size| u32::from_le_bytes(*size) as usize);
    let mut output = room_for(bytes.len(), declared_size);
    while bytes.starts_with(&GZIP_MAGIC) {
        append("gzip", GzDecoder::new(&mut bytes), &mut output, limit)?;
    }
    Ok(output)
}

fn room_for(packed_size: usize, declared_size: usize) -> Vec<u8> {
    let plausible = packed_size.saturating_mul(PLAUSIBLE_RATIO).min(limits::RESOURCE_BYTES);
    Vec::with_capacity(declared_size.min(plausible))
}

fn append(
    encoding: &str,
    mut decoder: impl Read,
    output: &mut Vec<u8>,
    limit: usize,
) -> Result<()> {
    let problem = |why: io::Error| match why.kind() {
        io::ErrorKind::OutOfMemory => {
            Problem::error(Code::TooLarge, format!("the {encoding} data does not fit in memory"))
        }
        io::ErrorKind::UnexpectedEof => {
            Problem::malformed(format!("the {encoding} data is cut short"))
        }
        _ => Problem::malformed(format!("the {encoding} data is damaged: {why}")),
    };
    let room = limit.saturating_sub(output.len());
    let added = decoder.by_ref().take(room as u64).read_to_end(output).map_err(problem)?;
    if added == room && decoder.read(&mut [0]).map_err(problem)? > 0 {
        let message = format!("the {encoding} data inflates past the limit of {limit} bytes");
        return Err(Problem::error(Code::TooLarge, message));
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
