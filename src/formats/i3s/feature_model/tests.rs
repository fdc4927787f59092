//! One-node layers in a local scene, built from the specification.

use std::io::Cursor;

use bytemuck::cast_slice as raw;
use glam::{DVec3, Vec2, Vec3};
use serde_json::{Value, json};

use crate::scene::{Code, Content, FeatureIds, Load, OpenOptions, Part, Refine, Tile, Topology};
use crate::store::Resource;

const TRIANGLE: [f32; 9] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];
const ORIGIN: DVec3 = DVec3::new(100.0, 200.0, 10.0);

fn text(name: &'static str, value: Value) -> (&'static str, Vec<u8>) {
    (name, value.to_string().into_bytes())
}

/// Names are relative to the root node, which has as many bundles as `documents`.
fn root(documents: &[Value], files: &[(&str, Vec<u8>)]) -> Tile {
    let links = |folder: &str| -> Vec<_> {
        (0..documents.len()).map(|at| json!({"href": format!("./{folder}/{at}")})).collect()
    };
    let node = json!({
        "mbs": [ORIGIN.x, ORIGIN.y, ORIGIN.z, 50],
        "featureData": links("features"),
        "geometryData": links("geometries"),
        "sharedResource": {"href": "./shared"},
        "features": [{"id": 70, "lodChildFeatures": [71, 72]}, {"id": 1, "lodChildFeatures": null}],
    });
    let layer = json!({"layerType": "3DObject", "store":
        {"profile": "features-meshes", "version": "1.4", "lodModel": "feature-switching"}});
    let mut all = vec![("3dSceneLayer.json".to_owned(), layer.to_string().into_bytes())];
    let mut add = |name: &str, bytes| all.push((format!("nodes/root/{name}"), bytes));
    add("3dNodeIndexDocument.json", node.to_string().into_bytes());
    for (at, document) in documents.iter().enumerate() {
        add(&format!("features/{at}.json"), document.to_string().into_bytes());
    }
    files.iter().for_each(|(name, bytes)| add(name, bytes.clone()));
    crate::formats::open(&Resource::in_memory(all), OpenOptions::default()).unwrap().root
}

fn content(documents: &[Value], files: &[(&str, Vec<u8>)]) -> Content {
    let mut load = Load::default();
    let content = root(documents, files).content.unwrap().content(&mut load).unwrap();
    assert_eq!(load.problems, []);
    content
}

fn feature(id: u64, params: Value) -> Value {
    json!({"id": id, "geometries": [{"params": params}]})
}

fn only(params: Value) -> [Value; 1] {
    [json!({"featureData": [feature(1, params)]})]
}

fn triangle() -> Value {
    json!({"vertexAttributes": {"position": TRIANGLE}})
}

fn view(offset: usize, count: usize, kind: &str, width: usize) -> Value {
    json!({"byteOffset": offset, "count": count, "valueType": kind, "valuesPerElement": width})
}

fn area(part: &Part) -> Vec3 {
    part.mesh.positions.as_chunks().0.iter().map(|&[a, b, c]| (b - a).cross(c - a) / 2.0).sum()
}

#[test]
fn each_attribute_has_its_own_indices() {
    let normals: [i16; 4] = [i16::MAX, 0, 0, 0];
    let buffer = [raw(&TRIANGLE), raw(&normals), raw(&[2i16, 1, 0]), &[1u8, 1, 0]].concat();
    let params = json!({
        "topology": "Indexed",
        "vertexAttributes": {"position": view(0, 3, "Float32", 3), "normal": view(36, 2, "Int16", 2)},
        "faces": {"position": view(44, 1, "Int16", 3), "normal": view(50, 3, "UInt8", 1)},
    });
    let mesh = &content(&only(params), &[("geometries/0.bin", buffer)]).parts[0].mesh;
    assert_eq!(mesh.positions, [Vec3::Y, Vec3::X, Vec3::ZERO]);
    assert_eq!(mesh.normals, [Vec3::NEG_Z, Vec3::NEG_Z, Vec3::X]);
}

#[test]
fn interleaved_arrays_of_every_type_are_read() {
    let types: [(&str, &[u8], f32); 10] = [
        ("UInt8", &[200], 200.0),
        ("Int8", &[200], -56.0),
        ("UInt16", &40_000u16.to_le_bytes(), 40_000.0),
        ("Int16", &(-3i16).to_le_bytes(), -3.0),
        ("UInt32", &70_000u32.to_le_bytes(), 70_000.0),
        ("Int32", &(-70_000i32).to_le_bytes(), -70_000.0),
        ("UInt64", &9u64.to_le_bytes(), 9.0),
        ("Int64", &(-9i64).to_le_bytes(), -9.0),
        ("Float32", &1.5f32.to_le_bytes(), 1.5),
        ("Float64", &2.5f64.to_le_bytes(), 2.5),
    ];
    for (kind, value, expected) in types {
        let buffer = [value, value, value, &[1, 2, 3], value, value, value, &[4, 5, 6]].concat();
        let params = json!({"type": "points", "topology": "InterleavedArray", "vertexAttributes":
            {"position": view(0, 2, kind, 3), "color": view(3 * value.len(), 2, "UInt8", 3)}});
        let mesh = &content(&only(params), &[("geometries/0.bin", buffer)]).parts[0].mesh;
        assert_eq!(mesh.positions, [Vec3::splat(expected); 2], "{kind}");
        assert_eq!(mesh.colors, [[1, 2, 3, 255], [4, 5, 6, 255]]);
    }
}

#[test]
fn strips_and_lines_are_unrolled() {
    let totals = |kind: &str| {
        let position = [0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0];
        let params = json!({"type": kind, "vertexAttributes": {"position": position}});
        let totals = content(&only(params), &[]).totals();
        [totals.triangles, totals.lines, totals.points]
    };
    let kinds = ["triangle_strip", "line", "lines", "points"];
    assert_eq!(kinds.map(totals), [[2, 0, 0], [0, 3, 0], [0, 2, 0], [0, 0, 4]]);
}

#[test]
fn an_upright_polygon_has_a_hole_an_island_and_no_outline_where_it_is_cut() {
    let square = |h: i32| [-h, 0, -h, h, 0, -h, h, 0, h, -h, 0, h, -h, 0, -h];
    let island = json!({"start": 10, "segments": [0, 4]});
    let hole = json!({"start": 5, "segments": [1, 5], "inner": [island]});
    let position = [square(4), square(2), square(1)].concat();
    let params = json!({"type": "polygon", "vertexAttributes": {"position": position},
        "rings": [{"start": 0, "segments": [0, 1, 2, 1, 0, 2], "inner": [hole]}]});
    let parts = content(&only(params), &[]).parts;
    assert_eq!(area(&parts[0]), Vec3::NEG_Y * (64.0 - 16.0 + 4.0));
    let lines = &parts[1].mesh;
    assert_eq!((lines.topology, lines.primitive_count()), (Topology::Lines, 11));
    assert!(!lines.positions.chunks(2).any(|line| line.iter().all(|end| end.x == 4.0)));
}

#[test]
fn references_take_their_faces_and_both_transformations() {
    let mirror = [-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 5, 1];
    let double = [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1];
    let position = [TRIANGLE, TRIANGLE.map(|it| it * 3.0)].concat();
    let document = json!({
        "geometryData": [{"id": 123, "transformation": mirror,
            "params": {"vertexAttributes": {"position": position}}}],
        "featureData": [{"id": 1, "geometries": [{"type": "GeometryReference",
            "transformation": double,
            "params": {"$ref": "/geometryData/123", "faceRange": [1, 1]}}]}],
    });
    let content = content(&[document], &[]);
    assert_eq!(area(&content.parts[0]), Vec3::Z * 18.0);
    assert_eq!(content.bounds().min, ORIGIN + DVec3::new(-6.0, 0.0, 10.0));
}

#[test]
fn positions_may_be_from_the_node_from_the_feature_or_absolute() {
    for first in [[20, 0, 0], [0, 0, 10], [120, 200, 10]] {
        let mut point =
            feature(1, json!({"type": "points", "vertexAttributes": {"position": first}}));
        point["position"] = json!([120, 200]);
        point["mbb"] = json!([120, 200, 10, 120, 200, 10]);
        let bare = json!({"id": 2, "position": [120, 200, 10]});
        let bounds = content(&[json!({"featureData": [point, bare]})], &[]).bounds();
        assert_eq!([bounds.min, bounds.max], [ORIGIN + DVec3::X * 20.0; 2]);
    }
}

#[test]
fn symbols_are_instanced_at_their_features() {
    let tree = |x: u32| {
        json!({"id": x, "position": [x, 200, 10], "geometries":
        [{"type": "SharedResourceReference", "params": {"id": "tree"}}]})
    };
    let shared = json!({"symbols": {"tree": {"geometries": [{"params": triangle()}]}}});
    let documents = [json!({"featureData": [tree(90), tree(110)]})];
    let content = content(&documents, &[text("shared/sharedResource.json", shared)]);
    assert_eq!((content.parts.len(), content.totals().triangles), (1, 2));
    assert_eq!([content.bounds().min.x, content.bounds().max.x], [90.0, 111.0]);
}

#[test]
fn components_have_their_own_materials_regions_and_images() {
    let png = |side| {
        let mut file = Cursor::new(Vec::new());
        image::RgbImage::new(side, side).write_to(&mut file, image::ImageFormat::Png).unwrap();
        file.into_inner()
    };
    let (small, large) = (png(2), png(4));
    let level = |size, offset, length| json!({"size": size, "href": ["../textures/0_0"], "byteOffset": [offset], "length": [length]});
    let shared = json!({
        "materialDefinitions": {"a": {"type": "reference", "$ref": "[../]/up/materialDefinitions/b"}},
        "textureDefinitions": {"5": {"encoding": ["image/png"],
            "regions": [{"id": 1, "subimageRegion": [0, 0, 1, 0.2]}],
            "images": [level(2, 0, small.len()), level(4, small.len(), large.len())]}},
    });
    let other = json!({"materialDefinitions": {"b": {"params": {"diffuse": [1, 0, 0]}}}});
    let files = [
        text("shared/sharedResource.json", shared),
        text("up/sharedResource.json", other),
        ("textures/0_0.bin", [small, large].concat()),
        ("geometries/0.bin", raw(&[i16::MAX; 18]).to_vec()),
    ];
    for division in [[3, 6], [3, 9], [0, 3], [1, 2]] {
        let params = json!({
            "components": [{"material": "/materialDefinitions/a"}, {"textureID": 5, "regionID": 1}],
            "vertexAttributes": {"position": (TRIANGLE.repeat(3)), "uv0": view(0, 9, "Int16", 2)},
            "faces": {"componentIndices": division},
        });
        let parts = content(&only(params), &files).parts;
        assert_eq!(parts[0].material.base_color.truncate(), Vec3::X);
        assert_eq!(parts[1].material.texture.as_ref().unwrap().texture.width, 4);
        assert_eq!(parts[1].mesh.uvs, [Vec2::ONE; 6]);
        assert_eq!(parts[1].mesh.uv_regions, [[0, 0, 65535, 13107]; 6]);
    }
}

#[test]
fn bundles_merge_except_for_features_that_give_way() {
    let documents = [
        json!({"featureData": [feature(1, triangle()), feature(70, triangle())]}),
        json!({"featureData": [feature(2, triangle())]}),
    ];
    let Content { parts, provides, .. } = content(&documents, &[]);
    assert_eq!(parts[0].mesh.features, FeatureIds::PerVertex(vec![0, 0, 0, 2, 2, 2]));
    let yields: Vec<_> = parts.into_iter().map(|part| part.yields_to).collect();
    assert_eq!((yields, provides), (vec![vec![], vec![71, 72]], vec![1, 70, 2]));
    assert_eq!(root(&documents, &[]).refine, Refine::Add);
}

#[test]
fn a_broken_geometry_is_reported_and_the_rest_is_drawn() {
    let position = json!({"position": TRIANGLE});
    for params in [
        json!({"vertexAttributes": {"position": view(4, usize::MAX, "Float32", 3)}}),
        json!({"vertexAttributes": position, "faces": {"position": [0, 1, 3]}}),
        json!({"vertexAttributes": position, "type": "polygon", "rings": [[9]]}),
        json!({"vertexAttributes": position, "components": [{}, {}]}),
    ] {
        let documents = [json!({"featureData": [feature(2, params), feature(1, triangle())]})];
        let source = root(&documents, &[("geometries/0.bin", vec![0; 40])]).content.unwrap();
        let mut load = Load::default();
        let content = source.content(&mut load).unwrap();
        assert_eq!((content.totals().triangles, content.provides), (1, vec![1]));
        let problems: Vec<_> = load.problems.iter().map(|it| (it.code, &*it.resource)).collect();
        assert_eq!(problems, [(Code::Malformed, "nodes/root/features/0.json")]);
    }
}

#[test]
fn groups_of_attributes_become_dotted_columns() {
    let report = json!({"name": "report", "group": [{"name": "area", "value": 3.5}]});
    let metadata = json!({"metadata": [{"name": "OID", "value": 7}]});
    let documents = [
        json!({"featureData": [{"id": 8, "attributes": [{"name": "use", "value": "shop"}]}]}),
        json!({"featureData": [{"id": 9, "attributes": [report, metadata]}]}),
    ];
    let features = root(&documents, &[]).content.unwrap().features(&mut Load::default()).unwrap();
    let table = &features.tables[0];
    assert_eq!(table.ids, [8, 9]);
    assert_eq!(Value::from(table.properties(0)), json!({"use": "shop"}));
    assert_eq!(Value::from(table.properties(1)), json!({"report.area": 3.5, "metadata.OID": 7}));
}
