//! Draws the edges of every triangle over the scene.

use crate::render::content::Roles;
use crate::render::frame::DrawCalls;
use crate::render::pipelines::Output;

pub static WIRES: DrawCalls = DrawCalls {
    takes: |look, _| look.wireframe.then_some((Roles::WIRES, Roles::empty())),
    output: Output {
        is_wireframe: true,
        ..Output::blended("wires", &[include_str!("../../../shaders/phases/wires.wgsl")]).lit()
    },
};
