//! Triangles.

use std::sync::Arc;

use wgpu::Face;

use super::textured::{self, Drawing, TextureBindings};
use super::{Drawable, Plan, PlannedPart};
use crate::render::content::Roles;
use crate::render::pipelines::{Geometry, Wgsl};
use crate::scene::{Alpha, Material, Part, Result, Topology};

const SHADER: Wgsl = Wgsl {
    name: "mesh",
    pieces: &[
        include_str!("../../../../shaders/fragment.wgsl"),
        include_str!("../material.wgsl"),
        include_str!("../textured/textured.wgsl"),
        include_str!("mesh.wgsl"),
    ],
};

pub struct Meshes(pub Arc<TextureBindings>);

impl Drawable for Meshes {
    fn takes(&self, part: &Part) -> bool {
        part.mesh.topology == Topology::Triangles
    }

    fn plan<'a>(&'a self, part: &'a Part, plan: &mut Plan<'a>) -> Result<PlannedPart<'a>> {
        let geometry = Geometry::new(SHADER, wgpu::PrimitiveTopology::TriangleList);
        let mut roles = Roles::CASTS_SHADOW;
        roles.set(Roles::WIRES, plan.capabilities.wireframes);
        let Material { unlit, texture, overlay, .. } = &part.material;
        roles.set(Roles::UNTEXTURED, !unlit && texture.is_none() && overlay.is_none());
        let drawing = Drawing {
            geometry: Geometry { cull: hidden_face(part), ..geometry },
            is_lit: !unlit,
            roles,
        };
        textured::plan(part, drawing, &self.0, plan)
    }
}

/// A blended face is seen from both sides whatever its material says, as in CesiumJS.
fn hidden_face(part: &Part) -> Option<Face> {
    let hidden = if part.world_from_part.determinant() < 0.0 { Face::Front } else { Face::Back };
    (!part.material.double_sided && part.material.alpha != Alpha::Blend).then_some(hidden)
}
