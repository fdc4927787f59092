use glam::DVec3;

use super::*;
use crate::geo::Geodetic;
use crate::scene::FeatureIds;

fn assert_placed(content: &Content, expected: &[(u32, [f64; 3])]) {
    let mut found = BTreeMap::new();
    for part in &content.parts {
        let FeatureIds::PerVertex(rows) = &part.mesh.features else { panic!("no features") };
        let world = |at: &glam::Vec3| part.world_from_part.transform_point3(at.as_dvec3());
        found.extend(rows.iter().zip(part.mesh.positions.iter().map(world)));
    }
    assert_eq!(content.totals().points, expected.len() as u64);
    for (row, [longitude, latitude, height]) in expected {
        let world: DVec3 = Geodetic::from_degrees(*longitude, *latitude, *height).to_ecef();
        assert!(found[row].distance(world) < 0.02, "point {row}");
    }
}

fn as_points(package: Package) -> Package {
    let heights = json!({"heightModel": "ellipsoidal"});
    package.stating("layerType", json!("Point")).stating("heightModelInfo", heights)
}

#[test]
fn listed_points_stay_precise_and_keep_their_rows_all_over_the_globe() {
    let node = json!({"mbs": [0, 0, -6e6, 7e6], "featureData": [{"href": "./features/0"}]});
    let positions = [json!([8.1, 47.3, 5]), json!(null), json!([-171.7, -44.9]), json!([9, 48, 0])];
    let features = positions.map(|position| json!({"position": position}));
    let package = as_points(Package::documented())
        .with_json("nodes/7/3dNodeIndexDocument.json", &node)
        .with_json("nodes/7/features/0.json", &json!({"featureData": features}));
    let mut load = Load::default();
    let content = package.read(&mut load).unwrap();
    assert_eq!((content.feature_count, load.problems.len()), (4, 1));
    assert_placed(
        &content,
        &[(0, [8.1, 47.3, 5.0]), (2, [-171.7, -44.9, 0.0]), (3, [9.0, 48.0, 0.0])],
    );
}

#[test]
fn draco_points_are_offsets_from_their_node() {
    let offsets = [0.0f32, 0.0, 0.0, 0.5, -0.25, 30.0];
    // A sequential point cloud of two points with one attribute: three raw floats.
    let header = b"DRACO\x02\x03\0\0\0\0\x02\0\0\0\x01\x01\0\x09\x03\0\0\0";
    let buffers = json!([{"geometryBuffers": [{"compressedAttributes": {"encoding": "draco"}}]}]);
    let package = as_points(Package::single())
        .stating("nodePages", json!(null))
        .stating("pointNodePages", json!({"nodesPerPage": 4}))
        .stating("geometryDefinitions", buffers)
        .with(GEOMETRY, [&header[..], bytemuck::cast_slice(&offsets)].concat());
    assert_placed(&package.content(), &[(0, CENTER), (1, [9.0, 47.0, 430.0])]);
}
