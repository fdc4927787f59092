//! The kinds of thing that can be drawn. Each is a folder with its upload, its pipeline state and
//! its WGSL. Nothing outside that folder knows one kind from another: phases see only [`Roles`].
//!
//! The files beside this one are what drawables share.
//!
//! [`Roles`]: super::content::Roles

mod alpha;
mod instances;
mod lines;
mod material;
mod mesh;
mod plan;
mod points;
mod textured;
mod upload;

use std::sync::Arc;

pub use self::plan::Plan;
pub use self::upload::{Upload, Uploaded};
use super::gpu::Gpu;
use crate::geo::Obb;
use crate::scene::{Part, Result};

/// Every drawable. A part goes to the first that takes it.
pub fn all(gpu: &Gpu) -> Vec<Box<dyn Drawable>> {
    let textures = Arc::new(textured::TextureBindings::new(gpu));
    vec![
        Box::new(mesh::Meshes(Arc::clone(&textures))),
        Box::new(lines::Lines(textures)),
        Box::new(points::Points),
    ]
}

/// Turns one kind of part into draw calls, on a loader thread.
pub trait Drawable: Send + Sync {
    fn takes(&self, part: &Part) -> bool;

    /// Tells `plan` what the part needs. No GPU memory is taken until the whole content is known to fit.
    fn plan<'a>(&'a self, part: &'a Part, plan: &mut Plan<'a>) -> Result<PlannedPart<'a>>;
}

pub struct PlannedPart<'a> {
    /// In the world.
    pub bounds: Obb,
    /// Metres between neighbouring points; infinite if there are none.
    pub point_spacing: f32,
    /// Adds the part's calls, once what it asked for is on the GPU.
    pub add_calls: Box<dyn FnOnce(&mut Upload) + 'a>,
}
