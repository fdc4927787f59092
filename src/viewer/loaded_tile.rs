//! A loaded content, as the frame thread keeps it.

use std::ops::Deref;
use std::sync::{Arc, Weak};

use super::appearance::SharedAppearance;
use super::resident::Resident;
use crate::geo::Sphere;
use crate::render::{Calls, Paint};
use crate::scene::Totals;

/// Repeats the little that a frame reads of a [`Resident`]. These lie side by side in one array,
/// while residents are scattered, and visiting thousands takes longer than all the rest of a frame.
pub struct LoadedTile {
    resident: Arc<Resident>,
    /// That of its layer.
    pub wanted: SharedAppearance,
    pub calls: Calls,
    pub paint: Option<Paint>,
    /// That of the appearance which the paint is for.
    pub paint_version: u32,
    pub point_spacing: f32,
    pub provides_any: bool,
    pub totals: Totals,
    /// Around what is drawn, if anything is.
    pub ball: Option<Sphere>,
}

impl LoadedTile {
    pub fn new(resident: Resident) -> Self {
        let (content, (paint_version, paint)) = (&resident.content, resident.paint());
        Self {
            wanted: resident.wanted.clone(),
            calls: content.calls.clone(),
            paint,
            paint_version,
            point_spacing: content.point_spacing,
            provides_any: !content.provides.is_empty(),
            totals: content.totals,
            ball: content.bounds.map(|bounds| bounds.ball()),
            resident: Arc::new(resident),
        }
    }

    /// Takes over any newer paint that the pool has made. Tells whether it is the one wanted.
    #[inline]
    pub fn update_paint(&mut self) -> bool {
        let wanted = self.wanted.version();
        if self.paint_version != wanted {
            (self.paint_version, self.paint) = self.resident.paint();
        }
        self.paint_version == wanted
    }

    pub fn downgrade(&self) -> Weak<Resident> {
        Arc::downgrade(&self.resident)
    }
}

impl Deref for LoadedTile {
    type Target = Resident;

    fn deref(&self) -> &Resident {
        &self.resident
    }
}
