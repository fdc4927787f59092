use meshoptimizer_rs::{Workspace, codec};

use super::*;

#[test]
fn meshopt_views_are_expanded_and_filtered_under_either_name() {
    let workspace = &mut Workspace::default();
    // Whole numbers with an exponent of 0.
    let mantissas: &[u8] = bytemuck::cast_slice(&[0u32, 0, 0, 1, 0, 0, 0, 2, 0]);
    let vertices = codec::encode_vertex_buffer(mantissas, 3, 12, Default::default(), workspace);
    let indices = codec::encode_index_buffer(&[0, 1, 2], Default::default(), workspace);
    let streams = [
        (vertices.unwrap(), "EXT_meshopt_compression", "ATTRIBUTES", "EXPONENTIAL", 12),
        (indices.unwrap(), "KHR_meshopt_compression", "TRIANGLES", "NONE", 2),
    ];
    let mut builder = Builder::with_positions(&[[9.0; 3]; 3]);
    builder.primitive()["indices"] = builder.accessor(5123, &[[9u16]; 3]).into();
    builder.push("buffers", json!({}));
    for (view, (bytes, name, mode, filter, stride)) in streams.into_iter().enumerate() {
        let source = json!({
            "buffer": 0, "byteOffset": builder.binary.len(), "byteLength": bytes.len(),
            "byteStride": stride, "count": 3, "mode": mode, "filter": filter,
        });
        builder.binary.extend(bytes);
        builder.json["bufferViews"][view] = json!({"buffer": 1, "extensions": {name: source}});
    }
    let mesh = only_part(&builder).mesh;
    assert_eq!(mesh.positions, TRIANGLE.map(Vec3::from));
    assert_eq!(mesh.indices, Some(vec![0, 1, 2]));
}

#[test]
fn instances_are_placed_within_their_node() {
    let mut builder = Builder::triangle();
    let attributes = json!({
        "TRANSLATION": builder.accessor(FLOAT, &[[100.0f32, 0.0, 0.0], [0.0, 0.0, 5.0]]),
        "ROTATION": builder.accessor(5120, &[[0i8, 0, 0, 127], [0, 0, 90, 90]]),
        "SCALE": builder.accessor(FLOAT, &[[1.0f32; 3], [3.0; 3]]),
    });
    let extensions = json!({"EXT_mesh_gpu_instancing": {"attributes": attributes}});
    builder.json["nodes"][0] = json!({"mesh": 0, "scale": [2, 2, 2], "extensions": extensions});
    let part = only_part(&builder);
    let tips = part.placements().map(|it| it.transform_point3(DVec3::X).round().to_array());
    assert_eq!(Vec::from_iter(tips), [[202.0, 0.0, 0.0], [0.0, 6.0, 10.0]]);
}

#[test]
fn morph_weights_come_from_the_node_or_else_the_mesh() {
    let mut builder = Builder::triangle();
    let targets = [[0.0f32, 0.0, 4.0], [8.0, 0.0, 0.0]]
        .map(|shift| json!({"POSITION": builder.accessor(FLOAT, &[shift; 3])}));
    builder.primitive()["targets"] = json!(targets);
    builder.json["meshes"][0]["weights"] = json!([0.5, 0.25]);
    builder.push("nodes", json!({"mesh": 0, "weights": [1, 0]}));
    builder.json["scenes"][0]["nodes"] = json!([0, 1]);
    let moved = read(&builder).0.into_iter().map(|part| part.mesh.positions[1].to_array());
    assert_eq!(Vec::from_iter(moved), [[3.0, 0.0, 2.0], [1.0, 0.0, 4.0]]);
}

#[test]
fn an_unreadable_webp_or_basis_image_gives_way_to_the_plain_source() {
    for name in ["EXT_texture_webp", "KHR_texture_basisu"] {
        let mut builder = textured();
        let source = builder.push("images", json!({"uri": "gone"}));
        builder.json["textures"][0]["extensions"] = json!({name: {"source": source}});
        let (parts, problems) = read(&builder);
        assert!(parts[0].material.texture.is_some());
        assert_eq!(
            (problems[0].message.as_str(), problems[0].is_error()),
            ("image 1: gone", false)
        );
    }
}
