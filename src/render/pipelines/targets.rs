//! The textures that phases draw into and read from.

use wgpu::{BindingType, TextureFormat, TextureSampleType};

use crate::render::gpu::Capabilities;

/// A kind of texture that each view may have one of. The first phase of a
/// frame that writes one finds it zeroed: transparent, or with reversed depth infinitely far.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Target {
    /// A shader reads it with `load_NAME(pixel, sample)`.
    pub name: &'static str,
    /// `None` for the texture that the caller supplies.
    pub format: Option<TextureFormat>,
    pub samples: Samples,
    /// Set for a square that has this side whatever the view's size.
    pub side: Option<u32>,
}

/// What a target holds for each pixel, where the adapter smooths edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Samples {
    One,
    /// Several, which readers see one by one.
    Several,
    /// Several, of which readers see the mean.
    Resolved,
}

/// The scene in linear light, with premultiplied alpha and no background.
pub static COLOR: Target = Target::new("color", TextureFormat::Rgba8UnormSrgb, Samples::Resolved);
/// Reversed: nearer is greater.
pub static DEPTH: Target = Target::new("depth", TextureFormat::Depth32Float, Samples::Several);
/// The window, or a picture to be saved.
pub static SCREEN: Target =
    Target { name: "screen", format: None, samples: Samples::One, side: None };

impl Target {
    pub const fn new(name: &'static str, format: TextureFormat, samples: Samples) -> Self {
        Self { name, format: Some(format), samples, side: None }
    }

    pub fn is_depth(&self) -> bool {
        self.format.is_some_and(|format| format.has_depth_aspect())
    }

    /// Those that are drawn into.
    pub fn sample_count(&self, capabilities: &Capabilities) -> u32 {
        if self.samples == Samples::One { 1 } else { capabilities.samples }
    }

    fn is_read_by_sample(&self, capabilities: &Capabilities) -> bool {
        self.samples == Samples::Several && capabilities.samples > 1
    }

    fn holds_integers(&self) -> bool {
        self.format.and_then(|format| format.sample_type(None, None))
            == Some(TextureSampleType::Uint)
    }

    pub(super) fn binding_type(&self, capabilities: &Capabilities) -> BindingType {
        BindingType::Texture {
            sample_type: if self.holds_integers() {
                TextureSampleType::Uint
            } else {
                TextureSampleType::Float { filterable: false }
            },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: self.is_read_by_sample(capabilities),
        }
    }

    /// WGSL for `load_NAME(pixel, sample)`. With one sample to a pixel, `sample` is ignored. A
    /// pixel outside the target reads as the nearest within it.
    pub(super) fn declaration(
        &self,
        name: &str,
        binding: u32,
        capabilities: &Capabilities,
    ) -> String {
        let scalar = if self.holds_integers() { "u32" } else { "f32" };
        let (texture, last_argument) = if self.is_read_by_sample(capabilities) {
            ("texture_multisampled_2d", "sample")
        } else {
            ("texture_2d", "0")
        };
        format!(
            "@group(0) @binding({binding}) var {name}_texture: {texture}<{scalar}>;
            fn load_{name}(pixel: vec2i, sample: i32) -> vec4<{scalar}> {{
                let last = vec2i(textureDimensions({name}_texture)) - 1;
                return textureLoad({name}_texture, clamp(pixel, vec2i(0), last), {last_argument});
            }}\n"
        )
    }
}
