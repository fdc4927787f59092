use super::attributes::{pair, with_columns};
use super::*;

/// Sublayers 1 to 3 exist. Each has a field of its own, and states no coordinate system.
fn building(sublayers: Value) -> Result<Dataset> {
    let mut files = BTreeMap::new();
    for id in 1..=3 {
        let ids = [("Oid32", pair(bytemuck::cast_slice(&[1u32, 2])))];
        let layer = with_columns(Package::single(), &ids)
            .stating("spatialReference", json!(null))
            .stating("fields", json!([{"name": "Level"}, {"name": format!("Own{id}")}]));
        let moved = |(name, bytes)| (format!("sublayers/{id}/{name}"), bytes);
        files.extend(layer.all_files().into_iter().map(moved));
    }
    let layer = json!({"layerType": "Building", "spatialReference": {"wkid": 4326}, "sublayers": sublayers});
    Package { layer, files }.open()
}

fn leaf(id: u32, name: &str) -> Value {
    json!({"id": id, "name": name, "layerType": "3DObject"})
}

fn group(name: &str, members: &[Value]) -> Value {
    json!({"name": name, "layerType": "group", "sublayers": members})
}

#[test]
fn the_tree_holds_the_sublayers_that_have_content() {
    let empty = json!({"id": 8, "layerType": "3DObject", "isEmpty": true});
    let structure = group("Structure", &[leaf(9, "Lost"), leaf(1, "Walls"), leaf(2, "Roofs")]);
    let listed = json!([group("Piping", &[empty]), structure, leaf(3, "Site")]);
    let Dataset { description, root, problems } = building(listed).unwrap();
    let tree: Vec<_> = description.sublayers.iter().map(|it| (&*it.name, it.parent)).collect();
    assert_eq!(tree, [("Structure", None), ("Walls", Some(0)), ("Roofs", Some(0)), ("Site", None)]);
    let fields: Vec<_> = description.fields.iter().map(|field| &field.name).collect();
    assert_eq!(fields, ["Level", "Own1", "Own2", "Own3"]);
    assert_eq!((&*description.version, description.frame), ("1.7", crate::geo::Frame::Ecef));

    let mut load = Load { problems, ..Load::default() };
    let (mut contents, mut ids) = (BTreeMap::new(), std::collections::HashSet::new());
    for tile in all_tiles(root, &mut load) {
        let Some(source) = tile.content else { continue };
        contents.insert(tile.sublayer.unwrap(), source.name());
        ids.extend(source.features(&mut load).unwrap().tables.remove(0).ids);
    }
    assert_eq!(contents, [1, 2, 3].map(|id| (id, format!("sublayers/{id}/nodes/7"))).into());
    assert_eq!(ids.len(), 6);
    assert_eq!(summary(&load), [(Severity::Error, Code::Missing, "sublayers/9/3dSceneLayer.json")]);
}

#[test]
fn exactly_one_model_is_visible() {
    let shown = |overview_id, visibility: [bool; 2]| {
        let mut models = [leaf(overview_id, "Overview"), group("Full Model", &[leaf(2, "Walls")])];
        models.iter_mut().zip(visibility).for_each(|(it, shown)| it["visibility"] = json!(shown));
        let sublayers = building(json!(models)).unwrap().description.sublayers;
        let visible = sublayers.into_iter().filter(|it| it.parent.is_none() && it.visible);
        json!(visible.map(|it| (it.name, it.is_alternative)).collect::<Vec<_>>())
    };
    assert_eq!(shown(1, [true, false]), json!([["Overview", true]]));
    for visibility in [[false, true], [true, true], [false, false]] {
        assert_eq!(shown(1, visibility), json!([["Full Model", true]]));
    }
    assert_eq!(shown(9, [true, false]), json!([["Full Model", false]]));
}

#[test]
fn a_building_with_nothing_to_draw_says_why() {
    let problem = building(json!([leaf(9, "Lost")])).err().unwrap();
    assert_eq!(
        (problem.code, &*problem.resource),
        (Code::Missing, "sublayers/9/3dSceneLayer.json")
    );
}
