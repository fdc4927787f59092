//! Works out what an upload needs, and its cost, before any GPU memory is taken.

use std::borrow::Cow;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use super::Uploader;
use super::textures::Levels;
use crate::geo::{Aabb, Obb};
use crate::render::content::{GpuMesh, GpuTexture};
use crate::render::instances::PackedInstance;
use crate::render::shared::address;
use crate::render::vertices::{Packing, plain_points};
use crate::scene::{Content, Mesh, Part, Result, Texture, Topology, limits};

/// What the driver and wgpu keep for each part and each content, beyond its data.
const OVERHEAD: u64 = 2048;

pub enum Piece<'a, Source, Prepared, Uploaded> {
    Uploaded(Arc<Uploaded>),
    New(&'a Arc<Source>, Prepared),
}

pub struct Plan<'a> {
    pub parts: Vec<PlannedPart<'a>>,
    /// By the address of their source.
    pub meshes: HashMap<usize, Piece<'a, Mesh, Packing, GpuMesh>>,
    pub textures: HashMap<usize, Piece<'a, Texture, Levels<'a>, GpuTexture>>,
    pub instances: usize,
    pub bytes: u64,
}

pub struct PlannedPart<'a> {
    pub part: &'a Part,
    pub packing: Packing,
    pub bounds: Obb,
}

/// The parts that draw anything, in the form that the pipelines take.
pub fn drawable(content: &Content) -> Result<Vec<Cow<'_, Part>>> {
    let mut parts = Vec::with_capacity(content.parts.len());
    for part in &content.parts {
        let copies = part.instances.as_ref().map_or(1, Vec::len);
        let primitives = part.mesh.primitive_count().saturating_mul(copies);
        if primitives == 0 || !part.world_from_part.is_finite() {
            continue;
        }
        if part.mesh.topology == Topology::Points
            && (part.instances.is_some() || part.mesh.indices.is_some())
        {
            limits::check("points", primitives, limits::MESH_ELEMENTS)?;
            let mesh = Arc::new(plain_points(&part.mesh, part.instances.as_deref()));
            parts.push(Cow::Owned(Part { mesh, instances: None, ..part.clone() }));
        } else {
            parts.push(Cow::Borrowed(part));
        }
    }
    Ok(parts)
}

impl<'a> Plan<'a> {
    pub fn new(uploader: &Uploader, parts: &'a [Cow<Part>]) -> Result<Self> {
        let largest_buffer = uploader.gpu.device.limits().max_buffer_size as usize;
        let mut plan = Self {
            parts: Vec::new(),
            meshes: HashMap::new(),
            textures: HashMap::new(),
            instances: 0,
            bytes: OVERHEAD,
        };
        for part in parts {
            let packing = plan.add_mesh(uploader, &part.mesh);
            limits::check("bytes in a mesh", packing.bytes() as usize, largest_buffer)?;
            let material = &part.material;
            let overlay = material.overlay.iter().map(|(_, used)| used);
            for used in material.texture.iter().chain(overlay) {
                plan.add_texture(uploader, &used.texture, |texture| {
                    Levels::colors(texture, &uploader.gpu, uploader.compact_photos)
                });
            }
            if let Some(used) = &material.feature_texture {
                let side = used.texture.width.max(used.texture.height);
                limits::check(
                    "texels along a texture",
                    side as usize,
                    uploader.gpu.largest_side() as usize,
                )?;
                plan.add_texture(uploader, &used.texture, Levels::features);
            }
            if part.mesh.topology != Topology::Points {
                plan.instances += part.instances.as_ref().map_or(1, Vec::len);
            }
            plan.bytes += OVERHEAD;
            plan.parts.push(PlannedPart { part, packing, bounds: world_bounds(part, &packing) });
        }
        let instance_bytes = plan.instances * size_of::<PackedInstance>();
        plan.bytes += limits::check("bytes of instances", instance_bytes, largest_buffer)? as u64;
        Ok(plan)
    }

    fn add_mesh(&mut self, uploader: &Uploader, mesh: &'a Arc<Mesh>) -> Packing {
        let piece = self.meshes.entry(address(mesh)).or_insert_with(|| {
            uploader.shared_meshes.find(mesh).map(Piece::Uploaded).unwrap_or_else(|| {
                let packing = Packing::of(mesh);
                self.bytes += packing.bytes();
                Piece::New(mesh, packing)
            })
        });
        match piece {
            Piece::Uploaded(mesh) => mesh.packing,
            Piece::New(_, packing) => *packing,
        }
    }

    fn add_texture(
        &mut self,
        uploader: &Uploader,
        texture: &'a Arc<Texture>,
        prepare: impl FnOnce(&'a Texture) -> Levels<'a>,
    ) {
        if let Entry::Vacant(entry) = self.textures.entry(address(texture)) {
            entry.insert(
                uploader.shared_textures.find(texture).map(Piece::Uploaded).unwrap_or_else(|| {
                    let levels = prepare(texture);
                    self.bytes += levels.bytes();
                    Piece::New(texture, levels)
                }),
            );
        }
    }

    pub fn bounds(&self) -> Option<Obb> {
        Obb::around(
            self.parts.first()?.bounds.axes,
            self.parts.iter().flat_map(|part| part.bounds.corners()),
        )
    }
}

fn world_bounds(part: &Part, packing: &Packing) -> Obb {
    let in_mesh = Aabb { min: packing.min.as_dvec3(), max: packing.max.as_dvec3() }.to_obb();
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

impl PlannedPart<'_> {
    /// Metres between neighbours, taking the points to lie on a surface across their box.
    pub fn point_spacing(&self) -> f32 {
        if self.part.mesh.topology != Topology::Points {
            return f32::INFINITY;
        }
        if self.part.material.markers {
            return f32::MAX;
        }
        let size = self.bounds.half_size * 2.0;
        let area = glam::DVec3::new(size.x * size.y, size.y * size.z, size.z * size.x).length();
        let count = f64::from(self.packing.elements);
        // A few scattered points are markers, which should not shrink to nothing.
        let spacing = (area / count).sqrt().max(size.max_element() / count);
        if spacing > 0.0 { spacing as f32 } else { f32::MAX }
    }
}
