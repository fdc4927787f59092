//! The I3S 1.4 profiles in which feature documents drive the geometry.

use glam::DVec3;
use serde_json::{Value, json};

use crate::build::Place;
use crate::build::images::{self, BLUE, Color, GREEN, RED, YELLOW, png};
use crate::harness::{BACKGROUND, Scene, Shot, View};

const PLACE: Place = Place::SOMEWHERE;

/// From metres east, north and up to stored offsets.
fn stored(points: &[[f64; 3]]) -> Vec<f64> {
    points.iter().flat_map(|&point| PLACE.geodetic_offset(DVec3::from(point)).to_array()).collect()
}

fn ring(x: f64, y: f64, half: f64) -> [[f64; 3]; 4] {
    [[-half, -half], [half, -half], [half, half], [-half, half]].map(|[u, v]| [x + u, y + v, 0.0])
}

fn feature(id: u32, params: Value) -> Value {
    json!({"id": id, "geometries": [{"type": "Embedded", "params": params}]})
}

fn square(id: u32, x: f64, y: f64, material: &str) -> Value {
    let position = stored(&ring(x, y, 3.0));
    let params = json!({"topology": "Indexed", "material": material,
        "vertexAttributes": {"position": position}, "faces": {"position": [0, 1, 2, 0, 2, 3]}});
    feature(id, params)
}

fn layer(profile: &str, lod_model: &str) -> Scene {
    let layer = json!({
        "heightModelInfo": {"heightModel": "ellipsoidal"},
        "store": {"profile": profile, "version": "1.4", "lodModel": lod_model,
            "rootNode": "./nodes/root", "indexCRS": "http://www.opengis.net/def/crs/EPSG/0/4326"},
    });
    let paint =
        |color: Color| json!({"params": {"diffuse": color.map(|it| f32::from(it) / 255.0)}});
    let image = png(&images::quadrants());
    let pyramid = json!({"material": "yellow", "faces": {"position": [0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4]},
        "vertexAttributes": {"position": [-2, -2, 0, 2, -2, 0, 2, 2, 0, -2, 2, 0, 0, 0, 5]}});
    let shared = json!({
        "materialDefinitions":
            {"red": paint(RED), "green": paint(GREEN), "blue": paint(BLUE), "yellow": paint(YELLOW)},
        "textureDefinitions": {"1": {"encoding": ["image/png"], "images":
            [{"href": ["../textures/0_0"], "byteOffset": [16], "length": [image.len()]}]}},
        "symbols": {"pyramid": {"geometries": [{"type": "Embedded", "params": pyramid}]}},
    });
    Scene::new()
        .with("layer/3dSceneLayer.json", layer.to_string())
        .with("layer/nodes/root/shared/sharedResource.json", shared.to_string())
        .with("layer/nodes/root/textures/0_0.bin", [vec![0; 16], image].concat())
}

fn with_node(scene: Scene, id: &str, mut node: Value, features: &[Value]) -> Scene {
    node["mbs"] = json!([PLACE.longitude, PLACE.latitude, PLACE.height, 15]);
    node["featureData"] = json!([{"href": "./features/0"}]);
    node["geometryData"] = json!([{"href": "./geometries/0"}]);
    node["sharedResource"] = json!({"href": "../root/shared"});
    let document = json!({"featureData": features});
    scene
        .with(&format!("layer/nodes/{id}/3dNodeIndexDocument.json"), node.to_string())
        .with(&format!("layer/nodes/{id}/features/0.json"), document.to_string())
}

fn single(profile: &str, features: &[Value]) -> Scene {
    with_node(layer(profile, "node-switching"), "root", json!({}), features)
}

/// Lighting changes how bright a colour is, but not which channel leads.
fn hue(shot: &Shot, x: f64, y: f64) -> &'static str {
    match shot.color_at([x, y, 0.0]) {
        BACKGROUND => "none",
        [r, g, b] if r > g.max(b) => "red",
        [r, g, b] if g > r.max(b) => "green",
        [r, g, b] if b > r.max(g) => "blue",
        _ => "grey",
    }
}

#[test]
fn meshes_have_components_and_symbols() {
    let position = stored(&[ring(-6.0, -4.0, 5.0), ring(6.0, -4.0, 5.0)].concat());
    let params = json!({
        "topology": "Indexed",
        "components": [{"texture": "/textureDefinitions/1"}, {"material": "/materialDefinitions/blue"}],
        "vertexAttributes": {"position": position, "uv0": [0, 1, 1, 1, 1, 0, 0, 0]},
        "faces": {"componentIndices": [6, 12], "position": [0, 1, 2, 0, 2, 3, 4, 5, 6, 4, 6, 7],
            "uv0": [0, 1, 2, 0, 2, 3, 0, 0, 0, 0, 0, 0]},
    });
    let pyramid = |id: u32, x: f64| {
        let offset = PLACE.geodetic_offset(DVec3::new(x, 6.0, 0.0));
        json!({"id": id,
            "position": [PLACE.longitude + offset.x, PLACE.latitude + offset.y, PLACE.height],
            "geometries": [{"type": "SharedResourceReference", "params": {"id": "pyramid"}}]})
    };
    let scene = single("features-meshes", &[feature(1, params), pyramid(2, -6.0), pyramid(3, 6.0)]);
    let shot = scene.render("layer", View::new([0.0, -18.0, 22.0], [0.0; 3]).at(PLACE));
    let hues = [(-8.5, -1.5), (-3.5, -1.5), (6.0, -4.0)].map(|(x, y)| hue(&shot, x, y));
    assert_eq!(hues, ["red", "green", "blue"]);
    shot.assert_matches("i3s-1.4-meshes");
}

#[test]
fn polygons_have_holes_and_outlines_beside_lines() {
    let position = stored(&[ring(-4.0, 0.0, 7.0), ring(-4.0, 0.0, 3.0)].concat());
    let polygon = json!({"type": "polygon", "material": "green",
        "vertexAttributes": {"position": position},
        "rings": [{"start": 0, "segments": [0, 1, 2, 1, 0, 2], "inner": [{"start": 4, "segments": [1, 4]}]}]});
    let position =
        stored(&[[6.0, -7.0, 0.0], [11.0, -2.0, 0.0], [6.0, 2.0, 0.0], [11.0, 7.0, 0.0]]);
    let line =
        json!({"type": "line", "material": "red", "vertexAttributes": {"position": position}});
    let scene = single("features-polygons", &[feature(1, polygon), feature(2, line)]);
    let shot = scene.render("layer", View::from_above(22.0).at(PLACE));
    assert_eq!([-9.0, -4.0].map(|x| hue(&shot, x, 0.0)), ["green", "none"]);
    shot.assert_matches("i3s-1.4-polygons-and-lines");
}

#[test]
fn a_point_cloud_has_its_colours() {
    let grid = (0..441).map(|at| [f64::from(at % 21 - 10), f64::from(at / 21 - 10), 0.0]);
    let points: Vec<_> = grid.collect();
    let mut buffer: Vec<u8> = stored(&points).iter().flat_map(|it| it.to_le_bytes()).collect();
    let view = |offset: usize, kind: &str| json!({"byteOffset": offset, "count": points.len(), "valueType": kind, "valuesPerElement": 3});
    let arrays = json!({"position": view(0, "Float64"), "color": view(buffer.len(), "UInt8")});
    buffer.extend(points.iter().flat_map(|&[x, ..]| if x < 0.0 { RED } else { BLUE }));
    let cloud = json!({"id": 1, "geometries":
        [{"type": "ArrayBufferView", "params": {"type": "points", "vertexAttributes": arrays}}]});
    let scene = single("pointclouds", &[cloud]).with("layer/nodes/root/geometries/0.bin", buffer);
    let shot = scene.render("layer", View::from_above(24.0).at(PLACE));
    assert_eq!([-5.0, 5.0].map(|x| hue(&shot, x, 3.0)), ["red", "blue"]);
    shot.assert_matches("i3s-1.4-point-cloud");
}

#[test]
fn a_feature_gives_way_to_its_finer_features_and_its_neighbour_stays() {
    let root = json!({
        "lodSelection": [{"metricType": "maxScreenThreshold", "maxError": 55}],
        "children": [{"href": "../0"}],
        "features": [{"id": 1, "lodChildFeatures": [3, 4]}, {"id": 2}],
    });
    let coarse = [square(1, -5.0, 0.0, "red"), square(2, 5.0, 0.0, "green")];
    let fine = [square(3, -5.0, 7.0, "blue"), square(4, -5.0, -7.0, "blue")];
    let scene = with_node(layer("features-meshes", "feature-switching"), "root", root, &coarse);
    let scene = with_node(scene, "0", json!({}), &fine);
    for (height, name, expected) in [
        (80.0, "i3s-1.4-switching-far", ["red", "green", "none"]),
        (30.0, "i3s-1.4-switching-near", ["none", "green", "blue"]),
    ] {
        let shot = scene.render("layer", View::from_above(height).at(PLACE));
        assert_eq!([(-5.0, 0.0), (5.0, 0.0), (-5.0, 7.0)].map(|(x, y)| hue(&shot, x, y)), expected);
        shot.assert_matches(name);
    }
}
