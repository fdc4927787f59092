//! The header of a file, and the compression of its body.

use crate::codec::Reader;
use crate::scene::{Load, Problem, Result};
use crate::store::{gunzip, inflate_zlib};

/// The layouts that differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Version {
    V1,
    V2,
    V3,
    V301,
}

const STORED: u32 = 0;
const ZLIB: u32 = 1;
const GZIP: u32 = 2;
/// Deflate cannot do better.
const GREATEST_RATIO: usize = 1032;
/// The options, three empty blocks and an empty string.
const SMALLEST_BODY: usize = 20;

struct Header {
    version: Version,
    method: u32,
    unpacked_size: Option<usize>,
    packed_size: usize,
}

impl Header {
    fn read(input: &mut Reader) -> Result<Self> {
        let number: f32 = input.read()?;
        let version = match (number * 100.0).round() as i32 {
            100..200 => Version::V1,
            200..300 => Version::V2,
            300 => Version::V3,
            301..400 => Version::V301,
            _ => return Err(Problem::unsupported(format!("S3M version {number} is unknown"))),
        };
        let method = if version >= Version::V3 { input.read()? } else { ZLIB };
        let unpacked_size = (version >= Version::V2).then(|| input.count()).transpose()?;
        Ok(Self { version, method, unpacked_size, packed_size: input.count()? })
    }
}

/// By the first bytes of a file, so one that is cut short still counts.
pub fn recognises(bytes: &[u8]) -> bool {
    let mut input = Reader::new(bytes);
    let Ok(Header { method, unpacked_size, packed_size, .. }) = Header::read(&mut input) else {
        return false;
    };
    let possible = SMALLEST_BODY..=packed_size.saturating_mul(GREATEST_RATIO);
    // Only padding may follow the data.
    let is_plausible = packed_size >= 8
        && input.rest().len() / 2 < packed_size.max(4096)
        && unpacked_size.is_none_or(|size| possible.contains(&size));
    is_plausible
        && match (method, input.rest()) {
            (ZLIB, &[first, second, ..]) => {
                let has_checksum = u16::from_be_bytes([first, second]).is_multiple_of(31);
                first & 0x8f == 8 && second & 0x20 == 0 && has_checksum
            }
            (GZIP, [0x1f, 0x8b, 8, ..]) => true,
            (STORED, _) => {
                let holds_patches = |[_, size, count]: [u32; 3]| {
                    (4..packed_size).contains(&(size as usize)) && count < size
                };
                unpacked_size == Some(packed_size) && input.read().is_ok_and(holds_patches)
            }
            _ => false,
        }
}

pub fn open(mut bytes: Vec<u8>, load: &mut Load) -> Result<(Version, Vec<u8>)> {
    let mut input = Reader::new(&bytes);
    let header = Header::read(&mut input)?;
    let (start, present) = (input.position(), input.rest().len());
    // A stream marks its own end, so a wrong packed size need not matter.
    let mut body = match header.method {
        ZLIB => inflate_zlib(input.rest())?,
        GZIP | STORED => {
            bytes.drain(..start);
            if header.method == GZIP { gunzip(bytes)? } else { bytes }
        }
        other => {
            return Err(Problem::unsupported(format!("compression method {other} is unknown")));
        }
    };
    if header.method == STORED {
        body.truncate(header.packed_size);
    }
    let mut wrong_size = |what, declared, actual| {
        let message = format!("the header gives {declared} {what} bytes, but there are {actual}");
        load.report(Problem::malformed(message).forgiven());
    };
    if header.packed_size > present {
        wrong_size("packed", header.packed_size, present);
    } else if let Some(size) = header.unpacked_size.filter(|&size| size != body.len()) {
        wrong_size("unpacked", size, body.len());
    }
    body.shrink_to_fit();
    Ok((header.version, body))
}
