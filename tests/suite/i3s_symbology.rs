//! The default look that an I3S layer's `drawingInfo` gives it.

use bytemuck::cast_slice as raw;
use serde_json::json;

use crate::build::images::{BLUE, GREEN, RED};
use crate::build::{Mesh, Place};
use crate::harness::{BACKGROUND, Scene, View};

const PLACE: Place = Place::SOMEWHERE;
/// How far east each building is, and its height. The last is in no class.
const BUILDINGS: [(f32, f32); 4] = [(-9.0, 3.0), (-3.0, 6.0), (3.0, 9.0), (9.0, 12.0)];

fn geometry() -> Vec<u8> {
    let cuboid =
        |(x, height): (f32, f32)| Mesh::cuboid([x, 0.0, height / 2.0], [2.0, 2.0, height / 2.0]);
    let positions = BUILDINGS.into_iter().flat_map(|building| cuboid(building).positions);
    let offsets: Vec<_> = positions.map(|at| PLACE.geodetic_offset(at.into()).as_vec3()).collect();
    let counts = [offsets.len() as u32, 4];
    let faces = [0u32, 1, 2, 3].map(|index| [12 * index, 12 * index + 11]);
    let arrays: [&[u8]; 4] = [raw(&counts), raw(&offsets), raw(&[1u64, 2, 3, 4]), raw(&faces)];
    arrays.concat()
}

#[test]
fn class_breaks_colour_outline_and_hide_buildings() {
    let classes = [(4, RED), (7, GREEN), (10, BLUE)].map(|(most, color)| {
        let edges = json!({"type": "solid", "color": [0, 0, 0], "size": 1});
        let fill = json!({"type": "Fill", "material": {"color": color}, "edges": edges});
        json!({"classMaxValue": most, "symbol": {"type": "MeshSymbol3D", "symbolLayers": [fill]}})
    });
    let layer = json!({
        "layerType": "3DObject",
        "spatialReference": {"wkid": 4326},
        "heightModelInfo": {"heightModel": "ellipsoidal"},
        "store": {"version": "1.7"},
        "nodePages": {"nodesPerPage": 64},
        "geometryDefinitions": [{"geometryBuffers": [{"offset": 8, "position": {},
            "featureId": {"type": "UInt64"}, "faceRange": {"type": "UInt32", "component": 2}}]}],
        "attributeStorageInfo":
            [{"key": "f_0", "name": "Height", "attributeValues": {"valueType": "Float32"}}],
        "drawingInfo":
            {"renderer": {"type": "classBreaks", "field": "HEIGHT", "classBreakInfos": classes}},
    });
    let node = json!({
        "obb": {"center": [PLACE.longitude, PLACE.latitude, PLACE.height], "halfSize": [17, 17, 17]},
        "mesh": {"geometry": {"definition": 0, "resource": 0}, "attribute": {"resource": 0}},
    });
    let heights = BUILDINGS.map(|(_, height)| height);
    let shot = Scene::new()
        .with("city/3dSceneLayer.json", layer.to_string())
        .with("city/nodepages/0.json", json!({"nodes": [node]}).to_string())
        .with("city/nodes/0/geometries/0.bin", geometry())
        .with(
            "city/nodes/0/attributes/f_0/0.bin",
            [&4u32.to_le_bytes(), raw::<_, u8>(&heights)].concat(),
        )
        .render("city", View::new([8.0, -22.0, 16.0], [-1.0, 0.0, 3.0]).at(PLACE));
    let walls = BUILDINGS.map(|(x, _)| shot.color_at([x.into(), -2.0, 1.5]));
    let strongest = |color: [u8; 3]| (0..3).max_by_key(|&channel| color[channel]).unwrap();
    assert_eq!([0, 1, 2].map(|index| strongest(walls[index])), [0, 1, 2]);
    assert_eq!([walls[3], shot.color_at([11.0, -2.0, 6.0])], [BACKGROUND; 2]);
    shot.assert_matches("i3s-class-breaks");
}
