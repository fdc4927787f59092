//! Blended and cut-out surfaces.

use glam::Vec3;
use serde_json::json;

use crate::build::images::{BLUE, Color, GREEN, RED, WHITE, YELLOW, stripes_png};
use crate::build::{Glb, Mesh, Surface, linear};
use crate::harness::{BACKGROUND, Scene, View, render_model};

/// What blending from the back gives, in linear light. The sheets are listed from the back.
fn composite(sheets: &[(Color, f64)]) -> [f64; 3] {
    let over = |behind: [f64; 3], &(color, alpha): &(Color, f64)| {
        [0, 1, 2].map(|it| behind[it] * (1.0 - alpha) + linear(color[it]) * alpha)
    };
    sheets.iter().fold(BACKGROUND.map(linear), over)
}

#[track_caller]
fn assert_near(found: Color, expected: [f64; 3], within: f64) {
    let errors = [0, 1, 2].map(|it| (linear(found[it]) - expected[it]).abs());
    assert!(
        errors.iter().all(|error| *error < within),
        "{found:?} is not {expected:?} in linear light"
    );
}

fn stack(sheets: &[(Color, f64)], order: impl Iterator<Item = usize>) -> Vec<u8> {
    let add = |glb: Glb, index: usize| {
        let (color, alpha) = sheets[index];
        glb.with(
            &Mesh::square([0.0, 0.0, index as f32 * 0.1], 3.0),
            Surface::Translucent(color, alpha),
        )
    };
    order.fold(Glb::default(), add).bytes()
}

#[test]
fn four_sheets_blend_exactly_in_any_order_and_either_projection() {
    let sheets = [(RED, 0.8), (GREEN, 0.3), (BLUE, 0.5), (YELLOW, 0.2)];
    for (order, projection) in [
        ([0, 1, 2, 3], "perspective"),
        ([3, 2, 1, 0], "perspective"),
        ([2, 0, 3, 1], "orthographic"),
    ] {
        let glb = stack(&sheets, order.into_iter());
        let shot = render_model(&glb, View::from_above(10.0), &["--projection", projection]);
        assert_near(shot.color_at([0.0; 3]), composite(&sheets), 0.01);
    }
}

#[test]
fn many_sheets_far_behind_do_not_outweigh_the_nearest() {
    let sheets = [&[(BLUE, 0.4); 20][..], &[(RED, 0.4); 3]].concat();
    let shot = render_model(&stack(&sheets, 0..sheets.len()), View::from_above(10.0), &[]);
    assert_near(shot.color_at([0.0; 3]), composite(&sheets), 0.01);
}

#[test]
fn sheets_that_cross_are_each_in_front_on_their_own_side() {
    let sloping = |rise| Mesh::quad(Vec3::ZERO, Vec3::new(4.0, 0.0, rise), Vec3::Y * 3.0);
    let glb = Glb::default()
        .with(&sloping(1.0), Surface::Translucent(RED, 0.6))
        .with(&sloping(-1.0), Surface::Translucent(BLUE, 0.6))
        .with(&Mesh::square([0.0, 2.0, 2.0], 1.0), Surface::Translucent(GREEN, 1.0));
    let shot = render_model(&glb.bytes(), View::from_above(10.0), &[]);
    assert_near(shot.color_at([2.0, -1.0, 0.0]), composite(&[(BLUE, 0.6), (RED, 0.6)]), 0.01);
    assert_near(shot.color_at([-2.0, -1.0, 0.0]), composite(&[(RED, 0.6), (BLUE, 0.6)]), 0.01);
    assert_eq!(shot.color_at([0.0, 2.0, 2.0]), GREEN, "an alpha of 1 hides what is behind");
    shot.assert_matches("crossing-sheets");
}

#[test]
fn multisampling_changes_no_blended_colour() {
    let sheets = [(RED, 0.8), (GREEN, 0.3), (BLUE, 0.5)];
    let view = View::new([2.0, -5.0, 8.0], [0.0; 3]);
    let scene = Scene::of_model(&stack(&sheets, 0..3), view);
    let picture = scene.render_smoothly("tileset.json", view, &[]);
    // A row that crosses the diagonal between each sheet's two triangles.
    for x in 48..80 {
        let [red, green, blue, _] = picture[(x, 48)].0;
        assert_near([red, green, blue], composite(&sheets), 0.01);
    }
}

#[test]
fn a_blended_face_is_seen_from_behind_and_glass_is_seen_through() {
    let below = View { up: glam::DVec3::Y, ..View::new([0.0, 0.0, -10.0], [0.0; 3]) };
    let shot = render_model(&stack(&[(RED, 0.5)], 0..1), below, &[]);
    assert_near(shot.color_at([0.0; 3]), composite(&[(RED, 0.5)]), 0.01);

    let glass = Glb::default()
        .with(&Mesh::square([0.0, 0.0, 1.0], 3.0), Surface::Unlit(WHITE))
        .with(&Mesh::square([0.0; 3], 3.0), Surface::Unlit(RED))
        .edited(|gltf| {
            gltf["materials"][0]["extensions"]["KHR_materials_transmission"] =
                json!({"transmissionFactor": 1});
        });
    let shot = render_model(&glass, View::from_above(10.0), &[]);
    assert_near(shot.color_at([0.0; 3]), composite(&[(RED, 1.0), (WHITE, 0.2)]), 0.01);
}

/// The share of the middle of the picture that a masked texture covers, at 8 texels to a pixel.
fn covered_from_afar(alpha: impl Fn(u32) -> u8) -> f64 {
    let glb = Glb::default()
        .with(&Mesh::square([0.0; 3], 4.0), Surface::Textured(stripes_png(alpha)))
        .edited(|gltf| gltf["materials"][0]["alphaMode"] = "MASK".into());
    let picture = render_model(&glb, View::from_above(10.0), &[]).picture;
    let middle = image::imageops::crop_imm(&picture, 40, 24, 48, 48).to_image();
    middle.pixels().filter(|pixel| pixel[0] > 200).count() as f64 / (48.0 * 48.0)
}

#[test]
fn a_fence_keeps_its_coverage_from_afar_and_an_even_alpha_obeys_the_cutoff() {
    for bars in [1, 3] {
        let covered = covered_from_afar(|x| if x % 4 < bars { 255 } else { 0 });
        assert!((covered - f64::from(bars) / 4.0).abs() < 0.1, "{bars} bars in 4 cover {covered}");
    }
    assert_eq!([covered_from_afar(|_| 100), covered_from_afar(|_| 155)], [0.0, 1.0]);
}

#[test]
fn sheets_behind_a_wall_change_nothing_in_front_of_it() {
    let sheets = [&[(GREEN, 0.5); 6][..], &[(BLUE, 1.0), (RED, 0.8)], &[(WHITE, 0.1); 3]].concat();
    let shot = render_model(&stack(&sheets, 0..sheets.len()), View::from_above(10.0), &[]);
    assert_near(shot.color_at([0.0; 3]), composite(&sheets), 0.01);
}
