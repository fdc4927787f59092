use super::*;
use crate::scene::Features;

/// A triangle, and two tables: heights 10 and 11, then 20, 21 and 22.
fn with_tables() -> Builder {
    let mut builder = textured();
    let tables = [&[10u8, 11][..], &[20, 21, 22]].map(|heights| {
        let properties = json!({"height": {"values": builder.view(heights)}});
        json!({"class": "house", "count": heights.len(), "properties": properties})
    });
    builder.json["extensions"]["EXT_structural_metadata"] =
        json!({"schemaUri": "side.bin", "propertyTables": tables});
    builder
}

fn schema() -> Value {
    let height = json!({"type": "SCALAR", "componentType": "UINT8"});
    json!({"classes": {"house": {"properties": {"height": height}}}})
}

/// Also checks that the model and the tables agree on the number of features.
fn labelled(builder: &Builder) -> (Part, Features, Vec<Problem>) {
    let (glb, side_file) = (builder.glb(), SideFile(schema().to_string().into()));
    let (gltf, mut load) = (Gltf::parse(&glb, &side_file).unwrap(), Load::default());
    let (model, features) =
        (gltf.model_with_own_features(&mut load).unwrap(), gltf.features(&mut load));
    let rows: usize = features.tables.iter().map(|table| table.rows).sum();
    assert_eq!(model.feature_count() as usize, rows);
    (model.placed(DMat4::IDENTITY, UpAxis::Z).remove(0), features, load.problems)
}

fn set_ids(builder: &mut Builder, set: Value) {
    let unused = json!({"attribute": 9, "propertyTable": 0});
    builder.primitive()["extensions"] = json!({"EXT_mesh_features": {"featureIds": [set, unused]}});
}

fn height(features: &Features, feature: u32) -> Value {
    let (table, row) = features.locate(feature).unwrap();
    table.properties(row)["height"].clone()
}

#[test]
fn ids_in_an_attribute_count_from_the_start_of_their_table() {
    let mut builder = with_tables();
    builder.attribute("_FEATURE_ID_1", FLOAT, &[[2.0f32], [1.0], [3.0]]);
    set_ids(&mut builder, json!({"attribute": 1, "propertyTable": 1, "nullFeatureId": 1}));
    let (part, features, problems) = labelled(&builder);
    let messages: Vec<_> = problems.iter().map(|problem| &problem.message).collect();
    assert_eq!(messages, ["the feature id 3 is used, but there are 3 features"]);
    assert_eq!(part.mesh.features, FeatureIds::PerVertex(vec![2, NO_FEATURE, NO_FEATURE]));
    assert_eq!(height(&features, part.first_feature + 2), 22);
}

#[test]
fn implicit_ids_are_the_indices_of_the_vertices() {
    let mut builder = with_tables();
    set_ids(&mut builder, json!({"propertyTable": 1}));
    assert_eq!(labelled(&builder).0.mesh.features, FeatureIds::VertexIndex);
    set_ids(&mut builder, json!({"propertyTable": 0}));
    assert_eq!(labelled(&builder).0.mesh.features, FeatureIds::PerVertex(vec![0, 1, NO_FEATURE]));
}

#[test]
fn ids_without_a_table_follow_the_tables_and_may_span_channels() {
    let mut builder = with_tables();
    let texture = json!({"index": 0, "channels": [1, 0]});
    set_ids(&mut builder, json!({"featureCount": 3000, "texture": texture}));
    let (part, features, _) = labelled(&builder);
    let texels = &part.material.feature_texture.unwrap().texture.levels[0];
    assert_eq!(texels[..4], [20, 10, 0, 0]);
    assert_eq!((part.first_feature, part.mesh.feature_uvs.len()), (5, 3));
    assert_eq!(features.tables[2].rows, 3000);
}

#[test]
fn the_ids_of_instances_replace_those_of_the_mesh() {
    let mut builder = with_tables();
    set_ids(&mut builder, json!({"propertyTable": 0}));
    let attributes = json!({"_FEATURE_ID_0": builder.accessor(5121, &[[1u8], [7]])});
    builder.json["nodes"][0]["extensions"] = json!({
        "EXT_mesh_gpu_instancing": {"attributes": attributes},
        "EXT_instance_features": {"featureIds": [{"attribute": 0, "propertyTable": 1}]},
    });
    let (part, ..) = labelled(&builder);
    let ids = Vec::from_iter(part.instances.unwrap().iter().map(|instance| instance.feature));
    assert_eq!((ids, part.first_feature), (vec![1, NO_FEATURE], 2));
    assert_eq!(part.mesh.features, FeatureIds::None);
}

#[test]
fn the_draft_extension_names_its_tables() {
    let mut builder = Builder::triangle();
    let properties = json!({"height": {"bufferView": builder.view(&[5u8, 6, 7])}});
    let tables = json!({"houses": {"class": "house", "count": 3, "properties": properties}});
    builder.json["extensions"]["EXT_feature_metadata"] =
        json!({"schema": schema(), "featureTables": tables});
    let set = json!({"featureTable": "houses", "featureIds": {"constant": 1, "divisor": 2}});
    builder.primitive()["extensions"]["EXT_feature_metadata"] =
        json!({"featureIdAttributes": [set]});
    let (part, features, _) = labelled(&builder);
    assert_eq!(part.mesh.features, FeatureIds::PerVertex(vec![1, 1, 2]));
    assert_eq!(height(&features, 2), 7);
}

#[test]
fn broken_metadata_keeps_the_geometry_and_the_rows() {
    let mut builder = with_tables();
    builder.json["extensions"]["EXT_structural_metadata"]["schemaUri"] = "gone.json".into();
    set_ids(&mut builder, json!({"propertyTable": 2}));
    let (part, features, problems) = labelled(&builder);
    assert_eq!((part.mesh.primitive_count(), features.tables[1].rows), (1, 3));
    let messages = Vec::from_iter(problems.iter().map(|problem| problem.message.as_str()));
    assert_eq!(messages, ["feature ids: there is no property table 2", "gone.json"]);
}
