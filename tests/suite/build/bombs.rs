//! Small files that claim, or inflate to, far more.

use std::io::{Read, Write};

use flate2::{Compression, Crc};

const MEBIBYTE: usize = 1 << 20;
/// More than a file of this ratio may inflate to.
const MEBIBYTES: usize = 640;

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    flate2::read::GzEncoder::new(bytes, Compression::best()).read_to_end(&mut packed).unwrap();
    packed
}

/// Members follow one another, so one can be repeated.
pub fn gzipped_zeros() -> Vec<u8> {
    gzip(&vec![0; MEBIBYTE]).repeat(MEBIBYTES)
}

/// A flushed run of blocks can be repeated too. The stream has no end.
pub fn deflated_zeros() -> Vec<u8> {
    let mut encoder = flate2::write::DeflateEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(&vec![0; MEBIBYTE]).unwrap();
    encoder.flush().unwrap();
    encoder.get_ref().repeat(MEBIBYTES)
}

pub fn zlib_zeros() -> Vec<u8> {
    [&[0x78, 0x9c][..], &deflated_zeros()].concat()
}

/// Blocks that each repeat one byte 128 Ki times.
pub fn zstd_zeros() -> Vec<u8> {
    let block = (1u32 << 17 << 3 | 1 << 1).to_le_bytes();
    [&[0x28, 0xb5, 0x2f, 0xfd, 0, 0x38][..], &block.repeat(8 * MEBIBYTES)].concat()
}

/// RGBA, with data for only so many `rows`.
pub fn png(side: u32, rows: usize) -> Vec<u8> {
    let chunk = |kind: &[u8], data: &[u8]| {
        let (body, mut checksum) = ([kind, data].concat(), Crc::new());
        checksum.update(&body);
        [&(data.len() as u32).to_be_bytes()[..], &body, &checksum.sum().to_be_bytes()].concat()
    };
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(&vec![0; rows * (1 + 4 * side as usize)]).unwrap();
    let header = [&side.to_be_bytes()[..], &side.to_be_bytes(), &[8, 6, 0, 0, 0]].concat();
    let chunks =
        [chunk(b"IHDR", &header), chunk(b"IDAT", &encoder.finish().unwrap()), chunk(b"IEND", &[])];
    [&b"\x89PNG\r\n\x1a\n"[..], &chunks.concat()].concat()
}

/// RGBA, in one level under zstd.
pub fn ktx2(side: u32) -> Vec<u8> {
    let level = zstd_zeros();
    let header = [43, 1, side, side, 0, 0, 1, 1, 2, 104, 4, 0, 0, 0, 0, 0, 0];
    let index = [108, level.len() as u64, 4 * u64::from(side).pow(2)];
    let (header, index) = (bytemuck::cast_slice(&header), bytemuck::cast_slice(&index));
    [&b"\xabKTX 20\xbb\r\n\x1a\n"[..], header, index, &[4, 0, 0, 0], &level].concat()
}

/// The start of a sequential mesh of 2^23 faces and as many points.
pub fn draco() -> Vec<u8> {
    let count = [0x80, 0x80, 0x80, 0x04];
    [&b"DRACO"[..], &[2, 2, 1, 0, 0, 0], &count, &count, &[0; 64]].concat()
}
