//! Tiles for the fuzzer to start from.

use super::compressed::{part, stream};
use super::*;
use crate::codec::draco::tests::stream as draco_stream;

const MATERIALS: &str = r#"{"material":[{"material":{"id":"paint","transparentsorting":1,
    "diffuse":{"r":0.5,"g":0,"b":1,"a":1},"textureunitstates":[{"textureunitstate":{"id":"t1",
    "addressmode":{"u":1,"v":2},"texmodmatrix":[2,0,0,0,0,1,0,0,0,0,1,0,3,0,0,1]}},
    {"textureunitstate":{"id":"t2"}}]}}]}"#;

pub fn seeds() -> Vec<Vec<u8>> {
    let plain = File::of(1.0, |out| {
        let out = out.skeleton("a", 0).floats(&POSITIONS).floats(&[[0.0, 0.0, 1.0]; 3]);
        let out = out.colors(COLORS).colors([[7, 0, 0, 0]; 3]);
        out.put(2).floats(&[[0.25, 0.5, 1.0]; 3]).floats(&[[1.0, 2.0]; 3]).put([0, 1]).triangle()
    });
    let quantised = File::of(2.0, |out| {
        let out = out.skeleton("a", 2).put([1 | 2 | 16, 3, 4]).put([0.5f32, 1.0, -2.0, 0.0, 0.0]);
        let out = out.put([[-2i16, 4, 0, 0], [1, 4, 0, 0], [-2, 0, 8, 0]]);
        let out = out.put([3, 2]).put([5i16; 6]).put([0, 0, 1]);
        let out = out.put([1, 3, 2]).put([0.25f32, 1.0, 2.0, 0.0, 0.0]).put([[1i16, 2]; 3]);
        out.put([0f32, 1.0, 0.0]).put([0, 1]).triangle()
    });
    let old_draco = File::of(1.0, |out| {
        let out = out.skeleton("a", 3).put([0, -1, -1, -1]).put(1u16).put(0);
        out.put(1).sized("paint").sized(draco_stream(Some([2, 0, 1])))
    });
    let new_draco = File::of(3.01, |out| {
        let block = bytes().put([0, 0, -1, -1]).put([1, 0, 2, -1, 7]).material_twice();
        let block = block.sized(draco_stream(Some([2, 0, 1]))).pad().sized(ATLAS_NAMES).pad();
        out.skeleton("a", 1).sized(block.raw(&one_instance(6).0))
    });
    let streams = [
        stream(&[4], [[0i16, 127]; 3]),
        stream(&[16], [[1i16, 2]; 3]),
        stream(&[64], COLORS),
        stream(&[128], [4, 4, 5]),
        stream(&[512, 1], [1f32; 3]),
    ];
    let meshopt = File::of(3.0, |out| out.skeleton("a", 2).put([16, 1]).raw(&part(&streams)));
    let ends = bytes().put([1, 1, 29]).put(ROWS).put(ROWS.map(|value| value * 2.0));
    let pipe = ends.put([0.5f32, 2.5, 3.0]).put(COLORS[0]).put(77);
    let files = [
        File { ids: &[2, 7, 1, 0, 1, 9, 1, 2, 5], ..plain },
        quantised,
        old_draco,
        new_draco,
        File { ids: &[1, 9, 1, 1, 2], ..meshopt },
        File { ids: &[1, 8, 1, 0], ..triangle(2.0, one_instance(5)) },
        triangle(3.01, pipe),
    ];
    files.map(|file| File { materials: MATERIALS, ..file }.to_bytes()).into()
}
