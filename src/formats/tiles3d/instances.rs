//! Where the instances of an i3dm stand, and the parts that draw them.

use glam::{Affine3A, DMat3, DMat4, DVec3, Vec3};

use super::feature_table::FeatureTable;
use crate::codec::octahedral;
use crate::geo::{Aabb, Geodetic, SEMI_MINOR_AXIS};
use crate::scene::{Instance, Load, Part, Problem, Result, allowance, limits};

/// `tile_from_model` for each instance.
pub fn placements(table: &FeatureTable<'_>, count: usize) -> Result<Vec<DMat4>> {
    let positions = table.positions(count)?;
    allowance::spend("instances", count, 2 * size_of::<DMat4>())?;
    let rights = directions(table, "NORMAL_RIGHT", count)?;
    let ups = directions(table, "NORMAL_UP", count)?;
    let scales = table.array::<f32, 1>("SCALE", count)?.unwrap_or_default();
    let stretches = table.array::<f32, 3>("SCALE_NON_UNIFORM", count)?.unwrap_or_default();
    let east_north_up = table.flag("EAST_NORTH_UP");
    let place = |(index, offset): (usize, &Vec3)| {
        let position = positions.origin + offset.as_dvec3();
        let axes = match rights.get(index).zip(ups.get(index)) {
            Some((&right, &up)) => DMat3::from_cols(right, up, right.cross(up)),
            // Far inside the Earth, the frame must be a local one, which is level already.
            None if east_north_up && position.length() > SEMI_MINOR_AXIS / 2.0 => {
                Geodetic::from_ecef(position).enu_axes()
            }
            None => DMat3::IDENTITY,
        };
        let scale = stretches.get(index).map_or(Vec3::ONE, |&stretch| stretch.into())
            * scales.get(index).map_or(1.0, |&[scale]| scale);
        DMat4::from_translation(position)
            * DMat4::from_mat3(axes * DMat3::from_diagonal(scale.as_dvec3()))
    };
    Ok(positions.offsets.iter().enumerate().map(place).collect())
}

/// Unit vectors, plain or oct-encoded. Empty if the table has neither.
fn directions(table: &FeatureTable<'_>, name: &str, count: usize) -> Result<Vec<DVec3>> {
    if let Some(plain) = table.array::<f32, 3>(name, count)? {
        return Ok(plain.iter().map(|&v| Vec3::from(v).as_dvec3().normalize_or_zero()).collect());
    }
    let encoded = table.array::<u16, 2>(&format!("{name}_OCT32P"), count)?.unwrap_or_default();
    let decode =
        |pair: &[u16; 2]| octahedral::decode_unsigned(pair.map(f32::from), 65535.0).as_dvec3();
    Ok(encoded.iter().map(decode).collect())
}

/// `frame_from_model` and the feature of each copy of a model.
pub struct Copies(Vec<(DMat4, u32)>);

impl Copies {
    /// With no batch ids, copy `i` is feature `i`.
    pub fn new(placements: Vec<DMat4>, batch_ids: &[u32], load: &mut Load) -> Self {
        let count = placements.len();
        let features = (0..count).map(|copy| batch_ids.get(copy).map_or(copy as u32, |&id| id));
        let mut copies: Vec<_> = placements.into_iter().zip(features).collect();
        copies.retain(|(frame_from_model, _)| frame_from_model.is_finite());
        if copies.len() < count {
            let lost = count - copies.len();
            load.report(Problem::malformed(format!("{lost} instances have no finite placement")));
        }
        Self(copies)
    }

    /// Instances the parts of a model, which may have instances of their own.
    pub fn of(&self, model: Vec<Part>, world_from_frame: DMat4) -> Result<Vec<Part>> {
        if self.0.is_empty() {
            return Ok(Vec::new());
        }
        let each: usize =
            model.iter().map(|part| part.instances.as_ref().map_or(1, Vec::len)).sum();
        limits::check("instances", each.saturating_mul(self.0.len()), limits::CONTENT_ITEMS)?;
        allowance::spend("instances", each * self.0.len(), size_of::<Instance>())?;
        let mut bounds = Aabb::EMPTY;
        self.0.iter().for_each(|(placement, _)| bounds.add(placement.w_axis.truncate()));
        let origin = bounds.min.midpoint(bounds.max);
        let world_from_part = world_from_frame * DMat4::from_translation(origin);
        let instanced = |part: Part| {
            let instances = Some(self.instances(&part, origin));
            Part { world_from_part, instances, first_feature: 0, ..part }
        };
        Ok(model.into_iter().map(instanced).collect())
    }

    fn instances(&self, part: &Part, origin: DVec3) -> Vec<Instance> {
        let part_from_frame = DMat4::from_translation(-origin);
        let mut instances = Vec::new();
        for (index, model_from_mesh) in part.placements().enumerate() {
            let own = part.instances.as_ref().and_then(|own| own.get(index));
            let color = own.map_or([255; 4], |own| own.color);
            instances.extend(self.0.iter().map(|&(frame_from_model, feature)| {
                let exact = part_from_frame * frame_from_model * model_from_mesh;
                Instance { part_from_mesh: Affine3A::from_mat4(exact.as_mat4()), color, feature }
            }));
        }
        instances
    }
}
