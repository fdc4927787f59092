use bytemuck::cast_slice as raw;

use super::*;
use crate::scene::Table;

const TWO: [u8; 4] = [2, 0, 0, 0];

/// Each column is named for its type.
pub fn with_columns(mut package: Package, columns: &[(&str, Vec<u8>)]) -> Package {
    let mut storage = Vec::new();
    for (index, (kind, bytes)) in columns.iter().enumerate() {
        let key = format!("f_{index}");
        storage.push(json!({"key": key, "name": kind, "attributeValues": {"valueType": kind}}));
        package = package.with(&format!("nodes/7/attributes/{key}/0.bin"), bytes.clone());
    }
    package.stating("attributeStorageInfo", storage.into())
}

pub fn pair(values: &[u8]) -> Vec<u8> {
    [&TWO, values].concat()
}

fn padded(values: &[u8]) -> Vec<u8> {
    [&TWO, &[0; 4], values].concat()
}

fn table(package: &Package, load: &mut Load) -> Table {
    let tiles = all_tiles(package.open().unwrap().root, load);
    let source = tiles.iter().find_map(|tile| tile.content.as_ref()).unwrap();
    let table = source.features(load).unwrap().tables.remove(0);
    assert_eq!(table.rows, source.content(load).unwrap().feature_count as usize);
    table
}

fn cells(table: &Table, name: &str) -> Value {
    (0..table.rows).map(|row| table.column(name).unwrap().get(row)).collect()
}

#[test]
fn columns_of_every_type_are_read_for_both_kinds_of_node() {
    let text = |lengths: [u32; 2], bytes: &[u8]| {
        pair(&[raw(&[bytes.len() as u32]), raw(&lengths), bytes].concat())
    };
    let cases = [
        ("Oid64", padded(raw(&[0, u64::MAX])), json!([0, u64::MAX])),
        ("Oid32", pair(raw(&[1, u32::MAX])), json!([1, u32::MAX])),
        ("Int8", pair(&[255, 1]), json!([-1, 1])),
        ("UInt8", pair(&[255, 1, 0, 0]), json!([255, 1])),
        ("Int16", pair(raw(&[-300i16, 2])), json!([-300, 2])),
        ("UInt16", pair(raw(&[60_000u16, 2])), json!([60_000, 2])),
        ("Int32", pair(raw(&[i32::MIN, 2])), json!([i32::MIN, 2])),
        ("Int64", padded(raw(&[i64::MIN + 1, 2])), json!([i64::MIN + 1, 2])),
        ("UInt64", pair(raw(&[7u64, 8])), json!([7, 8])),
        ("Float32", pair(raw(&[0.5, f32::NAN])), json!([0.5, null])),
        ("Float64", padded(raw(&[f64::NAN, 0.1])), json!([null, 0.1])),
        ("String", text([0, 4], "Zü\0".as_bytes()), json!([null, "Zü"])),
        ("Date", text([1, 9], b"\x004/1/2010\0"), json!(["", "4/1/2010"])),
    ];
    let columns = cases.clone().map(|(kind, bytes, _)| (kind, bytes));
    for package in [Package::single(), Package::documented()] {
        let mut load = Load::default();
        let table = table(&with_columns(package, &columns), &mut load);
        assert_eq!(load.problems, []);
        assert_eq!(table.ids, [0, u64::MAX]);
        for (kind, _, expected) in &cases {
            assert_eq!(&cells(&table, kind), expected, "{kind}");
        }
    }
}

#[test]
fn bad_columns_are_reported_and_the_others_kept() {
    let columns = [
        ("Oid32", pair(raw(&[5u32, 6]))),
        ("Int32", pair(&[1])),
        ("Int16", Vec::new()),
        ("Int8", vec![3, 0, 0, 0, 1, 2, 3]),
        ("UInt8", pair(&[1, 2])),
    ];
    let package = with_columns(Package::single(), &columns).without("nodes/7/attributes/f_2/0.bin");
    let mut load = Load::default();
    let table = table(&package, &mut load);
    assert_eq!(json!(table.properties(1)), json!({"Oid32": 6, "Int8": 2, "UInt8": 2}));
    let expected = [
        (Severity::Error, Code::Malformed, "nodes/7/attributes/f_1/0.bin"),
        (Severity::Error, Code::Missing, "nodes/7/attributes/f_2/0.bin"),
        (Severity::Warning, Code::Malformed, "nodes/7/attributes/f_3/0.bin"),
    ];
    assert_eq!(summary(&load), expected);
}

#[test]
fn feature_documents_stand_in_for_buffers() {
    let node = json!({
        "mbs": [CENTER[0], CENTER[1], CENTER[2], 20.0],
        "geometryData": [{"href": "./geometries/0"}],
        "featureData": [{"href": "./features/0"}],
    });
    let grouped = json!([{"name": "size", "attributes": [{"name": "height", "value": 9.5}]}]);
    let features =
        json!([{"id": 4, "attributes": {"use": "shop"}}, {"id": 8, "attributes": grouped}]);
    let package = Package::documented()
        .stating("fields", json!([{"name": "FID", "type": "esriFieldTypeOID"}]))
        .with_json("nodes/7/3dNodeIndexDocument.json", &node)
        .with_json("nodes/7/features/0.json", &json!({"featureData": features}));
    let table = table(&package, &mut Load::default());
    assert_eq!(table.ids, [4, 8]);
    assert_eq!(json!(table.properties(0)), json!({"FID": 4, "use": "shop"}));
    assert_eq!(json!(table.properties(1)), json!({"FID": 8, "height": 9.5}));
}
