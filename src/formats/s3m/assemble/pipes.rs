//! Stretches a cross-section between the ends of each pipe. No one matrix does that, so pipes
//! cannot stay instances.

use glam::{Vec2, Vec3};

use super::pieces::{self, Piece};
use crate::formats::s3m::model::{Pipe, Skeleton};
use crate::scene::{FeatureIds, Load, Mesh, Result, limits};

pub fn expand(section: Skeleton, pipes: &[Pipe], load: &mut Load) -> Result<Vec<Piece>> {
    let pieces = pieces::split(section, load);
    let size =
        |it: &Piece| it.mesh.positions.len().max(it.mesh.indices.as_ref().map_or(0, Vec::len));
    let elements = pieces.iter().map(size).sum::<usize>().saturating_mul(pipes.len());
    limits::check("vertices or indices of pipes", elements, limits::MESH_ELEMENTS)?;
    Mesh::afford(elements, 0)?;
    let stretched = pieces.into_iter().map(|piece| Piece {
        mesh: stretch(&piece.mesh, pipes),
        atlas_codes: Vec::new(),
        material: piece.material,
    });
    Ok(stretched.collect())
}

fn stretch(section: &Mesh, pipes: &[Pipe]) -> Mesh {
    let mut mesh = Mesh { topology: section.topology, ..Mesh::default() };
    let mut features = Vec::new();
    for pipe in pipes {
        let first = mesh.positions.len() as u32;
        let scale = Vec3::new(pipe.x_scale, 1.0, 1.0);
        let for_normals = pipe.geode_from_ends.map(|end| end.matrix3.inverse().transpose());
        for (at, &position) in section.positions.iter().enumerate() {
            let uv = section.uvs.get(at).copied().unwrap_or_default();
            let end = usize::from(uv.y > 0.5);
            mesh.positions.push(pipe.geode_from_ends[end].transform_point3(position * scale));
            mesh.normals.extend(
                section.normals.get(at).map(|&it| (for_normals[end] * it).normalize_or_zero()),
            );
            mesh.uvs.push(Vec2::new(pipe.texture_u[end], uv.x));
            mesh.colors
                .push(section.colors.get(at).map_or(pipe.color, |&it| tinted(it, pipe.color)));
        }
        features.resize(mesh.positions.len(), pipe.feature);
        if let Some(indices) = &section.indices {
            mesh.indices.get_or_insert_default().extend(indices.iter().map(|index| first + index));
        }
    }
    Mesh { features: FeatureIds::PerVertex(features), ..mesh }
}

fn tinted(color: [u8; 4], tint: [u8; 4]) -> [u8; 4] {
    std::array::from_fn(|at| ((u16::from(color[at]) * u16::from(tint[at]) + 127) / 255) as u8)
}
