//! Draco geometry buffers. The stream, not the layer, says which attributes there are.

use bytemuck::{Pod, pod_collect_to_vec};
use glam::DVec3;

use super::geometry::{self, Geometry, Wanted};
use crate::codec::draco::{self, Attribute, Decoded, Numbers, Role};
use crate::scene::{FeatureIds, Mesh, NO_FEATURE, Problem, Result, limits};

pub const MAGIC: &[u8] = b"DRACO";

pub fn decode(bytes: &[u8], wanted: Wanted) -> Result<Geometry> {
    from_decoded(draco::decode(bytes)?, wanted)
}

fn from_decoded(decoded: Decoded, wanted: Wanted) -> Result<Geometry> {
    let position = decoded.by_role(Role::Position);
    let positions = position.and_then(floats);
    let positions = positions.ok_or_else(|| Problem::malformed("the mesh has no positions"))?;
    let scale = |key| {
        let bytes = position.and_then(|position| metadata(position, key)?.try_into().ok());
        bytes.map_or(1.0, f64::from_le_bytes)
    };
    let position_scale = DVec3::new(scale("i3s-scale_x"), scale("i3s-scale_y"), 1.0);

    let mut mesh = Mesh { positions, ..Mesh::default() };
    if wanted.normals {
        mesh.normals = decoded.by_role(Role::Normal).and_then(floats).unwrap_or_default();
    }
    if wanted.uvs {
        mesh.uvs = decoded.by_role(Role::TexCoord).and_then(floats).unwrap_or_default();
        mesh.uv_regions = labelled(&decoded, "uv-region").and_then(regions).unwrap_or_default();
    }
    if let Some(Attribute { values: Numbers::U8(bytes), components, .. }) =
        decoded.by_role(Role::Color)
    {
        mesh.colors = geometry::colors(bytes, *components);
    }
    let indexed = labelled(&decoded, "feature-index").filter(|_| wanted.features);
    let (features, feature_count) = indexed.and_then(features).unwrap_or_default();
    let mesh = Mesh { features, indices: Some(decoded.indices), ..mesh }.validated()?;
    Ok(Geometry { mesh, position_scale, feature_count })
}

fn metadata<'a>(attribute: &'a Attribute, key: &str) -> Option<&'a [u8]> {
    attribute.metadata.iter().find(|(name, _)| name == key).map(|(_, value)| value.as_slice())
}

fn labelled<'a>(decoded: &'a Decoded, label: &str) -> Option<&'a Attribute> {
    decoded.attributes.iter().find(|attribute| {
        metadata(attribute, "i3s-attribute-type")
            .is_some_and(|text| text.strip_suffix(&[0]).unwrap_or(text) == label.as_bytes())
    })
}

/// Vectors of `f32`, if the attribute has as many components as they do.
fn floats<T: Pod>(attribute: &Attribute) -> Option<Vec<T>> {
    if attribute.components != size_of::<T>() / size_of::<f32>() {
        return None;
    }
    match &attribute.values {
        Numbers::F32(values) => Some(pod_collect_to_vec(values)),
        Numbers::F64(values) => {
            Some(pod_collect_to_vec(&values.iter().map(|&value| value as f32).collect::<Vec<_>>()))
        }
        _ => None,
    }
}

fn regions(attribute: &Attribute) -> Option<Vec<[u16; 4]>> {
    match (&attribute.values, attribute.components) {
        (Numbers::U16(values), 4) => Some(values.as_chunks().0.to_vec()),
        _ => None,
    }
}

/// Each vertex's feature, and the number of features.
fn features(attribute: &Attribute) -> Option<(FeatureIds, u32)> {
    let mut indices: Vec<u32> = match (&attribute.values, attribute.components) {
        (Numbers::U32(values), 1) => values.clone(),
        (Numbers::I32(values), 1) => pod_collect_to_vec(values),
        (Numbers::U16(values), 1) => values.iter().map(|&value| value.into()).collect(),
        (Numbers::U8(values), 1) => values.iter().map(|&value| value.into()).collect(),
        _ => return None,
    };
    let listed = metadata(attribute, "i3s-feature-ids").map(|ids| ids.len() / size_of::<i32>());
    let limit = listed.filter(|&count| count > 0).unwrap_or(usize::MAX).min(limits::CONTENT_ITEMS);
    let mut count = listed.unwrap_or(0).min(limit) as u32;
    for index in &mut indices {
        if (*index as usize) < limit {
            count = count.max(*index + 1);
        } else {
            *index = NO_FEATURE;
        }
    }
    Some((FeatureIds::PerVertex(indices), count))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn attribute(role: Role, values: Numbers, metadata: &[(&str, &[u8])]) -> Attribute {
        let components = match values {
            Numbers::F32(_) => 3,
            Numbers::U16(_) => 4,
            _ => 1,
        };
        let metadata = metadata.iter().map(|&(key, value)| (key.into(), value.into())).collect();
        Attribute { unique_id: 0, role, components, values, metadata }
    }

    #[test]
    fn metadata_gives_the_scale_and_tells_generic_attributes_apart() {
        let scales: [(&str, &[u8]); 2] =
            [("i3s-scale_x", &2e-5f64.to_le_bytes()), ("i3s-scale_y", &1e-5f64.to_le_bytes())];
        let features: [(&str, &[u8]); 2] =
            [("i3s-attribute-type", b"feature-index"), ("i3s-feature-ids", &[0; 12])];
        let regions: [(&str, &[u8]); 1] = [("i3s-attribute-type", b"uv-region")];
        let attributes = vec![
            attribute(Role::Position, Numbers::F32(vec![1.0; 9]), &scales),
            attribute(Role::Generic, Numbers::U32(vec![7; 3]), &[]),
            attribute(Role::Generic, Numbers::U32(vec![1, 0, 9]), &features),
            attribute(Role::Generic, Numbers::U16([1, 2, 3, 4].repeat(3)), &regions),
        ];
        let decoded = Decoded { vertex_count: 3, indices: vec![0, 1, 2], attributes };
        let wanted = Wanted { normals: true, uvs: true, features: true };
        let geometry = from_decoded(decoded, wanted).unwrap();
        assert_eq!(geometry.position_scale, DVec3::new(2e-5, 1e-5, 1.0));
        assert_eq!(geometry.feature_count, 3);
        assert_eq!(geometry.mesh.features, FeatureIds::PerVertex(vec![1, 0, NO_FEATURE]));
        assert_eq!(geometry.mesh.uv_regions, [[1, 2, 3, 4]; 3]);
    }
}
