//! Picking, styling and exporting features.

use bytemuck::cast_slice;
use serde_json::{Value, json};

use crate::build::images::WHITE;
use crate::build::tile_file::{file, padded};
use crate::build::{Glb, Mesh, Place, Surface, Tile};
use crate::harness::{BACKGROUND, Scene, View};

/// Squares 4 m wide, in an external tileset: one in the west, and two in the east, one over the other.
fn squares() -> Scene {
    let positions = [-5f32, 0.0, 0.0, 5.0, 0.0, 0.0, 5.0, 0.0, 2.0];
    let table = padded(&json!({"INSTANCES_LENGTH": 3, "POSITION": {"byteOffset": 0}}));
    let batch = padded(&json!({
        "name": ["west", "=under", "over\u{1b}"],
        "height": [-1.5, 20, null],
        "owner": [{"city": "北京"}, {}, {}],
    }));
    let glb = Glb::of(&Mesh::square([0.0; 3], 2.0), Surface::Unlit(WHITE));
    let body = [&table, cast_slice(&positions), &batch, &glb].concat();
    let root = Tile::cube([0.0; 3], 10.0).transform(Place::SOMEWHERE.ecef_from_local());
    Scene::new()
        .with("squares.i3dm", file(b"i3dm", &[table.len(), 36, batch.len(), 0, 1], &body))
        .with("inner.json", Tile::cube([0.0; 3], 10.0).content("squares.i3dm").tileset())
        .with("tileset.json", root.content("inner.json").tileset())
}

fn view() -> View {
    View::from_above(14.0).at(Place::SOMEWHERE)
}

fn picked_names(report: &Value) -> Vec<Value> {
    report["picks"]
        .as_array()
        .unwrap()
        .iter()
        .map(|pick| pick["properties"]["name"].clone())
        .collect()
}

#[test]
fn picking_agrees_with_the_picture_at_every_pixel_of_a_row() {
    let picks: Vec<String> = (0..=128).map(|x| format!("--pick={x},48")).collect();
    let shot = squares().render_with("tileset.json", view(), &picks);
    let names = picked_names(&shot.report);
    for (x, name) in (0..128).zip(&names) {
        let is_drawn = shot.picture[(x, 48)].0[..3] != BACKGROUND;
        assert_eq!(is_drawn, !name.is_null(), "at {x}");
    }
    assert_eq!(
        [&names[34], &names[94], &names[128]],
        [&json!("west"), &json!("over\u{1b}"), &Value::Null]
    );
    assert_eq!(
        shot.report["picks"][34]["properties"],
        json!({"name": "west", "height": -1.5, "owner": {"city": "北京"}})
    );
}

#[test]
fn a_style_colours_and_hides_and_what_it_hides_cannot_be_picked() {
    let style = json!({
        "show": "${height} !== null",
        "color": {"conditions": [["${name} === 'west'", "color('#ff8000')"], ["true", "rgba(255, 255, 255, 0.5)"]]},
        "meta": {"label": "'Square ${name}'"},
    });
    let scene = squares().with("style.json", style.to_string());
    let shot = scene.render_with(
        "tileset.json",
        view(),
        &["--style=style.json".into(), "--pick=94,48".into()],
    );
    assert_eq!(shot.color_at([-5.0, 0.0, 0.0]), [255, 128, 0]);
    // Half of white, in linear light, over the dark background.
    assert!(shot.color_at([5.0, 0.0, 0.0]).iter().all(|channel| (187..=191).contains(channel)));
    assert_eq!(picked_names(&shot.report), ["=under"]);
    assert_eq!(shot.report["picks"][0]["meta"]["label"], "Square =under");
    shot.assert_matches("styled");
}

#[test]
fn a_mistake_in_a_style_or_a_filter_gives_its_place() {
    let scene = squares().with("style.json", "{\n\"color\": \"colour('red')\"}");
    let run = scene
        .run(&["render", "tileset.json", "-o", "x.png", "--style", "style.json"])
        .exits_with(1);
    assert!(
        run.stderr.contains("style.json: line 2, column 11") && run.stderr.contains("colour"),
        "{}",
        run.stderr
    );
    assert!(
        scene.run(&["features", ".", "--where", "1 +"]).exits_with(2).stderr.contains("column 4")
    );
}

#[test]
fn the_table_comes_as_csv_json_lines_and_geojson() {
    let scene = squares();
    let table =
        |flags: &[&str]| scene.run(&[&["features", "tileset.json"], flags].concat()).exits_with(0);
    let csv = "name,height,owner\nwest,-1.5,\"{\"\"city\"\":\"\"北京\"\"}\"\n\"'=under\",20,{}\nover\\u001b,,{}\n";
    assert_eq!(table(&[]).stdout, csv);
    let tall = table(&["--format", "jsonl", "--where", "${height} !== null && ${height} > 0"]);
    assert_eq!(tall.json(), json!({"name": "=under", "height": 20, "owner": {}}));
    let collection = table(&["--format", "geojson"]).json();
    let (place, point) = (Place::SOMEWHERE, &collection["features"][2]["geometry"]["coordinates"]);
    let east = place.longitude + place.geodetic_offset([5.0, 0.0, 0.0].into()).x;
    assert!((point[0].as_f64().unwrap() - east).abs() < 1e-7, "{point}");
    assert_eq!((&point[1], &point[2]), (&json!(place.latitude), &json!(place.height + 2.0)));
}

#[test]
fn the_sample_city_has_the_same_buildings_in_every_format_and_ids_come_once() {
    let scene = Scene::new();
    let rows = |format: &str| {
        scene.run(&["sample", format, "--format", format, "--tiles", "5"]).exits_with(0);
        let table =
            scene.run(&["features", format, "--where", "${use} === 'office'"]).exits_with(0);
        let mut rows: Vec<String> = table.stdout.lines().map(str::to_owned).collect();
        assert_eq!(rows.remove(0), "id,name,use,height,floors,year_built,district");
        rows.sort();
        rows
    };
    let (mut each_level, once) = (rows("3d-tiles"), rows("slpk"));
    assert_eq!(rows("s3m"), once);
    assert!(each_level.len() > once.len());
    each_level.dedup();
    assert_eq!(each_level, once);
}
