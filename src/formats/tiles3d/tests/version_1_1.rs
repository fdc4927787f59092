//! What 1.1 adds to the tree.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::DVec3;
use serde_json::{Value, json};

use crate::codec::gltf::testing::Builder;
use crate::formats::tiles3d::multiple;
use crate::geo::{Frame, Geodetic, Volume};
use crate::scene::{
    Children, Code, Column, Content, ContentSource, Dataset, Detail, Features, Load, OpenOptions,
    Problem, Refine, Result, Table, Tile, Values,
};
use crate::store::Resource;

fn open(mut tileset: Value, files: &[(&str, Vec<u8>)]) -> Dataset {
    tileset["asset"] = json!({"version": "1.1"});
    let files = files.iter().cloned().chain([("tileset.json", text(tileset))]);
    crate::formats::open(&Resource::in_memory(files), OpenOptions::default()).unwrap()
}

fn text(json: Value) -> Vec<u8> {
    json.to_string().into()
}

fn cube() -> Value {
    json!({"box": [0, 0, 0, 8, 0, 0, 0, 8, 0, 0, 0, 8]})
}

fn implicit_root(volume: Value, scheme: &str, subtree_levels: u32, levels: u32) -> Value {
    json!({
        "boundingVolume": volume, "geometricError": 32, "refine": "ADD",
        "content": {"uri": "{level}-{x}-{y}-{z}"},
        "implicitTiling": {
            "subdivisionScheme": scheme, "subtreeLevels": subtree_levels, "availableLevels": levels,
            "subtrees": {"uri": "s/{level}.{x}.{y}"},
        },
    })
}

fn full_subtree() -> Value {
    let all = json!({"constant": 1});
    json!({"tileAvailability": all, "contentAvailability": [all], "childSubtreeAvailability": all})
}

/// A binary subtree with these buffer views.
fn binary(mut json: Value, views: &[&[u8]]) -> Vec<u8> {
    let body = views.concat();
    json["buffers"] = json!([{"byteLength": body.len()}]);
    let view = |at: usize| json!({"buffer": 0, "byteOffset": views[..at].concat().len(), "byteLength": views[at].len()});
    json["bufferViews"] = (0..views.len()).map(view).collect();
    let json = text(json);
    let lengths = [json.len() as u64, body.len() as u64];
    [b"subt\x01\0\0\0", bytemuck::bytes_of(&lengths), &json, &body].concat()
}

/// Every tile that has a content, depth first, and the problems met on the way.
fn contents(root: &Tile) -> (Vec<Tile>, Vec<Problem>) {
    let (mut found, mut load, mut stack) = (Vec::new(), Load::default(), vec![root.clone()]);
    while let Some(tile) = stack.pop() {
        let children = match &tile.children {
            Children::None => Ok(Vec::new()),
            Children::Listed(tiles) => Ok(tiles.clone()),
            Children::Deferred(source) => source.children(&mut load),
        };
        stack.extend(load.salvage(children).into_iter().flatten().rev());
        found.extend(tile.content.is_some().then_some(tile));
    }
    (found, load.problems)
}

fn names(tiles: &[Tile]) -> Vec<String> {
    tiles.iter().map(|tile| tile.content.as_ref().unwrap().names().join("+")).collect()
}

fn holds(volume: &Volume, longitude: f64, latitude: f64, height: f64) -> bool {
    volume.distance(Geodetic::from_degrees(longitude, latitude, height).to_ecef()) < 1e-3
}

#[test]
fn bitstreams_choose_tiles_and_a_missing_subtree_loses_only_its_branch() {
    let top = json!({
        "tileAvailability": {"bitstream": 0}, "contentAvailability": [{"bitstream": 1}],
        "childSubtreeAvailability": {"bitstream": 2},
    });
    let top = binary(top, &[&[0b01101], &[0b01001], &[0b1001_0000, 0]]);
    let root = implicit_root(cube(), "QUADTREE", 2, 3);
    let dataset =
        open(json!({"root": root}), &[("s/0.0.0", top), ("s/2.3.1", text(full_subtree()))]);
    let (tiles, problems) = contents(&dataset.root);
    assert_eq!(names(&tiles), ["0-0-0-0", "2-3-1-0", "1-0-1-0"]);
    assert_eq!(dataset.root.detail, Detail::GeometricError(32.0));
    assert_eq!(tiles[1].volume.center(), DVec3::new(6.0, -2.0, 0.0));
    assert_eq!(tiles[1].volume.radius(), DVec3::new(2.0, 2.0, 8.0).length());
    assert_eq!((tiles[1].detail, tiles[1].refine), (Detail::GeometricError(8.0), Refine::Add));
    let [problem] = &problems[..] else { panic!("{problems:?}") };
    assert_eq!((problem.code, problem.resource.as_str()), (Code::Missing, "s/2.2.0"));
}

#[test]
fn a_draft_octree_with_an_external_buffer_and_two_contents() {
    let tiling = json!({
        "subdivisionScheme": "OCTREE", "subtreeLevels": 2, "maximumLevel": 1, "subtrees": {"uri": "s/top"},
    });
    let templates = json!({"content": [{"uri": "a{level}{x}{y}{z}"}, {"uri": "b{level}"}]});
    let extensions =
        json!({"3DTILES_implicit_tiling": tiling, "3DTILES_multiple_contents": templates});
    let available = json!({"contentAvailability": [{"constant": 1}, {"bufferView": 1}]});
    let subtree = json!({
        "buffers": [{"uri": "../bits"}],
        "bufferViews": [{"byteLength": 2}, {"byteOffset": 2, "byteLength": 2}],
        "tileAvailability": {"bufferView": 0}, "childSubtreeAvailability": {"constant": 1},
        "extensions": {"3DTILES_multiple_contents": available},
    });
    let dataset = open(
        json!({"root": {"boundingVolume": cube(), "extensions": extensions}}),
        &[("s/top", text(subtree)), ("bits", vec![0b100_0001, 0, 1, 0])],
    );
    let (tiles, problems) = contents(&dataset.root);
    assert_eq!((names(&tiles), problems), (vec!["a0000+b0".into(), "a1101".into()], vec![]));
    assert_eq!(tiles[1].volume.center(), DVec3::new(4.0, -4.0, 4.0));
}

#[test]
fn a_vast_tree_is_expanded_only_where_it_is_followed() {
    let root = implicit_root(cube(), "QUADTREE", 30, 30);
    let mut tile = open(json!({"root": root}), &[("s/0.0.0", text(full_subtree()))]).root;
    while let Some(last) = match &tile.children {
        Children::None => None,
        Children::Listed(tiles) => tiles.last().cloned(),
        Children::Deferred(source) => source.children(&mut Load::default()).unwrap().pop(),
    } {
        tile = last;
    }
    assert_eq!(tile.volume.center().x, 8.0 - 8.0 / f64::from(1 << 29));
    assert_eq!(names(&[tile]), ["29-536870911-536870911-0"]);
}

#[test]
fn damaged_subtrees_are_problems_that_name_the_file() {
    let whole = binary(json!({"tileAvailability": {"bitstream": 0}}), &[&[0b11111]]);
    for length in 0..whole.len() {
        let root = implicit_root(cube(), "QUADTREE", 2, 2);
        let dataset = open(json!({"root": root}), &[("s/0.0.0", whole[..length].to_vec())]);
        assert_eq!(contents(&dataset.root).1[0].resource, "s/0.0.0");
    }
}

fn first_two_levels(volume: Value) -> Vec<Tile> {
    let root = implicit_root(volume, "QUADTREE", 2, 2);
    let dataset = open(json!({"root": root}), &[("s/0.0.0", text(full_subtree()))]);
    assert_eq!(dataset.description.frame, Frame::Ecef);
    contents(&dataset.root).0
}

fn assert_quarters(tiles: &[Tile], places: [(f64, f64); 4]) {
    assert_eq!(tiles.len(), 5);
    for (at, (longitude, latitude)) in places.into_iter().enumerate() {
        assert!(holds(&tiles[0].volume, longitude, latitude, 5.0));
        assert!(holds(&tiles[1 + at].volume, longitude, latitude, 5.0), "quarter {at}");
        assert!(!holds(&tiles[4 - at].volume, longitude, latitude, 5.0), "quarter {at}");
    }
}

#[test]
fn a_region_across_the_antimeridian_is_divided_the_short_way() {
    let [west, south, east, north] = [178.0, -2.0, -178.0, 2.0].map(f64::to_radians);
    let tiles = first_two_levels(json!({"region": [west, south, east, north, 0, 10]}));
    assert_quarters(&tiles, [(179.0, -1.0), (-179.0, -1.0), (179.0, 1.0), (-179.0, 1.0)]);
    assert!(!holds(&tiles[0].volume, 0.0, 0.0, 5.0));
}

#[test]
fn a_region_round_the_whole_earth() {
    let tiles = first_two_levels(json!({"region": [-PI, -FRAC_PI_2, PI, FRAC_PI_2, 0, 10]}));
    assert_quarters(&tiles, [(-90.0, -45.0), (90.0, -45.0), (-90.0, 45.0), (90.0, 45.0)]);
}

#[test]
fn s2_cells_are_divided_along_the_axes_of_their_face() {
    for (token, middle) in [("1", 0.0), ("3", 90.0)] {
        let cell = json!({"token": token, "minimumHeight": 0, "maximumHeight": 10});
        let tiles = first_two_levels(json!({"extensions": {"3DTILES_bounding_volume_S2": cell}}));
        let (west, east) = (middle - 25.0, middle + 25.0);
        assert_quarters(&tiles, [(west, -25.0), (east, -25.0), (west, 25.0), (east, 25.0)]);
    }
}

#[test]
fn a_local_tileset_opens_despite_an_unknown_required_extension() {
    let required = ["3DTILES_implicit_tiling", "ACME_holograms"];
    let root = implicit_root(cube(), "OCTREE", 1, 1);
    let dataset = open(json!({"extensionsRequired": required, "root": root}), &[]);
    assert_eq!((dataset.description.frame, dataset.description.crs), (Frame::Local, None));
    let [problem] = &dataset.problems[..] else { panic!("{:?}", dataset.problems) };
    assert_eq!(problem.message, "the required extension ACME_holograms is not supported");
}

fn schema() -> Value {
    let number =
        |semantic| json!({"type": "SCALAR", "componentType": "FLOAT64", "semantic": semantic});
    let sphere = |semantic| json!({"type": "SCALAR", "componentType": "FLOAT64", "array": true, "count": 4, "semantic": semantic});
    json!({"classes": {"c": {"properties": {
        "ball": sphere("TILE_BOUNDING_SPHERE"),
        "cell": {"type": "SCALAR", "componentType": "UINT64", "semantic": "TILE_BOUNDING_S2_CELL"},
        "error": number("TILE_GEOMETRIC_ERROR"),
        "inner": sphere("CONTENT_BOUNDING_SPHERE"),
        "refine": {"name": "Rule", "type": "SCALAR", "componentType": "UINT8", "semantic": "TILE_REFINE"},
        "top": number("TILE_MAXIMUM_HEIGHT"),
    }}}})
}

#[test]
fn metadata_overrides_explicit_tiles_and_describes_the_dataset() {
    let entity = |properties| json!({"class": "c", "properties": properties});
    let region = json!({"region": [0, 0, 0.01, 0.01, 0, 10]});
    let child = |properties| json!({"boundingVolume": region, "content": {"uri": "b"}, "metadata": entity(properties)});
    let root = json!({
        "boundingVolume": cube(), "geometricError": 9,
        "metadata": entity(json!({"ball": [0, 0, 0, 3], "error": 2, "refine": 0})),
        "content": {"uri": "a", "metadata": entity(json!({"inner": [0, 0, 0, 1]}))},
        "children": [child(json!({"top": 900})), child(json!({"cell": 3u64 << 60}))],
    });
    let extension = json!({"schemaUri": "schema", "tileset": entity(json!({"top": 1}))});
    let tileset = json!({"extensions": {"3DTILES_metadata": extension}, "root": root});
    let dataset = open(tileset, &[("schema", text(schema()))]);
    let [root, tall, cell] = &contents(&dataset.root).0[..] else { panic!("three tiles") };
    assert_eq!((root.detail, root.refine), (Detail::GeometricError(2.0), Refine::Add));
    assert_eq!([root.volume.radius(), root.content_volume.as_ref().unwrap().radius()], [3.0, 1.0]);
    assert!(holds(&tall.volume, 0.2, 0.2, 800.0) && holds(&cell.volume, 90.0, 0.0, 5.0));

    let description = dataset.description;
    assert_eq!(description.metadata["metadata"]["properties"]["top"], 1);
    let field = |name| description.fields.iter().find(|field| field.name == name).unwrap();
    assert_eq!(field("ball").kind.as_deref(), Some("FLOAT64[]"));
    assert_eq!(field("refine").alias.as_deref(), Some("Rule"));
}

#[test]
fn metadata_in_a_subtree_has_a_row_for_each_available_tile_or_content() {
    let subtree = json!({
        "tileAvailability": {"bitstream": 0}, "contentAvailability": [{"bitstream": 1}],
        "tileMetadata": 0, "contentMetadata": [1],
        "propertyTables": [
            {"class": "c", "count": 2, "properties": {"error": {"values": 2}, "top": {"values": 3}}},
            {"class": "c", "count": 1, "properties": {"inner": {"values": 4}}},
        ],
    });
    let numbers = |numbers: &'static [f64]| bytemuck::cast_slice(numbers);
    let views: [&[u8]; 5] = [
        &[0b10001],
        &[0b10000],
        numbers(&[50.0, 7.0]),
        numbers(&[999.0, 900.0]),
        numbers(&[0.0, 0.0, 0.0, 4.0]),
    ];
    let root = implicit_root(json!({"region": [0, 0, 0.01, 0.01, 0, 10]}), "QUADTREE", 2, 2);
    let dataset =
        open(json!({"schema": schema(), "root": root}), &[("s/0.0.0", binary(subtree, &views))]);
    let (tiles, problems) = contents(&dataset.root);
    assert_eq!((names(&tiles), problems), (vec!["1-1-1-0".into()], vec![]));
    assert_eq!(tiles[0].detail, Detail::GeometricError(7.0));
    assert!(holds(&tiles[0].volume, 0.4, 0.4, 890.0) && !holds(&tiles[0].volume, 0.4, 0.4, 910.0));
    assert_eq!(tiles[0].content_volume.as_ref().unwrap().radius(), 4.0);
}

#[test]
fn one_failed_content_does_not_lose_the_others() {
    let root = json!({"boundingVolume": cube(), "contents": [{"uri": "a"}, {"uri": "gone"}, {"uri": "a"}]});
    let dataset = open(json!({"root": root}), &[("a", Builder::triangle().glb())]);
    let mut load = Load::default();
    assert_eq!(dataset.root.content.unwrap().content(&mut load).unwrap().totals().triangles, 2);
    assert_eq!(load.problems[0].resource, "gone");
    let dataset = open(json!({"root": root}), &[]);
    assert!(dataset.root.content.unwrap().content(&mut load).is_err());
}

/// So many features, and a table of these numbers.
struct Counted(u32, &'static [f64]);

impl ContentSource for Counted {
    fn name(&self) -> String {
        String::new()
    }

    fn content(&self, _: &mut Load) -> Result<Content> {
        Ok(Content { feature_count: self.0, ..Content::default() })
    }

    fn features(&self, _: &mut Load) -> Result<Features> {
        let columns = vec![Column { name: "n".into(), values: Values::Numbers(self.1.to_vec()) }];
        Ok(Table { rows: self.1.len(), columns, ..Table::default() }.into())
    }
}

#[test]
fn rows_stay_aligned_when_tables_are_short_or_long() {
    let mut tile = open(json!({"root": {"boundingVolume": cube()}}), &[]).root;
    let sources = [Counted(2, &[1.0]), Counted(1, &[2.0, 9.0]), Counted(1, &[3.0])];
    multiple::attach(&mut tile, sources.map(|it| (std::sync::Arc::new(it) as _, None)).into());
    let features = tile.content.unwrap().features(&mut Load::default()).unwrap();
    let value = |feature| features.locate(feature).and_then(|(it, row)| it.column("n")?.get(row));
    assert_eq!(
        [0, 1, 2, 3, 4].map(value),
        [Some(1), None, Some(2), Some(3), None].map(|n| n.map(Value::from))
    );
}
