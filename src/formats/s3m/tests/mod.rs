//! The assembler and the tree are tried on a made-up file, and opening on real bytes.

mod geometry;
mod looks;
mod opening;
mod tree;

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DMat4, DVec3, Mat4, Vec2, Vec3};

use super::layer::Layer;
use super::model::*;
use super::placement::Placement;
use super::tree::Branch;
use crate::geo::Sphere;
use crate::scene::{Alpha, ChildSource, Children, Content, Load, Problem, Result, Tile, Wrap};
use crate::store::Resource;

#[derive(Default)]
struct Mock {
    patches: Vec<Patch>,
    skeletons: HashMap<String, Skeleton>,
    materials: HashMap<String, StoredMaterial>,
    /// Codec, pixel format and bytes of 4×4 texels.
    textures: HashMap<String, (u32, u32, Vec<u8>)>,
}

impl TileFile for Mock {
    fn patches(&self) -> &[Patch] {
        &self.patches
    }

    fn skeleton(&self, name: &str, _: &mut Load) -> Result<Vec<Skeleton>> {
        let found = self.skeletons.get(name).ok_or_else(|| Problem::malformed("no skeleton"))?;
        Ok(vec![found.clone()])
    }

    fn feature_ids(&self, name: &str, _: &mut Load) -> Result<Vec<u32>> {
        Ok(self.skeletons.get(name).map_or(Vec::new(), |skeleton| match &skeleton.copies {
            Copies::One => skeleton.feature_ids.clone(),
            Copies::Instances(copies) => copies.iter().map(|copy| copy.feature).collect(),
            Copies::Pipes(pipes) => pipes.iter().map(|pipe| pipe.feature).collect(),
        }))
    }

    fn material(&self, name: &str) -> Option<&StoredMaterial> {
        self.materials.get(name)
    }

    fn texture(&self, name: &str) -> Option<StoredTexture<'_>> {
        let &(codec, pixel_format, ref bytes) = self.textures.get(name)?;
        Some(StoredTexture { width: 4, height: 4, codec, pixel_format, bytes })
    }

    fn byte_count(&self) -> usize {
        1
    }
}

impl Mock {
    /// One leaf that draws the skeleton "s" in the material "m", whose texture is "t".
    fn of(skeleton: Skeleton) -> Self {
        let unit = TextureUnit {
            name: "t".into(),
            url: String::new(),
            wrap: [Wrap::Repeat, Wrap::Clamp],
            texture_from_uv: Mat4::IDENTITY,
        };
        let material = StoredMaterial {
            diffuse: [1.0; 4],
            units: vec![unit],
            alpha: Alpha::Opaque,
            double_sided: true,
        };
        Self {
            patches: vec![patch("", vec![geode("s", DVec3::ZERO)])],
            skeletons: [("s".into(), skeleton)].into(),
            materials: [("m".into(), material)].into(),
            textures: [("t".into(), (0, 13, vec![255; 64]))].into(),
        }
    }

    fn stored_material(&mut self) -> &mut StoredMaterial {
        self.materials.get_mut("m").unwrap()
    }

    fn content(self) -> Content {
        content(&tiles([("a.s3mb", self)])[0])
    }
}

/// The tiles of the first file.
fn tiles<const N: usize>(files: [(&str, Mock); N]) -> Vec<Tile> {
    tiles_in(&Resource::generated(|_| None), Placement::Local { origin: DVec3::ZERO }, files)
}

fn tiles_in<const N: usize>(
    folder: &Resource,
    placement: Placement,
    files: [(&str, Mock); N],
) -> Vec<Tile> {
    let (first, mut load) = (folder.join(files[0].0), Load::default());
    let layer = Arc::new(Layer::new(&first, placement));
    for (name, mock) in files {
        layer.file_from(&folder.join(name), &mut load, |_| Ok(Box::new(mock))).unwrap();
    }
    Branch::root(&layer, first, None).children(&mut load).unwrap()
}

fn content(tile: &Tile) -> Content {
    let mut load = Load::default();
    let content = tile.content.as_ref().unwrap().content(&mut load).unwrap();
    assert_eq!(load.problems, []);
    for part in &content.parts {
        (*part.mesh).clone().validated().unwrap();
    }
    content
}

fn children(tile: &Tile) -> Result<Vec<Tile>> {
    match &tile.children {
        Children::None => Ok(Vec::new()),
        Children::Listed(tiles) => Ok(tiles.clone()),
        Children::Deferred(source) => source.children(&mut Load::default()),
    }
}

fn patch(child: &str, geodes: Vec<Geode>) -> Patch {
    let sphere = Some(Sphere { center: DVec3::ZERO, radius: 10.0 });
    Patch {
        range: 50.0,
        mode: RangeMode::PixelSize,
        sphere,
        obb: None,
        child: child.into(),
        geodes,
    }
}

fn geode(skeleton: &str, at: DVec3) -> Geode {
    Geode { dataset_from_geode: DMat4::from_translation(at), skeletons: vec![skeleton.into()] }
}

fn primitive(kind: u8, indices: &[u32]) -> Primitive {
    Primitive { kind, indices: Some(indices.to_vec()), material: Some("m".into()) }
}

/// A unit square of two triangles, facing up.
fn square() -> Skeleton {
    let corners = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y];
    Skeleton {
        positions: corners.map(|corner| corner.extend(0.0)).into(),
        normals: vec![Vec3::Z; 4],
        uvs: [corners.into(), Vec::new()],
        primitives: vec![primitive(4, &[0, 1, 2, 0, 2, 3])],
        ..Skeleton::default()
    }
}
