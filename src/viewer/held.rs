//! The frame thread's hold on a loaded content.

use std::ops::Deref;
use std::sync::{Arc, Weak};

use super::appearance::SharedAppearance;
use super::resident::Resident;
use crate::geo::Sphere;
use crate::render::{Badge, Paint, Parts};
use crate::scene::Totals;

/// Repeats the little that a frame reads. These lie side by side, while each resident is on a
/// page of its own, and visiting thousands of pages takes longer than all the rest of a frame.
pub struct Held {
    resident: Arc<Resident>,
    wanted: SharedAppearance,
    id: u32,
    pub parts: Parts,
    pub totals: Totals,
    /// Around what is drawn, if anything is.
    pub ball: Option<Sphere>,
    pub point_spacing: f32,
    pub provides_any: bool,
    pub may_yield: bool,
    pub paint: Option<Paint>,
    /// That of the appearance which the paint is for.
    version: u32,
}

impl Held {
    pub fn new(resident: Resident) -> Self {
        let (content, (version, paint)) = (&resident.content, resident.paint());
        Self {
            wanted: resident.wanted.clone(),
            id: content.id,
            parts: content.parts.clone(),
            totals: content.totals,
            ball: content.bounds.map(|bounds| bounds.ball()),
            point_spacing: content.point_spacing,
            provides_any: !content.provides.is_empty(),
            may_yield: content.parts.may_yield(),
            paint,
            version,
            resident: Arc::new(resident),
        }
    }

    /// Takes over any newer paint that the pool has made. Tells whether it is the one wanted.
    #[inline]
    pub fn catch_up(&mut self) -> bool {
        let wanted = self.wanted.version();
        if self.version != wanted {
            (self.version, self.paint) = self.resident.paint();
        }
        self.version == wanted
    }

    pub fn badge(&self) -> Badge {
        Badge::new(self.id, &self.parts, self.version)
    }

    pub fn downgrade(&self) -> Weak<Resident> {
        Arc::downgrade(&self.resident)
    }
}

impl Deref for Held {
    type Target = Resident;

    fn deref(&self) -> &Resident {
        &self.resident
    }
}
