//! Blends translucent fragments rightly, whatever their order, with no sorting.
//!
//! Three passes of depth peeling find the depth and the alpha of the nearest three at each pixel, and
//! a fourth totals all that lies behind those. Then each fragment knows how much of it the nearer
//! ones let through, and they can all be summed in any order. That is exact for four surfaces; any
//! beyond share the fourth's place. Only the sum is multisampled, since only it decides coverage.

use wgpu::{BlendComponent, BlendFactor, BlendOperation, BlendState, TextureFormat};

use crate::render::content::Roles;
use crate::render::frame::{DrawCalls, FullScreen};
use crate::render::pipelines::{Output, Samples, Target};

const fn single(name: &'static str, format: TextureFormat) -> Target {
    Target::new(name, format, Samples::One)
}

pub static DEPTH_1: Target = single("depth_1", TextureFormat::Depth32Float);
pub static DEPTH_2: Target = single("depth_2", TextureFormat::Depth32Float);
pub static DEPTH_3: Target = single("depth_3", TextureFormat::Depth32Float);
pub static ALPHA_1: Target = single("alpha_1", TextureFormat::R8Unorm);
pub static ALPHA_2: Target = single("alpha_2", TextureFormat::R8Unorm);
pub static ALPHA_3: Target = single("alpha_3", TextureFormat::R8Unorm);
/// The optical depth of all that is behind the third peel.
pub static TAIL: Target = single("tail", TextureFormat::R16Float);
/// The colours, each times its weight, and the weights.
pub static SUM: Target = Target::new("sum", TextureFormat::Rgba16Float, Samples::Resolved);
/// Of all the surfaces together.
pub static OPACITY: Target = Target::new("opacity", TextureFormat::R16Float, Samples::Resolved);

const SHARED: &str = include_str!("../../../shaders/phases/translucent/shared.wgsl");

const fn adding(what_is_there: BlendFactor) -> BlendState {
    let each = BlendComponent {
        src_factor: BlendFactor::One,
        dst_factor: what_is_there,
        operation: BlendOperation::Add,
    };
    BlendState { color: each, alpha: each }
}

const fn translucent_calls(output: Output) -> DrawCalls {
    DrawCalls { takes: |_, _| Some((Roles::TRANSLUCENT, Roles::empty())), output }
}

pub static NEAREST: DrawCalls = translucent_calls(Output::opaque(
    "nearest peel",
    &[SHARED, include_str!("../../../shaders/phases/translucent/nearest.wgsl")],
));

pub static NEXT: DrawCalls = translucent_calls(Output {
    inputs: &["nearer"],
    ..Output::opaque(
        "next peel",
        &[SHARED, include_str!("../../../shaders/phases/translucent/next.wgsl")],
    )
});

pub static SUM_TAIL: DrawCalls = translucent_calls(Output {
    inputs: &["nearer"],
    blends: &[adding(BlendFactor::One)],
    ..Output::blended(
        "tail",
        &[SHARED, include_str!("../../../shaders/phases/translucent/tail.wgsl")],
    )
});

pub static ACCUMULATE: DrawCalls = translucent_calls(Output {
    blends: &[adding(BlendFactor::One), adding(BlendFactor::OneMinusSrc)],
    ..Output::blended(
        "sum of peels",
        &[SHARED, include_str!("../../../shaders/phases/translucent/sum.wgsl")],
    )
    .lit()
});

pub static BLEND: FullScreen = FullScreen {
    when: |frame| frame.has_written(&SUM),
    output: Output::blended(
        "blend peels",
        &[include_str!("../../../shaders/phases/translucent/blend.wgsl")],
    ),
};
