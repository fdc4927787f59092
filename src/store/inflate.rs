//! Inflating, within the size limit.

use crate::scene::Result;

/// Inflates bytes that start like gzip, and passes others through.
pub fn gunzip(_bytes: Vec<u8>) -> Result<Vec<u8>> {
    todo!()
}

pub fn inflate_zlib(_bytes: &[u8]) -> Result<Vec<u8>> {
    todo!()
}
