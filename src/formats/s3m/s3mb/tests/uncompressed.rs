//! Plain and quantised vertices, index packages and copies.

use super::*;

#[test]
fn old_plain_vertices_have_every_array() {
    let file = File::of(1.0, |out| {
        let out = out.skeleton("a", 0).floats(&POSITIONS.map(|[x, y, z]| [x, y, z, 9.0]));
        let out = out.floats(&[[0.0, 0.0, 1.0]; 3]).colors(COLORS).colors([[1, 1, 0, 0]; 3]);
        let out = out.put(2).floats(&[[0.25, 0.5, 7.0]; 3]).floats(&[[1.0, 2.0]; 3]);
        out.put([0, 1]).triangle()
    });
    let skeleton = only(&file);
    assert_triangle(&skeleton);
    assert_eq!((skeleton.normals, skeleton.colors), (vec![Vec3::Z; 3], COLORS.into()));
    assert_eq!(skeleton.uvs, [[Vec2::new(0.25, 0.5); 3], [Vec2::new(1.0, 2.0); 3]]);
    assert_eq!((skeleton.atlas_codes, skeleton.feature_ids), (vec![7.0; 3], vec![257; 3]));
    assert_eq!(only(&File { ids: &[1, 4, 1, 1, 2], ..file }).feature_ids, [NO_FEATURE, 4, 4]);
}

#[test]
fn flagged_vertices_are_dequantised() {
    let file = File::of(2.0, |out| {
        let out = out.skeleton("a", 2).put([1 | 2 | 16, 3, 4]).put([0.5f32, 1.0, -2.0, 0.0, 0.0]);
        let out = out.put([[-2i16, 4, 0, 0], [1, 4, 0, 0], [-2, 0, 8, 0]]);
        let out = out.put([3, 2]).put([5i16; 6]).put([0, 0, 1]);
        let out = out.put([1, 3, 2]).put([0.25f32, 1.0, 2.0, 0.0, 0.0]).put([[1i16, 2]; 3]);
        out.put([7f32, 8.0, 9.0]).put([0, 1]).triangle()
    });
    let skeleton = only(&file);
    assert_triangle(&skeleton);
    assert_eq!((skeleton.normals, skeleton.atlas_codes), (vec![], vec![7.0, 8.0, 9.0]));
    assert_eq!(skeleton.uvs[0], [Vec2::new(1.25, 2.5); 3]);
    survives_damage(&file);
}

#[test]
fn atlas_codes_come_from_the_named_extra_of_any_type() {
    let codes = [
        bytes().put(0u16).put([7, 8, 9]),
        bytes().put(1u16).put([7f32, 8.0, 9.0]),
        bytes().put(2u16).put([7f64, 8.0, 9.0]),
        bytes().put(3u16).put([7u16, 8, 9]),
    ];
    for codes in codes {
        let block = bytes().floats(&POSITIONS).put([0, 0, 0, 0, 2]);
        let block = block.put(3).put([1u16, 1]).put([0f32; 3]).put(3).put(1u16).raw(&codes.0);
        let block = block.sized(ATLAS_NAMES).pad().put(0);
        let skeleton = only(&File::of(3.01, |out| out.skeleton("a", 0).sized(&block).put(0)));
        assert_eq!(skeleton.atlas_codes, [7.0, 8.0, 9.0]);
        assert_eq!(skeleton.primitives[0].kind, 1, "with no package it is a point cloud");
    }
}

#[test]
fn packages_may_be_wide_unindexed_or_outlines() {
    let skeleton = only(&File::of(2.0, |out| {
        let out = out.skeleton("a", 1).floats(&POSITIONS).put([0; 5]).put(4);
        let out = out.put(2).raw(&[1, 1, 2, 0]).put([70_000, 1, 0]);
        let out = out.put(1).raw(&[0, 0, 3, 0]).put(2u16).material_twice();
        out.put(1).raw(&[3, 1, 13, 0]).put([5, 0]).put(0).raw(&[0, 1, 1, 0]).put(0)
    }));
    let found: Vec<_> = skeleton.primitives.into_iter().map(|it| (it.kind, it.indices)).collect();
    assert_eq!(found, [(2, Some(vec![70_000, 1])), (3, None), (1, None)]);
}

#[test]
fn instances_are_read_in_both_lengths_and_bounds_are_skipped() {
    for version in VERSIONS {
        let record = bytes().raw(&[16, 0, 0, 0][..if version > 3.0 { 4 } else { 2 }]);
        let record = record.put(ROWS).put([0; 4]);
        let copies = bytes().put([3, 2]).raw(&record.0).raw(&record.0).floats(&[[0.0; 3]; 2]);
        let copies = copies.raw(&one_instance(0xff00_0005).0[4..]);
        let ids: &[u32] = if version < 3.0 { &[1, 8, 1, 1] } else { &[1, 8, 1, 1, 0] };
        let file = File { ids, ..triangle(version, copies) };
        let skeleton = only(&file);
        assert_triangle(&skeleton);
        assert_eq!(super::ids(&skeleton), [NO_FEATURE, 8, 5]);
        let Copies::Instances(copies) = skeleton.copies else { panic!() };
        assert_eq!([copies[1].color, copies[2].color], [[255; 4], [255, 128, 0, 255]]);
        for copy in copies {
            assert_eq!(copy.part_from_mesh.transform_point3(Vec3::X), Vec3::new(10.0, 21.0, 30.0));
        }
        survives_damage(&file);
    }
}

#[test]
fn a_pipe_has_two_ends() {
    let ends = bytes().put([1, 1, 29]).put(ROWS).put(ROWS.map(|value| value * 2.0));
    let copies = ends.put([0.5f32, 2.5, 3.0]).put(COLORS[0]).put(77);
    let Copies::Pipes(pipes) = only(&triangle(3.01, copies)).copies else { panic!() };
    let [pipe] = &pipes[..] else { panic!() };
    assert_eq!(pipe.geode_from_ends.map(|end| end.translation.y), [20.0, 40.0]);
    assert_eq!((pipe.texture_u, pipe.x_scale), ([0.5, 2.5], 3.0));
    assert_eq!((pipe.color, pipe.feature), (COLORS[0], 77));
}
