//! Eye-dome lighting, which gives points relief although they have no normals.

use crate::render::frame::FullScreen;
use crate::render::pipelines::{DEPTH, Output};

pub static DARKEN: FullScreen = FullScreen {
    // So far, only points can have been drawn.
    when: |frame| frame.has_written(&DEPTH),
    output: Output::multiplied(
        "eye dome",
        &[include_str!("../../../shaders/phases/eye_dome.wgsl")],
    ),
};
