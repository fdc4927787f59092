//! Rewrites glTF 1.0, and the shader materials that outlived it, as plain glTF 2.0.
//!
//! Two things that 2.0 cannot say are left for `accessor` to read: an accessor's own stride, and
//! `WEB3D_quantized_attributes`.

mod materials;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use serde_json::{Map, Value, json};

const COLLECTIONS: [&str; 10] = [
    "accessors",
    "bufferViews",
    "buffers",
    "images",
    "materials",
    "meshes",
    "nodes",
    "samplers",
    "scenes",
    "textures",
];
/// What the body of a glb is called.
const BODY_IDS: [&str; 2] = ["binary_glTF", "KHR_binary_glTF"];

/// The asset's version cannot be relied on, but only 1.0 keys its collections by id.
pub fn is_version_1(document: &Value) -> bool {
    COLLECTIONS.iter().any(|name| document[name].is_object())
}

pub fn upgrade(document: &mut Value, has_body: bool) {
    if !is_version_1(document) {
        return materials::replace_shaders(document, &HashMap::new());
    }
    if has_body {
        put_body_first(document);
    }
    let ids = Ids::replace_keys(document);
    ids.link(document, "scene", "scenes");
    for (collection, key, target) in [
        ("accessors", "bufferView", "bufferViews"),
        ("bufferViews", "buffer", "buffers"),
        ("nodes", "children", "nodes"),
        ("nodes", "meshes", "meshes"),
        ("scenes", "nodes", "nodes"),
        ("textures", "sampler", "samplers"),
        ("textures", "source", "images"),
    ] {
        entries(document, collection).for_each(|entry| ids.link(entry, key, target));
    }
    for image in entries(document, "images") {
        if let Some(view) = image.pointer("/extensions/KHR_binary_glTF/bufferView").cloned() {
            image["bufferView"] = view;
            ids.link(image, "bufferView", "bufferViews");
        }
    }
    for mesh in entries(document, "meshes") {
        entries(mesh, "primitives").for_each(|primitive| upgrade_primitive(primitive, &ids));
    }
    give_each_mesh_a_node(document);
    materials::replace_shaders(document, &ids.0["textures"]);
    // Skinned meshes are drawn as they are stored.
    document["skins"] = Value::Null;
    entries(document, "nodes").for_each(|node| node["skin"] = Value::Null);
}

/// For each collection, the index that each id has become.
struct Ids(HashMap<&'static str, HashMap<String, usize>>);

impl Ids {
    fn replace_keys(document: &mut Value) -> Self {
        let listed = |name: &'static str| {
            let Value::Object(keyed) = document[name].take() else { return (name, HashMap::new()) };
            let indices = keyed.keys().cloned().zip(0..).collect();
            let object = |entry: Value| if entry.is_object() { entry } else { json!({}) };
            document[name] = keyed.into_values().map(object).collect();
            (name, indices)
        };
        Self(COLLECTIONS.into_iter().map(listed).collect())
    }

    /// Replaces the id, or list of ids, under `key`.
    fn link(&self, owner: &mut Value, key: &str, target: &str) {
        match owner.get_mut(key) {
            Some(Value::Array(ids)) => ids.iter_mut().for_each(|id| self.replace(id, target)),
            Some(id) => self.replace(id, target),
            None => {}
        }
    }

    /// An unknown id becomes an index past the end, which is reported if it is ever used.
    fn replace(&self, id: &mut Value, target: &str) {
        let indices = &self.0[target];
        let index = match &*id {
            Value::String(name) if name.is_empty() => return *id = Value::Null,
            Value::String(name) => indices.get(name),
            Value::Number(number) => indices.get(&number.to_string()),
            _ => return,
        };
        *id = index.copied().unwrap_or(indices.len()).into();
    }
}

/// The objects in the list under `key`.
fn entries<'a>(owner: &'a mut Value, key: &str) -> impl Iterator<Item = &'a mut Value> + use<'a> {
    let list = owner.get_mut(key).and_then(Value::as_array_mut);
    list.into_iter().flatten().filter(|entry| entry.is_object())
}

/// In 2.0 the body is the first buffer, and has no URI.
fn put_body_first(document: &mut Value) {
    let Value::Object(stated) = document["buffers"].take() else {
        document["buffers"] = json!({ BODY_IDS[0]: {} });
        return;
    };
    let body = BODY_IDS.into_iter().find(|id| stated.contains_key(*id));
    let body = body.or_else(|| {
        let lacks_data = |buffer: &Value| matches!(buffer["uri"].as_str(), None | Some("data:,"));
        stated.iter().find(|(_, buffer)| lacks_data(buffer)).map(|(id, _)| id.as_str())
    });
    let body = body.unwrap_or(BODY_IDS[0]).to_owned();
    let mut buffers = Map::from_iter([(body.clone(), json!({}))]);
    buffers.extend(stated.into_iter().filter(|(id, _)| *id != body));
    document["buffers"] = buffers.into();
}

fn upgrade_primitive(primitive: &mut Value, ids: &Ids) {
    ids.link(primitive, "indices", "accessors");
    ids.link(primitive, "material", "materials");
    if primitive["mode"].is_null() {
        primitive["mode"] = primitive["primitive"].take();
    }
    let Value::Object(attributes) = primitive["attributes"].take() else { return };
    let upgraded = |(name, mut accessor): (String, Value)| {
        ids.replace(&mut accessor, "accessors");
        let lacks_set = name == "TEXCOORD" || name == "COLOR";
        (if lacks_set { name + "_0" } else { name }, accessor)
    };
    primitive["attributes"] = attributes.into_iter().map(upgraded).collect();
}

fn give_each_mesh_a_node(document: &mut Value) {
    let Some(nodes) = document["nodes"].as_array_mut() else { return };
    for parent in 0..nodes.len() {
        let Value::Array(meshes) = nodes[parent]["meshes"].take() else { continue };
        let mut children = Vec::from_iter((nodes.len()..).take(meshes.len()).map(Value::from));
        if let Value::Array(others) = nodes[parent]["children"].take() {
            children.extend(others);
        }
        nodes[parent]["children"] = children.into();
        nodes.extend(meshes.into_iter().map(|mesh| json!({ "mesh": mesh })));
    }
}
