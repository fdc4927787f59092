//! What a frame is: the table of phases, and a file for each.

mod compiler;
mod eye_dome;
mod faded;
mod guides;
mod ids;
mod opaque;
mod present;
mod shadows;
mod translucent;
mod untextured;
mod wires;

pub use self::compiler::Compiler;
pub use self::ids::IDS;
pub use self::present::present;
use self::shadows::SHADOWS;
use self::translucent::{ALPHA_1, ALPHA_2, ALPHA_3, DEPTH_1, DEPTH_2, DEPTH_3, OPACITY, SUM, TAIL};
pub use self::untextured::REACH;
use self::untextured::{NORMALS, OCCLUSION};
use super::frame::{Phase, Work};
use super::pipelines::{COLOR, DEPTH, Target};

/// Draws the scene, from the top row down. [`present`] then puts it on the screen.
#[rustfmt::skip]
pub static SCENE: &[Phase] = &[
    //    Name            Work                         Reads                            Writes
    phase("shadow maps",  &shadows::Cascades,          &[],                             &[&SHADOWS]),
    phase("points",       &opaque::POINTS,             &[&SHADOWS],                     &[&COLOR, &DEPTH]),
    phase("eye dome",     &eye_dome::DARKEN,           &[&DEPTH],                       &[&COLOR]),
    phase("opaque",       &opaque::SURFACES,           &[&SHADOWS],                     &[&COLOR, &DEPTH]),
    phase("with normals", &untextured::SURFACES,       &[&SHADOWS],                     &[&COLOR, &NORMALS, &DEPTH]),
    phase("occlusion",    &untextured::FIND_OCCLUSION, &[&NORMALS, &DEPTH],             &[&OCCLUSION]),
    phase("darken",       &untextured::DARKEN,         &[&NORMALS, &DEPTH, &OCCLUSION], &[&COLOR]),
    phase("edges",        &untextured::EDGES,          &[&NORMALS, &DEPTH],             &[&COLOR]),
    phase("peel 1",       &translucent::NEAREST,       &[],                             &[&ALPHA_1, &DEPTH_1]),
    phase("peel 2",       &translucent::NEXT,          &[&DEPTH_1],                     &[&ALPHA_2, &DEPTH_2]),
    phase("peel 3",       &translucent::NEXT,          &[&DEPTH_2],                     &[&ALPHA_3, &DEPTH_3]),
    phase("tail",         &translucent::SUM_TAIL,      &[&DEPTH_3, &DEPTH],             &[&TAIL]),
    phase("accumulate",   &translucent::ACCUMULATE,    SHADOWS_AND_PEELS,               &[&SUM, &OPACITY, &DEPTH]),
    phase("blend",        &translucent::BLEND,         &[&SUM, &OPACITY],               &[&COLOR]),
    phase("faded layers", &faded::Layers,              &[&SHADOWS],                     &[&COLOR, &DEPTH]),
    phase("wires",        &wires::WIRES,               &[&SHADOWS],                     &[&COLOR, &DEPTH]),
    phase("guides",       &guides::Guides,             &[],                             &[&COLOR, &DEPTH]),
];

static SHADOWS_AND_PEELS: &[&Target] =
    &[&SHADOWS, &DEPTH_1, &ALPHA_1, &DEPTH_2, &ALPHA_2, &DEPTH_3, &ALPHA_3, &TAIL];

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
