//! I3S point clouds: colours and refinement.

use glam::DVec3;
use serde_json::json;

use crate::build::images::{BLUE, GREEN, RED, WHITE, YELLOW};
use crate::build::{Place, lepcc};
use crate::harness::{Scene, Shot, View};

const PLACE: Place = Place::SOMEWHERE;
const SIDE: u32 = 20;

/// A white root 20 m square, over a red and green west half and a blue and yellow east half.
/// All rise to the north.
fn render(attributes: &serde_json::Value, height: f64) -> Shot {
    let layer = json!({
        "layerType": "PointCloud",
        "spatialReference": {"wkid": 4326},
        "heightModelInfo": {"heightModel": "ellipsoidal"},
        "store": {"version": "2.0", "index": {"nodesPerPage": 64}},
        "attributeStorageInfo": attributes,
    });
    let center = DVec3::new(PLACE.longitude, PLACE.latitude, PLACE.height);
    let grid = || (0..SIDE).flat_map(|y| (0..SIDE).map(move |x| [x, y, y]));
    let halves: Vec<_> = grid().map(|[_, y, _]| u8::from(y < SIDE / 2)).collect();
    let strips =
        [(-10.0, 20.0, [WHITE; 2]), (-10.0, 10.0, [RED, GREEN]), (0.0, 10.0, [BLUE, YELLOW])];
    let mut scene = Scene::new().with("cloud/3dSceneLayer.json", layer.to_string());
    let mut nodes = Vec::new();
    for (id, (west, width, palette)) in strips.into_iter().enumerate() {
        let least = center + PLACE.geodetic_offset(DVec3::new(west, -10.0, -0.1));
        let cell = PLACE.geodetic_offset(DVec3::new(width, 20.0, 0.2) / f64::from(SIDE));
        let positions = lepcc::positions(least.into(), cell.into(), &grid().collect::<Vec<_>>());
        let colors = lepcc::colors(SIDE * SIDE, &palette, &halves);
        scene = scene
            .with(&format!("cloud/nodes/{id}/geometries/0.bin.pccxyz"), positions)
            .with(&format!("cloud/nodes/{id}/attributes/4.bin.pccrgb"), colors);
        nodes.push(json!({
            "resourceId": id, "firstChild": 1, "childCount": if id == 0 { 2 } else { 0 },
            "obb": {"center": center.to_array(), "halfSize": [10, 10, 1]},
            "vertexCount": SIDE * SIDE, "lodThreshold": width * 20.0,
        }));
    }
    let scene = scene.with("cloud/nodepages/0.json", json!({"nodes": nodes}).to_string());
    scene.render("cloud", View::from_above(height).at(PLACE))
}

#[test]
fn coloured_children_replace_a_sparse_parent() {
    let rgb = json!([{"key": "4", "name": "RGB", "encoding": "lepcc-rgb"}]);
    assert_eq!(render(&rgb, 60.0).tiles(), ["nodes/0"]);
    let shot = render(&rgb, 20.0);
    assert_eq!(shot.tiles(), ["nodes/1", "nodes/2"]);
    let places = [[-5.0, 5.0, 0.0], [-5.0, -5.0, 0.0], [5.0, 5.0, 0.0], [5.0, -5.0, 0.0]];
    assert_eq!(places.map(|place| shot.color_at(place)), [RED, GREEN, BLUE, YELLOW]);
    shot.assert_matches("i3s-point-cloud");
}

#[test]
fn bare_points_are_coloured_by_height() {
    let shot = render(&json!([]), 20.0);
    let [low, high] = [-9.0, 8.0].map(|y| shot.color_at([0.0, y, 0.0]));
    assert!(low[2] > 2 * low[0] && high[0] > 2 * high[2], "{low:?} {high:?}");
    shot.assert_matches("i3s-point-cloud-heights");
}
