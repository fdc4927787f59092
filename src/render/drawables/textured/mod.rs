//! What triangles and lines share: indexed vertices, placed by instances and perhaps textured.

mod bindings;

use std::sync::Arc;

use wgpu::Face;

pub use self::bindings::TextureBindings;
use super::alpha::AlphaUse;
use super::instances::{PackedInstance, world_bounds};
use super::material::{self, MaterialData};
use super::{Plan, PlannedPart, Upload, Uploaded};
use crate::render::content::{Batch, Command, Roles};
use crate::render::memory::{Attribute, Layout};
use crate::render::pipelines::{Geometry, VertexBuffer};
use crate::scene::{Instance, Material, Part, Result, TextureUse};

/// How a drawable wants one part drawn.
pub struct Drawing {
    /// Its shader, topology and culling. The rest is filled in here.
    pub geometry: Geometry,
    pub is_lit: bool,
    /// Besides being opaque or translucent.
    pub roles: Roles,
}

pub fn plan<'a>(
    part: &'a Part,
    drawing: Drawing,
    bindings: &'a TextureBindings,
    plan: &mut Plan<'a>,
) -> Result<PlannedPart<'a>> {
    let packing = plan.mesh(&part.mesh)?;
    let [base, overlay, features] = texture_uses(&part.material);
    base.into_iter().chain(overlay).for_each(|used| plan.color_texture(&used.texture));
    features.into_iter().try_for_each(|used| plan.feature_texture(&used.texture))?;
    plan.records::<PackedInstance>(part.instances.as_ref().map_or(1, Vec::len))?;
    let alpha = AlphaUse::of(part, plan);
    let (geometry, roles) =
        (geometry(part, &drawing, packing.layout, alpha, bindings), drawing.roles | alpha.roles());
    let add_calls = move |upload: &mut Upload| {
        // A mirrored copy shows the other side of each face, and so needs a call of its own.
        let is_culled = geometry.cull.is_some();
        let is_mirrored =
            |copy: &Instance| is_culled && copy.part_from_mesh.matrix3.determinant() < 0.0;
        if part.instances.iter().flatten().any(is_mirrored) {
            let cull =
                geometry.cull.map(|face| if face == Face::Back { Face::Front } else { Face::Back });
            let mirrored = Geometry { cull, ..geometry.clone() };
            add_call(part, is_mirrored, mirrored, (alpha, roles), bindings, upload);
        }
        add_call(part, |copy| !is_mirrored(copy), geometry, (alpha, roles), bindings, upload);
    };
    Ok(PlannedPart {
        bounds: world_bounds(part, &packing),
        point_spacing: f32::INFINITY,
        add_calls: Box::new(add_calls),
    })
}

/// Draws the copies that `takes` picks, or the part itself if it has none.
fn add_call(
    part: &Part,
    takes: impl Fn(&Instance) -> bool,
    geometry: Geometry,
    (alpha, roles): (AlphaUse, Roles),
    bindings: &TextureBindings,
    upload: &mut Upload,
) {
    let uses = texture_uses(&part.material);
    let textures = uses.map(|used| used.map(|used| upload.texture(&used.texture)));
    let layers = [0, 1].map(|index| textures[index].map_or(0, |texture| texture.range.start));
    let group = bindings.group(uses, textures);

    let mesh = upload.mesh(&part.mesh);
    let (packing, start, vertices) =
        (mesh.packing, mesh.slot.offset(), Arc::clone(&mesh.slot.page));
    let first_vertex = (start / packing.layout.stride()) as u32;
    let first_element = packing.index_format.map_or(first_vertex, |format| {
        ((start + packing.vertex_bytes) / format.byte_size() as u64) as u32
    });
    let (instances, range) = upload.add_records(PackedInstance::all_of(
        part,
        takes,
        packing.origin,
        upload.slot(),
        layers,
    ));
    if range.is_empty() {
        return;
    }
    let batch = Batch {
        family: upload.pipelines.family(geometry),
        bindings: Some(group),
        vertices,
        index_format: packing.index_format,
        instances: Some(instances),
        immediates: bytemuck::cast_slice(&[MaterialData::new(part, alpha, first_vertex)]).to_vec(),
        origin: None,
        spacing: 0.0,
        // Direct3D does not tell the shader of an indirect draw where its vertices start.
        may_be_indirect: !material::features_are_vertices(part),
    };
    let command = Command {
        elements: packing.elements,
        instances: range.len() as u32,
        first_element,
        first_vertex,
        first_instance: range.start,
    };
    upload.calls.push(Uploaded { batch, command, roles });
}

fn geometry(
    part: &Part,
    drawing: &Drawing,
    layout: Layout,
    alpha: AlphaUse,
    bindings: &TextureBindings,
) -> Geometry {
    let [base, overlay, features] = texture_uses(&part.material).map(|used| used.is_some());
    let is_textured = base && layout.has(Attribute::Uv);
    let mut constants = material::constants(part, layout, alpha, drawing.is_lit);
    constants.extend([
        ("TEXTURED", is_textured),
        ("REGIONS", is_textured && layout.has(Attribute::Region)),
        ("OVERLAY", overlay && layout.has(Attribute::OverlayUv)),
        ("FEATURE_TEXTURE", features && layout.has(Attribute::FeatureUv)),
    ]);
    let vertices = VertexBuffer {
        stride: layout.stride(),
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: layout.attributes(),
    };
    Geometry {
        constants,
        buffers: vec![vertices, PackedInstance::buffer()],
        bindings: Some(bindings.layout.clone()),
        ..drawing.geometry.clone()
    }
}

/// The base texture, the overlay and the feature texture.
fn texture_uses(material: &Material) -> [Option<&TextureUse>; 3] {
    let overlay = material.overlay.as_ref().map(|(_, used)| used);
    [material.texture.as_ref(), overlay, material.feature_texture.as_ref()]
}
