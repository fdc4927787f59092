//! The parts of a glTF document that are read. Anything may be absent, and nothing is checked
//! until it is used, so that a fault costs only the part that has it.

use std::collections::HashMap;

use serde::de::IgnoredAny;
use serde::{Deserialize, Deserializer};

use crate::codec::json::{Whole, nullable};

/// An optional index. Writers say "none" with null and with -1.
#[derive(Clone, Copy, Default)]
pub struct Index(pub Option<usize>);

impl<'de> Deserialize<'de> for Index {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let whole = Option::<Whole>::deserialize(input)?;
        Ok(Self(whole.map(|whole| whole.0).filter(|&index| index != usize::MAX)))
    }
}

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
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Primitive {
    #[serde(deserialize_with = "nullable")]
    pub attributes: HashMap<String, Index>,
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
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Buffer {
    pub uri: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Material {
    #[serde(deserialize_with = "nullable")]
    pub pbr_metallic_roughness: MetallicRoughness,
    pub emissive_factor: Floats<3>,
    pub emissive_texture: Option<TextureInfo>,
    #[serde(deserialize_with = "nullable")]
    pub alpha_mode: String,
    pub alpha_cutoff: Option<f32>,
    #[serde(deserialize_with = "nullable")]
    pub double_sided: bool,
    #[serde(deserialize_with = "nullable")]
    pub extensions: MaterialExtensions,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct MetallicRoughness {
    pub base_color_factor: Floats<4>,
    pub base_color_texture: Option<TextureInfo>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct MaterialExtensions {
    #[serde(rename = "KHR_materials_unlit")]
    pub unlit: Option<IgnoredAny>,
    #[serde(rename = "KHR_materials_pbrSpecularGlossiness")]
    pub specular_glossiness: Option<SpecularGlossiness>,
    #[serde(rename = "KHR_materials_emissive_strength")]
    pub emissive_strength: EmissiveStrength,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct SpecularGlossiness {
    pub diffuse_factor: Floats<4>,
    pub diffuse_texture: Option<TextureInfo>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct EmissiveStrength {
    pub emissive_strength: Option<f32>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct TextureInfo {
    pub index: Index,
    pub tex_coord: Index,
    #[serde(deserialize_with = "nullable")]
    pub extensions: TextureInfoExtensions,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct TextureInfoExtensions {
    #[serde(rename = "KHR_texture_transform")]
    pub transform: Option<TextureTransform>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct TextureTransform {
    pub offset: Floats<2>,
    #[serde(deserialize_with = "nullable")]
    pub rotation: f32,
    pub scale: Floats<2>,
    pub tex_coord: Index,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Texture {
    pub source: Index,
    pub sampler: Index,
    #[serde(deserialize_with = "nullable")]
    pub extensions: TextureExtensions,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct TextureExtensions {
    #[serde(rename = "KHR_texture_basisu")]
    pub basis: ImageSource,
    #[serde(rename = "MSFT_texture_dds")]
    pub dds: ImageSource,
    #[serde(rename = "EXT_texture_webp")]
    pub webp: ImageSource,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct ImageSource {
    pub source: Index,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Sampler {
    #[serde(deserialize_with = "nullable")]
    pub mag_filter: Whole,
    #[serde(deserialize_with = "nullable")]
    pub wrap_s: Whole,
    #[serde(deserialize_with = "nullable")]
    pub wrap_t: Whole,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Image {
    pub uri: Option<String>,
    pub buffer_view: Index,
}
