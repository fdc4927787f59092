//! One `.s3mb` file of version 3.01, with plain vertices.

use std::io::{self, Write};

use bytemuck::NoUninit;
use glam::DMat4;
use serde_json::{Value, json};

use crate::geo::Aabb;
use crate::sample::model::{Mesh, Model};

const HAS_FEATURE_IDS: u32 = 1;
const BINARY_IDS: u32 = 1;
const GEOMETRIC_ERROR: u16 = 2;
const PLAIN: u32 = 0;
const TRIANGLES: u8 = 4;
const CLAMP: u32 = 2;
const ZLIB: u32 = 1;

pub struct Patch {
    /// Of its skeleton, material and texture.
    pub name: String,
    pub model: Model,
    pub bounds: Aabb,
    pub error: f64,
    pub child: String,
}

#[derive(Default)]
struct Block(Vec<u8>);

impl Block {
    fn put<T: NoUninit>(&mut self, value: T) -> &mut Self {
        self.0.extend_from_slice(bytemuck::bytes_of(&value));
        self
    }

    fn count(&mut self, count: usize) -> &mut Self {
        self.put(count as u32)
    }

    fn sized(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.count(bytes.as_ref().len()).0.extend_from_slice(bytes.as_ref());
        self
    }

    fn pad(&mut self) -> &mut Self {
        self.0.resize(self.0.len().next_multiple_of(4), 0);
        self
    }

    fn block(&mut self, fill: impl FnOnce(&mut Self) -> &mut Self) -> &mut Self {
        let mut inner = Self::default();
        fill(&mut inner);
        self.sized(inner.0)
    }

    fn list<T>(&mut self, items: &[T], mut put: impl FnMut(&mut Self, &T)) -> &mut Self {
        self.count(items.len());
        items.iter().for_each(|item| put(self, item));
        self
    }

    /// A count, two words that describe an element, and the elements.
    fn array<T: NoUninit>(
        &mut self,
        shape: [u16; 2],
        values: impl ExactSizeIterator<Item = T>,
    ) -> &mut Self {
        self.count(values.len()).put(shape);
        values.fold(self, |block, value| block.put(value))
    }

    fn obb(&mut self, bounds: Aabb) -> &mut Self {
        self.put(bounds.center()).put(bounds.to_obb().half_axes())
    }
}

pub fn encode(patches: &[Patch]) -> io::Result<Vec<u8>> {
    let materials: Vec<Value> = patches.iter().map(material).collect();
    let mut body = Block::default();
    body.put(HAS_FEATURE_IDS)
        .block(|block| block.list(patches, put_patch).pad())
        .block(|block| block.list(patches, put_skeleton))
        .block(|textures| textures.count(0))
        .sized(json!({"materials": materials}).to_string())
        .put(BINARY_IDS)
        .block(|block| block.list(patches, put_ids))
        .sized("");
    let mut packed = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(&body.0)?;
    let mut file = Block::default();
    file.put(3.01f32).put(ZLIB).count(body.0.len()).sized(packed.finish()?);
    Ok(file.0)
}

fn put_patch(block: &mut Block, patch: &Patch) {
    let radius = patch.bounds.min.distance(patch.bounds.max) / 2.0;
    block.put(patch.error as f32).put(GEOMETRIC_ERROR).put(patch.bounds.center()).put(radius);
    block.obb(patch.bounds).sized(&patch.child);
    block
        .count(1)
        .put(DMat4::from_translation(patch.model.mesh.origin))
        .count(1)
        .sized(&patch.name);
    let animation = "";
    block.sized(animation);
}

fn put_skeleton(block: &mut Block, patch: &Patch) {
    let mesh = &patch.model.mesh;
    let bounds = Aabb::of(mesh.vertices.iter().map(|vertex| vertex.position.as_dvec3()));
    block.block(|skeleton| {
        skeleton.sized(&patch.name).pad().put(PLAIN).block(|block| put_vertices(block, mesh));
        skeleton.count(1).block(|block| put_indices(block, mesh, &patch.name)).obb(bounds)
    });
}

fn put_vertices<'a>(block: &'a mut Block, mesh: &Mesh) -> &'a mut Block {
    let vertices = || mesh.vertices.iter();
    let color = |color: glam::Vec3| {
        (color.extend(1.0) * 255.0).round().to_array().map(|channel| channel as u8)
    };
    block.array([3, 12], vertices().map(|vertex| vertex.position));
    block.array([3, 12], vertices().map(|vertex| vertex.normal));
    block.array([4, 0], vertices().map(|vertex| color(vertex.color)));
    block.put([1u16, 0]).array([2, 8], vertices().map(|vertex| vertex.uv));
    // No instances, extra attributes, names for those, or tangents.
    block.count(0).count(0).sized("").pad().count(0)
}

fn put_indices<'a>(block: &'a mut Block, mesh: &Mesh, material: &str) -> &'a mut Block {
    let indices = mesh.triangles.as_flattened();
    let is_wide = mesh.vertices.len() > usize::from(u16::MAX);
    block.count(indices.len()).put([u8::from(is_wide), 1, TRIANGLES, 0]);
    for index in indices {
        block.0.extend_from_slice(&index.to_le_bytes()[..if is_wide { 4 } else { 2 }]);
    }
    block.pad().count(1).sized(material).pad()
}

fn put_ids(block: &mut Block, patch: &Patch) {
    block.sized(&patch.name).list(&patch.model.features, |block, feature| {
        block
            .put(feature.record.id)
            .count(1)
            .count(feature.vertices.start)
            .count(feature.vertices.len());
    });
}

fn material(patch: &Patch) -> Value {
    let texture = json!({
        "textureName": patch.name,
        "url": format!("{}.jpg", patch.name),
        "uAddressMode": CLAMP,
        "vAddressMode": CLAMP,
        "matrix": DMat4::IDENTITY.to_cols_array(),
    });
    json!({"material": {
        "name": patch.name,
        "diffuse": {"r": 1, "g": 1, "b": 1, "a": 1},
        "alphaMode": "AM_OPAQUE",
        "cullMode": "CULL_CLOCKWISE",
        "textureStates": [{"textureUnitState": texture}],
    }})
}
