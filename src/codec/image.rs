//! Image files, told apart by their first bytes.

use crate::scene::{Result, Texture};

/// With `block_compression`, encodings that can be transcoded become BCn rather than RGBA.
pub fn decode(_bytes: &[u8], _block_compression: bool) -> Result<Texture> {
    todo!()
}
