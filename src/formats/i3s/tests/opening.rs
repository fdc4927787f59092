use super::*;
use crate::formats::i3s::recognises;
use crate::geo::Frame;

#[test]
fn layers_are_told_from_other_json() {
    assert!(recognises(br#" {"store": {}, "layerType": "3DObject"}"#));
    assert!(!recognises(br#"{"geometricError": 1, "extras": {"layerType": 1, "store": 2}}"#));
    assert!(!recognises(br#"glTF {"store": {}, "layerType": "3DObject"}"#));
}

#[test]
fn a_layer_describes_itself() {
    let fields = json!([{"name": "H", "alias": "Height", "type": "esriFieldTypeDouble"}, {}]);
    let package = Package::single()
        .stating("name", json!("Town"))
        .stating("copyrightText", json!("The town"))
        .stating("description", json!("Roofs"))
        .stating("heightModelInfo", json!({"heightModel": "orthometric", "vertCRS": "EGM96"}))
        .stating("fields", fields);
    let Dataset { description: about, problems, .. } = package.open().unwrap();
    assert_eq!(problems, []);
    assert_eq!([&about.name, &about.version, &about.kind], ["Town", "1.7", "3D object"]);
    assert_eq!((about.frame, about.crs.as_deref()), (Frame::Ecef, Some("WGS 84 (EPSG:4326)")));
    assert_eq!(about.heights.as_deref(), Some("above sea level (EGM96), used as stored"));
    assert_eq!(about.copyright.as_deref(), Some("The town"));
    assert_eq!(about.metadata["description"], "Roofs");
    assert_eq!(json!(about.fields), json!([{"name": "H", "alias": "Height", "type": "Double"}]));
}

#[test]
fn the_system_is_found_wherever_it_is_stated() {
    let frame = |reference, index_crs: &str| {
        let mut package = Package::single().stating("spatialReference", reference);
        package.layer["store"]["indexCRS"] = json!(index_crs);
        let dataset = package.open().unwrap();
        let warned = dataset.problems.iter().any(|problem| problem.code == Code::Placement);
        assert_eq!(warned, dataset.description.frame == Frame::Local);
        dataset.description.frame
    };
    let url = "http://www.opengis.net/def/crs/EPSG/0/4326";
    assert_eq!(frame(json!(null), url), Frame::Ecef);
    assert_eq!(frame(json!({"wkid": 1, "latestWkid": 4490}), ""), Frame::Ecef);
    assert_eq!(frame(json!({"wkt": r#"GEOGCS["GCS_WGS_1984"]"#}), ""), Frame::Ecef);
    assert_eq!(frame(json!({"wkt": r#"LOCAL_CS["Site"]"#}), url), Frame::Local);
    assert_eq!(frame(json!(null), ""), Frame::Local);
}

#[test]
fn folders_may_mirror_the_service_or_wrap_the_layer() {
    let files = Package::single().all_files();
    let mirrored = |name: &str| match name.rsplit_once('.').unwrap() {
        ("3dSceneLayer", _) => "layers/0/index.json".to_owned(),
        (path, extension) => format!("layers/0/{path}/index.{extension}"),
    };
    let wrapped = |name: &str| format!("town/{name}");
    let renamed = |rename: fn(&str) -> String| {
        open(files.iter().map(|(name, bytes)| (rename(name), bytes.clone())))
    };
    for (dataset, content_name) in
        [(renamed(mirrored), "layers/0/nodes/7"), (renamed(wrapped), "town/nodes/7")]
    {
        let source = dataset.unwrap().root.content.unwrap();
        assert_eq!(source.name(), content_name);
        assert_eq!(source.content(&mut Load::default()).unwrap().totals().triangles, 2);
    }
}

#[test]
fn an_unknown_layer_type_is_named() {
    let problem = Package::single().stating("layerType", json!("Voxel")).open().err().unwrap();
    assert_eq!(problem.code, Code::Unsupported);
    assert!(problem.message.contains("Voxel"));
}
