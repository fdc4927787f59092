//! Binary glTF 2.0, and the b3dm wrapper.

use glam::Vec3;
use serde_json::{Value, json};

use super::images::Color;
use super::mesh::{Mesh, bounds};

const FLOAT: u32 = 5126;

pub enum Surface {
    /// An sRGB colour under the sun and sky.
    Lit(Color),
    /// An sRGB colour, shown as it is.
    Unlit(Color),
    /// The same, blended with this alpha.
    Translucent(Color, f64),
    /// An image file.
    Textured(Vec<u8>),
}

#[derive(Default)]
pub struct Glb {
    binary: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
    images: Vec<Value>,
    materials: Vec<Value>,
    primitives: Vec<Value>,
}

impl Glb {
    /// The file for a single mesh.
    pub fn of(mesh: &Mesh, surface: Surface) -> Vec<u8> {
        Self::default().with(mesh, surface).bytes()
    }

    pub fn with(mut self, mesh: &Mesh, surface: Surface) -> Self {
        let mut attributes = json!({ "POSITION": self.add_vectors(&mesh.positions) });
        if !mesh.normals.is_empty() {
            attributes["NORMAL"] = self.add_vectors(&mesh.normals).into();
        }
        if matches!(surface, Surface::Textured(_)) {
            let accessor = json!({ "type": "VEC2", "count": mesh.uvs.len() });
            attributes["TEXCOORD_0"] =
                self.add_floats(accessor, bytemuck::cast_slice(&mesh.uvs)).into();
        }
        let material = self.add_material(surface);
        self.primitives.push(json!({ "attributes": attributes, "material": material }));
        self
    }

    pub fn bytes(self) -> Vec<u8> {
        self.edited(|_| {})
    }

    /// The file, after a change to its JSON.
    pub fn edited(self, edit: impl FnOnce(&mut Value)) -> Vec<u8> {
        let mut document = json!({
            "asset": { "version": "2.0" },
            "extensionsUsed": ["KHR_materials_unlit"],
            "scene": 0,
            "scenes": [{ "nodes": [0] }],
            "nodes": [{ "mesh": 0 }],
            "meshes": [{ "primitives": self.primitives }],
            "materials": self.materials,
            "accessors": self.accessors,
            "bufferViews": self.views,
            "buffers": [{ "byteLength": self.binary.len() }],
        });
        if !self.images.is_empty() {
            let textures = (0..self.images.len()).map(|image| json!({ "source": image }));
            document["textures"] = textures.collect();
            document["images"] = self.images.into();
        }
        edit(&mut document);
        let text = padded_json(&document, 28);
        let length = 28 + text.len() + self.binary.len();
        let header = [&b"glTF"[..], &words([2, length, text.len()]), b"JSON"].concat();
        [&header[..], &text, &words([self.binary.len()]), b"BIN\0", &self.binary].concat()
    }

    fn add_material(&mut self, surface: Surface) -> usize {
        let mut material = json!({ "pbrMetallicRoughness": { "metallicFactor": 0 } });
        let base = &mut material["pbrMetallicRoughness"];
        match &surface {
            Surface::Lit(color) | Surface::Unlit(color) => {
                let [red, green, blue] = color.map(linear);
                base["baseColorFactor"] = json!([red, green, blue, 1]);
            }
            Surface::Translucent(color, alpha) => {
                let [red, green, blue] = color.map(linear);
                base["baseColorFactor"] = json!([red, green, blue, alpha]);
                material["alphaMode"] = "BLEND".into();
            }
            Surface::Textured(file) => {
                let kind = image::guess_format(file).unwrap().to_mime_type();
                let image = json!({ "bufferView": self.add_view(file), "mimeType": kind });
                base["baseColorTexture"] = json!({ "index": append(&mut self.images, image) });
            }
        }
        if matches!(surface, Surface::Unlit(_) | Surface::Translucent(..)) {
            material["extensions"] = json!({ "KHR_materials_unlit": {} });
        }
        append(&mut self.materials, material)
    }

    pub fn add_vectors(&mut self, z_up: &[Vec3]) -> usize {
        let y_up: Vec<_> = z_up.iter().map(|it| Vec3::new(it.x, it.z, -it.y)).collect();
        let (min, max) = bounds(&y_up);
        let (min, max) = (min.to_array(), max.to_array());
        let accessor = json!({ "type": "VEC3", "count": y_up.len(), "min": min, "max": max });
        self.add_floats(accessor, bytemuck::cast_slice(&y_up))
    }

    pub fn add_floats(&mut self, mut accessor: Value, bytes: &[u8]) -> usize {
        accessor["componentType"] = FLOAT.into();
        accessor["bufferView"] = self.add_view(bytes).into();
        append(&mut self.accessors, accessor)
    }

    fn add_view(&mut self, bytes: &[u8]) -> usize {
        let view =
            json!({ "buffer": 0, "byteOffset": self.binary.len(), "byteLength": bytes.len() });
        self.binary.extend(bytes);
        self.binary.resize(self.binary.len().next_multiple_of(8), 0);
        append(&mut self.views, view)
    }
}

/// Wraps a glb whose positions are relative to `center`.
pub fn b3dm(glb: &[u8], center: [f64; 3]) -> Vec<u8> {
    let table = padded_json(&json!({ "BATCH_LENGTH": 0, "RTC_CENTER": center }), 28);
    let header = words([1, 28 + table.len() + glb.len(), table.len(), 0, 0, 0]);
    [&b"b3dm"[..], &header, &table, glb].concat()
}

fn append(list: &mut Vec<Value>, item: Value) -> usize {
    list.push(item);
    list.len() - 1
}

/// With `header_bytes`, the text comes to a multiple of eight bytes.
fn padded_json(value: &Value, header_bytes: usize) -> Vec<u8> {
    let mut text = value.to_string().into_bytes();
    text.resize((header_bytes + text.len()).next_multiple_of(8) - header_bytes, b' ');
    text
}

fn words<const N: usize>(numbers: [usize; N]) -> Vec<u8> {
    numbers.into_iter().flat_map(|number| (number as u32).to_le_bytes()).collect()
}

pub fn linear(srgb: u8) -> f64 {
    let srgb = f64::from(srgb) / 255.0;
    if srgb <= 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4) }
}
