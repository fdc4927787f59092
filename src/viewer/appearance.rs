//! What the user has asked of a layer's look. The frame thread writes it; loader threads read it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use glam::DVec3;
use parking_lot::Mutex;
use serde_json::{Map, Value};

use crate::scene::Features;
use crate::style::Style;

#[derive(Clone, Default)]
pub struct Appearance {
    pub style: Option<Arc<Style>>,
    pub highlight: Option<Arc<Highlight>>,
    /// Counts the changes.
    pub version: u32,
}

impl Appearance {
    pub fn has_style_of(&self, other: &Self) -> bool {
        self.style.as_ref().map(Arc::as_ptr) == other.style.as_ref().map(Arc::as_ptr)
    }
}

#[derive(Clone, Default)]
pub struct SharedAppearance(Arc<(Mutex<Appearance>, AtomicU32)>);

impl SharedAppearance {
    pub fn get(&self) -> Appearance {
        self.0.0.lock().clone()
    }

    /// Whether the two are of the same layer.
    #[inline]
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Takes no lock, since a frame may ask once for each tile.
    pub fn version(&self) -> u32 {
        self.0.1.load(Relaxed)
    }

    pub fn change(&self, change: impl FnOnce(&mut Appearance)) {
        let mut appearance = self.0.0.lock();
        let before = appearance.clone();
        change(&mut appearance);
        let highlight = |of: &Appearance| of.highlight.as_ref().map(Arc::as_ptr);
        if !appearance.has_style_of(&before) || highlight(&appearance) != highlight(&before) {
            appearance.version = self.0.1.fetch_add(1, Relaxed).wrapping_add(1);
        }
    }
}

/// One feature, and how to know it again in other levels of detail.
pub struct Highlight {
    /// The id of the content that it was picked in, and its index there.
    pub picked: (u32, u32),
    pub position: DVec3,
    pub identity: Identity,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Identity {
    LayerWide(u64),
    /// No other feature of its content has these, so one that has, at the same place, is the same.
    Properties(Map<String, Value>),
    None,
}

/// Points are not the same from one level to the next, and comparing millions would be slow.
const MOST_COMPARED: usize = 100_000;

impl Identity {
    pub fn of(features: &Features, feature: u32) -> Self {
        let Some((table, row)) = features.locate(feature) else { return Self::None };
        if let Some(&id) = table.ids.get(row) {
            return Self::LayerWide(id);
        }
        let properties = table.properties(row);
        // A lone property is often just the index within the tile.
        let identity = if properties.len() > 1 { Self::Properties(properties) } else { Self::None };
        if identity.find(features) == Some(feature) { identity } else { Self::None }
    }

    /// The index of the feature, if the content holds it.
    pub fn find(&self, features: &Features) -> Option<u32> {
        let mut first = 0;
        let mut found = Vec::new();
        for table in &features.tables {
            match self {
                Self::LayerWide(id) => found
                    .extend(table.ids.iter().position(|other| other == id).map(|row| first + row)),
                Self::Properties(properties) if table.rows <= MOST_COMPARED => {
                    let has_all = |row: &usize| {
                        properties.iter().all(|(name, value)| {
                            table.column(name).and_then(|values| values.get(*row)).as_ref()
                                == Some(value)
                        })
                    };
                    found.extend((0..table.rows).filter(has_all).take(2).map(|row| first + row));
                }
                Self::Properties(_) | Self::None => {}
            }
            first += table.rows;
        }
        match found[..] {
            [feature] => u32::try_from(feature).ok(),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Column, Table, Values};

    fn features(ids: &[u64], heights: &[f64]) -> Features {
        let column =
            |name: &str| Column { name: name.into(), values: Values::Numbers(heights.to_vec()) };
        let columns = vec![column("height"), column("depth")];
        let before = Table { rows: 10, ..Table::default() };
        Features {
            tables: vec![
                before,
                Table { rows: heights.len(), columns, ids: ids.to_vec(), ..Table::default() },
            ],
        }
    }

    #[test]
    fn a_feature_is_known_again_by_its_id_or_by_properties_that_are_its_alone() {
        let by_id = Identity::of(&features(&[7, 8], &[1.0, 1.0]), 11);
        assert_eq!(by_id.find(&features(&[8, 9], &[5.0, 1.0])), Some(10));
        let bare = features(&[], &[1.0, 2.0, 2.0]);
        assert_eq!(Identity::of(&bare, 10).find(&features(&[], &[3.0, 1.0])), Some(11));
        assert_eq!(Identity::of(&bare, 11), Identity::None);
    }
}
