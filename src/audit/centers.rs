//! Where each feature of a content is.

use glam::{DVec3, UVec2, Vec2, Vec3};

use crate::geo::Aabb;
use crate::scene::{Content, Mesh, NO_FEATURE, Part, Texture, TextureUse, Wrap};

/// About how often the feature textures of one content are read, besides once for each primitive.
const MOST_SAMPLES: f64 = (1 << 22) as f64;
/// Close enough that a feature of one texel cannot lie between samples.
const SAMPLES_ALONG_TEXEL: f32 = 1.5;
/// Keeps one primitive with wild coordinates from taking the samples of all the others.
const MOST_ROWS: f32 = 2048.0;

/// The middle of the box around each feature, in the world frame.
pub fn centers(content: &Content) -> Vec<Option<DVec3>> {
    centers_within(content, MOST_SAMPLES)
}

fn centers_within(content: &Content, most_samples: f64) -> Vec<Option<DVec3>> {
    let mut boxes = vec![Aabb::EMPTY; content.feature_count as usize];
    let mut add = |feature: u32, at: DVec3| {
        if let Some(bounds) = boxes.get_mut(feature as usize) {
            bounds.add(at);
        }
    };
    let wanted: f64 = content.parts.iter().map(samples_wanted).sum();
    let density = (most_samples / wanted.max(most_samples)).sqrt() as f32;
    for part in &content.parts {
        match feature_texture(part) {
            Some(usage) => each_sample(part, usage, density, &mut add),
            None => each_vertex(part, &mut add),
        }
    }
    boxes.iter().map(|bounds| (!bounds.is_empty()).then(|| bounds.center())).collect()
}

fn each_vertex(part: &Part, add: &mut impl FnMut(u32, DVec3)) {
    let instances =
        part.instances.iter().flatten().map(|it| Some(it.feature).filter(|&it| it != NO_FEATURE));
    for (world_from_mesh, of_copy) in part.placements().zip(instances.chain([None])) {
        for (vertex, position) in part.mesh.positions.iter().enumerate() {
            let feature = of_copy
                .map(|it| it.saturating_add(part.first_feature))
                .or_else(|| part.feature_of(vertex));
            if let Some(feature) = feature {
                add(feature, world_from_mesh.transform_point3(position.as_dvec3()));
            }
        }
    }
}

fn feature_texture(part: &Part) -> Option<&TextureUse> {
    part.material.feature_texture.as_ref().filter(|_| !part.mesh.feature_uvs.is_empty())
}

fn samples_wanted(part: &Part) -> f64 {
    let Some(usage) = feature_texture(part) else { return 0.0 };
    let rows = triangles(&part.mesh).map(|it| f64::from(it.rows(&usage.texture)));
    let copies = part.instances.as_ref().map_or(1, Vec::len);
    rows.map(|rows| rows * rows / 2.0).sum::<f64>() * copies as f64
}

/// Samples keep off a triangle's edges, where the texels may be those of another surface.
fn each_sample(part: &Part, usage: &TextureUse, density: f32, add: &mut impl FnMut(u32, DVec3)) {
    for world_from_mesh in part.placements() {
        for triangle in triangles(&part.mesh) {
            let rows = ((triangle.rows(&usage.texture) * density) as u32).max(1);
            let share = |step: u32| (step as f32 + 1.0 / 3.0) / rows as f32;
            for (row, step) in (0..rows).flat_map(|row| (0..rows - row).map(move |it| (row, it))) {
                let (position, uv) = triangle.at(share(row), share(step));
                let feature = feature_at(usage, uv).saturating_add(part.first_feature);
                add(feature, world_from_mesh.transform_point3(position.as_dvec3()));
            }
        }
    }
}

/// As `feature_of` in `part.wgsl` reads it, so that an export and a click agree.
fn feature_at(TextureUse { texture, wrap, .. }: &TextureUse, uv: Vec2) -> u32 {
    let size = UVec2::new(texture.width, texture.height);
    let within = Vec2::new(wrapped(uv.x, wrap[0]), wrapped(uv.y, wrap[1]));
    let texel = (within * size.as_vec2()).as_uvec2().min(size.saturating_sub(UVec2::ONE));
    let index = texel.y as usize * size.x as usize + texel.x as usize;
    let bytes = texture.levels.first().and_then(|level| level.as_chunks().0.get(index));
    bytes.map_or(NO_FEATURE, |&bytes| u32::from_le_bytes(bytes))
}

fn wrapped(coordinate: f32, wrap: Wrap) -> f32 {
    match wrap {
        _ if (0.0..=1.0).contains(&coordinate) => coordinate,
        Wrap::Repeat => coordinate.rem_euclid(1.0),
        Wrap::Mirror => 1.0 - (coordinate.rem_euclid(2.0) - 1.0).abs(),
        Wrap::Clamp => coordinate.clamp(0.0, 1.0),
    }
}

struct Triangle {
    positions: [Vec3; 3],
    uvs: [Vec2; 3],
}

impl Triangle {
    /// The rows of samples that it takes to meet every texel.
    fn rows(&self, texture: &Texture) -> f32 {
        let [a, b, c] = self.uvs.map(|uv| uv * UVec2::new(texture.width, texture.height).as_vec2());
        let longest = [a.distance(b), b.distance(c), c.distance(a)].into_iter().fold(0.0, f32::max);
        (longest * SAMPLES_ALONG_TEXEL).ceil().min(MOST_ROWS)
    }

    /// By the weights of the second and third corners.
    fn at(&self, second: f32, third: f32) -> (Vec3, Vec2) {
        let ([a, b, c], [u, v, w]) = (self.positions, self.uvs);
        (a + (b - a) * second + (c - a) * third, u + (v - u) * second + (w - u) * third)
    }
}

/// A line or a point repeats its last vertex.
fn triangles(mesh: &Mesh) -> impl Iterator<Item = Triangle> {
    let corners = mesh.topology.corners();
    (0..mesh.primitive_count()).map(move |primitive| {
        let vertices = [0, 1, 2].map(|corner: usize| {
            let at = primitive * corners + corner.min(corners - 1);
            mesh.indices.as_ref().map_or(at, |indices| indices[at] as usize)
        });
        Triangle {
            positions: vertices.map(|vertex| mesh.positions[vertex]),
            uvs: vertices.map(|vertex| mesh.feature_uvs[vertex]),
        }
    })
}

#[cfg(test)]
mod tests {
    use glam::DMat4;

    use super::*;
    use crate::scene::{Material, Topology};

    const SIDE: u32 = 16;
    const CORNERS: [Vec2; 4] = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y];

    /// A square of a metre to the texel, 100 m up. Feature 1 is its west quarter and feature 2
    /// one texel that no vertex touches; 0 and 3 are nowhere.
    fn square(topology: Topology, uvs: [Vec2; 4]) -> Content {
        let id = |texel| match (texel % SIDE, texel / SIDE) {
            (0..4, _) => 0,
            (12, 2) => 1,
            _ => NO_FEATURE,
        };
        let ids = (0..SIDE * SIDE).map(id).flat_map(u32::to_le_bytes).collect();
        let usage = TextureUse::new(Texture::rgba(SIDE, SIDE, ids), [Wrap::Repeat; 2]);
        let mesh = Mesh {
            topology,
            positions: CORNERS.map(|it| it.extend(0.0) * SIDE as f32).to_vec(),
            feature_uvs: uvs.to_vec(),
            indices: Some(vec![0, 1, 2, 0, 2, 3]),
            ..Mesh::default()
        };
        let material = Material { feature_texture: Some(usage), ..Material::default() };
        let part = Part::new(mesh, material, DMat4::from_translation(DVec3::Z * 100.0));
        let parts = vec![Part { first_feature: 1, ..part }];
        Content { parts, feature_count: 4, ..Content::default() }
    }

    fn is_near(found: Option<DVec3>, [x, y]: [f64; 2], metres: f64) -> bool {
        found.is_some_and(|at| at.abs_diff_eq(DVec3::new(x, y, 100.0), metres))
    }

    #[test]
    fn features_of_a_texture_are_where_their_texels_are_drawn() {
        for repeats in [0.0, -3.0] {
            let found = centers(&square(Topology::Triangles, CORNERS.map(|uv| uv + repeats)));
            assert!(is_near(found[1], [2.0, 8.0], 0.3), "{found:?}");
            assert!(is_near(found[2], [12.5, 2.5], 0.3), "{found:?}");
            assert_eq!([found[0], found[3]], [None; 2]);
        }
        let found = centers(&square(Topology::Points, CORNERS));
        assert!(is_near(found[1], [0.0, 8.0], 1e-6) && found[2].is_none(), "{found:?}");
    }

    #[test]
    fn a_texture_is_mirrored_or_clamped_along_each_axis() {
        let found = |wrap| {
            let mut content = square(Topology::Triangles, CORNERS.map(|uv| uv - 1.0));
            content.parts[0].material.feature_texture.as_mut().unwrap().wrap = wrap;
            centers(&content)
        };
        assert!(is_near(found([Wrap::Mirror, Wrap::Repeat])[2], [3.5, 2.5], 0.3));
        assert!(is_near(found([Wrap::Repeat, Wrap::Mirror])[2], [12.5, 13.5], 0.3));
        let clamped = found([Wrap::Clamp, Wrap::Repeat]);
        assert!(is_near(clamped[1], [8.0, 8.0], 0.3) && clamped[2].is_none(), "{clamped:?}");
    }

    #[test]
    fn too_few_samples_lose_the_smallest_features_first() {
        let found = centers_within(&square(Topology::Triangles, CORNERS), 20.0);
        assert!(is_near(found[1], [2.0, 8.0], 2.0) && found[2].is_none(), "{found:?}");
    }

    #[test]
    fn wild_coordinates_give_no_place_off_the_mesh() {
        for wild in [f32::NAN, f32::INFINITY, 1e30] {
            let content = square(Topology::Triangles, CORNERS.map(|uv| uv * wild));
            let found = centers_within(&content, 100.0);
            assert!(found.iter().all(|&it| it.is_none() || is_near(it, [8.0; 2], 8.0)));
        }
    }
}
