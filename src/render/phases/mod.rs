//! What a frame is: the table of phases, and a file for each.

mod compiler;
mod eye_dome;
mod guides;
mod ids;
mod opaque;
mod present;
mod relief;
mod see_through;
mod shadows;
mod translucent;
mod wires;

pub use self::compiler::Compiler;
pub use self::ids::IDS;
pub use self::present::present;
pub use self::relief::REACH;
use self::relief::{NORMALS, OCCLUSION};
use self::shadows::SHADOWS;
use self::translucent::{ALPHA_1, ALPHA_2, ALPHA_3, DEPTH_1, DEPTH_2, DEPTH_3, OPACITY, REST, SUM};
use super::frame::{Phase, Work};
use super::pipelines::{COLOR, DEPTH, Target};

/// Draws the scene, from the top row down. [`present`] then puts it on the screen.
#[rustfmt::skip]
pub static SCENE: &[Phase] = &[
    //    Name            Work                      Reads                            Writes
    phase("shadow maps",  &shadows::Cascades,       &[],                             &[&SHADOWS]),
    phase("points",       &opaque::POINTS,          &[&SHADOWS],                     &[&COLOR, &DEPTH]),
    phase("eye dome",     &eye_dome::DARKEN,        &[&DEPTH],                       &[&COLOR]),
    phase("opaque",       &opaque::SURFACES,        &[&SHADOWS],                     &[&COLOR, &DEPTH]),
    phase("untextured",   &relief::SURFACES,        &[&SHADOWS],                     &[&COLOR, &NORMALS, &DEPTH]),
    phase("occlusion",    &relief::FIND_OCCLUSION,  &[&NORMALS, &DEPTH],             &[&OCCLUSION]),
    phase("darken",       &relief::DARKEN,          &[&NORMALS, &DEPTH, &OCCLUSION], &[&COLOR]),
    phase("edges",        &relief::EDGES,           &[&NORMALS, &DEPTH],             &[&COLOR]),
    phase("layer 1",      &translucent::NEAREST,    &[],                             &[&ALPHA_1, &DEPTH_1]),
    phase("layer 2",      &translucent::NEXT,       &[&DEPTH_1],                     &[&ALPHA_2, &DEPTH_2]),
    phase("layer 3",      &translucent::NEXT,       &[&DEPTH_2],                     &[&ALPHA_3, &DEPTH_3]),
    phase("other layers", &translucent::TOTAL_REST, &[&DEPTH_3],                     &[&REST]),
    phase("layer sum",    &translucent::WEIGH,      SHADOWS_AND_LAYERS,              &[&SUM, &OPACITY, &DEPTH]),
    phase("layer blend",  &translucent::BLEND,      &[&SUM, &OPACITY],               &[&COLOR]),
    phase("see-through",  &see_through::Layers,     &[&SHADOWS],                     &[&COLOR, &DEPTH]),
    phase("wires",        &wires::WIRES,            &[&SHADOWS],                     &[&COLOR, &DEPTH]),
    phase("guides",       &guides::Guides,          &[],                             &[&COLOR, &DEPTH]),
];

static SHADOWS_AND_LAYERS: &[&Target] =
    &[&SHADOWS, &DEPTH_1, &ALPHA_1, &DEPTH_2, &ALPHA_2, &DEPTH_3, &ALPHA_3, &REST];

/// Draws what is there in place of its colour.
pub static PROBE: &[Phase] = &[phase("ids", &ids::IDENTIFY, &[], &[&IDS, &ids::DEPTH])];

const fn phase(
    name: &'static str,
    work: &'static dyn Work,
    reads: &'static [&'static Target],
    writes: &'static [&'static Target],
) -> Phase {
    Phase { name, work, reads, writes }
}

/// It reads the shadow maps, so a phase that uses it must list those.
const LIGHTING: &str = include_str!("../../../shaders/lighting.wgsl");
