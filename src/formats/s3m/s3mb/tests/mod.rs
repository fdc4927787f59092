mod compressed;
mod file;
mod seeds;
mod uncompressed;
mod writer;

use glam::{Vec2, Vec3};

pub use self::seeds::seeds;
use self::writer::{Bytes, File, bytes};
use super::*;

const VERSIONS: [f32; 4] = [1.0, 2.0, 3.0, 3.01];
const POSITIONS: [[f32; 3]; 3] = [[0.0, 0.0, 0.0], [1.5, 0.0, 0.0], [0.0, -2.0, 4.0]];
const COLORS: [[u8; 4]; 3] = [[1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12]];
const ATLAS_NAMES: &str = r#"{"TextureCoordMatrix":1,"VertexWeight":0}"#;
/// A quarter turn about z, and a move.
const ROWS: [f32; 12] = [0., -1., 0., 10., 1., 0., 0., 20., 0., 0., 1., 30.];

fn open(file: &File) -> Box<dyn TileFile> {
    let (bytes, mut load) = (file.to_bytes(), Load::default());
    assert!(recognises(&bytes));
    let file = read(bytes, &mut load).unwrap();
    assert_eq!(load.problems, []);
    file
}

/// The pieces of skeleton "a", whose ids must agree with those that the file lists.
fn pieces(file: &File) -> Vec<Skeleton> {
    let (file, mut load) = (open(file), Load::default());
    let pieces = file.skeleton("a", &mut load).unwrap();
    let used = pieces.iter().flat_map(ids).filter(|&id| id != NO_FEATURE);
    let listed = file.feature_ids("a", &mut load).unwrap();
    assert_eq!(std::collections::BTreeSet::from_iter(used), listed.into_iter().collect());
    assert_eq!(load.problems, []);
    pieces
}

fn only(file: &File) -> Skeleton {
    let [piece] = pieces(file).try_into().unwrap();
    piece
}

fn ids(skeleton: &Skeleton) -> Vec<u32> {
    match &skeleton.copies {
        Copies::One => skeleton.feature_ids.clone(),
        Copies::Instances(copies) => copies.iter().map(|copy| copy.feature).collect(),
        Copies::Pipes(pipes) => pipes.iter().map(|pipe| pipe.feature).collect(),
    }
}

fn assert_triangle(skeleton: &Skeleton) {
    assert_eq!(skeleton.positions, POSITIONS.map(Vec3::from));
    let [primitive] = &skeleton.primitives[..] else { panic!("{:?}", skeleton.primitives) };
    assert_eq!((primitive.kind, primitive.material.as_deref()), (4, Some("paint")));
    // meshoptimizer keeps a triangle's winding, but not its first corner.
    assert!(matches!(primitive.indices.as_deref(), Some([2, 0, 1] | [0, 1, 2])), "{primitive:?}");
}

/// A bare triangle, with the given `Instances` field.
fn triangle(version: f32, copies: Bytes) -> File {
    let vertices = bytes().floats(&POSITIONS).put([0, 0, 0]);
    File::of(version, |out| match version < 3.0 {
        true => out.skeleton("a", 1).raw(&vertices.0).put(0).raw(&copies.0).put(1).triangle(),
        false => {
            let block = vertices.clone().raw(&copies.0).put([0, 0, 0]);
            out.skeleton("a", 0).sized(block).put(1).sized(bytes().triangle())
        }
    })
}

fn one_instance(id: u32) -> Bytes {
    bytes().put([1, 1, 17]).put(ROWS).put([1f32, 0.5, 0.0, 1.0]).put(id)
}

/// Whatever is wrong with a body, it is reported rather than a cause of panic.
fn survives_damage(file: &File) {
    let (body, mut random) = (file.body(), fastrand::Rng::with_seed(5));
    for at in 0..body.len() {
        let mut damaged = body.clone();
        damaged[at] = random.choice([0, 1, 2, 16, 255]).unwrap();
        let load = &mut Load::default();
        if let Ok(file) = read(file.wrap(&damaged, u32::from(file.version < 3.0)), load) {
            let decoded = file.skeleton("a", load);
            assert!(file.feature_ids("a", load).is_ok() || decoded.is_err());
        }
    }
}
