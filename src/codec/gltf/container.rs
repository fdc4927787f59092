//! Finds the JSON and the binary body of a glb.

use super::MAGIC;
use crate::codec::Reader;
use crate::scene::{Problem, Result};

const BINARY_CHUNK: &[u8; 4] = b"BIN\0";

pub struct Container<'a> {
    pub json: &'a [u8],
    pub binary: Option<&'a [u8]>,
}

impl<'a> Container<'a> {
    /// Bytes that are no glb are taken for JSON.
    pub fn split(bytes: &'a [u8]) -> Result<Self> {
        if !bytes.starts_with(MAGIC) {
            return Ok(Self { json: bytes, binary: None });
        }
        let mut reader = Reader::at(bytes, MAGIC.len())?;
        // The total length is often wrong, and the chunks give their own.
        let [version, _length, json_length, _json_type] = reader.read::<[u32; 4]>()?;
        if !matches!(version, 1 | 2) {
            return Err(Problem::unsupported(format!("glb version {version} is not supported")));
        }
        let json = reader.take(json_length as usize)?;
        let padding = json.iter().rev().take_while(|&&byte| byte == 0).count();
        let json = &json[..json.len() - padding];
        if version == 1 {
            return Ok(Self { json, binary: Some(reader.rest()) });
        }
        let binary = binary_chunk(reader.clone()).or_else(|| {
            // Some writers pad the JSON without counting the padding.
            reader.align(4);
            binary_chunk(reader)
        });
        Ok(Self { json, binary })
    }
}

/// A chunk that is cut short still serves the views that lie in what is left.
fn binary_chunk(mut reader: Reader<'_>) -> Option<&[u8]> {
    loop {
        let length = reader.count().ok()?;
        if reader.take(4).ok()? == BINARY_CHUNK {
            return Some(reader.take(length).unwrap_or(reader.rest()));
        }
        reader.take(length).ok()?;
    }
}
