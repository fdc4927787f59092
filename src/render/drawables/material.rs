//! The part of a material that needs no texture, laid out as `material.wgsl` declares it.

use bytemuck::{Pod, Zeroable};

use super::alpha::AlphaUse;
use crate::render::memory::{Attribute, Layout};
use crate::scene::{FeatureIds, Overlay, Part, Wrap};

// The bits of `flags`, which `material.wgsl` explains.
const OVERLAY_IS_EMISSIVE: u32 = 1;
const KEEPS_COVERAGE: u32 = 2;
const MARKERS: u32 = 4;
const OUTLINE: u32 = 8;
const CLAMPS_FEATURES: [u32; 2] = [16, 32];
const MIRRORS_FEATURES: [u32; 2] = [64, 128];

/// Goes with each run of calls as immediate data, so that a part needs no bind group of its own.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct MaterialData {
    emissive: [f32; 3],
    alpha_cutoff: f32,
    flags: u32,
    first_vertex: u32,
    padding: [u32; 2],
}

impl MaterialData {
    /// Holds no more than the shader needs, since parts share a batch only if these are equal.
    pub fn new(part: &Part, alpha: AlphaUse, first_vertex: u32) -> Self {
        let material = &part.material;
        let when = |is_set, value| if is_set { value } else { 0 };
        let wrap = |axis: usize| match material.feature_texture.as_ref().map(|it| it.wrap[axis]) {
            Some(Wrap::Clamp) => CLAMPS_FEATURES[axis],
            Some(Wrap::Mirror) => MIRRORS_FEATURES[axis],
            Some(Wrap::Repeat) | None => 0,
        };
        let glows = matches!(material.overlay, Some((Overlay::Emissive, _)));
        Self {
            emissive: material.emissive.to_array(),
            alpha_cutoff: if let AlphaUse::Masked { cutoff, .. } = alpha { cutoff } else { 0.0 },
            flags: when(glows, OVERLAY_IS_EMISSIVE)
                | when(
                    matches!(alpha, AlphaUse::Masked { keeps_coverage: true, .. }),
                    KEEPS_COVERAGE,
                )
                | when(material.markers, MARKERS)
                | when(material.is_outline, OUTLINE)
                | wrap(0)
                | wrap(1),
            first_vertex: when(features_are_vertices(part), first_vertex),
            padding: [0; 2],
        }
    }
}

pub fn features_are_vertices(part: &Part) -> bool {
    part.mesh.features == FeatureIds::VertexIndex
}

/// The constants that `material.wgsl` is compiled with.
pub fn constants(
    part: &Part,
    layout: Layout,
    alpha: AlphaUse,
    is_lit: bool,
) -> Vec<(&'static str, bool)> {
    vec![
        ("LIT", is_lit),
        ("NORMALS", is_lit && layout.has(Attribute::Normal)),
        ("COLORS", layout.has(Attribute::Color)),
        ("FEATURE_ATTRIBUTE", layout.has(Attribute::Feature)),
        ("FEATURE_IS_VERTEX", features_are_vertices(part)),
        ("MASKED", matches!(alpha, AlphaUse::Masked { .. })),
        ("BLENDED", matches!(alpha, AlphaUse::Blended { .. })),
    ]
}
