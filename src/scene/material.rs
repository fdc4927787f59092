//! How a surface looks.

use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::Texture;

#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    /// Linear colour and alpha.
    pub base_color: Vec4,
    pub texture: Option<TextureUse>,
    /// Linear light given off.
    pub emissive: Vec3,
    pub overlay: Option<(Overlay, TextureUse)>,
    /// RGBA texels that each hold a feature index, little-endian. Never filtered.
    pub feature_texture: Option<TextureUse>,
    pub alpha: Alpha,
    pub double_sided: bool,
    /// Drawn true to its colours, with no sun or sky: photographed surfaces hold their own light.
    pub unlit: bool,
    /// Points each mark a thing, rather than sample a surface, so crowding does not shrink them.
    pub markers: bool,
    /// Lines trace the edges of a surface, rather than being data, so a style colours them apart.
    pub is_outline: bool,
}

impl Default for Material {
    fn default() -> Self {
        Self {
            base_color: Vec4::ONE,
            texture: None,
            emissive: Vec3::ZERO,
            overlay: None,
            feature_texture: None,
            alpha: Alpha::Opaque,
            double_sided: false,
            unlit: false,
            markers: false,
            is_outline: false,
        }
    }
}

/// What a material's second texture multiplies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overlay {
    Emissive,
    BaseColor,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Alpha {
    Opaque,
    /// Nothing is drawn where alpha is below this.
    Mask(f32),
    Blend,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Wrap {
    #[default]
    Repeat,
    Mirror,
    Clamp,
}

#[derive(Clone, Debug)]
pub struct TextureUse {
    pub texture: Arc<Texture>,
    /// Along u and v.
    pub wrap: [Wrap; 2],
    /// Magnified texels stay square.
    pub nearest: bool,
    /// Smaller levels are used from afar. An atlas with no room between its cells must do without.
    pub mip_mapped: bool,
}

impl TextureUse {
    pub fn new(texture: impl Into<Arc<Texture>>, wrap: [Wrap; 2]) -> Self {
        Self { texture: texture.into(), wrap, nearest: false, mip_mapped: true }
    }
}

impl PartialEq for TextureUse {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.texture, &other.texture)
            && (self.wrap, self.nearest, self.mip_mapped)
                == (other.wrap, other.nearest, other.mip_mapped)
    }
}
