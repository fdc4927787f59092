//! Shows the shape of untextured surfaces, with ambient occlusion and thin edges.
//!
//! They are drawn after all else that is opaque, and leave their normals as they go. So a pixel
//! with a normal is one of theirs, and a photograph is never touched.

use wgpu::TextureFormat;

use super::LIGHTING;
use crate::render::content::Roles;
use crate::render::frame::{DrawCalls, FullScreen};
use crate::render::pipelines::{Output, Samples, Target};

/// How many pixels from its own these phases may read. `occlusion.wgsl` keeps within it.
pub const REACH: u32 = 100;

/// The normal, and in alpha a hash of the feature that is never 0.
pub static NORMALS: Target = Target::new("normals", TextureFormat::Rgba8Unorm, Samples::Several);
/// The share of the sky that is hidden, with noise that cancels over four by four pixels.
pub static OCCLUSION: Target = Target::new("occlusion", TextureFormat::R8Unorm, Samples::One);

pub static SURFACES: DrawCalls = DrawCalls {
    takes: |look| look.has_relief().then_some((Roles::OPAQUE | Roles::BARE, Roles::empty())),
    output: Output::opaque(
        "bare",
        &[LIGHTING, include_str!("../../../shaders/phases/relief/bare.wgsl")],
    ),
};

pub static FIND_OCCLUSION: FullScreen = FullScreen {
    when: |frame| frame.has_written(&NORMALS) && frame.view.look.occlusion == Some(true),
    output: Output::opaque(
        "occlusion",
        &[include_str!("../../../shaders/phases/relief/occlusion.wgsl")],
    ),
};

pub static DARKEN: FullScreen = FullScreen {
    when: |frame| frame.has_written(&OCCLUSION),
    output: Output::multiplied(
        "darken",
        &[include_str!("../../../shaders/phases/relief/darken.wgsl")],
    ),
};

pub static EDGES: FullScreen = FullScreen {
    when: |frame| frame.has_written(&NORMALS) && frame.view.look.edges == Some(true),
    output: Output::multiplied(
        "edges",
        &[include_str!("../../../shaders/phases/relief/edges.wgsl")],
    ),
};
