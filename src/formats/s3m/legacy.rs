//! To come.

use super::model::TileFile;
use crate::scene::{Load, Result};

/// By the first bytes of a file.
pub fn recognises(_bytes: &[u8]) -> bool {
    false
}

pub fn read(_bytes: Vec<u8>, _load: &mut Load) -> Result<Box<dyn TileFile>> {
    todo!()
}
