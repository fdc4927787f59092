//! I3S point layers and building layers.

use std::io::{Cursor, Read};

use image::{Rgb, RgbImage};
use serde_json::json;

use crate::build::images::{BLUE, Color, GREEN, RED, png};
use crate::build::{Mesh, Node, Place, Slpk, TextureFile};
use crate::harness::{BACKGROUND, Scene, Shot, View};

const PLACE: Place = Place::SOMEWHERE;

#[test]
fn points_are_in_place_although_their_node_spans_the_globe() {
    let ring: Vec<_> = (0..12)
        .map(|step| (f64::from(step) * 30.0).to_radians().sin_cos())
        .map(|(north, east)| [east, north, 0.0])
        .collect();
    let near = ring.iter().map(|&point| {
        let offset = PLACE.geodetic_offset(point.into());
        [PLACE.longitude + offset.x, PLACE.latitude + offset.y, PLACE.height]
    });
    // It would show in the middle of the ring, if the Earth did not hide it.
    let antipode = [PLACE.longitude - 180.0, -PLACE.latitude, 0.0];
    let features: Vec<_> =
        near.chain([antipode]).map(|position| json!({ "position": position })).collect();
    let layer = json!({
        "layerType": "Point",
        "spatialReference": { "wkid": 4326 },
        "heightModelInfo": { "heightModel": "ellipsoidal" },
        "store": { "version": "1.6", "profile": "points" },
    });
    let root = json!({ "mbs": [0, 0, -6.3e6, 6.5e6], "featureData": [{ "href": "./features/0" }] });
    let shot = Scene::new()
        .with("points/3dSceneLayer.json", layer.to_string())
        .with("points/nodes/root/3dNodeIndexDocument.json", root.to_string())
        .with("points/nodes/root/features/0.json", json!({ "featureData": features }).to_string())
        .render("points", View::from_above(2.5).at(PLACE));
    assert!(ring.iter().all(|&point| shot.color_at(point) != BACKGROUND));
    assert_eq!(shot.color_at([0.0; 3]), BACKGROUND);
    shot.assert_matches("i3s-points");
}

/// Adds a sublayer that is one square.
fn with_sublayer(mut scene: Scene, id: u32, square: Mesh, color: Color) -> Scene {
    let texture = TextureFile::Png(png(&RgbImage::from_pixel(4, 4, Rgb(color))));
    let package = Slpk::of(PLACE, &[Node::new(square, texture)]);
    let mut archive = zip::ZipArchive::new(Cursor::new(package)).unwrap();
    let names: Vec<String> = (0..archive.len())
        .map(|index| archive.by_index(index).unwrap().enclosed_name().unwrap())
        .map(|path| path.to_string_lossy().into_owned())
        .collect();
    for (index, name) in names.iter().enumerate() {
        let mut bytes = Vec::new();
        archive.by_index(index).unwrap().read_to_end(&mut bytes).unwrap();
        scene = scene.with(&format!("building/sublayers/{id}/{name}"), bytes);
    }
    scene
}

#[test]
fn a_building_shows_its_overview_or_its_full_model() {
    let render = |full_model_visible: bool| {
        let parts = [2, 3].map(|id| json!({ "id": id, "layerType": "3DObject" }));
        let layer = json!({
            "layerType": "Building",
            "spatialReference": { "wkid": 4326 },
            "heightModelInfo": { "heightModel": "ellipsoidal" },
            "sublayers": [
                { "id": 1, "layerType": "3DObject", "modelName": "Overview", "visibility": true },
                { "id": 9, "layerType": "group", "modelName": "FullModel",
                  "visibility": full_model_visible, "sublayers": parts },
            ],
        });
        let scene = Scene::new().with("building/3dSceneLayer.json", layer.to_string());
        let scene = with_sublayer(scene, 1, Mesh::square([0.0, 0.0, -1.0], 10.0), GREEN);
        let scene = with_sublayer(scene, 2, Mesh::square([-5.0, 0.0, 0.0], 4.0), RED);
        let scene = with_sublayer(scene, 3, Mesh::square([5.0, 0.0, 0.0], 4.0), BLUE);
        scene.render("building", View::from_above(20.0).at(PLACE))
    };
    let [overview, full_model] = [false, true].map(render);
    let across = [-5.0, 0.0, 5.0].map(|x| [x, 0.0, 0.0]);
    // Level ground is lit to within a twentieth of its own colour.
    let shows = |shot: &Shot, colors: [Color; 3]| {
        let found = across.map(|point| shot.color_at(point));
        found
            .as_flattened()
            .iter()
            .zip(colors.as_flattened())
            .all(|(a, &b)| a.abs_diff(b) <= b / 20 + 1)
    };
    assert!(shows(&overview, [GREEN; 3]) && shows(&full_model, [RED, BACKGROUND, BLUE]));
    full_model.assert_matches("i3s-building");
}
