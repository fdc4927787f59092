use glam::{DMat4, Vec3, Vec4};
use serde_json::{Value, json};

use crate::codec::gltf::testing::{Builder, png};
use crate::codec::gltf::tests::{decode, only_part, textured};
use crate::scene::{Alpha, Part, Problem};

/// Interleaved, quantized positions and texture coordinates, with no `asset`.
fn document() -> Value {
    let matrix =
        DMat4::from_translation([1.0, 0.0, 0.0].into()) * DMat4::from_scale([0.5; 3].into());
    let quantized = json!({"WEB3D_quantized_attributes": {"decodeMatrix": matrix.to_cols_array()}});
    let accessor = |shape: &str, offset: u32| {
        json!({
            "bufferView": "vertices", "byteOffset": offset, "byteStride": 5,
            "componentType": 5121, "count": 3, "type": shape,
        })
    };
    let mut document = json!({
        "extensions": {"CESIUM_RTC": {"center": [7, 8, 9]}},
        "scene": "shown",
        "scenes": {"hidden": {"nodes": []}, "shown": {"nodes": ["top"]}},
        "nodes": {"leaf": {"meshes": ["m", "m"]}, "top": {"children": ["leaf"]}},
        "meshes": {"m": {"primitives": [
            {"attributes": {"POSITION": "xyz", "TEXCOORD": "uv"}, "material": "paint"},
        ]}},
        "accessors": {"uv": accessor("VEC2", 3), "xyz": accessor("VEC3", 0)},
        "bufferViews": {
            "picture": {"buffer": "binary_glTF", "byteOffset": 15, "byteLength": png().len()},
            "vertices": {"buffer": "binary_glTF", "byteLength": 15},
        },
        "buffers": {"other": {"uri": "other.bin"}, "binary_glTF": {"uri": "dummy.bin"}},
        "images": {"i": {"uri": "data:,", "extensions": {"KHR_binary_glTF": {"bufferView": "picture"}}}},
        "textures": {"t": {"source": "i"}},
        "materials": {"paint": {"technique": "shader", "values": {"bumps": "none", "photo": "t"}}},
        "techniques": {"shader": {"uniforms": {"u_tex": "photo"}, "states": {"enable": [2884]}}},
    });
    document["accessors"]["xyz"]["extensions"] = quantized;
    document
}

fn read(document: &Value) -> (Vec<Part>, Vec<Problem>) {
    let text = document.to_string();
    let header = [*b"glTF", [1, 0, 0, 0], [0; 4], (text.len() as u32).to_le_bytes(), [0; 4]];
    let vertices = [0, 0, 0, 0, 0, 2, 0, 0, 1, 0, 0, 4, 0, 0, 1];
    decode(&[header.as_flattened(), text.as_bytes(), &vertices, &png()].concat(), &[]).unwrap()
}

#[test]
fn a_binary_model_keeps_its_geometry_texture_and_centre() {
    let (parts, problems) = read(&document());
    assert_eq!((parts.len(), problems), (2, vec![]));
    let Part { mesh, material, world_from_part, .. } = &parts[1];
    assert_eq!(mesh.positions, [[1.0, 0.0, 0.0], [2.0, 0.0, 0.0], [1.0, 2.0, 0.0]].map(Vec3::from));
    assert_eq!(mesh.uvs[2].to_array(), [0.0, 1.0]);
    assert_eq!(material.texture.as_ref().unwrap().texture.width, 2);
    assert_eq!((material.double_sided, material.alpha), (false, Alpha::Opaque));
    assert_eq!(world_from_part.w_axis.to_array(), [7.0, 8.0, 9.0, 1.0]);
}

#[test]
fn a_technique_gives_its_default_colour_and_its_states() {
    let mut document = document();
    document["materials"]["paint"]["values"] = json!({"transparency": 0.25});
    document["techniques"]["shader"] = json!({
        "parameters": {"diffuse": {"value": [0.5, 1, 0, 1]}},
        "states": {"enable": [3042]},
    });
    let material = read(&document).0.remove(0).material;
    assert!(material.base_color.abs_diff_eq(Vec4::new(0.214, 1.0, 0.0, 0.25), 1e-3));
    assert_eq!((material.double_sided, material.alpha), (true, Alpha::Blend));
}

#[test]
fn an_unknown_id_costs_only_what_uses_it() {
    let mut document = document();
    document["nodes"]["leaf"]["meshes"][0] = "gone".into();
    let (parts, problems) = read(&document);
    assert_eq!((parts.len(), problems[0].message.as_str()), (1, "there is no mesh 1"));
}

#[test]
fn common_materials_and_webgl_techniques_become_plain_ones() {
    let mut builder = Builder::triangle();
    let common =
        json!({"technique": "CONSTANT", "doubleSided": true, "values": {"emission": [1, 0, 0]}});
    builder.json["materials"] = json!([{"extensions": {"KHR_materials_common": common}}]);
    builder.primitive()["material"] = 0.into();
    let material = only_part(&builder).material;
    assert!(material.unlit && material.double_sided);
    assert_eq!(material.base_color.to_array(), [1.0, 0.0, 0.0, 1.0]);

    let mut builder = textured();
    let webgl = json!({"technique": 0, "values": {"u_diffuse": {"index": 0}}});
    builder.json["materials"] = json!([{"extensions": {"KHR_techniques_webgl": webgl}}]);
    assert!(only_part(&builder).material.texture.is_some());
}
