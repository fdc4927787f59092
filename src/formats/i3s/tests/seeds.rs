//! Layers for the fuzzer to start from.

use bytemuck::cast_slice as raw;

use super::attributes::{pair, with_columns};
use super::*;
use crate::codec::draco::tests::stream;
use crate::codec::gltf::testing::png;
pub use crate::formats::i3s::point_cloud::tests::seeds as point_clouds;

const NODE: &str = "nodes/7/3dNodeIndexDocument.json";
const SHARED: &str = "nodes/7/shared/sharedResource.json";

pub fn layers() -> Vec<BTreeMap<String, Vec<u8>>> {
    let compressed = Package::single().with("nodes/7/geometries/1.bin", stream(Some([0, 1, 2])));
    let layers = [paged(), documented(), compressed, points(), building(), features()];
    layers.iter().map(Package::all_files).collect()
}

fn styled(package: Package, renderer: Value) -> Package {
    let columns = [
        ("Oid32", pair(raw(&[1u32, 2]))),
        ("Float64", pair(&[&[0; 4], raw(&[1f64, 20.0])].concat())),
        ("String", pair(&[raw(&[4u32, 2, 2]), &b"a\0b\0"[..]].concat())),
    ];
    with_columns(package, &columns).stating("drawingInfo", json!({"renderer": renderer}))
}

fn symbol() -> Value {
    let material = json!({"color": [1, 2, 3], "transparency": 60});
    json!({"symbolLayers": [{"type": "Fill", "size": 9, "material": material}]})
}

fn paged() -> Package {
    let stops = json!([{"value": 0, "color": [0, 0, 9]}, {"value": 8, "color": [9, 0, 0]}]);
    let renderer = json!({"type": "classBreaks", "field": "Float64", "minValue": 0,
        "classBreakInfos": [{"classMaxValue": 10, "symbol": symbol()}],
        "visualVariables": [{"type": "colorInfo", "field": "Float64", "stops": stops}]});
    let surface = json!({"baseColorTexture": {"textureSetDefinitionId": 0}});
    styled(Package::paged(&[vec![1, 4], vec![2], vec![], vec![], vec![]]), renderer)
        .stating("materialDefinitions", json!([{"pbrMetallicRoughness": surface}]))
        .stating("textureSetDefinitions", json!([{"formats": [{"name": "0", "format": "png"}]}]))
        .stating("heightModelInfo", json!({"heightModel": "ellipsoidal", "heightUnit": "foot"}))
        .with("nodes/7/textures/0.png", png())
}

fn documented() -> Package {
    let renderer = json!({"type": "uniqueValue", "field1": "String", "field2": "Oid32",
        "fieldDelimiter": ",", "uniqueValueInfos": [{"value": "a,1", "symbol": symbol()}]});
    let kind = |kind, width| json!({"valueType": kind, "valuesPerElement": width});
    let count = |name| json!({"property": name, "type": "UInt32"});
    let mut package = styled(Package::documented(), renderer);
    package.layer["store"]["defaultGeometrySchema"] = json!({
        "header": [count("vertexCount"), count("featureCount")],
        "ordering": ["position", "normal", "uv0", "color", "region"],
        "vertexAttributes": {"position": kind("Float32", 3), "normal": kind("Float32", 3),
            "uv0": kind("Float32", 2), "color": kind("UInt8", 4), "region": kind("UInt16", 4)},
        "featureAttributeOrder": ["id", "faceRange"],
        "featureAttributes": {"id": kind("UInt64", 1), "faceRange": kind("UInt32", 2)},
    });
    let buffer = Buffer { regions: vec![[1, 2, 300, 400]; 6], ..Buffer::square() };
    with_shared(package.with(GEOMETRY, buffer.bytes()))
}

fn with_shared(package: Package) -> Package {
    let image =
        json!({"size": 2, "href": ["../textures/0"], "byteOffset": [0], "length": [png().len()]});
    let triangle = json!({"vertexAttributes": {"position": [0, 0, 0, 1, 0, 0, 0, 1, 0]}});
    let shared = json!({
        "materialDefinitions": {"a": {"params": {"diffuse": [1, 0.5, 0], "transparency": 0.25}},
            "b": {"type": "reference", "$ref": "/materialDefinitions/a"}},
        "textureDefinitions": {"5": {"encoding": ["image/png"], "wrap": ["mirror", "none"],
            "regions": [{"id": 1, "subimageRegion": [0, 0, 1, 0.2]}], "images": [image]}},
        "symbols": {"tree": {"geometries": [{"params": triangle}]}},
    });
    package.with_json(SHARED, &shared).with("nodes/7/textures/0.png", png())
}

fn points() -> Package {
    let node = json!({"mbs": [5e5, 5e6, 0, 90], "featureData": [{"href": "./features/0"}]});
    let features = json!([{"position": [5e5, 5e6, 5]}, {"position": [5e5, 5e6]}]);
    styled(Package::documented(), json!({"type": "simple", "symbol": symbol()}))
        .stating("layerType", json!("Point"))
        .stating("spatialReference", json!({"wkid": 32632, "vcsWkid": 5703}))
        .stating("elevationInfo", json!({"mode": "absoluteHeight", "offset": 2, "unit": "feet"}))
        .with_json(NODE, &node)
        .with_json("nodes/7/features/0.json", &json!({"featureData": features}))
}

fn building() -> Package {
    let moved = |(name, bytes)| (format!("sublayers/1/{name}"), bytes);
    let walls = json!({"id": 1, "name": "Walls", "layerType": "3DObject", "visibility": true});
    let group = json!({"id": 0, "name": "All", "layerType": "group", "sublayers": [walls]});
    Package {
        layer: json!({"layerType": "Building", "sublayers": [group]}),
        files: Package::single().all_files().into_iter().map(moved).collect(),
    }
}

/// The geometry of 1.4, which each feature describes for itself.
fn features() -> Package {
    let view = |offset, count, kind, width| json!({"byteOffset": offset, "count": count, "valueType": kind, "valuesPerElement": width});
    let position = view(8, 6, "Float32", 3);
    let square = |h: i32| [-h, 0, -h, h, 0, -h, h, 0, h, -h, 0, h, -h, 0, -h];
    let hole = json!({"start": 5, "segments": [1, 5]});
    let geometries = json!([
        {"params": {"topology": "Indexed", "vertexAttributes": {"position": position},
            "faces": {"position": [0, 1, 2]}}},
        {"params": {"type": "lines", "topology": "InterleavedArray", "vertexAttributes":
            {"position": view(8, 2, "Int16", 3), "color": view(14, 2, "UInt8", 3)}}},
        {"params": {"type": "polygon", "vertexAttributes": {"position": ([square(4), square(2)].concat())},
            "rings": [{"start": 0, "segments": [0, 1, 2, 1, 0, 3], "inner": [hole]}]}},
        {"params": {"components": [{"material": "/materialDefinitions/b"}, {"textureID": 5, "regionID": 1}],
            "vertexAttributes": {"position": position, "uv0": view(8, 6, "Int16", 2)},
            "faces": {"componentIndices": [0, 3]}}},
        {"type": "GeometryReference", "params": {"$ref": "/geometryData/9", "faceRange": [1, 1]}},
        {"type": "SharedResourceReference", "params": {"id": "tree"}},
    ]);
    let document = json!({
        "geometryData": [{"id": 9, "transformation": glam::DMat4::IDENTITY.to_cols_array(),
            "params": {"vertexAttributes": {"position": position}}}],
        "featureData": [{"id": 1, "position": [1, 2, 3], "mbb": [0, 0, 0, 9, 9, 9],
            "attributes": [{"name": "a", "group": [{"name": "b", "value": 3.5}]}],
            "geometries": geometries}],
    });
    let node = json!({"mbs": [1, 2, 3, 50], "features": [{"id": 1, "lodChildFeatures": [2]}],
        "featureData": [{"href": "./features/0"}], "geometryData": [{"href": "./geometries/0"}],
        "sharedResource": {"href": "./shared"}});
    let store =
        json!({"profile": "features-meshes", "version": "1.4", "lodModel": "feature-switching"});
    with_shared(Package::documented())
        .stating("store", store)
        .stating("spatialReference", Value::Null)
        .with_json(NODE, &node)
        .with_json("nodes/7/features/0.json", &document)
}
