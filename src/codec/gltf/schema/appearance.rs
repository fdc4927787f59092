//! Materials, textures and images.

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::{Floats, Index};
use crate::codec::json::{Whole, nullable};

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
    #[serde(rename = "KHR_materials_transmission")]
    pub transmission: Option<Transmission>,
    #[serde(rename = "KHR_materials_common")]
    pub common: Option<IgnoredAny>,
    #[serde(rename = "KHR_techniques_webgl")]
    pub technique: Option<IgnoredAny>,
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
pub struct Transmission {
    #[serde(deserialize_with = "nullable")]
    pub transmission_factor: f32,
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
    pub min_filter: Whole,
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
