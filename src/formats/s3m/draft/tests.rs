use glam::{DMat4, DVec3, Vec3};

use super::*;
use crate::formats::s3m::model::Copies;
use crate::formats::s3m::plain::testing::Bytes;
use crate::scene::Wrap;

const MATERIAL: &str = "<?xml version='1.0' encoding='UTF-16'?><Material><Pass name='p'>\
    <diffuse r='1' g='0.5' b='0'/><textureStates><TextureUnitState><textureName>砖</textureName>\
    <vAddressMode>TAM_MIRROR</vAddressMode></TextureUnitState></textureStates></Pass></Material>";
const SHIFT: DVec3 = DVec3::new(4., 5., 6.);

/// One triangle with colours, but no normals or second colours, placed once.
fn file(dialect: Dialect, matrix: DMat4) -> Vec<u8> {
    let string = |out: &mut Bytes, text: &str| {
        let units: Vec<_> = text.encode_utf16().collect();
        out.words(&[(units.len() as u32) << u32::from(dialect.byte_lengths)]).put(&units);
    };
    let empty = &[0, 0][usize::from(dialect.bare_empty_arrays)..];
    let one = &[1u16, 0][..1 + usize::from(dialect.padded_counts)];
    let mut out = Bytes(MAGIC.into());
    out.words(&[1, 1][usize::from(dialect.single_list)..]).put(&[64f32]).put(&[1u16]);
    string(out.put(&[0., 0., 0., 9f64]), "b.s3mb");
    string(out.words(&[1]).put(&[matrix]).words(&[1]), "墙");
    string(out.words(&[1]), "墙");
    out.words(&[0, 3]).put(&[3u16, 12]).put(&[Vec3::ZERO, Vec3::X, Vec3::Y]).words(empty);
    out.words(&[3, 4]).put(&[[1u8, 2, 3, 4]; 3]).words(empty);
    out.words(if dialect.shared_color_count { &[77; 3] } else { &[] });
    out.put(one).words(&[3, 2]).put(&[0.5f32; 6]).put(one).put(&[matrix]).words(&[42]);
    string(out.words(&[1, 3]).put(&[0u8, 0, 4, 0]).put(&[0u16, 2, 1]).words(&[1]), "p");
    string(out.words(&[1]), MATERIAL);
    string(out.words(&[1]), "砖");
    out.words(&[1, 4, 4, 14, 16, 13]).put(&[7u8; 16]);
    out.0
}

fn check(bytes: Vec<u8>) -> Vec<Problem> {
    let mut load = Load::default();
    let file = read(bytes, &mut load).unwrap();
    let patch = &file.patches()[0];
    assert_eq!((patch.range, patch.sphere.unwrap().radius, &*patch.child), (64., 9., "b.s3mb"));
    assert_eq!(patch.geodes[0].dataset_from_geode, DMat4::from_translation(SHIFT));
    let skeleton = file.skeleton(&patch.geodes[0].skeletons[0], &mut load).unwrap().remove(0);
    assert_eq!((skeleton.positions[2], skeleton.colors[2]), (Vec3::Y, [1, 2, 3, 4]));
    assert_eq!(skeleton.primitives[0].indices, Some(vec![0, 2, 1]));
    let Copies::Instances(copies) = skeleton.copies else { panic!("an instance was written") };
    assert_eq!((copies[0].part_from_mesh.translation.z, copies[0].feature), (6., 42));
    let material = file.material("p").unwrap();
    assert_eq!(material.diffuse, [1., 0.5, 0., 1.]);
    assert_eq!(material.units[0].wrap, [Wrap::Repeat, Wrap::Mirror]);
    let texture = file.texture(&material.units[0].name).unwrap();
    assert_eq!((texture.codec, texture.bytes), (33778, &[7; 16][..]));
    load.problems
}

#[test]
fn every_reading_of_the_text_gives_the_same_tile() {
    let matrix = DMat4::from_translation(SHIFT);
    for dialect in Dialect::all() {
        for matrix in [matrix.transpose(), matrix] {
            assert_eq!(check(file(dialect, matrix)), [], "{dialect:?}");
        }
    }
}

#[test]
fn the_closing_section_is_skipped_with_a_warning_unless_empty() {
    let bytes = file(Dialect::default(), DMat4::from_translation(SHIFT));
    for (trailer, warnings) in [(&[0; 4][..], 0), (&[1; INSTANCE_BYTES], 1), (&[1; 7], 1)] {
        assert_eq!(check([&bytes, trailer].concat()).len(), warnings);
    }
}

#[test]
fn a_file_cut_in_its_last_texture_is_refused() {
    let mut bytes = file(Dialect::default(), DMat4::IDENTITY);
    bytes.pop();
    let problem = read(bytes, &mut Load::default()).err().unwrap();
    assert!(problem.message.contains("16 bytes are needed"), "{problem}");
}

/// Tiles for the fuzzer to start from.
pub fn seeds() -> Vec<Vec<u8>> {
    Dialect::all().step_by(15).map(|dialect| file(dialect, DMat4::IDENTITY)).collect()
}
