use bytemuck::cast_slice as raw;
use serde_json::{Value, json};

use super::gltf::glb;
use super::{in_parts, text};
use crate::codec::draco::tests::stream;
use crate::codec::gltf::testing::{Builder, FLOAT};
use crate::fuzz::bundle::packed;

type Files = Vec<(&'static str, Vec<u8>)>;

pub fn tilesets() -> Vec<Files> {
    let region = json!({"region": [0, 0, 0.01, 0.01, 0, 10]});
    let cube = json!({"box": [0, 0, 0, 8, 0, 0, 0, 8, 0, 0, 0, 8]});
    let cell = json!({"token": "04", "minimumHeight": 0, "maximumHeight": 10});
    let cell = json!({"extensions": {"3DTILES_bounding_volume_S2": cell}});
    let mut tilesets = vec![
        explicit([&region, &cube, &cell]),
        implicit(&region, "QUADTREE"),
        implicit(&cube, "OCTREE"),
        implicit(&cell, "QUADTREE"),
    ];
    let point = json!({"POINTS_LENGTH": 1, "POSITION": at(0)});
    let point = tile("pnts", point, &[0; 12], Value::Null, &[]);
    tilesets.iter_mut().for_each(|files| files.push(("c0", point.clone())));
    tilesets
}

fn tileset(root: Value) -> Vec<u8> {
    let number = |is| json!({"type": "SCALAR", "componentType": "FLOAT64", "semantic": is});
    let class = json!({"properties": {
        "ball": {"type": "SCALAR", "componentType": "FLOAT64", "array": true, "count": 4,
            "semantic": "TILE_BOUNDING_SPHERE"},
        "cell": {"type": "SCALAR", "componentType": "UINT64", "semantic": "TILE_BOUNDING_S2_CELL"},
        "error": number("TILE_GEOMETRIC_ERROR"),
        "top": number("CONTENT_MAXIMUM_HEIGHT"),
    }});
    let schema = json!({"classes": {"c": class}});
    text(json!({"asset": {"version": "1.1"}, "geometricError": 64, "schema": schema, "root": root}))
}

fn explicit([region, cube, cell]: [&Value; 3]) -> Files {
    let entity = |properties| json!({"class": "c", "properties": properties});
    let root = json!({
        "boundingVolume": region, "geometricError": 9, "refine": "REPLACE",
        "transform": glam::DMat4::IDENTITY.to_cols_array(),
        "children": [
            {"boundingVolume": cube, "viewerRequestVolume": cube, "content": {"url": "b/more"},
                "metadata": entity(json!({"ball": [0, 0, 0, 3], "error": 2}))},
            {"boundingVolume": cell, "metadata": entity(json!({"cell": 3u64 << 60})),
                "contents": [{"uri": "c0", "boundingVolume": region}, {"uri": "c%30?a"}]},
        ],
    });
    let more = json!({"boundingVolume": {"sphere": [0, 0, 0, 1]}, "content": {"uri": "../c0"}});
    let more = json!({"asset": {"version": "1.0", "gltfUpAxis": "Z"}, "root": more});
    vec![("tileset.json", tileset(root)), ("b/more", text(more))]
}

fn implicit(volume: &Value, scheme: &str) -> Files {
    let root = json!({
        "boundingVolume": volume, "geometricError": 32, "refine": "ADD",
        "content": {"uri": "c{x}"},
        "implicitTiling": {"subdivisionScheme": scheme, "subtreeLevels": 2, "availableLevels": 4,
            "subtrees": {"uri": "s{level}"}},
    });
    let view = |offset, length| json!({"buffer": 0, "byteOffset": offset, "byteLength": length});
    let column =
        |name: &str| json!({"class": "c", "count": 2, "properties": {name: {"values": 1}}});
    let top = json!({
        "buffers": [{"byteLength": 24}], "bufferViews": [view(0, 8), view(8, 16)],
        "tileAvailability": {"bitstream": 0}, "contentAvailability": [{"bitstream": 0}],
        "childSubtreeAvailability": {"bitstream": 0},
        "tileMetadata": 0, "contentMetadata": [1],
        "propertyTables": [column("error"), column("top")],
    });
    let top =
        in_parts(&[b"subt", &text(top), &[raw(&[3u64]), raw::<_, u8>(&[9f64, 4.0])].concat()]);
    let all = json!({"constant": 1});
    let below = json!({"tileAvailability": all, "childSubtreeAvailability": all});
    vec![("tileset.json", tileset(root)), ("s0", top), ("s2", text(below))]
}

fn at(offset: usize) -> Value {
    json!({"byteOffset": offset})
}

/// Both tables have the same binary body.
fn tile(magic: &str, features: Value, body: &[u8], batch: Value, model: &[u8]) -> Vec<u8> {
    let (batch, batch_body) =
        if batch.is_null() { Default::default() } else { (text(batch), body) };
    in_parts(&[magic.as_bytes(), &text(features), body, &batch, batch_body, model])
}

pub fn tiles() -> Vec<Vec<u8>> {
    let mut model = Builder::triangle();
    model.attribute("_BATCHID", FLOAT, &[[0f32], [1.0], [1.0]]);
    let body = [raw(&[0u16, 0, 1, 1]), raw::<_, u8>(&[0.5f32; 6])].concat();
    let hierarchy = json!({"instancesLength": 4, "classIds": at(0),
        "parentCounts": [2, 1, 1, 0], "parentIds": [2, 3, 2, 3],
        "classes": [{"name": "wall", "length": 2, "instances": {"name": ["a", "b"]}},
            {"name": "house", "length": 2, "instances": {"floors": [3, 4]}}]});
    let batch = json!({"t": ["a", null], "j": [[1, 2], {}],
        "v": {"byteOffset": 8, "type": "VEC2", "componentType": "FLOAT"},
        "extensions": {"3DTILES_batch_table_hierarchy": hierarchy}});
    let draco = stream(None);
    let compressed = |ids| {
        let stream = json!({"properties": ids, "byteOffset": 0, "byteLength": draco.len()});
        json!({"3DTILES_draco_point_compression": stream})
    };
    let described = [
        ("b3dm", json!({"BATCH_LENGTH": 2, "RTC_CENTER": [1, 2, 3]})),
        (
            "i3dm",
            json!({"INSTANCES_LENGTH": 2, "POSITION": at(8), "NORMAL_UP": at(0),
                "NORMAL_RIGHT": at(8), "SCALE": at(8), "SCALE_NON_UNIFORM": at(8),
                "BATCH_ID": at(2), "RTC_CENTER": at(8)}),
        ),
        (
            "i3dm",
            json!({"INSTANCES_LENGTH": 2, "POSITION_QUANTIZED": at(0), "EAST_NORTH_UP": true,
                "QUANTIZED_VOLUME_OFFSET": [6e6, 0, 0], "QUANTIZED_VOLUME_SCALE": [8, 8, 8],
                "NORMAL_UP_OCT32P": at(0), "NORMAL_RIGHT_OCT32P": at(8)}),
        ),
        (
            "pnts",
            json!({"POINTS_LENGTH": 2, "POSITION": at(8), "RGB565": at(0), "NORMAL_OCT16P": at(0),
                "BATCH_LENGTH": 2, "BATCH_ID": {"byteOffset": 0, "componentType": "UNSIGNED_BYTE"}}),
        ),
        ("pnts", json!({"POINTS_LENGTH": 2, "POSITION": at(8), "RGBA": at(0), "NORMAL": at(8)})),
    ];
    let build = |(magic, features)| {
        let model = if magic == "pnts" { Vec::new() } else { glb(&model) };
        tile(magic, features, &body, batch.clone(), &model)
    };
    let mut tiles = Vec::from(described.map(build));
    let inner = [packed(&tiles[4]), packed(&tiles[0])].concat();
    tiles.push([b"cmpt", raw(&[1, 16 + inner.len() as u32, 2]), &inner].concat());
    let features = json!({"POINTS_LENGTH": 3, "POSITION": at(0),
        "extensions": compressed(json!({"POSITION": 0}))});
    let batch = json!({"k": {"byteOffset": 0, "type": "SCALAR", "componentType": "UNSIGNED_SHORT"},
        "extensions": compressed(json!({"k": 7}))});
    tiles.push(tile("pnts", features, &draco, batch, &[]));
    tiles.extend(drafts(&model.glb()));
    tiles
}

/// The headers from before 1.0.
fn drafts(glb: &[u8]) -> [Vec<u8>; 2] {
    let file = |magic: &[u8], words: &[usize], body: &[u8]| {
        let words = [&[1, 12 + 4 * words.len() + body.len()], words].concat();
        [magic, raw(&Vec::from_iter(words.into_iter().map(|word| word as u32))), body].concat()
    };
    let (table, place) = (&br#"{"id":["a","b"]}"#[..], raw(&[1f64, 0.5]));
    [
        file(b"b3dm", &[2, table.len()], &[table, glb].concat()),
        file(b"i3dm", &[table.len(), glb.len(), 1, 1], &[table, glb, place, &[1, 0]].concat()),
    ]
}
