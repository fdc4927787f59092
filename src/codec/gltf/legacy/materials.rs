//! Shaders are not run. What a material looks like is inferred from the values that it gives them.

use std::collections::HashMap;

use serde_json::{Map, Value, json};

use crate::scene::color::linear_from_srgba;

const BLEND: u64 = 3042;
const CULL_FACE: u64 = 2884;
const TEXTURE_NAMES: [&str; 6] =
    ["diffuse", "diffuse_tex", "tex", "texture", "emission", "ambient"];
const COLOR_NAMES: [&str; 5] = ["diffuse", "diffuse_mat", "diffusecolor", "basecolor", "color"];
/// Parts of the names of textures that hold no colour.
const DATA_NAMES: [&str; 7] = ["bump", "normal", "specular", "rough", "metal", "occlu", "reflect"];

/// `textures` gives the index for each texture id of glTF 1.0.
pub fn replace_shaders(document: &mut Value, textures: &HashMap<String, usize>) {
    let Some(mut materials) = document.get_mut("materials").map(Value::take) else { return };
    for material in materials.as_array_mut().into_iter().flatten() {
        if let Some(shading) = Shading::of(material, document, textures) {
            shading.write(material);
        }
    }
    document["materials"] = materials;
}

#[derive(Default)]
struct Shading {
    /// Lower-case names without the `u_` of a uniform. The first of a name counts.
    textures: Vec<(String, Value)>,
    colors: Vec<(String, [f32; 4])>,
    opacity: Option<f64>,
    blended: bool,
    double_sided: bool,
    constant: bool,
}

impl Shading {
    fn of(material: &Value, document: &Value, textures: &HashMap<String, usize>) -> Option<Self> {
        let common = &material["extensions"]["KHR_materials_common"];
        let webgl = &material["extensions"]["KHR_techniques_webgl"];
        let mut shading = Self::default();
        let mut add = |name: &str, value: &Value| shading.add(name, value, textures);
        if common.is_object() {
            members(&common["values"]).for_each(|(name, value)| add(name, value));
            let flag = |name: &str| common[name] == true || common["values"][name] == true;
            (shading.blended, shading.double_sided) = (flag("transparent"), flag("doubleSided"));
            shading.constant = common["technique"] == "CONSTANT";
        } else if webgl.is_object() {
            members(&webgl["values"]).for_each(|(name, value)| add(name, value));
            let techniques = &document["extensions"]["KHR_techniques_webgl"]["techniques"];
            let uniforms = &lookup(techniques, &webgl["technique"])["uniforms"];
            members(uniforms).for_each(|(name, uniform)| add(name, &uniform["value"]));
        } else if material["values"].is_object() || material["technique"].is_string() {
            let technique = lookup(&document["techniques"], &material["technique"]);
            let (values, parameters) = (&material["values"], &technique["parameters"]);
            members(values).for_each(|(name, value)| add(name, value));
            for (uniform, parameter) in members(&technique["uniforms"]) {
                add(uniform, lookup(values, parameter));
            }
            members(parameters).for_each(|(name, parameter)| add(name, &parameter["value"]));
            if let Some(enabled) = technique["states"]["enable"].as_array() {
                shading.blended = enabled.contains(&BLEND.into());
                shading.double_sided = !enabled.contains(&CULL_FACE.into());
            }
        } else {
            return None;
        }
        Some(shading)
    }

    fn add(&mut self, name: &str, value: &Value, textures: &HashMap<String, usize>) {
        let name = name.strip_prefix("u_").unwrap_or(name).to_ascii_lowercase();
        match value {
            Value::String(id) => {
                self.textures.extend(textures.get(id).map(|at| (name, json!({ "index": at }))));
            }
            Value::Object(info) if info.contains_key("index") => {
                self.textures.push((name, value.clone()));
            }
            Value::Array(list) => match list.as_slice() {
                [only] if !only.is_array() => self.add(&name, only, textures),
                [_, _, _] | [_, _, _, _] => {
                    let channel = |at: usize| value[at].as_f64().unwrap_or(1.0) as f32;
                    self.colors.push((name, std::array::from_fn(channel)));
                }
                _ => {}
            },
            _ if name == "transparency" => self.opacity = self.opacity.or(value.as_f64()),
            _ => {}
        }
    }

    fn write(&self, material: &mut Value) {
        let texture = self.base_texture();
        let emission = named(&self.colors, &["emission"]).filter(|color| color[..3] != [0.0; 3]);
        let diffuse = named(&self.colors, &COLOR_NAMES);
        let constant =
            self.constant || texture.is_none() && diffuse.is_none() && emission.is_some();
        let color = match texture {
            Some(_) => None,
            None if constant => emission.or(diffuse).or(named(&self.colors, &["ambient"])),
            None => diffuse,
        };
        let mut color = linear_from_srgba(color.copied().unwrap_or([1.0; 4]));
        // Exporters disagree on which end is opaque, and none means a surface to vanish.
        color.w *= self.opacity.filter(|&opacity| opacity > 0.0).unwrap_or(1.0) as f32;

        // A 2.0 material may have a plain form beside its shader.
        if texture.is_some() || diffuse.is_some() || material["pbrMetallicRoughness"].is_null() {
            material["pbrMetallicRoughness"] =
                json!({ "baseColorFactor": color.to_array(), "baseColorTexture": texture });
        }
        if constant {
            material["extensions"] = json!({ "KHR_materials_unlit": {} });
        } else if let Some(&emission) = emission {
            material["emissiveFactor"] = json!(linear_from_srgba(emission).truncate().to_array());
        }
        if self.blended {
            material["alphaMode"] = "BLEND".into();
        }
        if self.double_sided {
            material["doubleSided"] = true.into();
        }
    }

    fn base_texture(&self) -> Option<&Value> {
        let holds_color = |name: &str| !DATA_NAMES.iter().any(|part| name.contains(part));
        let any = || self.textures.iter().find(|(name, _)| holds_color(name)).map(|it| &it.1);
        named(&self.textures, &TEXTURE_NAMES).or_else(any)
    }
}

/// The value of the first of `names` that has one.
fn named<'a, T>(values: &'a [(String, T)], names: &[&str]) -> Option<&'a T> {
    let find = |wanted: &&str| values.iter().find(|(name, _)| name == wanted);
    names.iter().find_map(find).map(|(_, value)| value)
}

fn members(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flat_map(Map::iter)
}

/// The entry with an id or an index, or else null.
fn lookup<'a>(collection: &'a Value, key: &Value) -> &'a Value {
    match (key.as_str(), key.as_u64()) {
        (Some(id), _) => &collection[id],
        (_, Some(index)) => &collection[index as usize],
        _ => &Value::Null,
    }
}
