//! To come.

use crate::scene::{Field, Load, Result, Table};
use crate::store::Resource;

/// The attribute files of one dataset, read when first asked for.
pub struct Attributes;

impl Attributes {
    /// `folder` holds the `.scp`. Reads nothing.
    pub fn new(_folder: Resource) -> Self {
        Self
    }

    pub fn fields(&self, _load: &mut Load) -> Vec<Field> {
        Vec::new()
    }

    /// A row for each of these feature ids, from the file of the tree under `root_tile`.
    pub fn table(&self, _root_tile: &Resource, _ids: &[u32], _load: &mut Load) -> Result<Table> {
        todo!()
    }
}
