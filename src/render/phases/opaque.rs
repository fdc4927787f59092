//! Draws what hides all that is behind it. Points come first and by themselves, so that eye-dome
//! lighting touches nothing else.

use super::untextured;
use crate::render::content::Roles;
use crate::render::frame::DrawCalls;
use crate::render::pipelines::Output;

const OUTPUT: Output =
    Output::opaque("opaque", &[include_str!("../../../shaders/phases/opaque.wgsl")]).lit();

pub static POINTS: DrawCalls = DrawCalls {
    takes: |_, _| Some((Roles::OPAQUE | Roles::EYE_DOME, Roles::empty())),
    output: OUTPUT,
};

pub static SURFACES: DrawCalls = DrawCalls {
    takes: |look, all| {
        (!untextured::is_wanted(look, all)).then_some((Roles::OPAQUE, Roles::EYE_DOME))
    },
    output: OUTPUT,
};
