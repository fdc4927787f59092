//! Lines one pixel wide: data such as pipes and roads, and the outlines of surfaces.

use std::sync::Arc;

use super::textured::{self, Drawing, TextureBindings};
use super::{Drawable, Plan, PlannedPart};
use crate::render::content::Roles;
use crate::render::pipelines::{Geometry, Wgsl};
use crate::scene::{Part, Result, Topology};

const SHADER: Wgsl = Wgsl {
    name: "lines",
    pieces: &[
        include_str!("../../../../shaders/fragment.wgsl"),
        include_str!("../material.wgsl"),
        include_str!("../textured/textured.wgsl"),
        include_str!("lines.wgsl"),
    ],
};

pub struct Lines(pub Arc<TextureBindings>);

impl Drawable for Lines {
    fn takes(&self, part: &Part) -> bool {
        part.mesh.topology == Topology::Lines
    }

    fn plan<'a>(&'a self, part: &'a Part, plan: &mut Plan<'a>) -> Result<PlannedPart<'a>> {
        let drawing = Drawing {
            geometry: Geometry::new(SHADER, wgpu::PrimitiveTopology::LineList),
            is_lit: !part.material.unlit && !part.mesh.normals.is_empty(),
            roles: Roles::empty(),
        };
        textured::plan(part, drawing, &self.0, plan)
    }
}
