//! Points as features: each is one, and has its place and colour as properties for styles to use.

use std::sync::Arc;

use glam::DVec3;

use super::{Column, Content, FeatureIds, Part, Topology, Values};

impl Content {
    /// Gives each point that belongs to no feature one of its own, after all the others.
    pub fn number_points(&mut self) {
        for part in &mut self.parts {
            let is_bare = part.mesh.features == FeatureIds::None && part.instances.is_none();
            if part.mesh.topology == Topology::Points && is_bare {
                Arc::make_mut(&mut part.mesh).features = FeatureIds::VertexIndex;
                part.first_feature = self.feature_count;
                self.feature_count =
                    self.feature_count.saturating_add(part.mesh.positions.len() as u32);
            }
        }
    }

    /// Those of `POSITION`, `POSITION_ABSOLUTE`, `COLOR` and `NORMAL` that are wanted, with a row
    /// for each feature. A feature of several points has the values of one of them.
    pub fn point_columns(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<Column> {
        type Read = fn(&Part, usize) -> [f64; 4];
        let semantics: [(&str, usize, Read); 4] = [
            ("POSITION", 3, |part, at| padded(part.mesh.positions[at].as_dvec3())),
            ("POSITION_ABSOLUTE", 3, |part, at| {
                padded(part.world_from_part.transform_point3(part.mesh.positions[at].as_dvec3()))
            }),
            ("NORMAL", 3, |part, at| {
                padded(part.mesh.normals.get(at).map_or(DVec3::ZERO, |normal| normal.as_dvec3()))
            }),
            ("COLOR", 4, |part, at| match part.mesh.colors.get(at) {
                Some(color) => color.map(|channel| f64::from(channel) / 255.0),
                None => {
                    let color = part.material.base_color;
                    glam::Vec3::from(
                        color.truncate().to_array().map(super::color::srgb_from_linear),
                    )
                    .extend(color.w)
                    .as_dvec4()
                    .to_array()
                }
            }),
        ];
        let clouds = || self.parts.iter().filter(|part| part.mesh.topology == Topology::Points);
        let wanted =
            semantics.into_iter().filter(|(name, ..)| is_wanted(name) && clouds().next().is_some());
        let column = |(name, width, read): (&str, usize, Read)| {
            let mut numbers = vec![0.0; width * self.feature_count as usize];
            for part in clouds() {
                for vertex in 0..part.mesh.positions.len() {
                    let row = part
                        .feature_of(vertex)
                        .and_then(|row| numbers.chunks_exact_mut(width).nth(row as usize));
                    row.into_iter()
                        .for_each(|row| row.copy_from_slice(&read(part, vertex)[..width]));
                }
            }
            Column { name: name.to_owned(), values: Values::Vectors { width, numbers } }
        };
        wanted.map(column).collect()
    }
}

fn padded(vector: DVec3) -> [f64; 4] {
    vector.extend(0.0).to_array()
}

impl Part {
    /// The feature of a vertex of the mesh, among those of the content.
    pub fn feature_of(&self, vertex: usize) -> Option<u32> {
        let own = match &self.mesh.features {
            FeatureIds::None => None,
            FeatureIds::PerVertex(ids) => {
                ids.get(vertex).copied().filter(|&id| id != super::NO_FEATURE)
            }
            FeatureIds::VertexIndex => Some(vertex as u32),
        };
        own?.checked_add(self.first_feature)
    }
}

#[cfg(test)]
mod tests {
    use glam::{DMat4, Vec3};
    use serde_json::json;

    use super::*;
    use crate::scene::{Material, Mesh};

    #[test]
    fn bare_points_follow_the_other_features_and_have_their_semantics() {
        let colors = vec![[0; 4], [255, 0, 255, 255]];
        let mesh = Mesh {
            topology: Topology::Points,
            positions: vec![Vec3::X, Vec3::Y],
            colors,
            ..Mesh::default()
        };
        let part = Part::new(mesh, Material::default(), DMat4::from_translation(DVec3::Z * 7.0));
        let mut content = Content { parts: vec![part], feature_count: 3, ..Content::default() };
        content.number_points();
        assert_eq!(content.feature_count, 5);
        let last: Vec<_> = content
            .point_columns(|name| name != "NORMAL")
            .iter()
            .map(|column| column.values.get(4))
            .collect();
        assert_eq!(json!(last), json!([[0, 1, 0], [0, 1, 7], [1, 0, 1, 1]]));
    }
}
