//! Draws every call with ids for colours, for a probe to read.

use wgpu::TextureFormat;

use crate::render::content::Roles;
use crate::render::frame::DrawCalls;
use crate::render::pipelines::{Output, Samples, Target};

/// The slot of the content plus 1, or 0 for none; the feature; and the bits of the depth in metres.
pub static IDS: Target = Target::new("ids", TextureFormat::Rgba32Uint, Samples::One);
pub static DEPTH: Target = Target::new("depth_of_ids", TextureFormat::Depth32Float, Samples::One);

pub static IDENTIFY: DrawCalls = DrawCalls {
    takes: |_, _| Some((Roles::empty(), Roles::empty())),
    output: Output::opaque("ids", &[include_str!("../../../shaders/phases/ids.wgsl")]),
};
