use glam::{DVec3, Vec3};

use super::*;
use crate::formats::i3s::document::Document;
use crate::formats::i3s::placement::Placement;
use crate::geo::Geodetic;
use crate::scene::{FeatureIds, NO_FEATURE};

fn ecef(stored: DVec3) -> DVec3 {
    Geodetic::from_degrees(stored.x, stored.y, stored.z).to_ecef()
}

fn with_buffer(buffer: &Buffer) -> Package {
    Package::single().with(GEOMETRY, buffer.bytes())
}

#[test]
fn vertices_land_on_the_ellipsoid_with_their_features() {
    for package in [Package::documented(), Package::single()] {
        let content = package.content();
        let part = &content.parts[0];
        for (position, stored) in part.mesh.positions.iter().zip(SQUARE) {
            let expected = ecef(DVec3::from(CENTER) + Vec3::from(stored).as_dvec3());
            let placed = part.world_from_part.transform_point3(position.as_dvec3());
            assert!(placed.distance(expected) < 1e-5);
        }
        assert_eq!(content.feature_count, 2);
        assert_eq!(part.mesh.features, FeatureIds::PerVertex(vec![1, 1, 1, 0, 0, 0]));
        assert!(part.mesh.uvs.is_empty() && part.mesh.colors.is_empty());
        assert!(!part.material.unlit);
    }
}

#[test]
fn conversion_is_as_exact_as_single_precision_at_any_distance() {
    let layer = Document::parse(br#"{"spatialReference": {"wkid": 4326}}"#).unwrap();
    let placement = Placement::of(&layer, OpenOptions { geoid: false }, &mut Load::default());
    let mut random = fastrand::Rng::with_seed(1);
    let mut signed = || random.f64() * 2.0 - 1.0;
    for _ in 0..2000 {
        let origin = DVec3::new(signed() * 180.0, signed() * 90.0, signed() * 5000.0);
        let reach = 10f64.powf(signed() * 3.0 - 2.0);
        let offset = DVec3::new(signed() * reach, signed() * reach, signed() * 100.0).as_vec3();
        let mut positions = [offset];
        let world_from_mesh = placement.place_positions(origin, DVec3::ONE, &mut positions);
        let position = positions[0].as_dvec3();
        let expected = ecef(origin + offset.as_dvec3());
        let error = world_from_mesh.transform_point3(position).distance(expected);
        assert!(error < 1e-6 + position.length() * 1e-7, "{error} m at {origin} + {offset}");
    }
}

#[test]
fn heights_are_converted_to_metres() {
    let package = Package::single().stating("heightModelInfo", json!({"heightUnit": "foot"}));
    let buffer = Buffer { positions: vec![[0.0, 0.0, 100.0]; 6], ..Buffer::square() };
    let bounds = package.with(GEOMETRY, buffer.bytes()).content().bounds();
    assert!((Geodetic::from_ecef(bounds.min).height - 152.4).abs() < 1e-4);
}

#[test]
fn a_local_layer_keeps_its_coordinates() {
    let buffer = Buffer { positions: vec![[1.0, 2.0, 3.0]; 6], ..Buffer::square() };
    let bounds = with_buffer(&buffer).stating("spatialReference", json!({})).content().bounds();
    assert_eq!(bounds.min, DVec3::new(9.5, 49.25, 403.0));
}

#[test]
fn normals_are_kept_only_where_they_follow_the_faces() {
    let up = Geodetic::from_degrees(CENTER[0], CENTER[1], 0.0).up().as_vec3();
    let normals = |frame: &str, normal: Vec3| {
        let mut package =
            with_buffer(&Buffer { normals: vec![normal.into(); 6], ..Buffer::square() });
        package.layer["store"]["normalReferenceFrame"] = json!(frame);
        package.content().parts[0].mesh.normals.clone()
    };
    assert!(normals("east-north-up", Vec3::Z)[0].distance(up) < 1e-6);
    assert_eq!(normals("earth-centered", up)[0], up);
    for wrong in [up, Vec3::ZERO, Vec3::NAN] {
        assert!(normals("east-north-up", wrong).is_empty());
    }
}

#[test]
fn integrated_meshes_are_unlit() {
    let content = Package::single().stating("layerType", json!("IntegratedMesh")).content();
    assert!(content.parts[0].material.unlit && content.parts[0].mesh.normals.is_empty());
}

#[test]
fn the_declared_order_and_types_are_followed() {
    let mut package = Package::documented();
    package.layer["store"]["defaultGeometrySchema"] = json!({
        "header": [{"property": "vertexCount", "type": "UInt16"}],
        "ordering": ["color", "normal", "position"],
        "vertexAttributes": {
            "position": {"valueType": "Float64", "valuesPerElement": 3},
            "color": {"valueType": "UInt8", "valuesPerElement": 3},
        },
    });
    let positions = SQUARE.map(|position| position.map(f64::from));
    let bytes = [&[6, 0], &[10, 20, 30].repeat(6)[..], bytemuck::cast_slice(&positions)].concat();
    let content = package.with(GEOMETRY, bytes).content();
    assert_eq!(content.parts[0].mesh.colors, [[10, 20, 30, 255]; 6]);
    assert_eq!(content.bounds(), Package::documented().content().bounds());
}

#[test]
fn the_length_of_a_buffer_corrects_its_schema() {
    let expected = Package::single().content();
    for buffer in [
        Buffer { regions: vec![[1; 4]; 6], ..Buffer::square() },
        Buffer { id_bytes: 4, ..Buffer::square() },
    ] {
        assert_eq!(with_buffer(&buffer).content().parts[0].mesh, expected.parts[0].mesh);
    }
}

#[test]
fn face_ranges_are_cut_to_the_mesh() {
    let buffer = Buffer { face_ranges: vec![[1, 0], [1, u32::MAX], [5, 6]], ..Buffer::square() };
    let expected = FeatureIds::PerVertex([[NO_FEATURE; 3], [1; 3]].concat());
    assert_eq!(with_buffer(&buffer).content().parts[0].mesh.features, expected);
}

#[test]
fn a_buffer_cut_short_loses_its_features_first_and_then_fails() {
    let whole = Buffer::square().bytes();
    for length in 0..whole.len() {
        let mut load = Load::default();
        match Package::single().with(GEOMETRY, whole[..length].to_vec()).read(&mut load) {
            Ok(content) => assert!(length >= 224 && content.totals().triangles == 2),
            Err(problem) => {
                assert!(length < 224);
                assert_eq!((problem.code, &*problem.resource), (Code::Malformed, GEOMETRY));
            }
        }
    }
}

#[test]
fn one_buffer_stands_in_for_another() {
    let mut package = Package::single().with("nodes/7/geometries/1.bin", Buffer::square().bytes());
    let buffers = &mut package.layer["geometryDefinitions"][0]["geometryBuffers"];
    buffers[1] = buffers[0].clone();
    assert_eq!(package.clone().without(GEOMETRY).content().totals().triangles, 2);

    let mut load = Load::default();
    assert_eq!(package.with(GEOMETRY, vec![1]).read(&mut load).unwrap().totals().triangles, 2);
    assert_eq!(summary(&load), [(Severity::Warning, Code::Malformed, GEOMETRY)]);
}
