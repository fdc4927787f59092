//! Files for the fuzzer to start from.

use serde_json::json;

use super::plain::testing::Bytes;
use super::{draft, legacy, s3mb};

pub fn tiles() -> Vec<Vec<u8>> {
    [s3mb::tests::seeds(), legacy::tests::seeds(), draft::tests::seeds()].concat()
}

pub fn datasets() -> Vec<Vec<(&'static str, Vec<u8>)>> {
    let tile = ("t/t.s3mb", s3mb::tests::seeds().remove(0));
    let point = |at| json!({"x": at, "y": at, "z": at});
    let older = json!({"version": 1.0, "crs": "epsg:32650", "lodType": "Replace",
        "position": {"x": 3e5, "y": 33e5, "z": 10, "units": "Meter"},
        "geoBounds": {"left": 2e5, "right": 4e5, "bottom": 32e5, "top": 34e5},
        "tiles": [{"url": "./t/t.s3mb", "boundingbox": {"min": point(0), "max": point(9)}}]});
    let newer = json!({"version": "3.01", "lodType": "Add", "idFieldName": "k",
        "position": {"point3D": point(30), "unit": "Degree"}, "dataType": "BIM",
        "rootTiles": [{"url": "t/t.s3mb", "boundingbox": {"center": point(0),
            "xExtent": point(1), "yExtent": point(2), "zExtent": point(3)}}]});
    let xml = "<SuperMapCache><sml:Position><sml:X>114</sml:X><sml:Y>30</sml:Y><sml:Z>10</sml:Z>\
        </sml:Position><sml:OSGFiles><sml:FileName>.\\t\\t.s3mb</sml:FileName></sml:OSGFiles>\
        </SuperMapCache>";

    let fields = json!([{"name": "h", "type": "double"}, {"name": "n", "type": "int64"}]);
    let values = json!([{"name": "h", "field": "4.50"}, {"name": "n", "value": 7}]);
    let sheet = json!({"layerInfos": [{"fieldInfos": fields, "idRange": {"minID": 7, "maxID": 9},
        "records": [{"id": 7, "values": values}, {"values": values}]}]});
    let records = "<F><Records><Record><ID>7</ID><Field Name='N' Type='127'>北</Field>\
        <Field Name='P' Type='7'>3.0</Field></Record></Records></F>";
    let defines =
        "<C><FieldDefines><FieldDefine Name='N' Type='127' Caption='名'/></FieldDefines></C>";
    let drafted = "<Layers><Layer><FieldInfos><FieldInfo Name='k' Type='int16'/></FieldInfos><Records>\
        <Record ID='7'><Values><Value><Name>k</Name><Value>1</Value></Value></Values></Record>\
        </Records></Layer></Layers>";
    let (older, newer, sheet) = (older.to_string(), newer.to_string(), sheet.to_string());
    let datasets: [[(_, Vec<u8>); 3]; 3] = [
        [
            ("a.scp", older.into()),
            ("attribute.json", sheet.clone().into()),
            ("t/t.s3md", packed(&sheet)),
        ],
        [("a.scp", xml.into()), ("indexData.dat", defines.into()), ("t/t.scvd", packed(records))],
        [("a.scp", newer.into()), ("attribute.xml", drafted.into()), ("t/t.xml", drafted.into())],
    ];
    datasets.map(|files| files.into_iter().chain([tile.clone()]).collect()).into()
}

fn packed(text: &str) -> Vec<u8> {
    let stream = Bytes::default().block(text.as_bytes()).deflated();
    Bytes::default().words(&[text.len() as u32 + 4]).block(&stream).0.clone()
}
