//! I3S packages: textures, refinement and heights.

use image::{Rgb, RgbImage};
use serde_json::json;

use crate::build::images::{self, BLUE, GREEN, RED, WHITE, YELLOW, dds, png};
use crate::build::{Glb, Mesh, Node, Place, Slpk, Surface, TextureFile, Tile};
use crate::harness::{BACKGROUND, Scene, Shot, View};

/// As an integrated mesh, which keeps the colours of its textures.
#[track_caller]
fn render_nodes(nodes: &[Node], view: View) -> Shot {
    let layer = Slpk::stating(Place::SOMEWHERE, nodes, json!({"layerType": "IntegratedMesh"}));
    let scene = Scene::new().with("layer.slpk", layer);
    scene.render("layer.slpk", view.at(Place::SOMEWHERE))
}

#[test]
fn an_atlas_region_repeats_without_showing_its_neighbours() {
    let repeating = |x: f32, region| {
        let mesh = Mesh::square([x, 0.0, 0.0], 6.0).repeating_texture(2.0);
        Node::new(mesh, TextureFile::Png(png(&images::quadrants()))).atlas_region(region)
    };
    // The west one repeats red and green; the east one green over yellow.
    let nodes = [repeating(-7.0, [0.1, 0.1, 0.9, 0.4]), repeating(7.0, [0.6, 0.1, 0.9, 0.9])];
    let shot = render_nodes(&nodes, View::from_above(19.0));
    let steps = [-4.5, -1.5, 1.5, 4.5];
    assert_eq!(steps.map(|x| shot.color_at([x - 7.0, -2.0, 0.0])), [RED, GREEN, RED, GREEN]);
    assert_eq!(steps.map(|y| shot.color_at([5.0, y, 0.0])), [YELLOW, GREEN, YELLOW, GREEN]);
    // Blue would show at the seams if the jump in uv chose the mip level.
    assert!(shot.picture.pixels().all(|pixel| pixel[2] <= GREEN[2]));
    shot.assert_matches("i3s-atlas-regions");
}

#[test]
fn a_textured_object_with_no_normals_is_shaded_but_an_integrated_mesh_is_not() {
    let house = Mesh { normals: Vec::new(), ..Mesh::cuboid([0.0; 3], [3.0; 3]) };
    let nodes = [Node::new(house, TextureFile::Png(png(&RgbImage::from_pixel(4, 4, Rgb(RED)))))];
    let view = View::new([12.0, -12.0, 12.0], [0.0; 3]);
    let faces = [[0.0, 0.0, 3.0], [0.0, -3.0, 0.0], [3.0, 0.0, 0.0]];
    let photograph = render_nodes(&nodes, view);
    assert_eq!(faces.map(|face| photograph.color_at(face)), [RED; 3]);
    let scene = Scene::new().with("layer.slpk", Slpk::of(Place::SOMEWHERE, &nodes));
    let object = scene.render("layer.slpk", view.at(Place::SOMEWHERE));
    let [roof, south, east] = faces.map(|face| object.color_at(face)[0]);
    assert!(roof > south + 15 && south > east + 15, "{roof} {south} {east}");
}

#[test]
fn a_dds_texture_looks_like_the_same_png() {
    let render = |texture| {
        let node = Node::new(Mesh::square([0.0; 3], 10.0), texture);
        render_nodes(&[node], View::from_above(20.0))
    };
    let shot = render(TextureFile::Dds(dds(&images::quadrants())));
    assert_eq!(shot.color_at([-5.0, 5.0, 0.0]).map(|it| it / 8), RED.map(|it| it / 8));
    shot.assert_looks_like(&render(TextureFile::Png(png(&images::quadrants()))), "dds-and-png");
    shot.assert_matches("i3s-dds");
}

#[test]
fn children_take_over_past_the_screen_threshold() {
    let square = |x: f32, half: f32, color| {
        let texture = png(&RgbImage::from_pixel(4, 4, Rgb(color)));
        Node::new(Mesh::square([x, 0.0, 0.0], half), TextureFile::Png(texture))
    };
    // The parent's sphere covers 2,700 pixels from 40 m, and 1,200 from 60 m.
    let children = [square(-5.0, 4.0, RED), square(5.0, 4.0, BLUE)];
    let nodes = [square(0.0, 10.0, WHITE).refined(2000.0, children)];
    let colors = |height| {
        let shot = render_nodes(&nodes, View::from_above(height));
        [-5.0, 0.0, 5.0].map(|x| shot.color_at([x, 0.0, 0.0]))
    };
    assert_eq!([colors(60.0), colors(40.0)], [[WHITE; 3], [RED, BACKGROUND, BLUE]]);
}

#[test]
fn an_integrated_mesh_above_sea_level_coincides_with_a_tileset_of_the_place() {
    /// EGM96 at the place, by PROJ.
    const SEA_LEVEL: f64 = -26.51;
    let (place, hill) = (Place::SOMEWHERE, Mesh::cuboid([0.0; 3], [6.0, 6.0, 3.0]));
    let texture = png(&images::quadrants());
    let layer = Slpk::stating(
        Place { height: place.height - SEA_LEVEL, ..place },
        &[Node::new(hill.clone(), TextureFile::Png(texture.clone()))],
        json!({"layerType": "IntegratedMesh", "heightModelInfo": {"heightModel": "gravity_related_height"}}),
    );
    let tile = Tile::cube([0.0; 3], 6.0).content("hill.glb").transform(place.ecef_from_local());
    let scene = Scene::new()
        .with("layer.slpk", layer)
        .with("tileset.json", tile.tileset())
        .with("hill.glb", Glb::of(&hill, Surface::Textured(texture)));
    let view = View::new([8.0, -14.0, 12.0], [0.0; 3]).at(place);
    let shot = scene.render("layer.slpk", view);
    let tileset = scene.render("tileset.json", view).picture;
    let is_empty = |pixel: &image::Rgba<u8>| pixel.0[..3] == BACKGROUND;
    let apart =
        shot.picture.pixels().zip(tileset.pixels()).filter(|(a, b)| is_empty(a) != is_empty(b));
    assert!(apart.count() < 5, "the outlines differ");
    shot.assert_matches("i3s-integrated-mesh");
    let heights = |geoid| {
        scene.run(&["info", "layer.slpk", "--json", "--geoid", geoid]).json()["heights"].clone()
    };
    assert_eq!(heights("auto"), "above sea level, raised by the EGM96 geoid");
    assert_eq!(heights("none"), "above sea level, used as stored");
}
