//! Draws the lines that are no part of the data, such as bounding volumes.

use bytemuck::{Pod, Zeroable};

use crate::render::frame::{FrameBuilder, Recording, Work};
use crate::render::pipelines::{Geometry, Output, VertexBuffer, Wgsl};

const SHADER: Wgsl =
    Wgsl { name: "guides", pieces: &[include_str!("../../../shaders/phases/guides.wgsl")] };
static OUTPUT: Output = Output::blended("guides", &[]);

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Vertex {
    offset: [f32; 3],
    color: [u8; 4],
}

pub struct Guides;

impl Work for Guides {
    fn prepare<'a>(&'static self, frame: &mut FrameBuilder<'a>) -> Option<Recording<'a>> {
        let (guides, eye) = (&frame.view.guides, frame.view.camera.eye);
        guides.first()?;
        let ends = guides.iter().flat_map(|guide| {
            guide
                .ends
                .map(|end| Vertex { offset: (end - eye).as_vec3().into(), color: guide.color })
        });
        let vertices: Vec<_> = ends.collect();
        let buffer = frame.gpu.buffer(
            "guides",
            size_of_val(&vertices[..]) as u64,
            wgpu::BufferUsages::VERTEX,
        );
        frame.gpu.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(&vertices));
        Some(Box::new(move |recorder| {
            recorder.set_pipeline(geometry(), &OUTPUT);
            recorder.pass.set_vertex_buffer(0, buffer.slice(..));
            recorder.pass.draw(0..vertices.len() as u32, 0..1);
        }))
    }
}

fn geometry() -> Geometry {
    let vertices = VertexBuffer {
        stride: size_of::<Vertex>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: wgpu::vertex_attr_array![0 => Float32x3, 1 => Unorm8x4].into(),
    };
    Geometry { buffers: vec![vertices], ..Geometry::new(SHADER, wgpu::PrimitiveTopology::LineList) }
}
