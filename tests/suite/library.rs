//! The public Rust API.

use tilescope::Map;

use crate::build::images::RED;
use crate::build::{Glb, Mesh, Surface};
use crate::harness::Scene;

#[test]
fn a_source_is_opened_walked_and_rendered() {
    let cube = Glb::of(&Mesh::cuboid([0.0; 3], [1.0; 3]), Surface::Unlit(RED));
    let scene = Scene::new().with("cube.glb", cube);
    let map = Map::open(scene.path("cube.glb")).unwrap();
    let totals = map.totals();
    assert_eq!(
        (map.format(), totals.tiles, totals.triangles, totals.errors.len()),
        ("gltf", 1, 12, 0)
    );
    let picture = map.render(9, 9).unwrap();
    assert_eq!(picture.rgba[4 * 40..][..3], RED);
    assert!(Map::open(scene.path("absent")).err().unwrap().to_string().contains("no such file"));
}
