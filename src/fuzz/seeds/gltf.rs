use meshoptimizer_rs::{Workspace, codec};
use serde_json::{Value, json};

use super::{in_parts, text};
use crate::codec::draco::tests::stream;
use crate::codec::gltf::testing::{Builder, FLOAT, png};

const BYTE: u32 = 5121;
const SHORT: u32 = 5123;

pub fn models() -> Vec<Vec<u8>> {
    let models = [shaped(), labelled(), drafted(), draco(), meshopt()];
    models.iter().map(glb).chain([Builder::triangle().glb(), first_version()]).collect()
}

pub fn glb(model: &Builder) -> Vec<u8> {
    in_parts(&[b"glTF", &text(model.json.clone()), &model.binary])
}

fn textured() -> Builder {
    let mut model = Builder::triangle();
    let image = json!({"bufferView": model.view(&png())});
    model.texture(image);
    model
}

fn shaped() -> Builder {
    let mut model = textured();
    model.attribute("NORMAL", FLOAT, &[[0.0f32, 0.0, 1.0]; 3]);
    let colors = model.attribute("COLOR_0", BYTE, &[[9u8; 4]; 3]);
    model.json["accessors"][colors]["normalized"] = true.into();
    model.json["bufferViews"][0]["byteStride"] = 12.into();
    model.json["accessors"][0]["sparse"] = json!({"count": 1,
        "indices": {"bufferView": model.view(&[2u8]), "componentType": BYTE},
        "values": {"bufferView": model.view(&[1f32; 3]), "byteOffset": 0}});
    model.primitive()["indices"] = model.accessor(SHORT, &[[0u16], [1], [2], [0]]).into();
    model.primitive()["mode"] = 5.into();
    model.primitive()["targets"] = json!([{"POSITION": model.accessor(FLOAT, &[[1f32; 3]; 3])}]);
    let moved =
        json!({"KHR_texture_transform": {"offset": [0, 1], "rotation": 1, "scale": [2, 2]}});
    model.json["materials"][0]["emissiveTexture"] =
        json!({"index": 0, "texCoord": 0, "extensions": moved});
    model.json["materials"][0]["emissiveFactor"] = json!([1, 1, 1]);
    model.json["materials"][0]["alphaMode"] = "MASK".into();
    model.json["textures"][0]["sampler"] = model.push("samplers", json!({"wrapS": 33071})).into();
    let copies = json!({"attributes": {
        "TRANSLATION": model.accessor(FLOAT, &[[5f32; 3]; 2]),
        "ROTATION": model.accessor(5120, &[[0i8, 0, 0, 127]; 2]),
        "SCALE": model.accessor(FLOAT, &[[2f32; 3]; 2]),
    }});
    model.json["nodes"] = json!([
        {"children": [1, 2], "matrix": glam::DMat4::IDENTITY.to_cols_array()},
        {"mesh": 0, "weights": [0.5], "rotation": [0, 0, 0, 1], "translation": [1, 2, 3]},
        {"mesh": 0, "scale": [1, 2, 3], "extensions": {"EXT_mesh_gpu_instancing": copies}},
    ]);
    model
}

fn labelled() -> Builder {
    let mut model = textured();
    let class = json!({"properties": {
        "n": {"type": "VEC2", "componentType": "INT8", "normalized": true, "scale": [2, 4],
            "offset": [1, 1], "noData": [0, 0], "default": [7, 7]},
        "s": {"type": "STRING", "array": true},
        "b": {"type": "BOOLEAN", "array": true, "count": 3},
        "e": {"type": "ENUM", "enumType": "kind"},
    }});
    let kind = json!({"valueType": "UINT8", "values": [{"name": "oak", "value": 1}]});
    let (bytes, ends) = (model.view(b"\x01\x01cd"), model.view(&[0u32, 1, 2]));
    let columns = json!({"n": {"values": bytes}, "b": {"values": bytes}, "e": {"values": bytes},
        "s": {"values": bytes, "arrayOffsets": ends, "stringOffsets": ends}});
    model.json["extensions"]["EXT_structural_metadata"] = json!({
        "schema": {"classes": {"c": class}, "enums": {"kind": kind}},
        "propertyTables": [{"class": "c", "count": 2, "properties": columns}],
    });
    model.attribute("_FEATURE_ID_0", FLOAT, &[[0f32], [1.0], [1.0]]);
    let primitive = model.primitive().clone();
    let with_ids = |set: Value| {
        let mut primitive = primitive.clone();
        primitive["extensions"] = json!({"EXT_mesh_features": {"featureIds": [set]}});
        primitive
    };
    let sets = [
        json!({"attribute": 0, "propertyTable": 0, "nullFeatureId": 5}),
        json!({"featureCount": 99, "texture": {"index": 0, "channels": [0]}}),
        json!({"featureCount": 3}),
    ];
    model.json["meshes"][0]["primitives"] = json!(sets.map(with_ids));
    let ids = json!({"_FEATURE_ID_0": model.accessor(BYTE, &[[1u8], [0]])});
    let extensions = json!({"EXT_mesh_gpu_instancing": {"attributes": ids},
        "EXT_instance_features": {"featureIds": [{"attribute": 0, "propertyTable": 0}]}});
    model.push("nodes", json!({"mesh": 0, "extensions": extensions}));
    model.json["scenes"][0]["nodes"] = json!([0, 1]);
    model
}

fn drafted() -> Builder {
    let mut model = Builder::triangle();
    let pairs = json!({"type": "ARRAY", "componentType": "UINT8", "componentCount": 2});
    let columns = json!({"p": {"bufferView": model.view(&[5u8; 6])}});
    model.json["extensions"]["EXT_feature_metadata"] = json!({
        "schema": {"classes": {"c": {"properties": {"p": pairs}}}},
        "featureTables": {"t": {"class": "c", "count": 3, "properties": columns}},
    });
    let set = json!({"featureTable": "t", "featureIds": {"constant": 1, "divisor": 2}});
    model.primitive()["extensions"]["EXT_feature_metadata"] = json!({"featureIdAttributes": [set]});
    let common = json!({"technique": "CONSTANT", "values": {"emission": [1, 0, 0]}});
    model.json["materials"] = json!([{"extensions": {"KHR_materials_common": common}}]);
    model.primitive()["material"] = 0.into();
    model
}

fn draco() -> Builder {
    let mut model = Builder::triangle();
    model.attribute("_BATCHID", SHORT, &[[0u16]; 3]);
    let view = model.view(&stream(Some([0, 1, 2])));
    model.primitive()["extensions"]["KHR_draco_mesh_compression"] =
        json!({"bufferView": view, "attributes": {"POSITION": 0, "_BATCHID": 7}});
    model
}

fn meshopt() -> Builder {
    let workspace = &mut Workspace::default();
    let vertices = codec::encode_vertex_buffer(&[1; 36], 3, 12, Default::default(), workspace);
    let indices = codec::encode_index_buffer(&[0, 1, 2], Default::default(), workspace);
    let streams = [(vertices, "ATTRIBUTES", "EXPONENTIAL", 12), (indices, "TRIANGLES", "NONE", 2)];
    let mut model = Builder::triangle();
    model.primitive()["indices"] = model.accessor(SHORT, &[[0u16]; 3]).into();
    for (view, (bytes, mode, filter, stride)) in streams.into_iter().enumerate() {
        let bytes = bytes.unwrap();
        model.json["bufferViews"][view]["extensions"]["EXT_meshopt_compression"] = json!({
            "buffer": 0, "byteOffset": model.binary.len(), "byteLength": bytes.len(),
            "byteStride": stride, "count": 3, "mode": mode, "filter": filter,
        });
        model.binary.extend(bytes);
    }
    model
}

fn first_version() -> Vec<u8> {
    let matrix = json!({"decodeMatrix": glam::DMat4::IDENTITY.to_cols_array()});
    text(json!({
        "asset": {"version": "1.0"},
        "extensions": {"CESIUM_RTC": {"center": [7, 8, 9]}},
        "scene": "s",
        "scenes": {"s": {"nodes": ["top"]}},
        "nodes": {"leaf": {"meshes": ["m"]}, "top": {"children": ["leaf"]}},
        "meshes": {"m": {"primitives": [{"attributes": {"POSITION": "a"}, "material": "paint"}]}},
        "accessors": {"a": {"bufferView": "v", "byteOffset": 0, "byteStride": 3, "count": 3,
            "componentType": BYTE, "type": "VEC3",
            "extensions": {"WEB3D_quantized_attributes": matrix}}},
        "bufferViews": {"v": {"buffer": "b", "byteLength": 9}},
        "buffers": {"b": {"uri": "data:;base64,AAAAAQAAAAEA"}},
        "materials": {"paint": {"technique": "t", "values": {"transparency": 0.5}}},
        "techniques": {"t": {"parameters": {"diffuse": {"value": [1, 0, 0, 1]}},
            "states": {"enable": [3042]}}},
    }))
}
