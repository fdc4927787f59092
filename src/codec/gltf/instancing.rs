//! Puts the parts of a mesh at its node, once or as `EXT_mesh_gpu_instancing` asks.

use std::sync::Arc;

use glam::{Affine3A, DMat4, Quat, Vec3, Vec4};

use super::Gltf;
use super::accessor::Elements;
use super::feature_ids::{IdSet, IdSource, salvage_ids};
use super::features::Numbering;
use super::nodes::PlacedMesh;
use super::schema::{Attributes, NodeExtensions};
use crate::scene::{
    FeatureIds, Instance, Load, Mesh, NO_FEATURE, Part, Problem, Result, allowance, limits,
};

pub struct Instancer<'a> {
    gltf: &'a Gltf<'a>,
    numbering: &'a Numbering,
    /// Over all parts so far.
    instances: usize,
}

impl<'a> Instancer<'a> {
    pub fn new(gltf: &'a Gltf<'a>, numbering: &'a Numbering) -> Self {
        Self { gltf, numbering, instances: 0 }
    }

    pub fn place(&mut self, parts: &[Part], at: &PlacedMesh, load: &mut Load) -> Result<Vec<Part>> {
        let extensions = self.gltf.document.nodes[at.node].extensions.as_deref();
        let instanced = extensions.and_then(|it| Some((it, &it.instancing.as_ref()?.attributes)));
        let Some((extensions, attributes)) = instanced.filter(|(_, it)| !it.is_empty()) else {
            let place = |part: &Part| Part { world_from_part: at.model_from_mesh, ..part.clone() };
            return Ok(parts.iter().map(place).collect());
        };
        let accessors =
            attributes.values().filter_map(|it| self.gltf.document.accessors.get(it.0?));
        let count = accessors.map(|accessor| accessor.count.0).min();
        let count = count.ok_or_else(|| Problem::malformed("its instances have no accessor"))?;
        let total = self.instances.saturating_add(count.saturating_mul(parts.len()));
        self.instances = limits::check("instances", total, limits::CONTENT_ITEMS)?;
        if count == 0 || parts.is_empty() {
            return Ok(Vec::new());
        }
        allowance::spend("instances", count * (parts.len() + 1), size_of::<Instance>())?;
        let (origin, mut instances) = self.instances(attributes, count)?;
        let first_feature = salvage_ids(self.label(&mut instances, extensions, attributes), load);
        for mesh in parts.iter().filter(|_| first_feature.is_some()).map(|part| &part.mesh) {
            if mesh.features != FeatureIds::None || !mesh.feature_uvs.is_empty() {
                Mesh::afford(mesh.positions.len(), mesh.indices.as_ref().map_or(0, Vec::len))?;
            }
        }
        let world_from_part = at.model_from_mesh * DMat4::from_translation(origin.as_dvec3());
        let place = |part: &Part| {
            let part = first_feature.map_or_else(|| part.clone(), |it| renumbered(part, it));
            Part { world_from_part, instances: Some(instances.clone()), ..part }
        };
        Ok(parts.iter().map(place).collect())
    }

    /// The instances, and the point in the node's frame that they are relative to.
    fn instances(&self, attributes: &Attributes, count: usize) -> Result<(Vec3, Vec<Instance>)> {
        let vectors = |name| {
            Ok(self.attribute(attributes, name)?.map_or(Vec::new(), |it| it.vectors::<3, Vec3>()))
        };
        let (translations, scales) = (vectors("TRANSLATION")?, vectors("SCALE")?);
        let rotations = self.attribute(attributes, "ROTATION")?.map_or(Vec::new(), |rotations| {
            let unit =
                |xyzw| Vec4::from(xyzw).try_normalize().map_or(Quat::IDENTITY, Quat::from_vec4);
            rotations.normalized().map_floats(unit)
        });
        let origin = translations.iter().copied().find(|it| it.is_finite()).unwrap_or_default();
        let instance = |at: usize| Instance {
            part_from_mesh: Affine3A::from_scale_rotation_translation(
                scales.get(at).copied().unwrap_or(Vec3::ONE),
                rotations.get(at).copied().unwrap_or_default(),
                translations.get(at).map_or(Vec3::ZERO, |translation| *translation - origin),
            ),
            color: [255; 4],
            feature: NO_FEATURE,
        };
        Ok((origin, (0..count).map(instance).collect()))
    }

    /// Gives the index of the first feature, if the instances have any.
    fn label(
        &self,
        instances: &mut [Instance],
        node: &NodeExtensions,
        attributes: &Attributes,
    ) -> Result<Option<u32>> {
        let Some(set) = IdSet::of_instances(node, self.gltf)? else { return Ok(None) };
        let rows = self.numbering.rows(set.table)?;
        let ids = match &set.source {
            IdSource::Attribute(name) => {
                let missing = || Problem::malformed(format!("the instances have no {name}"));
                self.attribute(attributes, name)?.ok_or_else(missing)?.integers()
            }
            IdSource::Counted(counter) => {
                (0..instances.len() as u32).map(|at| counter.id(at)).collect()
            }
            IdSource::Texture { .. } => {
                return Err(Problem::malformed("instances cannot take them from a texture"));
            }
        };
        for (instance, id) in instances.iter_mut().zip(ids) {
            instance.feature = rows.row(id, set.null);
        }
        Ok(Some(rows.first))
    }

    fn attribute(&self, attributes: &Attributes, name: &str) -> Result<Option<Elements<'a>>> {
        let Some(index) = attributes.get(name).and_then(|it| it.0) else { return Ok(None) };
        let elements = self.gltf.accessor(index)?;
        allowance::spend("instances", elements.count(), size_of::<Vec4>())?;
        Ok(Some(elements))
    }
}

/// The part without its own ids, which would count from another table than its instances'.
fn renumbered(part: &Part, first_feature: u32) -> Part {
    let mut part = Part { first_feature, ..part.clone() };
    if part.material.feature_texture.take().is_some() || part.mesh.features != FeatureIds::None {
        let mesh = Mesh::clone(&part.mesh);
        part.mesh = Arc::new(Mesh { features: FeatureIds::None, feature_uvs: Vec::new(), ..mesh });
    }
    part
}
