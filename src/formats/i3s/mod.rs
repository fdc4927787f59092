//! To come.

use crate::scene::{Dataset, OpenOptions, Result};
use crate::store::Resource;

pub fn entries(_folder: &Resource) -> Vec<Resource> {
    Vec::new()
}

pub fn recognises(_bytes: &[u8]) -> bool {
    false
}

pub fn open(_entry: &Resource, _bytes: Vec<u8>, _options: OpenOptions) -> Result<Dataset> {
    todo!()
}
