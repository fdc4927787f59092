//! Ambient occlusion, edges and outlines.

use serde_json::json;

use crate::build::images::{self, WHITE, png};
use crate::build::{Glb, Mesh, Place, Surface};
use crate::harness::{Scene, View, render_model};

/// A white box on a white floor, beside a photograph.
fn yard() -> Vec<u8> {
    Glb::default()
        .with(&Mesh::cuboid([0.0, 0.0, 2.0], [2.0; 3]), Surface::Lit(WHITE))
        .with(&Mesh::square([-10.0, 0.0, 0.0], 12.0), Surface::Lit(WHITE))
        .with(&Mesh::square([5.0, 0.0, 0.0], 3.0), Surface::Textured(png(&images::quadrants())))
        .bytes()
}

fn view() -> View {
    View { size: [256, 192].into(), ..View::new([6.0, -11.0, 9.0], [0.0, 0.0, 1.0]) }
        .at(Place::SOMEWHERE)
}

const FOOT_OF_THE_WALL: [f64; 3] = [0.0, -2.15, 0.0];
const OPEN_FLOOR: [f64; 3] = [-7.0, -4.0, 0.0];
const ROOF: [f64; 3] = [0.0, 0.0, 4.0];
const PHOTOGRAPH_BY_THE_WALL: [f64; 3] = [2.2, -1.0, 0.0];

#[test]
fn occlusion_darkens_corners_but_neither_open_surfaces_nor_photographs() {
    let [plain, shaded] =
        ["off", "on"].map(|it| render_model(&yard(), view(), &["--ambient-occlusion", it]));
    assert!(shaded.color_at(FOOT_OF_THE_WALL)[0] + 20 < plain.color_at(FOOT_OF_THE_WALL)[0]);
    for point in [OPEN_FLOOR, ROOF, PHOTOGRAPH_BY_THE_WALL] {
        assert_eq!(shaded.color_at(point), plain.color_at(point), "{point:?}");
    }
    shaded.assert_matches("ambient-occlusion");
}

#[test]
fn edges_are_one_pixel_wide_and_only_where_a_surface_folds_or_ends() {
    for projection in ["perspective", "orthographic"] {
        let [plain, edged] = ["off", "on"]
            .map(|it| render_model(&yard(), view(), &["--edges", it, "--projection", projection]));
        // Down the picture: the far rim of the roof, its near rim, and the foot of the wall.
        let x = view().pixel_of([0.0, -2.0, 2.0].into()).x;
        let [top, bottom] =
            [[-2.0, 2.0, 4.0], [0.0, -4.0, 0.0]].map(|it| view().pixel_of(it.into()).y);
        let is_darkened = |at| edged.picture[at][0] < plain.picture[at][0].saturating_sub(20);
        let count = |x| (top - 3..bottom).filter(|&y| is_darkened((x, y))).count();
        // A sloping line has two pixels in a column where it steps.
        assert_eq!((x..x + 4).map(count).min(), Some(3), "{projection}");
        edged.assert_matches(&format!("edges-{projection}"));
    }
}

#[test]
fn a_real_gpu_gets_both_unless_they_are_switched_off() {
    let scene = Scene::of_model(&yard(), view());
    let off = ["--edges=off", "--ambient-occlusion=off"];
    let [usual, plain] =
        [&[][..], &off].map(|flags| scene.render_smoothly("tileset.json", view(), flags));
    let darkening = |point: [f64; 3]| {
        let pixel = view().pixel_of(point.into());
        plain[(pixel.x, pixel.y)][0] - usual[(pixel.x, pixel.y)][0]
    };
    assert!(darkening(FOOT_OF_THE_WALL) > 20 && darkening([0.0, -2.0, 4.0]) > 5);
    assert_eq!([OPEN_FLOOR, ROOF, PHOTOGRAPH_BY_THE_WALL].map(darkening), [0; 3]);
}

#[test]
fn the_outline_that_a_model_lists_is_drawn_and_a_wrong_one_is_only_a_warning() {
    let outlined = |ends: [u32; 2]| {
        let mut glb = Glb::default();
        let indices =
            glb.add_floats(json!({"type": "SCALAR", "count": 2}), bytemuck::cast_slice(&ends));
        glb.with(&Mesh::square([0.0; 3], 4.0), Surface::Unlit(WHITE)).edited(|gltf| {
            gltf["accessors"][indices]["componentType"] = 5125.into();
            gltf["meshes"][0]["primitives"][0]["extensions"] =
                json!({"CESIUM_primitive_outline": {"indices": indices}});
        })
    };
    // The diagonal from the north-west.
    let shot = render_model(&outlined([0, 2]), View::from_above(10.0), &[]);
    assert!((40..56).all(|y| (40..90).filter(|&x| shot.picture[(x, y)][0] < 80).count() == 1));
    assert_eq!(shot.report["triangles"], 2);

    let scene = Scene::new().with("model.glb", outlined([0, 6]));
    let report = scene
        .run(&["render", "model.glb", "-o", "a.png", "--size=32x32", "--json"])
        .exits_with(0)
        .json();
    assert_eq!(
        (&report["triangles"], &report["problems"][0]["severity"]),
        (&json!(2), &json!("warning"))
    );
}

#[test]
fn a_decal_stays_on_its_wall_and_the_rim_of_the_picture_is_no_edge() {
    let glb = Glb::default()
        .with(&Mesh::square([0.0; 3], 50.0), Surface::Lit(WHITE))
        .with(&Mesh::square([0.0; 3], 50.0), Surface::Textured(png(&images::quadrants())))
        .bytes();
    let shot =
        render_model(&glb, View::from_above(10.0), &["--edges=on", "--ambient-occlusion=on"]);
    assert_eq!(shot.color_at([-2.0, 2.0, 0.0]), images::RED);

    let floor = Glb::of(&Mesh::square([0.0; 3], 50.0), Surface::Lit(WHITE));
    let grazing = View { fov: 3.0, ..View::new([0.0, -100.0, 15.0], [0.0; 3]) };
    let picture =
        render_model(&floor, grazing, &["--edges=on", "--projection=orthographic"]).picture;
    assert!(picture.pixels().all(|pixel| pixel[0] > 230));
}
