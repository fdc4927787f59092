//! Shows the shape of untextured surfaces, with ambient occlusion and thin edges.
//!
//! In a view that has any, this takes over from the opaque phase. It draws the same, and also leaves
//! the normals of untextured surfaces. A pixel with none, such as a photograph's, is never touched.

use wgpu::TextureFormat;

use crate::render::content::Roles;
use crate::render::frame::{DrawCalls, FullScreen};
use crate::render::look::Look;
use crate::render::pipelines::{Output, Samples, Target};

/// How many pixels from its own these phases may read. `occlusion.wgsl` keeps within it.
pub const REACH: u32 = 100;

/// The normal, and in alpha a hash of the feature that is never 0.
pub static NORMALS: Target = Target::new("normals", TextureFormat::Rgba8Unorm, Samples::Several);
/// The share of the sky that is hidden, with noise that cancels over four by four pixels.
pub static OCCLUSION: Target = Target::new("occlusion", TextureFormat::R8Unorm, Samples::One);

/// `all` are the roles of the view's calls.
pub fn is_wanted(look: &Look, all: Roles) -> bool {
    (look.occlusion == Some(true) || look.edges == Some(true)) && all.contains(Roles::UNTEXTURED)
}

pub static SURFACES: DrawCalls = DrawCalls {
    takes: |look, all| is_wanted(look, all).then_some((Roles::OPAQUE, Roles::EYE_DOME)),
    output: Output::opaque(
        "with normals",
        &[include_str!("../../../shaders/phases/untextured/surfaces.wgsl")],
    )
    .lit(),
};

pub static FIND_OCCLUSION: FullScreen = FullScreen {
    when: |frame| frame.has_written(&NORMALS) && frame.view.look.occlusion == Some(true),
    output: Output::opaque(
        "occlusion",
        &[include_str!("../../../shaders/phases/untextured/occlusion.wgsl")],
    ),
};

pub static DARKEN: FullScreen = FullScreen {
    when: |frame| frame.has_written(&OCCLUSION),
    output: Output::multiplied(
        "darken",
        &[include_str!("../../../shaders/phases/untextured/darken.wgsl")],
    ),
};

pub static EDGES: FullScreen = FullScreen {
    when: |frame| frame.has_written(&NORMALS) && frame.view.look.edges == Some(true),
    output: Output::multiplied(
        "edges",
        &[include_str!("../../../shaders/phases/untextured/edges.wgsl")],
    ),
};
