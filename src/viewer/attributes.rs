//! The attribute columns of contents on screen: read when first asked for, then kept for a while.

use std::sync::Arc;

use crate::scene::{Column, Content, ContentSource, Features, Load, Result};
use crate::store::Cache;

pub const POINT_SEMANTICS: [&str; 4] = ["POSITION", "POSITION_ABSOLUTE", "COLOR", "NORMAL"];

/// By the id of their content.
pub struct AttributeCache {
    features: Cache<u32, Features>,
    point_columns: Cache<(u32, &'static str), Vec<Column>>,
}

impl AttributeCache {
    pub fn new(capacity: usize) -> Arc<Self> {
        Arc::new(Self {
            features: Cache::new(capacity / 2),
            point_columns: Cache::new(capacity / 2),
        })
    }
}

/// The way to one content's attributes. Its methods may read, so not for the frame thread.
#[derive(Clone)]
pub struct Attributes {
    pub(super) id: u32,
    pub(super) source: Arc<dyn ContentSource>,
    pub(super) cache: Arc<AttributeCache>,
}

impl Attributes {
    /// A content whose attributes cannot be read still draws, so a failure gives none.
    pub fn features(&self, load: &mut Load) -> Arc<Features> {
        let read = self.cache.features.get(&self.id, || {
            let features = load.reading(&self.source.name(), |load| self.source.features(load))?;
            let bytes = features.byte_count();
            Ok((features, bytes))
        });
        load.salvage(read).unwrap_or_default()
    }

    /// One of the point semantics. The vertices are on the GPU alone, so unless `content` is still
    /// at hand they are decoded again, once.
    pub fn points(
        &self,
        name: &'static str,
        content: Option<&Content>,
        load: &mut Load,
    ) -> Arc<Vec<Column>> {
        let columns_of = |content: &Content| -> Result<_> {
            let columns = content.point_columns(|other| other == name);
            let bytes = columns.iter().map(|column| column.values.byte_count()).sum();
            Ok((columns, bytes))
        };
        let read = self.cache.point_columns.get(&(self.id, name), || {
            content.map(columns_of).unwrap_or_else(|| {
                let mut content =
                    load.reading(&self.source.name(), |load| self.source.content(load))?;
                content.number_points();
                columns_of(&content)
            })
        });
        load.salvage(read).unwrap_or_default()
    }
}
