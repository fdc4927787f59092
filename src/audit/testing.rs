//! Made-up tiles.

use std::sync::Arc;

use glam::DVec3;

use crate::geo::{Aabb, Volume};
use crate::scene::{Content, ContentSource, Detail, Features, Load, Refine, Result, Tile};

/// An empty leaf about the origin.
pub fn cube(half: f64) -> Tile {
    let bounds = Aabb { min: DVec3::splat(-half), max: DVec3::splat(half) };
    Tile::new(Volume::Box(bounds.to_obb()), Detail::GeometricError(0.0), Refine::Replace)
}

pub struct Made<F> {
    pub name: String,
    pub content: F,
    pub features: Features,
}

pub fn made(
    name: &str,
    content: impl Fn() -> Result<Content> + Send + Sync + 'static,
) -> Arc<dyn ContentSource> {
    Arc::new(Made { name: name.to_owned(), content, features: Features::default() })
}

impl<F: Fn() -> Result<Content> + Send + Sync> ContentSource for Made<F> {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn content(&self, _: &mut Load) -> Result<Content> {
        (self.content)()
    }

    fn features(&self, _: &mut Load) -> Result<Features> {
        Ok(self.features.clone())
    }
}
