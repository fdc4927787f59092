use glam::Affine3A;

use super::*;
use crate::scene::{FeatureIds, Instance, Topology};

#[test]
fn every_primitive_type_becomes_a_list() {
    let cases: [(u8, Topology, &[u32]); 8] = [
        (2, Topology::Lines, &[0, 1, 2, 3]),
        (3, Topology::Lines, &[0, 1, 1, 2, 2, 3]),
        (4, Topology::Triangles, &[0, 1, 2]),
        (5, Topology::Triangles, &[0, 1, 2, 2, 1, 3]),
        (6, Topology::Triangles, &[0, 1, 2, 0, 2, 3]),
        (8, Topology::Triangles, &[0, 1, 2, 2, 1, 3]),
        (9, Topology::Triangles, &[0, 1, 2, 0, 2, 3]),
        (10, Topology::Triangles, &[0, 1, 2, 0, 2, 3]),
    ];
    for (kind, topology, indices) in cases {
        let primitives =
            vec![Primitive { kind, indices: None, material: None }, primitive(13, &[99])];
        let content = Mock::of(Skeleton { primitives, ..square() }).content();
        let mesh = &content.parts[0].mesh;
        assert_eq!((mesh.topology, mesh.indices.as_deref()), (topology, Some(indices)), "{kind}");
    }
    let points =
        Mock::of(Skeleton { primitives: vec![primitive(1, &[1, 2])], ..square() }).content();
    assert_eq!((points.totals().points, points.bounds().min), (2, DVec3::X));
}

#[test]
fn a_bad_primitive_is_left_out_and_a_patch_of_nothing_else_fails() {
    let read = |primitives| {
        let tile = tiles([("a.s3mb", Mock::of(Skeleton { primitives, ..square() }))]).remove(0);
        let mut load = Load::default();
        (tile.content.unwrap().content(&mut load).map(|it| it.totals().triangles), load.problems)
    };
    let (triangles, problems) = read(vec![primitive(4, &[0, 1, 9]), primitive(4, &[0, 1, 2])]);
    assert_eq!((triangles, problems.len()), (Ok(1), 1));
    assert!(read(vec![primitive(4, &[0, 1, 9])]).0.unwrap_err().message.contains("index 9"));
}

#[test]
fn small_skeletons_merge_and_their_ids_become_dense() {
    let mut mock = Mock::of(square());
    mock.patches[0].geodes.clear();
    for n in 0..1000 {
        mock.skeletons
            .insert(n.to_string(), Skeleton { feature_ids: vec![9000 - 2 * n; 4], ..square() });
        mock.patches[0].geodes.push(geode(&n.to_string(), DVec3::X * f64::from(n)));
    }
    let content = mock.content();
    assert_eq!(
        (content.parts.len(), content.totals().triangles, content.feature_count),
        (1, 2000, 1000)
    );
    assert_eq!(content.bounds().max, DVec3::new(1000.0, 1.0, 0.0));
    let dense = (0..1000).rev().flat_map(|index| [index; 4]).collect();
    assert_eq!(content.parts[0].mesh.features, FeatureIds::PerVertex(dense));
}

#[test]
fn a_mirrored_skeleton_keeps_its_front_when_merged() {
    let mut mock = Mock::of(square());
    mock.patches[0].geodes[0].dataset_from_geode = DMat4::from_scale(DVec3::new(1.0, 1.0, -2.0));
    let mesh = &mock.content().parts[0].mesh;
    assert_eq!(mesh.indices.as_deref(), Some(&[0, 2, 1, 0, 3, 2][..]));
    assert_eq!(mesh.normals[0], Vec3::NEG_Z);
}

#[test]
fn a_skeleton_of_many_geodes_is_stored_once() {
    let mut mock = Mock::of(square());
    mock.patches[0].geodes =
        (0..500).map(|n| geode("s", DVec3::new(4e6, n.into(), 0.125))).collect();
    let content = mock.content();
    assert_eq!((content.parts.len(), content.parts[0].mesh.positions.len()), (1, 4));
    assert_eq!(content.bounds().max, DVec3::new(4e6 + 1.0, 500.0, 0.125));
}

#[test]
fn instances_apply_before_the_geode() {
    let copy = |x: f32, feature| Instance {
        part_from_mesh: Affine3A::from_translation(Vec3::X * x),
        color: [255; 4],
        feature,
    };
    let mut mock = Mock::of(Skeleton {
        copies: Copies::Instances(vec![copy(1.0, 70), copy(4.0, 30)]),
        ..square()
    });
    mock.patches[0].geodes[0].dataset_from_geode = DMat4::from_scale(DVec3::splat(2.0));
    let content = mock.content();
    assert_eq!((content.bounds().min.x, content.bounds().max.x), (2.0, 10.0));
    let features: Vec<_> =
        content.parts[0].instances.iter().flatten().map(|it| it.feature).collect();
    assert_eq!(features, [1, 0]);
}

#[test]
fn a_pipe_stretches_its_section_between_its_ends() {
    let pipe = Pipe {
        geode_from_ends: [Affine3A::IDENTITY, Affine3A::from_translation(Vec3::Z * 7.0)],
        texture_u: [2.0, 5.0],
        x_scale: 3.0,
        color: [9, 8, 7, 255],
        feature: 12,
    };
    let content = Mock::of(Skeleton { copies: Copies::Pipes(vec![pipe; 2]), ..square() }).content();
    let mesh = &content.parts[0].mesh;
    assert_eq!((content.totals().triangles, mesh.colors[0]), (4, [9, 8, 7, 255]));
    assert_eq!(mesh.positions[1..3], [Vec3::new(3.0, 0.0, 0.0), Vec3::new(3.0, 1.0, 7.0)]);
    assert_eq!(mesh.uvs[1..3], [Vec2::new(2.0, 1.0), Vec2::new(5.0, 1.0)]);
}

#[test]
fn triangles_without_area_also_draw_the_line_along_them() {
    let positions = vec![Vec3::ZERO, Vec3::X, Vec3::X, Vec3::ZERO];
    let totals = Mock::of(Skeleton { positions, ..square() }).content().totals();
    assert_eq!((totals.triangles, totals.lines), (2, 1));
}
