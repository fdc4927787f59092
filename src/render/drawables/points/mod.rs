//! Points, as discs that face the eye. Each is an instance of a square.

mod copies;

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec3, Vec3};

use super::alpha::AlphaUse;
use super::instances::{mesh_bounds, rows};
use super::material::{self, MaterialData};
use super::{Drawable, Plan, PlannedPart, Upload, Uploaded};
use crate::geo::Obb;
use crate::render::content::{Batch, Command, Roles};
use crate::render::memory::{Attribute, GpuMesh, Layout};
use crate::render::pipelines::{Geometry, VertexBuffer, Wgsl};
use crate::scene::{Mesh, Part, Result, Topology, limits};

const SHADER: Wgsl = Wgsl {
    name: "points",
    pieces: &[
        include_str!("../../../../shaders/fragment.wgsl"),
        include_str!("../material.wgsl"),
        include_str!("points.wgsl"),
    ],
};

/// Laid out as `points.wgsl` declares it. The instances are the points themselves, so what a mesh
/// has in its instances goes with the call.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Immediates {
    material: MaterialData,
    row_x: [f32; 3],
    slot: u32,
    row_y: [f32; 3],
    first_feature: u32,
    row_z: [f32; 4],
    color: [f32; 4],
}

pub struct Points;

impl Drawable for Points {
    fn takes(&self, part: &Part) -> bool {
        part.mesh.topology == Topology::Points
    }

    fn plan<'a>(&'a self, part: &'a Part, plan: &mut Plan<'a>) -> Result<PlannedPart<'a>> {
        let mesh = if part.instances.is_some() || part.mesh.indices.is_some() {
            let copies = part.instances.as_ref().map_or(1, Vec::len);
            let count = part.mesh.primitive_count().saturating_mul(copies);
            limits::check("points", count, limits::MESH_ELEMENTS)?;
            Arc::new(copies::plain_points(&part.mesh, part.instances.as_deref()))
        } else {
            Arc::clone(&part.mesh)
        };
        let packing = plan.mesh(&mesh)?;
        let bounds = mesh_bounds(&packing).transformed(&part.world_from_part);
        let point_spacing =
            if part.material.markers { f32::MAX } else { spacing(&bounds, packing.elements) };
        let alpha = AlphaUse::of(part, plan);
        let add_calls =
            move |upload: &mut Upload| add_call(part, mesh, alpha, point_spacing, upload);
        Ok(PlannedPart { bounds, point_spacing, add_calls: Box::new(add_calls) })
    }
}

/// Metres between neighbours, taking the points to lie on a surface across their box.
fn spacing(bounds: &Obb, count: u32) -> f32 {
    let (size, count) = (bounds.half_size * 2.0, f64::from(count));
    let area = DVec3::new(size.x * size.y, size.y * size.z, size.z * size.x).length();
    // A few scattered points are markers, which should not shrink to nothing.
    let spacing = (area / count).sqrt().max(size.max_element() / count);
    if spacing > 0.0 { spacing as f32 } else { f32::MAX }
}

/// `mesh` is the part's own, or its points written out.
fn add_call(part: &Part, mesh: Arc<Mesh>, alpha: AlphaUse, spacing: f32, upload: &mut Upload) {
    let GpuMesh { slot, packing } = upload.mesh(&mesh);
    let plain = Part::new(mesh, part.material.clone(), part.world_from_part);
    let first_point = (slot.offset() / packing.layout.stride()) as u32;
    let world_from_packed =
        part.world_from_part * DMat4::from_translation(packing.origin.as_dvec3());
    let [[xx, xy, xz, _], [yx, yy, yz, _], row_z] = rows(world_from_packed, Vec3::ZERO);
    let immediates = Immediates {
        material: MaterialData::new(&plain, alpha, first_point),
        row_x: [xx, xy, xz],
        slot: upload.slot(),
        row_y: [yx, yy, yz],
        first_feature: part.first_feature,
        row_z,
        color: part.material.base_color.to_array(),
    };
    let batch = Batch {
        family: upload.pipelines.family(geometry(&plain, packing.layout, alpha)),
        bindings: None,
        vertices: Arc::clone(&slot.page),
        index_format: None,
        instances: None,
        immediates: bytemuck::cast_slice(&[immediates]).to_vec(),
        origin: Some(world_from_packed.w_axis.truncate()),
        spacing,
        may_be_indirect: false,
    };
    let command = Command {
        elements: 4,
        instances: packing.elements,
        first_element: 0,
        first_vertex: 0,
        first_instance: first_point,
    };
    let mut roles = Roles::EYE_DOME | alpha.roles();
    roles.set(Roles::CASTS_SHADOW, !part.material.markers);
    upload.calls.push(Uploaded { batch, command, roles });
}

fn geometry(part: &Part, layout: Layout, alpha: AlphaUse) -> Geometry {
    let points = VertexBuffer {
        stride: layout.stride(),
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: layout.attributes(),
    };
    let is_lit = !part.material.unlit && layout.has(Attribute::Normal);
    Geometry {
        constants: material::constants(part, layout, alpha, is_lit),
        buffers: vec![points],
        ..Geometry::new(SHADER, wgpu::PrimitiveTopology::TriangleStrip)
    }
}
