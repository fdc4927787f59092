//! Colour, light, filtering and precision, whatever the format.

use glam::Vec3;
use serde_json::json;

use crate::build::images::{self, BLUE, GREEN, RED, WHITE, YELLOW, png};
use crate::build::{Glb, Mesh, Place, Surface, Tile};
use crate::harness::{BACKGROUND, Scene, View, render_model};

fn quadrants() -> Surface {
    Surface::Textured(png(&images::quadrants()))
}

#[test]
fn a_texture_without_normals_keeps_its_exact_colours() {
    let glb = Glb::of(&Mesh::square([0.0; 3], 2.0), quadrants());
    let shot = render_model(&glb, View::from_above(4.0), &[]);
    let points = [(-1.0, 1.0), (1.0, 1.0), (-1.0, -1.0), (1.0, -1.0), (2.5, 0.0)];
    let colors = points.map(|(x, y)| shot.color_at([x, y, 0.0]));
    assert_eq!(colors, [RED, GREEN, BLUE, YELLOW, BACKGROUND]);
    shot.assert_matches("textured-quad");
}

#[test]
fn a_feature_texture_wraps_as_its_sampler_says() {
    let [repeat, clamp, mirror] = [10497, 33071, 33648];
    let ids = image::RgbImage::from_fn(2, 2, |x, y| image::Rgb([(x + 2 * y) as u8; 3]));
    let picked = |wrap_s: u32, wrap_t: u32| {
        let square = Mesh::square([0.0; 3], 2.0).repeating_texture(2.0);
        let mut glb = Glb::default();
        let numbers = bytemuck::cast_slice(&[0f32, 1.0, 2.0, 3.0]);
        glb.add_floats(json!({"type": "SCALAR", "count": 4}), numbers);
        let glb = glb.with(&square, Surface::Textured(png(&ids))).edited(|gltf| {
            let class =
                json!({"properties": {"n": {"type": "SCALAR", "componentType": "FLOAT32"}}});
            gltf["extensions"] = json!({"EXT_structural_metadata": {
                "schema": {"id": "s", "classes": {"c": class}},
                "propertyTables": [{"class": "c", "count": 4, "properties": {"n": {"values": 0}}}],
            }});
            gltf["samplers"] = json!([{"wrapS": wrap_s, "wrapT": wrap_t}]);
            gltf["textures"][0]["sampler"] = json!(0);
            let sets = json!([{"featureCount": 4, "propertyTable": 0, "texture": {"index": 0}}]);
            gltf["meshes"][0]["primitives"][0]["extensions"] =
                json!({"EXT_mesh_features": {"featureIds": sets}});
        });
        let root = Tile::cube([0.0; 3], 50.0).content("model.glb");
        let scene = Scene::new().with("tileset.json", root.tileset()).with("model.glb", glb);
        let view = View::from_above(4.0);
        // Where both coordinates are 1.25, and 1.75.
        let pixels = [0.5, 1.5].map(|at| view.pixel_of([at, -at, 0.0].into()));
        let flags = pixels.map(|pixel| format!("--pick={},{}", pixel.x, pixel.y));
        let report = scene.render_with("tileset.json", view, &flags).report;
        [0, 1].map(|pick| report["picks"][pick]["properties"]["n"].as_f64().unwrap() as u8)
    };
    assert_eq!(picked(repeat, clamp), [2, 3]);
    assert_eq!(picked(clamp, mirror), [3, 1]);
    assert_eq!(picked(mirror, repeat), [1, 2]);
}

#[test]
fn boxes_are_lit_under_the_sky_wherever_they_stand() {
    let glb = Glb::default()
        .with(&Mesh::cuboid([0.0, 0.0, 2.0], [2.0; 3]), Surface::Lit(WHITE))
        .with(&Mesh::cuboid([-6.0, 1.0, 4.0], [1.5, 1.5, 4.0]), Surface::Lit(RED))
        .with(&Mesh::cuboid([5.0, 3.0, 1.0], [1.5, 3.0, 1.0]), Surface::Lit(BLUE))
        .bytes();
    let view = View::new([9.0, -12.0, 7.5], [0.0, 0.0, 3.5]);

    let shot = render_model(&glb, View { background: None, ..view }.at(Place::SOMEWHERE), &[]);
    let [top, south, east] =
        [[0.0, 0.0, 4.0], [0.0, -2.0, 2.0], [2.0, 0.0, 2.0]].map(|face| shot.color_at(face));
    assert!(top.iter().all(|&channel| channel > 230), "white looks like {top:?}");
    assert!(top != south && south != east && east != top, "faces: {top:?} {south:?} {east:?}");
    shot.assert_matches("lit-boxes");

    let on_earth = render_model(&glb, view.at(Place::SOMEWHERE), &[]);
    on_earth.assert_looks_like(&render_model(&glb, view, &[]), "lit-boxes-on-earth");
}

#[test]
fn a_fine_checkerboard_fades_to_half_the_light_of_white() {
    let surface = Surface::Textured(png(&images::checkerboard(256)));
    let glb = Glb::of(&Mesh::square([0.0; 3], 8.0), surface);
    let shot = render_model(&glb, View::new([3.0, -14.0, 14.0], [0.0; 3]), &[]);
    for step in -6..=6 {
        let color = shot.color_at([f64::from(step), f64::from(step), 0.0]);
        assert!(color.iter().all(|channel| channel.abs_diff(188) <= 1), "{color:?} is not 188");
    }
    shot.assert_matches("mip-mapped-checkerboard");
}

#[test]
fn a_centimetre_from_a_wall_looks_the_same_on_earth_as_at_the_origin() {
    let upright = |y: f32, half: f32| Mesh::quad(Vec3::Y * y, Vec3::X * half, Vec3::Z * half);
    // A 3 mm label stands 0.1 mm proud of a wall whose pattern repeats every centimetre.
    let glb = Glb::default()
        .with(&upright(-0.0001, 0.0015), Surface::Unlit(WHITE))
        .with(&upright(0.0, 0.5).repeating_texture(100.0), quadrants())
        .bytes();
    let view = View::new([0.003, -0.01, 0.002], [0.0; 3]);

    let on_earth = render_model(&glb, view.at(Place::SOMEWHERE), &[]);
    let points = [[0.0; 3], [0.003, 0.0, -0.003], [-0.003, 0.0, 0.003]];
    assert_eq!(points.map(|point| on_earth.color_at(point)), [WHITE, RED, YELLOW]);
    on_earth.assert_looks_like(&render_model(&glb, view, &[]), "wall-on-earth");
    on_earth.assert_matches("wall-close-up");
}

#[test]
fn the_smooth_quality_of_real_gpus_blends_edges_and_nothing_else() {
    let square = Glb::of(&Mesh::square([0.0; 3], 4.0), Surface::Unlit(WHITE));
    let scene = Scene::new().with("square.glb", square);
    let alphas = |quality: &str| {
        let mut command = crate::harness::tilescope();
        command.env("TILESCOPE_QUALITY", quality).current_dir(scene.path(""));
        command.args([
            "render",
            "square.glb",
            "-o",
            "a.png",
            "--size=64x64",
            "--background=transparent",
        ]);
        assert!(command.output().unwrap().status.success());
        let picture = scene.picture("a.png");
        assert!(
            picture.pixels().all(|pixel| pixel[3] == 0 || pixel.0[..3].iter().all(|&it| it > 250))
        );
        picture.pixels().map(|pixel| pixel[3]).collect::<std::collections::BTreeSet<_>>().len()
    };
    assert_eq!([alphas("plain"), alphas("smooth")], [2, 5]);
}

#[test]
fn multisampled_thin_triangles_keep_to_their_own_colours() {
    // Slivers a fifth of a pixel wide, across which the colour goes from dark to mid grey.
    let (mut slivers, mut colors) = (Mesh::default(), Vec::new());
    for x in (-20..20).map(|step| step as f32 * 0.213) {
        slivers
            .positions
            .extend([[x, -4.0, 0.0], [x + 0.025, -4.0, 0.0], [x + 0.4, 4.0, 0.0]].map(Vec3::from));
        colors.extend([[0.0f32; 3], [0.2; 3], [0.0; 3]]);
    }
    let mut glb = Glb::default();
    let accessor = glb
        .add_floats(json!({"type": "VEC3", "count": colors.len()}), bytemuck::cast_slice(&colors));
    let glb = glb.with(&slivers, Surface::Unlit(WHITE)).edited(|gltf| {
        gltf["meshes"][0]["primitives"][0]["attributes"]["COLOR_0"] = accessor.into();
    });
    let view = View { background: None, ..View::from_above(10.0) };
    let picture = Scene::of_model(&glb, view).render_smoothly(
        "tileset.json",
        view,
        &["--background=transparent"],
    );
    let brightest =
        picture.pixels().filter(|pixel| pixel[3] > 0).map(|pixel| pixel[0]).max().unwrap();
    assert!((60..=128).contains(&brightest), "0.2 is 124 in sRGB, but a pixel has {brightest}");
}

#[test]
fn a_sampler_without_mip_levels_keeps_a_small_cell_of_an_atlas_apart() {
    let is_in_cell = |at| (124..132).contains(&at);
    let atlas = image::RgbImage::from_fn(256, 256, |x, y| {
        image::Rgb(if is_in_cell(x) && is_in_cell(y) { WHITE } else { BLUE })
    });
    let seen = |min_filter: u32| {
        let glb = Glb::default()
            .with(&Mesh::square([0.0; 3], 0.5), Surface::Textured(png(&atlas)))
            .edited(|gltf| {
                gltf["samplers"] = json!([{"minFilter": min_filter}]);
                gltf["textures"][0]["sampler"] = json!(0);
            });
        let view = View { size: glam::UVec2::splat(97), ..View::from_above(10.0) };
        render_model(&glb, view, &[]).color_at([0.0; 3])
    };
    let [linear, mip_mapped] = [9729, 9987].map(seen);
    assert!(linear == WHITE && mip_mapped[0] < 128, "{linear:?} {mip_mapped:?}");
}

#[test]
fn a_mirrored_copy_hides_its_back_faces_as_its_neighbour_does() {
    let lid = Mesh::quad(Vec3::Z, Vec3::X * 2.0, Vec3::Y * -2.0);
    let mut glb = Glb::default();
    let vectors = json!({"type": "VEC3", "count": 2});
    let places =
        glb.add_floats(vectors.clone(), bytemuck::cast_slice(&[-3f32, 0.0, 0.0, 3.0, 0.0, 0.0]));
    let scales = glb.add_floats(vectors, bytemuck::cast_slice(&[1f32, 1.0, 1.0, -1.0, 1.0, 1.0]));
    let glb = glb
        .with(&lid, Surface::Unlit(BLUE))
        .with(&Mesh::square([0.0; 3], 2.0), Surface::Unlit(RED))
        .edited(|gltf| {
            let attributes = json!({"TRANSLATION": places, "SCALE": scales});
            gltf["nodes"][0]["extensions"] =
                json!({"EXT_mesh_gpu_instancing": {"attributes": attributes}});
        });
    let shot = render_model(&glb, View::from_above(10.0), &[]);
    assert_eq!([-3.0, 3.0].map(|x| shot.color_at([x, 0.0, 0.0])), [RED; 2]);
}

#[test]
fn a_line_shows_on_the_ground_but_not_under_it_however_long_the_lens() {
    let red_pixels = |height: f32, projection: &str| {
        let line = Mesh {
            positions: vec![Vec3::new(-9.0, 0.1, height), Vec3::new(9.0, 0.1, height)],
            ..Mesh::default()
        };
        let glb = Glb::default()
            .with(&line, Surface::Unlit(RED))
            .with(&Mesh::square([0.0; 3], 40.0), Surface::Unlit(BLUE))
            .edited(|gltf| gltf["meshes"][0]["primitives"][0]["mode"] = 1.into());
        let view = View { fov: 1.2, ..View::new([0.0, -600.0, 800.0], [0.0; 3]) };
        let picture = render_model(&glb, view, &["--projection", projection]).picture;
        picture.pixels().filter(|pixel| pixel.0[..3] == RED).count()
    };
    for projection in ["perspective", "orthographic"] {
        assert!(
            red_pixels(0.0, projection) > 75 && red_pixels(-1.0, projection) == 0,
            "{projection}"
        );
    }
}

#[test]
fn slopes_towards_the_sun_are_brighter_than_level_ground_even_in_black() {
    for color in [WHITE, images::BLACK] {
        let slope = |x: f32, rise: f32| Mesh::quad(Vec3::X * x, Vec3::X, Vec3::new(0.0, 1.0, rise));
        let glb = [(-3.0, -0.25), (0.0, 0.0), (3.0, 0.25)]
            .into_iter()
            .fold(Glb::default(), |glb, (x, rise)| glb.with(&slope(x, rise), Surface::Lit(color)));
        let shot = render_model(&glb.bytes(), View::from_above(10.0), &[]);
        let [away, level, towards] = [-3.0, 0.0, 3.0].map(|x| shot.color_at([x, 0.0, 0.0])[0]);
        assert!(
            away < level && level < towards && level.abs_diff(color[0]) < 24,
            "{away} {level} {towards}"
        );
    }
}

#[test]
fn a_slanted_texture_has_no_specks_at_the_quality_of_a_real_gpu() {
    let view = View { size: [256, 192].into(), ..View::new([3.0, -9.0, 4.0], [0.0; 3]) }
        .at(Place::SOMEWHERE);
    let ramp = image::RgbImage::from_fn(256, 256, |x, y| [x as u8, y as u8, 128].into());
    let model =
        Glb::default().with(&Mesh::square([0.0; 3], 20.0), Surface::Textured(png(&ramp))).bytes();
    let smooth = Scene::of_model(&model, view).render_smoothly("tileset.json", view, &[]);
    let plain = render_model(&model, view, &[]).picture;
    let pairs = smooth.enumerate_pixels().zip(plain.pixels()).filter(|((_, y, _), _)| *y > 60);
    let specks = pairs.filter(|((.., a), b)| (0..3).any(|it| a[it].abs_diff(b[it]) > 8));
    assert_eq!(specks.count(), 0);
}
