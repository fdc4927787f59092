use glam::{DVec3, Vec3};

use super::*;
use crate::formats::s3m::model::{Copies, RangeMode};
use crate::formats::s3m::plain::testing::Bytes;
use crate::scene::{Alpha, NO_FEATURE, Wrap};

const GROUP: &str = "<Group><PageLods><PagedLOD><Geode><GeoName>7</GeoName>\
    <GeoDeModMatrix>1,0,0,0,0,1,0,0,0,0,1,0,4,5,6,1</GeoDeModMatrix></Geode>\
    <RangeMode>DISTANCE_FROM_EYE_POINT</RangeMode><RangeList>50</RangeList>\
    <RangeDataList>a.osgb</RangeDataList></PagedLOD><Geode><GeoName>7</GeoName></Geode></PageLods>\
    <Material3Ds><material><name>8</name><Diffuse><Diffuse:G>0.5</Diffuse:G></Diffuse>\
    <TransparentSorting>TRUE</TransparentSorting><texture><name>9</name>\
    <AddressMode><u>TAM_CLAMP</u><v>TAM_WRAP</v></AddressMode></texture></material></Material3Ds></Group>";
const ROWS: [f32; 12] = [1., 0., 0., 10., 0., 1., 0., 20., 0., 0., 1., 30.];

/// One triangle, with a second uv set of a single record.
fn body(record: &[f32], ids: &[u32]) -> Bytes {
    let mut mesh = Bytes::default();
    mesh.words(&[1, 7, 0, 3, 3, 0]).put(&[Vec3::ZERO, Vec3::X, Vec3::Y]).words(&[0, 0, 0]);
    mesh.words(&[2, 3, 2]).put(&[0.5f32; 6]).words(&[1, record.len() as u32]).put(record);
    mesh.words(&[1, 3]).put(&[0u8, 1, 4, 0]).put(&[0u16, 2, 1, 99]).words(&[1, 8]);
    let mut body = Bytes::default();
    body.block(GROUP.as_bytes()).put(&vec![0u8; GROUP.len().wrapping_neg() % 4]);
    body.block(&mesh.0).block(bytemuck::cast_slice(ids));
    body.block(bytemuck::cast_slice(&[1u32, 9, 1, 1, 0, 4, 13, 0x0403_0201]));
    body
}

fn open(body: &Bytes, load: &mut Load) -> Result<Box<dyn TileFile>> {
    let bytes = [b"s3m\x01".to_vec(), body.deflated()].concat();
    assert!(recognises(&bytes));
    read(bytes, load)
}

fn copies(record: &[f32], ids: &[u32]) -> Copies {
    let load = &mut Load::default();
    open(&body(record, ids), load).unwrap().skeleton("7", load).unwrap().remove(0).copies
}

#[test]
fn reads_patches_meshes_materials_and_textures() {
    let load = &mut Load::default();
    let file = open(&body(&[], &[1, 7, 1, 42, 1, 1, 2]), load).unwrap();
    let [patch, leaf] = file.patches() else { panic!("two patches were written") };
    assert_eq!((patch.range, patch.mode, &*patch.child), (50.0, RangeMode::Distance, "a.s3m"));
    assert_eq!(patch.geodes[0].dataset_from_geode.w_axis.truncate(), DVec3::new(4., 5., 6.));
    assert_eq!((&*leaf.child, &*leaf.geodes[0].skeletons[0]), ("", "7"));
    let skeleton = file.skeleton("7", load).unwrap().remove(0);
    assert_eq!(skeleton.positions, [Vec3::ZERO, Vec3::X, Vec3::Y]);
    assert_eq!(skeleton.primitives[0].indices, Some(vec![0, 2, 1]));
    assert_eq!(skeleton.feature_ids, [NO_FEATURE, 42, 42]);
    assert_eq!(file.feature_ids("7", load).unwrap(), [42]);
    let material = file.material(skeleton.primitives[0].material.as_ref().unwrap()).unwrap();
    assert_eq!((material.diffuse, material.alpha), ([1., 0.5, 1., 1.], Alpha::Blend));
    assert_eq!(material.units[0].wrap, [Wrap::Clamp, Wrap::Repeat]);
    assert_eq!(file.texture(&material.units[0].name).unwrap().bytes, [1, 2, 3, 4]);
    assert_eq!(load.problems, []);
}

#[test]
fn wide_uv_sets_are_instances_or_pipes() {
    let tail = [1., 0., 0., 1., 2. / 255., 1. / 255., 0., 1.];
    for (ids, feature) in [(&[][..], 258), (&[1, 7, 1, 42, 1, 0], 42)] {
        let Copies::Instances(all) = copies(&[&ROWS[..], &tail].concat(), ids) else {
            panic!("20 words are an instance")
        };
        assert_eq!(all[0].part_from_mesh.transform_point3(Vec3::X), Vec3::new(11., 20., 30.));
        assert_eq!((all[0].color, all[0].feature), ([255, 0, 0, 255], feature));
    }
    let Copies::Pipes(all) = copies(&[&ROWS[..], &ROWS, &[0., 3., 2.], &tail].concat(), &[]) else {
        panic!("35 words are a pipe")
    };
    assert_eq!((all[0].texture_u, all[0].x_scale, all[0].feature), ([0., 3.], 2., 258));
    assert_eq!(all[0].geode_from_ends[1].translation.z, 30.);
}

#[test]
fn a_file_cut_in_its_textures_keeps_its_meshes() {
    let (mut body, load) = (body(&[], &[]), &mut Load::default());
    body.0.pop();
    let file = open(&body, load).unwrap();
    assert!(file.skeleton("7", load).is_ok() && file.texture("9").is_none());
    assert!(load.problems[0].message.contains("ends early"));
}

/// Tiles for the fuzzer to start from: a mesh, an instance and a pipe.
pub fn seeds() -> Vec<Vec<u8>> {
    let records = [vec![], [&ROWS[..], &[1.; 8]].concat(), [&ROWS[..], &ROWS, &[1.; 11]].concat()];
    let ids = [1, 7, 1, 42, 1, 0, 2];
    records.map(|record| [b"s3m\x01".to_vec(), body(&record, &ids).deflated()].concat()).into()
}
