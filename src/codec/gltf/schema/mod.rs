//! The parts of a glTF document that are read. Anything may be absent, and nothing is checked
//! until it is used, so that a fault costs only the part that has it.

mod appearance;
mod features;

use std::collections::HashMap;

use serde::{Deserialize, Deserializer};

pub use self::appearance::{Image, Material, Sampler, Texture, TextureInfo};
pub use self::features::{DraftIdSets, IdSets, Metadata};
use crate::codec::json::{self, Deferred, Whole, nullable};

/// An optional index. Writers say "none" with null and with -1.
#[derive(Clone, Copy, Default)]
pub struct Index(pub Option<usize>);

impl<'de> Deserialize<'de> for Index {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let whole = Option::<Whole>::deserialize(input)?;
        Ok(Self(whole.map(|whole| whole.0).filter(|&index| index != usize::MAX)))
    }
}

/// Accessors by the name of the attribute.
pub type Attributes = HashMap<String, Index>;

/// An optional array of `N` numbers. One of another length, or with a null, counts as absent.
#[derive(Clone, Copy, Default)]
pub struct Floats<const N: usize>(pub Option<[f64; N]>);

impl<const N: usize> Floats<N> {
    pub fn single_or(self, default: f32) -> [f32; N] {
        self.0.map_or([default; N], |numbers| numbers.map(|number| number as f32))
    }
}

impl<'de, const N: usize> Deserialize<'de> for Floats<N> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let entries: Vec<Option<f64>> = nullable(input)?;
        let numbers: Option<Vec<f64>> = entries.into_iter().collect();
        Ok(Self(numbers.and_then(|numbers| numbers.try_into().ok())))
    }
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Document {
    #[serde(deserialize_with = "nullable")]
    pub asset: Asset,
    #[serde(deserialize_with = "nullable")]
    pub extensions_required: Vec<String>,
    #[serde(deserialize_with = "nullable")]
    pub extensions: DocumentExtensions,
    pub scene: Index,
    #[serde(deserialize_with = "nullable")]
    pub scenes: Vec<Scene>,
    #[serde(deserialize_with = "nullable")]
    pub nodes: Vec<Node>,
    #[serde(deserialize_with = "nullable")]
    pub skins: Vec<Skin>,
    #[serde(deserialize_with = "nullable")]
    pub meshes: Vec<Mesh>,
    #[serde(deserialize_with = "nullable")]
    pub accessors: Vec<Accessor>,
    #[serde(deserialize_with = "nullable")]
    pub buffer_views: Vec<BufferView>,
    #[serde(deserialize_with = "nullable")]
    pub buffers: Vec<Buffer>,
    #[serde(deserialize_with = "nullable")]
    pub materials: Vec<Material>,
    #[serde(deserialize_with = "nullable")]
    pub textures: Vec<Texture>,
    #[serde(deserialize_with = "nullable")]
    pub samplers: Vec<Sampler>,
    #[serde(deserialize_with = "nullable")]
    pub images: Vec<Image>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Asset {
    pub copyright: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct DocumentExtensions {
    #[serde(rename = "CESIUM_RTC")]
    pub rtc: Option<RelativeToCenter>,
    #[serde(rename = "EXT_structural_metadata")]
    pub metadata: Option<Deferred<Metadata>>,
    #[serde(rename = "EXT_feature_metadata")]
    pub draft_metadata: Option<Deferred<Metadata>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct RelativeToCenter {
    pub center: [f64; 3],
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Scene {
    #[serde(deserialize_with = "nullable")]
    pub nodes: Vec<Whole>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Node {
    #[serde(deserialize_with = "nullable")]
    pub children: Vec<Whole>,
    pub mesh: Index,
    pub skin: Index,
    pub matrix: Floats<16>,
    pub translation: Floats<3>,
    pub rotation: Floats<4>,
    pub scale: Floats<3>,
    #[serde(deserialize_with = "nullable")]
    pub weights: Vec<f32>,
    /// Boxed, as there can be very many nodes and few have any.
    pub extensions: Option<Box<NodeExtensions>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct NodeExtensions {
    #[serde(rename = "EXT_mesh_gpu_instancing")]
    pub instancing: Option<Instancing>,
    #[serde(rename = "EXT_instance_features")]
    pub features: Option<Deferred<IdSets>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Instancing {
    #[serde(deserialize_with = "nullable")]
    pub attributes: Attributes,
    #[serde(deserialize_with = "nullable")]
    pub extensions: InstancingExtensions,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct InstancingExtensions {
    #[serde(rename = "EXT_feature_metadata")]
    pub draft_features: Option<Deferred<DraftIdSets>>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Skin {
    #[serde(deserialize_with = "nullable")]
    pub joints: Vec<Whole>,
    pub inverse_bind_matrices: Index,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Mesh {
    #[serde(deserialize_with = "nullable")]
    pub primitives: Vec<Primitive>,
    #[serde(deserialize_with = "nullable")]
    pub weights: Vec<f32>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Primitive {
    #[serde(deserialize_with = "nullable")]
    pub attributes: Attributes,
    #[serde(deserialize_with = "nullable")]
    pub targets: Vec<Attributes>,
    pub indices: Index,
    pub material: Index,
    pub mode: Option<Whole>,
    #[serde(deserialize_with = "nullable")]
    pub extensions: PrimitiveExtensions,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct PrimitiveExtensions {
    #[serde(rename = "KHR_draco_mesh_compression")]
    pub draco: Option<Draco>,
    #[serde(rename = "EXT_mesh_features")]
    pub features: Option<Deferred<IdSets>>,
    #[serde(rename = "EXT_feature_metadata")]
    pub draft_features: Option<Deferred<DraftIdSets>>,
    #[serde(rename = "CESIUM_primitive_outline")]
    pub outline: Option<PrimitiveOutline>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct PrimitiveOutline {
    pub indices: Index,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Draco {
    pub buffer_view: Whole,
    pub attributes: HashMap<String, Whole>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Accessor {
    pub buffer_view: Index,
    #[serde(deserialize_with = "nullable")]
    pub byte_offset: Whole,
    pub component_type: Whole,
    #[serde(deserialize_with = "nullable")]
    pub normalized: bool,
    pub count: Whole,
    #[serde(rename = "type")]
    pub shape: String,
    pub sparse: Option<Sparse>,
    pub max: Greatest,
    /// Only in glTF 1.0.
    pub byte_stride: Index,
    #[serde(deserialize_with = "nullable")]
    pub extensions: AccessorExtensions,
}

/// The stated maximum of a scalar accessor.
#[derive(Clone, Copy, Default)]
pub struct Greatest(pub Option<f64>);

impl<'de> Deserialize<'de> for Greatest {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        serde_json::Value::deserialize(input).map(|list| Self(json::number(&list[0])))
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct AccessorExtensions {
    #[serde(rename = "WEB3D_quantized_attributes")]
    pub quantized: Option<Quantized>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Quantized {
    pub decode_matrix: Vec<f32>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Sparse {
    pub count: Whole,
    pub indices: SparseArray,
    pub values: SparseArray,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct SparseArray {
    pub buffer_view: Whole,
    #[serde(deserialize_with = "nullable")]
    pub byte_offset: Whole,
    pub component_type: Whole,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct BufferView {
    pub buffer: Whole,
    #[serde(deserialize_with = "nullable")]
    pub byte_offset: Whole,
    pub byte_length: Whole,
    pub byte_stride: Index,
    #[serde(deserialize_with = "nullable")]
    pub extensions: BufferViewExtensions,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct BufferViewExtensions {
    #[serde(rename = "KHR_meshopt_compression")]
    pub meshopt: Option<Meshopt>,
    #[serde(rename = "EXT_meshopt_compression")]
    pub vendor_meshopt: Option<Meshopt>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Meshopt {
    pub buffer: Whole,
    #[serde(deserialize_with = "nullable")]
    pub byte_offset: Whole,
    pub byte_length: Whole,
    pub byte_stride: Whole,
    pub count: Whole,
    pub mode: String,
    pub filter: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Buffer {
    pub uri: Option<String>,
}
