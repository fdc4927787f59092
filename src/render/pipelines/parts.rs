//! The three things that a pipeline is made of.

use bitflags::bitflags;
use wgpu::{
    BlendComponent, BlendFactor, BlendState, PrimitiveTopology, TextureFormat, VertexAttribute,
    VertexStepMode,
};

use super::Target;
use crate::render::look::Look;

/// What a drawable brings: the vertex stage, and what each fragment is made of.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Geometry {
    pub shader: Wgsl,
    /// Declared to the shader as constants, so that what is switched off costs nothing.
    pub constants: Vec<(&'static str, bool)>,
    pub buffers: Vec<VertexBuffer>,
    /// Of bind group 1, which is the drawable's own.
    pub bindings: Option<wgpu::BindGroupLayout>,
    pub topology: PrimitiveTopology,
    /// The faces that are not drawn.
    pub cull: Option<wgpu::Face>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct VertexBuffer {
    pub stride: u64,
    pub step_mode: VertexStepMode,
    pub attributes: Vec<VertexAttribute>,
}

impl Geometry {
    /// With no buffers, bindings or constants.
    pub fn new(shader: Wgsl, topology: PrimitiveTopology) -> Self {
        let (constants, buffers) = (Vec::new(), Vec::new());
        Self { shader, constants, buffers, bindings: None, topology, cull: None }
    }
}

/// Pieces of shader text. They are compared by name alone.
#[derive(Clone, Copy)]
pub struct Wgsl {
    pub name: &'static str,
    pub pieces: &'static [&'static str],
}

impl PartialEq for Wgsl {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Wgsl {}

impl std::hash::Hash for Wgsl {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        self.name.hash(hasher);
    }
}

/// What a phase brings: the fragment stage, and how its results meet what is there.
#[derive(Clone, Copy)]
pub struct Output {
    pub shader: Wgsl,
    /// What the shader calls the targets that its phase reads, in their order. Those past the end of
    /// this list go by their own names.
    pub inputs: &'static [&'static str],
    /// For the colour targets, in their order. Those with none are overwritten.
    pub blends: &'static [BlendState],
    pub writes_color: bool,
    pub writes_depth: bool,
    /// Triangles are drawn as their edges.
    pub is_wireframe: bool,
    /// Both sides of each face are drawn, whatever the drawable says.
    pub is_two_sided: bool,
    /// Its shader calls `shaded`, so its phase must read the shadow maps.
    pub is_lit: bool,
}

impl Output {
    /// Overwrites colour and depth.
    pub const fn opaque(name: &'static str, pieces: &'static [&'static str]) -> Self {
        Self {
            shader: Wgsl { name, pieces },
            inputs: &[],
            blends: &[],
            writes_color: true,
            writes_depth: true,
            is_wireframe: false,
            is_two_sided: false,
            is_lit: false,
        }
    }

    /// Goes over what is there, by its premultiplied alpha, and leaves the depth.
    pub const fn blended(name: &'static str, pieces: &'static [&'static str]) -> Self {
        let blends = &[BlendState::PREMULTIPLIED_ALPHA_BLENDING];
        Self { blends, writes_depth: false, ..Self::opaque(name, pieces) }
    }

    pub const fn lit(self) -> Self {
        Self { is_lit: true, ..self }
    }

    /// Multiplies what is there.
    pub const fn multiplied(name: &'static str, pieces: &'static [&'static str]) -> Self {
        const PRODUCT: BlendComponent = BlendComponent {
            src_factor: BlendFactor::Dst,
            dst_factor: BlendFactor::Zero,
            operation: wgpu::BlendOperation::Add,
        };
        Self {
            blends: &[BlendState { color: PRODUCT, alpha: PRODUCT }],
            ..Self::blended(name, pieces)
        }
    }
}

/// Where a pipeline is used: in which phase, and under which view options.
#[derive(Clone, Copy)]
pub struct Usage {
    pub phase: &'static str,
    pub reads: &'static [&'static Target],
    pub writes: &'static [&'static Target],
    /// That of the texture which the caller supplied, if there is one.
    pub screen_format: Option<TextureFormat>,
    pub switches: Switches,
}

bitflags! {
    /// Every shader has a constant of each name. They are for what would cost time even when
    /// unused; other options are values in the view's uniform.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Switches: u8 {
        /// The content has a style, a highlight or a tint.
        const PAINTED = 1;
        /// There is a section. Discarding fragments turns the early depth test off.
        const CUT = 2;
        /// The light is the true sun's, with shadows.
        const SUNLIT = 4;
    }
}

impl Switches {
    pub fn of(look: &Look) -> Self {
        let mut switches = Self::empty();
        switches.set(Self::CUT, look.section.is_some());
        switches.set(Self::SUNLIT, look.sun.is_some());
        switches
    }
}
