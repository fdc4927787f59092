use serde_json::{Value, json};

use super::*;
use crate::formats::s3m::plain::testing::Bytes;
use crate::scene::Values;

fn packed(text: &[u8]) -> Vec<u8> {
    let stream = Bytes::default().block(text).deflated();
    Bytes::default().words(&[text.len() as u32 + 4]).block(&stream).0.clone()
}

fn read(files: Vec<(&str, Vec<u8>)>, ids: &[u32]) -> (Table, Vec<Field>, Load) {
    let folder = Resource::in_memory(files);
    let (attributes, mut load) = (Attributes::new(folder.clone()), Load::default());
    let table = attributes.table(&folder.join("t/t.s3mb"), ids, &mut load).unwrap();
    (table, attributes.fields(&mut load), load)
}

fn rows(table: &Table) -> Value {
    (0..table.rows).map(|row| Value::from(table.properties(row))).collect()
}

#[test]
fn json_records_are_converted_by_type() {
    let file = json!({"layerInfos": [{
        "fieldInfos": [{"name": "h", "type": "double"}, {"name": "n", "type": "ntext"},
            {"name": "b", "type": "bool"}, {"name": "big", "type": "int64"},
            {"name": "g", "type": "geometry"}],
        "records": [
            {"id": 1, "values": [{"name": "h", "field": "4.50"}, {"name": "n", "field": "007"},
                {"name": "b", "value": "true"}, {"name": "big", "field": "9007199254740993"}]},
            {"id": 2, "values": [{"name": "h", "field": ""}, {"name": "n", "field": "三通"}]}]}]});
    let files = || vec![("t/t.s3md", packed(file.to_string().as_bytes()))];
    let (table, _, load) = read(files(), &[2, 9, 1]);
    let expected = json!([
        {"SmID": 2, "h": null, "n": "三通", "b": null, "big": null},
        {"SmID": 9},
        {"SmID": 1, "h": 4.5, "n": "007", "b": true, "big": 9_007_199_254_740_993u64}]);
    assert_eq!((rows(&table), table.ids, load.problems), (expected, vec![2, 9, 1], vec![]));
    let table = read(files(), &[1, 9]).0;
    assert_eq!(table.column("h"), Some(&Values::Numbers(vec![4.5])));
    assert_eq!(table.column("n"), Some(&Values::Text(vec![Some("007".into())])));
}

#[test]
fn gbk_records_stand_in_for_a_damaged_file() {
    let records =
        b"<F><Records><Record><ID>4</ID><Field Name='N' Type='127'>\xb1\xb1\xbe\xa9</Field>\
        <Field Name='P' Type='7'>3.000</Field></Record></Records></F>";
    let index =
        "<C><FieldDefines><FieldDefine Name='N' Type='127' Caption='名'/></FieldDefines></C>";
    let files = vec![
        ("t/t.s3md", b"{oops".to_vec()),
        ("t/t.scvd", packed(records)),
        ("indexData.dat", index.into()),
    ];
    let (table, fields, load) = read(files, &[4]);
    assert_eq!(rows(&table), json!([{"SmID": 4, "N": "北京", "P": 3}]));
    let field = Field { name: "N".into(), alias: Some("名".into()), kind: Some("ntext".into()) };
    assert_eq!(fields, [field]);
    assert_eq!((&*load.problems[0].resource, load.problems[0].is_error()), ("t/t.s3md", false));
}

#[test]
fn draft_records_take_their_types_from_the_description() {
    let description = "<LayerInfos><LayerInfo><FieldInfos><FieldInfo><Name>h</Name>\
        <Alias>Height</Alias><Type>float</Type></FieldInfo></FieldInfos></LayerInfo></LayerInfos>";
    let records = "<Layers><Layer><Records>\
        <Record ID='1'><Values><Value><Name>h</Name><Value>1.5</Value></Value></Values></Record>\
        <Record><Values><SmID>2</SmID><h>2.5</h></Values></Record></Records></Layer>\
        <Layer><FieldInfos><FieldInfo Name='k' Type='int16'/></FieldInfos><Records>\
        <Record><ID>3</ID><Values><Value>7</Value></Values></Record></Records></Layer></Layers>";
    for name in ["t/t.s3md", "t/t.xml"] {
        let files = vec![("attribute.xml", description.into()), (name, records.into())];
        let (table, fields, _) = read(files, &[1, 2, 3]);
        let expected = json!([{"SmID": 1, "h": 1.5}, {"SmID": 2, "h": 2.5}, {"SmID": 3, "k": 7}]);
        assert_eq!((rows(&table), fields[0].alias.as_deref()), (expected, Some("Height")));
    }
}

#[test]
fn without_files_a_row_is_its_id() {
    let folder = Resource::in_memory(Vec::<(&str, _)>::new());
    let (attributes, mut load) =
        (Attributes::new(folder.clone()).with_id_field("K"), Load::default());
    let table = attributes.table(&folder.join("t.s3mb"), &[5], &mut load).unwrap();
    assert_eq!((rows(&table), attributes.fields(&mut load)), (json!([{"K": 5}]), vec![]));
    assert_eq!(load.problems, []);
}
