//! The pipelines that draw parts, each made when first needed.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use wgpu::{ColorWrites, PolygonMode, RenderPipeline, VertexStepMode};

use super::Gpu;
use super::constants::PartConstants;
use super::instances::PackedInstance;
use super::layouts::{self, COLOR_FORMAT, ID_FORMAT, Layouts};
use super::vertices::{Attribute, Layout};
use crate::scene::{Alpha, FeatureIds, Mesh, Part, Topology};

/// All that a part's pipeline depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    topology: Topology,
    layout: Layout,
    /// The faces that are not drawn.
    cull: Option<wgpu::Face>,
    textured: bool,
    overlay: bool,
    feature_texture: bool,
    feature_is_vertex: bool,
    lit: bool,
    masked: bool,
}

impl Shape {
    pub fn of(part: &Part) -> Self {
        let (mesh, material): (&Mesh, _) = (&part.mesh, &part.material);
        let layout = Layout::of(mesh);
        let is_surface = mesh.topology == Topology::Triangles;
        let mirrored_copies = part
            .instances
            .iter()
            .flatten()
            .any(|instance| instance.part_from_mesh.matrix3.determinant() < 0.0);
        let hidden = if part.world_from_part.determinant() < 0.0 {
            wgpu::Face::Front
        } else {
            wgpu::Face::Back
        };
        let has_uvs = |attribute| layout.has(attribute) && mesh.topology != Topology::Points;
        Self {
            topology: mesh.topology,
            layout,
            cull: (is_surface && !material.double_sided && !mirrored_copies).then_some(hidden),
            textured: material.texture.is_some() && has_uvs(Attribute::Uv),
            overlay: material.overlay.is_some() && has_uvs(Attribute::OverlayUv),
            feature_texture: material.feature_texture.is_some() && has_uvs(Attribute::FeatureUv),
            feature_is_vertex: mesh.features == FeatureIds::VertexIndex,
            lit: !material.unlit && (is_surface || layout.has(Attribute::Normal)),
            masked: matches!(material.alpha, Alpha::Mask(_)),
        }
    }

    /// Direct3D does not tell the shader of an indirect draw where its vertices start.
    pub fn may_be_indirect(self) -> bool {
        !self.feature_is_vertex
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pass {
    Opaque,
    Blended,
    /// Only the depth, so that a see-through layer shows no more than its nearest surface.
    Depth,
    Wires,
    Identify,
}

/// What a pipeline depends on besides its shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variant {
    pub pass: Pass,
    pub painted: bool,
    /// By a section.
    pub cut: bool,
}

/// The pipelines of one shape.
pub struct Family {
    shape: Shape,
    variants: [[[OnceLock<RenderPipeline>; 2]; 2]; 5],
}

pub struct Pipelines {
    gpu: Gpu,
    pub layouts: Layouts,
    /// Without a paint, and with one.
    pipeline_layouts: [wgpu::PipelineLayout; 2],
    shaders: [OnceLock<wgpu::ShaderModule>; 2],
    families: Mutex<HashMap<Shape, Arc<Family>>>,
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        let layouts = Layouts::new(gpu);
        Self {
            gpu: gpu.clone(),
            pipeline_layouts: [2, 4].map(|count| {
                layouts::pipeline_layout(
                    &gpu.device,
                    &[&layouts.frame, &layouts.part, &layouts.table, &layouts.table][..count],
                    size_of::<PartConstants>() as u32,
                )
            }),
            layouts,
            shaders: Default::default(),
            families: Mutex::default(),
        }
    }

    pub fn family(&self, shape: Shape) -> Arc<Family> {
        let mut families = self.families.lock().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(
            families
                .entry(shape)
                .or_insert_with(|| Arc::new(Family { shape, variants: Default::default() })),
        )
    }

    pub fn get<'a>(&self, family: &'a Family, variant: Variant) -> &'a RenderPipeline {
        let Variant { pass, painted, cut } = variant;
        family.variants[pass as usize][usize::from(painted)][usize::from(cut)]
            .get_or_init(|| self.make(family.shape, variant))
    }

    /// Compiles ahead, which spares the frame thread.
    pub fn prepare(&self, family: &Family, pass: Pass, painted: bool) {
        self.get(family, Variant { pass, painted, cut: false });
    }

    fn shader(&self, painted: bool) -> &wgpu::ShaderModule {
        self.shaders[usize::from(painted)].get_or_init(|| {
            let looks = if painted {
                include_str!("../../shaders/painted.wgsl")
            } else {
                include_str!("../../shaders/unpainted.wgsl")
            };
            let colors = if self.gpu.has_texture_arrays {
                include_str!("../../shaders/layered.wgsl")
            } else {
                include_str!("../../shaders/unlayered.wgsl")
            };
            layouts::shader(
                &self.gpu.device,
                "part",
                &[include_str!("../../shaders/part.wgsl"), looks, colors].concat(),
            )
        })
    }

    fn make(&self, shape: Shape, Variant { pass, painted, cut }: Variant) -> RenderPipeline {
        let sprites = shape.topology == Topology::Points;
        let constants = [
            ("NORMALS", shape.lit && shape.layout.has(Attribute::Normal)),
            ("COLORS", shape.layout.has(Attribute::Color)),
            ("UVS", shape.textured),
            ("REGIONS", shape.textured && shape.layout.has(Attribute::Region)),
            ("OVERLAY", shape.overlay),
            ("FEATURE_ATTRIBUTE", shape.layout.has(Attribute::Feature)),
            ("FEATURE_IS_VERTEX", shape.feature_is_vertex),
            ("FEATURE_TEXTURE", shape.feature_texture),
            ("SURFACE", shape.topology == Topology::Triangles),
            ("SPRITES", sprites),
            ("LINES", shape.topology == Topology::Lines),
            ("LIT", shape.lit),
            ("MASKED", shape.masked),
            ("BLENDED", pass == Pass::Blended),
            ("WIRES", pass == Pass::Wires),
            ("CUT", cut),
        ]
        .map(|(name, on)| (name, f64::from(u8::from(on))));
        let options =
            || wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };

        let attributes = shape.layout.attributes();
        let vertices = wgpu::VertexBufferLayout {
            array_stride: shape.layout.stride(),
            step_mode: if sprites { VertexStepMode::Instance } else { VertexStepMode::Vertex },
            attributes: &attributes,
        };
        let instances = wgpu::VertexBufferLayout {
            array_stride: size_of::<PackedInstance>() as u64,
            step_mode: VertexStepMode::Instance,
            attributes: &PackedInstance::ATTRIBUTES,
        };
        let buffers = [Some(vertices), Some(instances)];
        let (topology, vertex_entry) = match shape.topology {
            Topology::Points => (wgpu::PrimitiveTopology::TriangleStrip, "sprite"),
            Topology::Lines => (wgpu::PrimitiveTopology::LineList, "mesh"),
            Topology::Triangles => (wgpu::PrimitiveTopology::TriangleList, "mesh"),
        };
        let (format, samples, fragment_entry) = match pass {
            Pass::Identify => (ID_FORMAT, 1, "identify"),
            _ => (COLOR_FORMAT, self.gpu.samples, "shade"),
        };
        let blends = matches!(pass, Pass::Blended | Pass::Wires);
        let target = wgpu::ColorTargetState {
            format,
            blend: blends.then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            write_mask: if pass == Pass::Depth { ColorWrites::empty() } else { ColorWrites::ALL },
        };
        self.gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("part"),
            layout: Some(&self.pipeline_layouts[usize::from(painted)]),
            vertex: wgpu::VertexState {
                module: self.shader(painted),
                entry_point: Some(vertex_entry),
                compilation_options: options(),
                buffers: &buffers[..1 + usize::from(!sprites)],
            },
            primitive: wgpu::PrimitiveState {
                topology,
                // What is cut open is seen from within.
                cull_mode: shape.cull.filter(|_| !cut),
                polygon_mode: if pass == Pass::Wires {
                    PolygonMode::Line
                } else {
                    PolygonMode::Fill
                },
                ..Default::default()
            },
            depth_stencil: Some(layouts::depth_test(!blends)),
            multisample: wgpu::MultisampleState { count: samples, ..Default::default() },
            fragment: Some(wgpu::FragmentState {
                module: self.shader(painted),
                entry_point: Some(fragment_entry),
                compilation_options: options(),
                targets: &[Some(target)],
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}
