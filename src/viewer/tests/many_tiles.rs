//! Enough tiles to share pages and be drawn indirectly.

use std::ops::Range;
use std::sync::Arc;

use glam::{DMat4, DVec3, UVec2, Vec3};
use image::RgbaImage;

use super::{WHITE, without_sky};
use crate::geo::{Frame, Projection, Sphere, Volume};
use crate::scene::{
    Column, Content, ContentSource, Dataset, Description, Detail, FeatureIds, Features, Instance,
    Load, Material, Mesh, NO_FEATURE, Part, Refine, Result, Table, Texture, TextureUse, Tile,
    Values,
};
use crate::style::Style;
use crate::viewer::{Pose, Tint, Viewer};

/// Covers one pixel. Half have indices, and half are instanced.
struct Square {
    x: u8,
    y: u8,
    blue: u8,
}

impl ContentSource for Square {
    fn name(&self) -> String {
        format!("{},{}", self.x, self.y)
    }

    fn content(&self, _: &mut Load) -> Result<Content> {
        let (corners, order) =
            ([Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::ONE.with_z(0.0)], [0, 1, 2, 2, 1, 3]);
        let (positions, indices) = match self.x % 2 {
            0 => (corners.to_vec(), Some(order.to_vec())),
            _ => (order.map(|corner| corners[corner as usize]).to_vec(), None),
        };
        let uvs = vec![glam::Vec2::ZERO; positions.len()];
        let mesh = Mesh {
            features: FeatureIds::PerVertex(vec![0; positions.len()]),
            positions,
            uvs,
            indices,
            ..Mesh::default()
        };
        let texel = vec![self.x * 10, self.y * 10, self.blue, 255];
        let texture = Some(TextureUse::new(Texture::rgba(1, 1, texel), Default::default()));
        let material = Material { unlit: true, texture, ..Material::default() };
        let at = Vec3::new(self.x.into(), self.y.into(), 0.0);
        let mut part = Part::new(mesh, material, DMat4::from_translation(at.as_dvec3()));
        if self.y >= 10 {
            let part_from_mesh = glam::Affine3A::from_translation(at);
            let copy = Instance { part_from_mesh, color: WHITE, feature: NO_FEATURE };
            (part.world_from_part, part.instances) = (DMat4::IDENTITY, Some(vec![copy]));
        }
        Ok(Content { parts: vec![part], feature_count: 1, ..Content::default() })
    }

    fn features(&self, _: &mut Load) -> Result<Features> {
        let column = Column { name: "y".into(), values: Values::Numbers(vec![self.y.into()]) };
        Ok(Table { rows: 1, columns: vec![column], ..Table::default() }.into())
    }
}

fn places(columns: Range<u8>) -> impl Iterator<Item = (u8, u8)> {
    columns.flat_map(|x| (0..20).map(move |y| (x, y)))
}

fn add_squares(viewer: &mut Viewer, columns: Range<u8>, blue: u8) {
    let tile = |(x, y): (u8, u8)| {
        let center = DVec3::new(f64::from(x) + 0.5, f64::from(y) + 0.5, 0.0);
        let volume = Volume::Sphere(Sphere { center, radius: 0.71 });
        Tile {
            content: Some(Arc::new(Square { x, y, blue })),
            ..Tile::new(volume, Detail::Distance(0.0), Refine::Replace)
        }
    };
    let root = Tile::group(places(columns).map(tile).collect()).unwrap();
    let description = Description::new("test", "1", Frame::Local);
    viewer.add_layer(Dataset { description, root, problems: Vec::new() });
}

/// A western and an eastern layer, which fill the view.
fn field() -> Viewer {
    let mut viewer = without_sky();
    viewer.remove_layers();
    add_squares(&mut viewer, 0..10, 255);
    add_squares(&mut viewer, 10..20, 255);
    (viewer.camera.size, viewer.camera.projection) =
        (UVec2::splat(20), Projection::perspective(90.0));
    look_at_column(&mut viewer, 10.0);
    viewer
}

fn look_at_column(viewer: &mut Viewer, x: f64) {
    let target = DVec3::new(x, 10.0, 0.0);
    viewer.look_from(Pose { eye: target + DVec3::Z * 10.0, target, up: None });
}

fn color_all(viewer: &mut Viewer, color: &str) {
    let style = Arc::new(Style::parse(&format!(r#"{{"color": "{color}"}}"#)).unwrap());
    (0..2).for_each(|layer| viewer.set_style(layer, Some(style.clone())));
}

/// What a window would show once the view has settled.
fn screen(viewer: &mut Viewer) -> RgbaImage {
    viewer.settle();
    assert!(viewer.stats().tiles_drawn > 256);
    let mut encoder = viewer.gpu().device.create_command_encoder(&Default::default());
    assert!(viewer.draw(&mut encoder));
    assert!(!viewer.draw(&mut encoder), "nothing has changed since");
    viewer.renderer.read_back(encoder, viewer.camera.size).unwrap()
}

#[test]
fn each_keeps_its_own_texture_and_paint_through_many_styles() {
    let mut viewer = field();
    for period in 2..16 {
        color_all(&mut viewer, &format!("rgb(255, 255, ${{y}} % {period} === 0 ? 255 : 0)"));
        let screen = screen(&mut viewer);
        for (x, y) in places(0..20) {
            let blue = if y % period == 0 { 255 } else { 0 };
            assert_eq!(screen[(x.into(), 19 - u32::from(y))].0, [x * 10, y * 10, blue, 255]);
        }
    }
}

#[test]
fn the_screen_follows_every_change_as_a_saved_picture_does() {
    type Change = fn(&mut Viewer);
    let changes: [(&str, Change); 13] = [
        ("nothing", |_| {}),
        ("one layer raised", |it| it.layers[1].display.height_offset = 2.0),
        ("it faded", |it| it.layers[1].display.opacity = 0.5),
        ("it as it was", |it| it.layers[1].display = Default::default()),
        ("a feature highlighted", |it| {
            let picked = it.inquire(UVec2::new(3, 15)).unwrap().unwrap().answer();
            it.highlight(Some(&picked));
        }),
        ("some columns out of view", |it| look_at_column(it, 14.0)),
        ("rows hidden and translucent", |it| color_all(it, "rgba(255, 0, 255, ${y} % 3 / 2)")),
        ("those columns back", |it| look_at_column(it, 10.0)),
        ("others in the eastern slots", |it| {
            it.remove_layer(1);
            add_squares(it, 10..20, 90);
        }),
        ("and others again", |it| {
            it.remove_layer(1);
            add_squares(it, 10..20, 170);
        }),
        ("a tint", |it| it.options.tint = Tint::Tile),
        ("no tint", |it| it.options.tint = Tint::None),
        ("wires", |it| it.options.look.wireframe = true),
    ];
    let (mut viewer, mut before) = (field(), RgbaImage::default());
    for (name, change) in changes {
        change(&mut viewer);
        let screen = screen(&mut viewer);
        assert!(screen != before, "{name} changed nothing");
        assert!(screen == viewer.picture().unwrap(), "{name} shows otherwise on screen");
        before = screen;
    }
}
