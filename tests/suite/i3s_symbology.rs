//! The default look that an I3S layer's `drawingInfo` gives it.

use bytemuck::cast_slice as raw;
use serde_json::{Value, json};

use crate::build::images::{BLUE, Color, GREEN, RED};
use crate::build::{Mesh, Place};
use crate::harness::{BACKGROUND, Scene, Shot, View};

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

/// Each class is its greatest height, its colour and its edges.
fn city(classes: [(u32, Color, Value); 3]) -> Scene {
    let classes = classes.map(|(most, color, edges)| {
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
    Scene::new()
        .with("city/3dSceneLayer.json", layer.to_string())
        .with("city/nodepages/0.json", json!({"nodes": [node]}).to_string())
        .with("city/nodes/0/geometries/0.bin", geometry())
        .with(
            "city/nodes/0/attributes/f_0/0.bin",
            [&4u32.to_le_bytes(), raw::<_, u8>(&heights)].concat(),
        )
}

fn view() -> View {
    View::new([8.0, -22.0, 16.0], [-1.0, 0.0, 3.0]).at(PLACE)
}

#[test]
fn class_breaks_colour_outline_and_hide_buildings() {
    let edges = || json!({"type": "solid", "color": [0, 0, 0], "size": 1});
    let scene = city([(4, RED, edges()), (7, GREEN, edges()), (10, BLUE, edges())]);
    let shot = scene.render("city", view());
    let walls = BUILDINGS.map(|(x, _)| shot.color_at([x.into(), -2.0, 1.5]));
    let strongest = |color: [u8; 3]| (0..3).max_by_key(|&channel| color[channel]).unwrap();
    assert_eq!([0, 1, 2].map(|index| strongest(walls[index])), [0, 1, 2]);
    assert_eq!([walls[3], shot.color_at([11.0, -2.0, 6.0])], [BACKGROUND; 2]);
    shot.assert_matches("i3s-class-breaks");
}

/// The most red and the most green across the front edge of each roof that is in a class.
fn eaves(shot: &Shot) -> [[u8; 2]; 3] {
    [0, 1, 2].map(|index| {
        let (x, height) = BUILDINGS[index];
        let at = |step| [x.into(), -2.0, f64::from(height) + f64::from(step) / 10.0];
        let most = |channel: usize| (-4..=4).map(|step| shot.color_at(at(step))[channel]).max();
        [0, 1].map(|channel| most(channel).unwrap())
    })
}

#[test]
fn outlines_have_their_own_symbol_s_colour_and_never_their_feature_s() {
    let (red, blue) = (json!({"color": [255, 0, 0], "transparency": 70}), [0, 0, 255]);
    let scene =
        city([(4, blue, red), (7, blue, Value::Null), (10, blue, json!({"color": [0, 255, 0]}))]);
    let own = eaves(&scene.render("city", view()));
    assert!(matches!(own, [[60..=150, 0], [0, 0], [0, 170..=255]]), "{own:?}");

    let hiding = json!({"show": "${Height} < 7", "color": "color('blue')"});
    let recoloring = json!({"color": "color('blue')", "extras": {"outlineColor": "color('red')"}});
    let scene =
        scene.with("hiding.json", hiding.to_string()).with("red.json", recoloring.to_string());
    let styled = |name| eaves(&scene.render_with("city", view(), &[format!("--style={name}")]));
    let (hidden, red) = (styled("hiding.json"), styled("red.json"));
    assert!(hidden[0] == own[0] && matches!(hidden[1], [60..=150, 0]), "{hidden:?}");
    assert_eq!(hidden[2], BACKGROUND[..2]);
    assert!(red.iter().all(|it| matches!(it, [170..=255, 0])), "{red:?}");
}
