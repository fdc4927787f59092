use serde_json::{Value, json};

use super::*;

fn bytes<T: bytemuck::Pod>(values: &[T]) -> Vec<u8> {
    bytemuck::cast_slice(values).to_vec()
}

/// The two rows of a table with one property, null where a row lacks it, or else the problem.
fn column(definition: Value, stored: Value, views: &[Vec<u8>]) -> Value {
    let kinds = json!([{"name": "oak", "value": -1}, {"name": "elm", "value": 7}]);
    let schema = json!({
        "classes": {"tree": {"properties": {"p": definition}}},
        "enums": {"kind": {"valueType": "INT8", "values": kinds}},
    });
    let properties = if stored.is_null() { json!({}) } else { json!({"p": stored}) };
    let table = json!({"class": "tree", "count": 2, "properties": properties});
    let (schema, mut load) = (Schema::deserialize(schema).unwrap(), Load::default());
    let table = PropertyTable::deserialize(table).unwrap();
    let table = table.decode(&schema, &|view| Ok(&views[view]), &mut load).unwrap();
    match load.problems.first() {
        Some(problem) => problem.message.as_str().into(),
        None => (0..2).map(|row| table.properties(row).remove("p")).collect(),
    }
}

#[test]
fn numbers_are_normalized_then_scaled_then_offset_and_the_table_overrides_the_class() {
    let definition = json!({
        "type": "VEC2", "componentType": "INT8", "normalized": true,
        "scale": [2, 4], "offset": [100, 100],
    });
    let stored = json!({"values": 0, "offset": [10, 20]});
    let views = [bytes(&[127i8, -128, 0, 127])];
    assert_eq!(column(definition, stored, &views), json!([[12, 16], [10, 24]]));
}

#[test]
fn long_integers_keep_every_digit() {
    let definition = json!({"type": "SCALAR", "componentType": "UINT64"});
    let values = [u64::MAX - 1, 5];
    assert_eq!(column(definition, json!({"values": 0}), &[bytes(&values)]), json!(values));
}

#[test]
fn no_data_is_compared_as_stored_and_gives_the_default_or_nothing() {
    let mut definition =
        json!({"type": "SCALAR", "componentType": "FLOAT32", "noData": -9.9, "scale": 2});
    let (stored, views) = (json!({"values": 0}), [bytes(&[-9.9f32, 1.5])]);
    assert_eq!(column(definition.clone(), stored.clone(), &views), json!([null, 3]));
    definition["default"] = 8.into();
    assert_eq!(column(definition.clone(), stored, &views), json!([8, 3]));
    assert_eq!(column(definition, Value::Null, &[]), json!([8, 8]));
}

#[test]
fn arrays_hold_booleans_enums_vectors_and_strings() {
    let fixed = json!({"type": "BOOLEAN", "array": true, "count": 5});
    assert_eq!(
        column(fixed, json!({"values": 0}), &[vec![0b0010_0011, 0b10]]),
        json!([[true, true, false, false, false], [true, false, false, false, true]])
    );
    let kinds = json!({"type": "ENUM", "enumType": "kind", "array": true, "count": 2});
    let named = column(kinds, json!({"values": 0}), &[bytes(&[7i8, -1, 3, 7])]);
    assert_eq!(named, json!([["elm", "oak"], [3, "elm"]]));

    let stored =
        json!({"values": 0, "arrayOffsets": 1, "arrayOffsetType": "UINT8", "stringOffsets": 2});
    let vectors = json!({"type": "VEC2", "componentType": "UINT8", "array": true});
    let views = [vec![1, 2, 3, 4], vec![0, 0, 2]];
    assert_eq!(column(vectors, stored.clone(), &views), json!([[], [[1, 2], [3, 4]]]));
    let views = ["aébc".into(), vec![0, 2, 3], bytes(&[0u32, 1, 3, 5])];
    let strings = column(json!({"type": "STRING", "array": true}), stored, &views);
    assert_eq!(strings, json!([["a", "é"], ["bc"]]));
}

#[test]
fn the_names_of_the_drafts_are_understood() {
    let stored = json!({"bufferView": 0});
    assert_eq!(column(json!({"type": "UINT8"}), stored.clone(), &[vec![4, 5]]), json!([4, 5]));
    let pairs = json!({"type": "ARRAY", "componentType": "UINT8", "componentCount": 2});
    assert_eq!(column(pairs, stored, &[vec![1, 2, 3, 4]]), json!([[1, 2], [3, 4]]));
}

#[test]
fn a_broken_column_is_named() {
    let stored = json!({"values": 0, "stringOffsets": 1, "stringOffsetType": "UINT8"});
    let strings = |ends| column(json!({"type": "STRING"}), stored.clone(), &["ab".into(), ends]);
    assert_eq!(strings(vec![0, 2, 1]), "property \"p\": its offsets run backwards");
    assert_eq!(strings(vec![0, 1, 3]), "property \"p\": a string runs past the end of its values");
    let vast = json!({"type": "MAT4", "componentType": "UINT8", "array": true, "count": 1e18});
    assert!(column(vast, stored, &[vec![]]).as_str().unwrap().contains("over the limit"));
}
