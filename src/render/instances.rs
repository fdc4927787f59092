//! Where a mesh is drawn. A part without instances has one all the same, so that a frame need not
//! touch the transform of any.

use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec3, Vec3};
use wgpu::VertexAttribute;

use crate::scene::color::linear_from_srgba;
use crate::scene::{NO_FEATURE, Part};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct PackedInstance {
    /// Of the transform to the world. Its translation is what `coarse_origin` leaves over.
    rows: [[f32; 4]; 3],
    color: [f32; 4],
    coarse_origin: [f32; 3],
    seat: u32,
    layers: u32,
    feature: u32,
    first_feature: u32,
}

impl PackedInstance {
    pub const ATTRIBUTES: [VertexAttribute; 6] = wgpu::vertex_attr_array![
        8 => Float32x4, 9 => Float32x4, 10 => Float32x4, 11 => Float32x4, 12 => Float32x3,
        13 => Uint32x4
    ];

    /// `mesh_origin` was subtracted from the vertices. `layers` are of the base texture and the overlay.
    pub fn all_of(
        part: &Part,
        mesh_origin: Vec3,
        seat: u32,
        layers: [u32; 2],
        out: &mut Vec<Self>,
    ) {
        let mesh_from_packed = DMat4::from_translation(mesh_origin.as_dvec3());
        let packed = |world_from_mesh: DMat4, color: glam::Vec4, feature| {
            let world_from_packed = world_from_mesh * mesh_from_packed;
            let (coarse_origin, fine_origin) = split(world_from_packed.w_axis.truncate());
            Self {
                rows: rows(world_from_packed, fine_origin),
                color: (part.material.base_color * color).to_array(),
                coarse_origin: coarse_origin.to_array(),
                seat,
                layers: layers[0] | layers[1] << 16,
                feature,
                first_feature: part.first_feature,
            }
        };
        let Some(instances) = &part.instances else {
            return out.push(packed(part.world_from_part, glam::Vec4::ONE, NO_FEATURE));
        };
        out.extend(instances.iter().map(|instance| {
            let part_from_mesh = glam::Mat4::from(instance.part_from_mesh).as_dmat4();
            let color = linear_from_srgba(instance.color.map(|byte| f32::from(byte) / 255.0));
            packed(part.world_from_part * part_from_mesh, color, instance.feature)
        }));
    }
}

/// The nearest f32, and the rest. Two positions that are close differ exactly in the first.
pub fn split(position: DVec3) -> (Vec3, Vec3) {
    let coarse = position.as_vec3();
    (coarse, (position - coarse.as_dvec3()).as_vec3())
}

/// The first three rows of a transform, with another translation.
pub fn rows(transform: DMat4, translation: Vec3) -> [[f32; 4]; 3] {
    [0, 1, 2].map(|row| transform.row(row).as_vec4().with_w(translation[row]).to_array())
}
