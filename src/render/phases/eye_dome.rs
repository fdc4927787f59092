//! Eye-dome lighting, which gives points relief although they have no normals.

use crate::render::frame::FullScreen;
use crate::render::pipelines::{DEPTH, Output};

pub static DARKEN: FullScreen = FullScreen {
    // At this row of the table, any depth is that of points.
    when: |frame| frame.has_written(&DEPTH),
    output: Output::multiplied(
        "eye dome",
        &[include_str!("../../../shaders/phases/eye_dome.wgsl")],
    ),
};
