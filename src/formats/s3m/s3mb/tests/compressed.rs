//! Draco and meshopt.

use bytemuck::Pod;
use meshoptimizer_rs::{Workspace, codec};

use super::*;
use crate::codec::draco::tests::stream as draco_stream;

#[test]
fn draco_meshes_and_point_clouds_are_read_in_every_version() {
    for version in VERSIONS {
        let file = |corners| {
            File::of(version, |out| {
                if version < 3.0 {
                    let out = out.skeleton("a", 3).raw(if version < 2.0 { &[] } else { &[0; 4] });
                    let out = out.put([0, -1, -1, -1]).put(1u16).put(0);
                    return out.put(1).sized("paint").sized(draco_stream(corners));
                }
                let block = bytes().put([0, 0, -1, -1]);
                let block = if version == 3.0 { block.put(-1) } else { block };
                let block = block.put([1, 0, 2, -1, 7]).material_twice();
                let block = block.sized(draco_stream(corners)).pad().sized(ATLAS_NAMES).pad();
                let block = if version > 3.0 { block.raw(&one_instance(6).0) } else { block };
                out.skeleton("a", 1).sized(block)
            })
        };
        let mesh = only(&file(Some([2, 0, 1])));
        assert_triangle(&mesh);
        // The stream has few attributes, so its positions stand in for uvs too.
        assert_eq!(mesh.uvs[0][2], Vec2::new(0.0, -2.0));
        assert_eq!(mesh.atlas_codes, if version < 3.0 { [0., 0., 4.] } else { [5., 6., 256.] });
        assert_eq!(ids(&mesh), if version > 3.0 { vec![6] } else { vec![] });
        let cloud = only(&file(None));
        assert_eq!((cloud.positions.len(), cloud.primitives[0].kind), (3, 1));
    }
}

#[test]
fn draco_colours_are_widened_and_second_colours_are_ids() {
    let mut stream = bytes().raw(b"DRACO\x02\x03\0\0\0\0").put(1).raw(&[1, 3]);
    stream = stream.raw(&[0, 9, 3, 0, 0]).raw(&[2, 2, 3, 0, 1]).raw(&[4, 2, 4, 0, 2]);
    stream = stream.raw(&[0; 3]).put([0f32; 3]).raw(&[10, 20, 30]).put(300);
    let skeleton = only(&File::of(1.0, |out| {
        out.skeleton("a", 3).put([0, -1, 1, 2]).put(0u16).put(0).sized(&stream)
    }));
    assert_eq!((skeleton.colors, skeleton.feature_ids), (vec![[10, 20, 30, 255]], vec![300]));
}

pub fn stream<T: Pod>(header: &[u32], vertices: [T; 3]) -> Vec<u8> {
    let (plain, workspace) = (bytemuck::bytes_of(&vertices), &mut Workspace::default());
    let packed =
        codec::encode_vertex_buffer(plain, 3, size_of::<T>(), Default::default(), workspace);
    bytes().raw(bytemuck::cast_slice(header)).sized(packed.unwrap()).pad().0
}

/// A triangle, with these streams besides its positions.
pub fn part(streams: &[Vec<u8>]) -> Vec<u8> {
    let workspace = &mut Workspace::default();
    let indices = codec::encode_index_buffer(&[2, 0, 1], Default::default(), workspace).unwrap();
    let out = bytes().put(3).put(0.5f32).put([1f64, -2.0, 0.0]).put([[0.25f64, 0.5, 1.0, 2.0]; 2]);
    let positions = stream(&[1], [[-2i16, 4, 0, 0], [1, 4, 0, 0], [-2, 0, 8, 0]]);
    let out = out.put(streams.len() as u32 + 1).raw(&positions).raw(&streams.concat());
    let out = out.sized(ATLAS_NAMES).pad().put([3, 0]);
    let out = out.put(2).raw(&[1, 1, 13, 0]).put([2, 8, 8, 0]);
    out.put(3).raw(&[0, 1, 4, 0]).sized(indices).material_twice().0
}

#[test]
fn meshopt_streams_are_unpacked() {
    for range in [127i16, 32767] {
        let part = part(&[
            stream(&[2], [0u64; 3]),
            stream(&[4], [[0, 0], [-range, 0], [range, range]]),
            stream(&[16], [[1i16, 2]; 3]),
            stream(&[32], [[0i16, -2]; 3]),
            stream(&[64], COLORS),
            stream(&[128], [4, 4, 5]),
            stream(&[512, 1], [1f32; 3]),
            stream(&[1024, 2], [[7f32, 0.0]; 3]),
        ]);
        let file = File::of(3.0, |out| out.skeleton("a", 2).put([16, 1]).raw(&part));
        let skeleton = only(&file);
        assert_triangle(&skeleton);
        assert_eq!(skeleton.normals, [Vec3::Z, Vec3::NEG_X, Vec3::NEG_Z]);
        assert_eq!(skeleton.uvs, [[Vec2::new(1.25, 3.0); 3], [Vec2::ONE; 3]]);
        assert_eq!((skeleton.colors, skeleton.feature_ids), (COLORS.into(), vec![4, 4, 5]));
        assert_eq!(skeleton.atlas_codes, [7.0; 3]);
        survives_damage(&file);
    }
}

#[test]
fn meshopt_parts_share_their_ids_and_their_instances() {
    let parts = part(&[stream(&[16], [[0.5f32, 8.0]; 3])]).repeat(2);
    let file = |copies: Bytes| {
        File::of(3.01, |out| out.skeleton("a", 2).put([0, 2]).raw(&parts).raw(&copies.0))
    };
    let joined = pieces(&File { ids: &[1, 9, 1, 2, 2], ..file(bytes().put(0)) });
    joined.iter().for_each(assert_triangle);
    assert_eq!(joined[1].uvs[0], [Vec2::new(0.5, 8.0); 3]);
    assert_eq!(ids(&joined[0]), [NO_FEATURE, NO_FEATURE, 9]);
    assert_eq!(ids(&joined[1]), [9, NO_FEATURE, NO_FEATURE]);
    assert_eq!(pieces(&file(one_instance(6))).iter().map(ids).collect::<Vec<_>>(), [[6], [6]]);
}
