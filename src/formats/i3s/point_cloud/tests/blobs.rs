use glam::{DVec3, UVec3};

use super::super::{lepcc, packed};
use super::{intensities, write};
use crate::codec::Reader;
use crate::scene::{Code, Load};

#[test]
fn positions_survive_at_every_width() {
    let mut random = fastrand::Rng::with_seed(7);
    let (least, cell) = (DVec3::new(5e5, 4e6, -20.0), DVec3::new(0.25, 0.5, 0.125));
    for width in 0..32 {
        let mut point = |_| [random.u32(..1 << width), random.u32(..40), random.u32(..1 << width)];
        let mut cells: Vec<_> = (0..301).map(&mut point).collect();
        cells.sort_by_key(|&[x, y, _]| (y, x));
        let mut load = Load::default();
        let blob = write::positions(least.into(), cell.into(), &cells);
        let expected = cells.iter().map(|&it| least + cell * UVec3::from(it).as_dvec3());
        assert_eq!(lepcc::positions(&blob, &mut load), Ok(expected.collect()));
        assert_eq!(load.problems, []);
    }
}

#[test]
fn a_lookup_table_has_an_unstored_zero() {
    // Four values, 4-bit entries 9 and 12, then the 2-bit indices.
    let array = |indices| packed::array(&mut Reader::new(&[0b1010_0100, 4, 3, 0xc9, indices]), 4);
    assert_eq!(array(0b10_01_00_10), Ok(vec![12, 0, 9, 12]));
    assert!(array(0b11).unwrap_err().message.contains("lookup table"));
}

#[test]
fn colours_come_direct_by_palette_or_all_alike() {
    let read =
        |palette, rest| lepcc::colors(&write::colors(2, palette, rest), 2, &mut <_>::default());
    let palette = [[1, 2, 3], [4, 5, 6]];
    assert_eq!(read(&[], &[1, 2, 3, 4, 5, 6]), Ok(palette.into()));
    assert_eq!(read(&palette, &[1, 0]), Ok(vec![[4, 5, 6], [1, 2, 3]]));
    assert_eq!(read(&palette, &[]), Ok(vec![[1, 2, 3]; 2]));
    assert!(read(&palette, &[0, 2]).unwrap_err().message.contains("palette"));
}

#[test]
fn intensities_come_in_any_width() {
    let read = |blob: Vec<u8>| lepcc::intensities(&blob, 3, &mut Load::default()).unwrap();
    assert_eq!(read(intensities(1, 16, &[1, 1, 2, 0, 255, 255])), [257, 2, 65535]);
    assert_eq!(read(intensities(256, 8, &[0, 1, 255])), [0, 256, 65280]);
    assert_eq!(read(intensities(3, 11, &write::packed(&[2000, 0, 7]))), [6000, 0, 21]);
}

#[test]
fn any_damage_to_a_blob_is_noticed() {
    let blob = write::positions([0.0; 3], [1.0; 3], &[[0, 0, 5], [9, 0, 1], [3, 2, 0]]);
    for at in 0..blob.len() {
        let mut load = Load::default();
        assert_eq!(lepcc::positions(&blob[..at], &mut load).unwrap_err().code, Code::Malformed);
        let mut changed = blob.clone();
        changed[at] ^= 0x42;
        assert!(lepcc::positions(&changed, &mut load).is_err() || load.problems.len() == 1, "{at}");
    }
}
