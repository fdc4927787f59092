//! Gives each piece its material, and the texture coordinates that go with it.

use glam::{Mat4, Vec2};

use super::pieces::Piece;
use super::textures::Textures;
use crate::formats::s3m::model::{StoredMaterial, TileFile};
use crate::formats::s3m::tree::Branch;
use crate::scene::color::linear_from_srgba;
use crate::scene::{Alpha, Coverage, Load, Material, Mesh, Overlay, TextureUse, Topology};

/// Atlas codes below this mean that the material's texture does not apply.
const UNTEXTURED: f32 = -90_000.0;
/// Texture coordinates beyond this have no fraction left, and are junk.
const LARGEST_UV: f32 = 1e7;

pub struct Materials<'a> {
    file: &'a dyn TileFile,
    textures: Textures<'a>,
    photographed: bool,
}

impl<'a> Materials<'a> {
    pub fn new(branch: &'a Branch, file: &'a dyn TileFile) -> Self {
        Self {
            file,
            textures: Textures::new(branch, file),
            photographed: branch.layer().photographed,
        }
    }

    /// `has_clear_copies` says that some instance of the piece is translucent.
    pub fn with_materials(
        &mut self,
        piece: Piece,
        has_clear_copies: bool,
        load: &mut Load,
    ) -> Vec<(Mesh, Material)> {
        let stored = piece.material.as_deref().and_then(|name| self.file.material(name));
        let lines = piece.centre_lines();
        let has_texture = stored.is_some_and(|stored| !stored.units.is_empty());
        let pieces = if has_texture { split_untextured(piece) } else { vec![piece] };
        let with_materials = pieces.into_iter().chain(lines).map(|piece| {
            let (mut mesh, mut material, coverage) = self.textured(piece, stored, load);
            let is_surface = mesh.topology == Topology::Triangles;
            if let Some(stored) = stored {
                material.base_color = linear_from_srgba(stored.diffuse);
                let is_clear = has_clear_copies
                    || stored.diffuse[3] < 1.0
                    || mesh.colors.iter().any(|color| color[3] < 255);
                // Points are often stored with an alpha of zero.
                if mesh.topology != Topology::Points {
                    material.alpha = alpha(stored.alpha, is_clear, coverage);
                }
            }
            material.double_sided = stored.is_none_or(|stored| stored.double_sided);
            material.unlit = !is_surface
                || self.photographed
                || (material.texture.is_some() && mesh.normals.is_empty());
            if material.unlit {
                mesh.normals = Vec::new();
            }
            (mesh, material)
        });
        with_materials.collect()
    }

    fn textured(
        &mut self,
        piece: Piece,
        stored: Option<&StoredMaterial>,
        load: &mut Load,
    ) -> (Mesh, Material, Coverage) {
        let Piece { mut mesh, atlas_codes, .. } = piece;
        let units = stored.filter(|_| mesh.topology == Topology::Triangles);
        let units = units.map_or(&[][..], |stored| &stored.units);
        let mut apply = |at: usize, uvs: &mut Vec<Vec2>| {
            let unit = units.get(at).filter(|_| !uvs.is_empty());
            let Some((unit, image)) = unit.and_then(|it| Some((it, self.textures.get(it, load)?)))
            else {
                *uvs = Vec::new();
                return None;
            };
            bake(uvs, &unit.texture_from_uv);
            Some((TextureUse::new(image.texture, unit.wrap), image.coverage))
        };
        let (texture, coverage) = apply(0, &mut mesh.uvs).unzip();
        let overlay = apply(1, &mut mesh.overlay_uvs).map(|(used, _)| (Overlay::BaseColor, used));
        if texture.is_some() && atlas_codes.iter().any(|&code| code >= 1.0) {
            mesh.uv_regions = atlas_codes.into_iter().map(region).collect();
        }
        (mesh, Material { texture, overlay, ..Material::default() }, coverage.unwrap_or_default())
    }
}

/// The cheapest way to draw that looks as the file asks. Holes are cut whatever its mode says.
fn alpha(stated: Alpha, is_clear: bool, texture: Coverage) -> Alpha {
    match stated {
        Alpha::Blend if is_clear || texture.is_translucent => Alpha::Blend,
        Alpha::Mask(cutoff) => Alpha::Mask(cutoff.max(Coverage::HOLE)),
        _ if texture.has_holes => Alpha::Mask(Coverage::HOLE),
        _ => Alpha::Opaque,
    }
}

/// Sets apart, without their texture coordinates, the triangles that the atlas leaves bare.
fn split_untextured(piece: Piece) -> Vec<Piece> {
    if piece.triangles().is_empty() || !piece.atlas_codes.iter().any(|&code| code < UNTEXTURED) {
        return vec![piece];
    }
    let is_bare = |triangle: &[u32; 3]| piece.atlas_codes[triangle[0] as usize] < UNTEXTURED;
    let (bare, textured): (Vec<_>, Vec<_>) = piece.triangles().iter().copied().partition(is_bare);
    let mut slots = Vec::new();
    let mut pieces =
        [textured, bare].map(|it| piece.subset(Topology::Triangles, it.as_flattened(), &mut slots));
    pieces[1].mesh.uvs = Vec::new();
    pieces.into_iter().filter(|piece| !piece.mesh.positions.is_empty()).collect()
}

fn bake(uvs: &mut [Vec2], texture_from_uv: &Mat4) {
    let Mat4 { x_axis, y_axis, w_axis, .. } = *texture_from_uv;
    let [along_u, along_v, offset] = [x_axis, y_axis, w_axis].map(|axis| Vec2::new(axis.x, axis.y));
    // A matrix of zeros is one that was never filled in.
    let applies = texture_from_uv.is_finite() && (along_u != Vec2::ZERO || along_v != Vec2::ZERO);
    for uv in uvs {
        let moved = if applies { along_u * uv.x + along_v * uv.y + offset } else { *uv };
        *uv = Vec2::select(moved.abs().cmplt(Vec2::splat(LARGEST_UV)), moved, Vec2::ZERO);
    }
}

/// A code holds a level, which halves the atlas that many times, and a cell at that level.
fn region(code: f32) -> [u16; 4] {
    let [y, x, level, _] = (code as u32).to_le_bytes().map(u32::from);
    let cells = 1 << (level & 15);
    let [x, y] = [x % cells, y % cells];
    [x, y, x + 1, y + 1].map(|edge| ((edge * 65_535 + cells / 2) / cells) as u16)
}
