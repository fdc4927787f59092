//! What a frame is: the table of phases, and a file for each.

mod compiler;
mod eye_dome;
mod guides;
mod ids;
mod opaque;
mod present;
mod see_through;
mod translucent;
mod wires;

pub use self::compiler::Compiler;
pub use self::ids::IDS;
pub use self::present::present;
use super::frame::Phase;
use super::pipelines::{COLOR, DEPTH};

/// Draws the scene, from the top row down. [`present`] then puts it on the screen.
#[rustfmt::skip]
pub static SCENE: &[Phase] = &[
    Phase { name: "points",      reads: &[],       writes: &[&COLOR, &DEPTH], work: &opaque::POINTS },
    Phase { name: "eye dome",    reads: &[&DEPTH], writes: &[&COLOR],         work: &eye_dome::DARKEN },
    Phase { name: "opaque",      reads: &[],       writes: &[&COLOR, &DEPTH], work: &opaque::SURFACES },
    Phase { name: "translucent", reads: &[],       writes: &[&COLOR, &DEPTH], work: &translucent::Sorted },
    Phase { name: "see-through", reads: &[],       writes: &[&COLOR, &DEPTH], work: &see_through::Layers },
    Phase { name: "wires",       reads: &[],       writes: &[&COLOR, &DEPTH], work: &wires::WIRES },
    Phase { name: "guides",      reads: &[],       writes: &[&COLOR, &DEPTH], work: &guides::Guides },
];

/// Draws what is there in place of its colour.
pub static PROBE: &[Phase] =
    &[Phase { name: "ids", reads: &[], writes: &[&IDS, &ids::DEPTH], work: &ids::IDENTIFY }];

const LIGHTING: &str = include_str!("../../../shaders/lighting.wgsl");
