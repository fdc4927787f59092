//! Where a mesh is drawn. A part without instances has one all the same, so that a frame need not
//! touch the transform of any.

use bytemuck::{Pod, Zeroable};
use glam::{DMat4, Vec3, Vec4};

use crate::geo::{Aabb, Obb, split_position};
use crate::render::memory::Packing;
use crate::render::pipelines::VertexBuffer;
use crate::scene::color::linear_from_srgba;
use crate::scene::{Instance, NO_FEATURE, Part};

/// Laid out as `textured.wgsl` declares it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct PackedInstance {
    /// Of the transform to the world. Its translation is what `coarse_origin` leaves over.
    rows: [[f32; 4]; 3],
    color: [f32; 4],
    coarse_origin: [f32; 3],
    slot: u32,
    layers: u32,
    feature: u32,
    first_feature: u32,
}

impl PackedInstance {
    pub fn buffer() -> VertexBuffer {
        let attributes = wgpu::vertex_attr_array![
            8 => Float32x4, 9 => Float32x4, 10 => Float32x4, 11 => Float32x4, 12 => Float32x3,
            13 => Uint32x4
        ];
        VertexBuffer {
            stride: size_of::<Self>() as u64,
            step_mode: wgpu::VertexStepMode::Instance,
            attributes: attributes.into(),
        }
    }

    /// Those that `takes` picks. `mesh_origin` was subtracted from the vertices. `layers` are of the base texture and the overlay.
    pub fn all_of(
        part: &Part,
        takes: impl Fn(&Instance) -> bool,
        mesh_origin: Vec3,
        slot: u32,
        layers: [u32; 2],
    ) -> impl Iterator<Item = Self> {
        let mesh_from_packed = DMat4::from_translation(mesh_origin.as_dvec3());
        let packed = move |world_from_mesh: DMat4, color: Vec4, feature| {
            let world_from_packed = world_from_mesh * mesh_from_packed;
            let (coarse_origin, fine_origin) = split_position(world_from_packed.w_axis.truncate());
            Self {
                rows: rows(world_from_packed, fine_origin),
                color: (part.material.base_color * color).to_array(),
                coarse_origin: coarse_origin.to_array(),
                slot,
                layers: layers[0] | layers[1] << 16,
                feature,
                first_feature: part.first_feature,
            }
        };
        let alone =
            part.instances.is_none().then(|| packed(part.world_from_part, Vec4::ONE, NO_FEATURE));
        alone.into_iter().chain(part.instances.iter().flatten().filter(move |it| takes(it)).map(
            move |instance| {
                let part_from_mesh = glam::Mat4::from(instance.part_from_mesh).as_dmat4();
                let color = linear_from_srgba(instance.color.map(|byte| f32::from(byte) / 255.0));
                packed(part.world_from_part * part_from_mesh, color, instance.feature)
            },
        ))
    }
}

/// The first three rows of a transform, with another translation.
pub fn rows(transform: DMat4, translation: Vec3) -> [[f32; 4]; 3] {
    [0, 1, 2].map(|row| transform.row(row).as_vec4().with_w(translation[row]).to_array())
}

/// The box around a packed mesh, in the mesh's own frame.
pub fn mesh_bounds(packing: &Packing) -> Obb {
    Aabb { min: packing.min.as_dvec3(), max: packing.max.as_dvec3() }.to_obb()
}

/// The box around every copy of a part's mesh, in the world.
pub fn world_bounds(part: &Part, packing: &Packing) -> Obb {
    let in_mesh = mesh_bounds(packing);
    let Some(instances) = &part.instances else {
        return in_mesh.transformed(&part.world_from_part);
    };
    let (center, half_size) = (in_mesh.center.as_vec3a(), in_mesh.half_size.as_vec3a());
    let extremes = instances.iter().flat_map(|instance| {
        let middle = instance.part_from_mesh.transform_point3a(center);
        let reach = instance.part_from_mesh.matrix3.abs() * half_size;
        [(middle - reach).as_dvec3(), (middle + reach).as_dvec3()]
    });
    Aabb::of(extremes).to_obb().transformed(&part.world_from_part)
}
