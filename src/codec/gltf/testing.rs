//! Builds small models for tests.

use bytemuck::Pod;
use serde_json::{Value, json};

pub const FLOAT: u32 = 5126;
pub const TRIANGLE: [[f32; 3]; 3] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0]];

pub struct Builder {
    pub json: Value,
    pub binary: Vec<u8>,
}

impl Builder {
    /// One node with one primitive, whose positions are accessor 0.
    pub fn with_positions(positions: &[[f32; 3]]) -> Self {
        let json = json!({
            "asset": {"version": "2.0"},
            "scenes": [{"nodes": [0]}],
            "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": [{"attributes": {}}]}],
            "buffers": [{}],
        });
        let mut builder = Self { json, binary: Vec::new() };
        builder.attribute("POSITION", FLOAT, positions);
        builder
    }

    pub fn triangle() -> Self {
        Self::with_positions(&TRIANGLE)
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    /// Appends to one of the document's lists, and gives the index.
    pub fn push(&mut self, list: &str, entry: Value) -> usize {
        let mut entries = self.json[list].as_array().cloned().unwrap_or_default();
        entries.push(entry);
        let index = entries.len() - 1;
        self.json[list] = entries.into();
        index
    }

    pub fn view<T: Pod>(&mut self, values: &[T]) -> usize {
        let (offset, length) = (self.binary.len(), size_of_val(values));
        self.binary.extend(bytemuck::cast_slice::<T, u8>(values));
        self.push("bufferViews", json!({"buffer": 0, "byteOffset": offset, "byteLength": length}))
    }

    pub fn accessor<T: Pod, const N: usize>(&mut self, code: u32, values: &[[T; N]]) -> usize {
        let view = self.view(values.as_flattened());
        let shape = match N {
            1 => "SCALAR".to_owned(),
            16 => "MAT4".to_owned(),
            _ => format!("VEC{N}"),
        };
        let count = values.len();
        self.push(
            "accessors",
            json!({"bufferView": view, "componentType": code, "count": count, "type": shape}),
        )
    }

    pub fn attribute<T: Pod, const N: usize>(
        &mut self,
        name: &str,
        code: u32,
        values: &[[T; N]],
    ) -> usize {
        let index = self.accessor(code, values);
        self.primitive()["attributes"][name] = index.into();
        index
    }

    /// Gives the primitive a material with this image as its base colour.
    pub fn texture(&mut self, image: Value) {
        self.attribute("TEXCOORD_0", FLOAT, &[[0.0f32, 0.0], [1.0, 0.0], [0.0, 1.0]]);
        self.json["images"] = json!([image]);
        self.json["textures"] = json!([{"source": 0}]);
        self.json["materials"] =
            json!([{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}]);
        self.primitive()["material"] = 0.into();
    }

    /// Nothing is aligned, and the JSON ends in a NUL.
    pub fn glb(&self) -> Vec<u8> {
        let text = format!("{}\0", self.json);
        let word = |number: usize| (number as u32).to_le_bytes();
        let length = 28 + text.len() + self.binary.len();
        let header = [*b"glTF", word(2), word(length), word(text.len()), *b"JSON"];
        let chunk = [word(self.binary.len()), *b"BIN\0"];
        [header.as_flattened(), text.as_bytes(), chunk.as_flattened(), &self.binary].concat()
    }
}

/// An image of 2×1 texels.
pub fn png() -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    let picture = image::RgbaImage::from_pixel(2, 1, image::Rgba([10, 20, 30, 255]));
    picture.write_to(&mut file, image::ImageFormat::Png).unwrap();
    file.into_inner()
}
