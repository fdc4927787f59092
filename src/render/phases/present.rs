//! Puts the scene over its background, on the screen. This is apart from the table of phases
//! because the window needs it in every frame, and the scene only when something has changed.

use crate::render::frame::Canvas;
use crate::render::pipelines::{COLOR, Output, SCREEN, Switches, Usage};

static OUTPUT: Output = Output {
    inputs: &["scene"],
    ..Output::opaque("present", &[include_str!("../../../shaders/phases/present.wgsl")])
};
static USAGE: Usage = Usage {
    phase: "present",
    reads: &[&COLOR],
    writes: &[&SCREEN],
    screen_format: None,
    switches: Switches::empty(),
};

/// `screen` has the size of what was last drawn on the canvas.
pub fn present(canvas: &mut Canvas, encoder: &mut wgpu::CommandEncoder, screen: &wgpu::Texture) {
    canvas.cover(encoder, screen, USAGE, &OUTPUT);
}
