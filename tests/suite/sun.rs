//! The true sun, and shadows.

use glam::DVec3;
use serde_json::json;

use crate::build::images::{GREEN, WHITE, png};
use crate::build::{Glb, Mesh, Place, Surface, Tile};
use crate::harness::{Scene, Shot, View, render_model};

/// The worked example of NREL's Solar Position Algorithm: azimuth 194.34°, elevation 39.87°.
const GOLDEN: Place = Place { longitude: -105.1786, latitude: 39.742476, height: 1830.0 };
const SUN: &str = "--sun=2003-10-17T12:30:30-07:00";

/// Where a point at this height above the origin has its shadow.
fn shadow_of(height: f64) -> DVec3 {
    let (east, north) = 194.34f64.to_radians().sin_cos();
    DVec3::new(east, north, 0.0) * -height / 39.87f64.to_radians().tan()
}

fn is_shaded(shot: &Shot, point: DVec3) -> bool {
    shot.color_at(point.into())[0] < 190
}

#[test]
fn a_shadow_falls_where_the_true_sun_puts_it() {
    let glb = Glb::default()
        .with(&Mesh::square([0.0; 3], 40.0), Surface::Lit(WHITE))
        .with(&Mesh::cuboid([0.0, 0.0, 5.0], [0.5, 0.5, 5.0]), Surface::Lit(WHITE))
        .bytes();
    let view = View { size: [256, 192].into(), ..View::new([14.0, -6.0, 14.0], [1.0, 6.0, 0.0]) }
        .at(GOLDEN);
    let shot = render_model(&glb, view, &[SUN]);
    let tip = shadow_of(10.0);
    assert!(is_shaded(&shot, tip) && is_shaded(&shot, tip / 2.0));
    assert!([DVec3::X, -DVec3::X, DVec3::Y].iter().all(|&aside| !is_shaded(&shot, tip + aside)));
    shot.assert_matches("sun");
}

#[test]
fn what_is_out_of_view_shades_a_photograph_in_either_projection() {
    let photo = png(&image::RgbImage::from_pixel(4, 4, image::Rgb(GREEN)));
    let cloud = (DVec3::Z * 200.0 - shadow_of(200.0)).as_vec3().to_array();
    let tiles = [
        Tile::cube([0.0; 3], 20.0).content("ground.glb"),
        Tile::cube(cloud.map(f64::from), 2.0).content("cloud.glb"),
        Tile::cube([0.0, 240.0, 200.0], 2.0).content("never-read.glb"),
    ];
    let root =
        Tile::cube([0.0; 3], 300.0).refined("ADD", 1e3, tiles).transform(GOLDEN.ecef_from_local());
    let scene = Scene::new()
        .with("tileset.json", root.tileset())
        .with("ground.glb", Glb::of(&Mesh::square([0.0; 3], 20.0), Surface::Textured(photo)))
        .with("cloud.glb", Glb::of(&Mesh::square(cloud, 2.0), Surface::Lit(WHITE)));
    let view = View::from_above(10.0).at(GOLDEN);
    for projection in ["--projection=perspective", "--projection=orthographic"] {
        let shot = scene.render_with("tileset.json", view, &[SUN.into(), projection.into()]);
        assert_eq!(shot.tiles(), ["ground.glb"]);
        assert!(shot.color_at([0.0; 3])[1] < GREEN[1] - 40, "{projection}");
        assert_eq!(shot.color_at([4.0, 0.0, 0.0]), GREEN, "in the sun it is as it was taken");
    }
    let mut open_sky =
        json!({"format": "tilescope-scene", "version": 1, "layers": [{"source": "tileset.json"}]});
    let up = GOLDEN.ecef_from_local().z_axis.truncate();
    let point = GOLDEN.ecef_from_local().transform_point3(DVec3::Z * 50.0);
    open_sky["view"] = json!({"sun": SUN[6..], "section": {"shape": "plane", "point": point.to_array(), "normal": up.to_array()}});
    let shot = scene.with("cut.json", open_sky.to_string()).render("cut.json", view);
    assert_eq!(shot.color_at([0.0; 3]), GREEN, "what is cut away casts no shadow");
}

#[test]
fn a_long_street_has_sharp_shadows_near_and_far_and_no_false_ones() {
    let mut glb = Glb::default().with(&Mesh::square([0.0; 3], 2000.0), Surface::Lit(WHITE));
    let places = [8.0, 60.0, 400.0];
    for y in places {
        let (half, above) = (y as f32 / 8.0, DVec3::new(0.0, y, y / 2.0) - shadow_of(y / 2.0));
        glb = glb.with(&Mesh::square(above.as_vec3().into(), half), Surface::Lit(WHITE));
    }
    let root =
        Tile::cube([0.0; 3], 2000.0).content("model.glb").transform(GOLDEN.ecef_from_local());
    let scene = Scene::new().with("tileset.json", root.tileset()).with("model.glb", glb.bytes());
    let view = View { size: [400, 2000].into(), ..View::new([0.0, 0.0, 3.0], [0.0, 12.0, 0.0]) }
        .at(GOLDEN);
    let shot = scene.render_with("tileset.json", view, &[SUN.into()]);
    for y in places {
        let [before, within, after] =
            [0.8, 1.0, 1.25].map(|it| is_shaded(&shot, DVec3::Y * y * it));
        assert_eq!([before, within, after], [false, true, false], "at {y} m");
    }
}

#[test]
fn night_no_place_and_a_bad_time_are_each_explained() {
    let glb = Glb::of(&Mesh::square([0.0; 3], 40.0), Surface::Lit(WHITE));
    let render = |view: View, sun: &str| {
        let scene = Scene::of_model(&glb, view);
        scene.run(&["render", "tileset.json", "-o", "a.png", "--size=16x16", sun])
    };
    let (local, on_earth) = (View::from_above(9.0), View::from_above(9.0).at(GOLDEN));
    assert_eq!(render(on_earth, SUN).exits_with(0).stderr, "");
    assert!(
        render(on_earth, "--sun=2003-10-17T07:30:00Z")
            .exits_with(0)
            .stderr
            .contains("below the horizon")
    );
    assert!(render(local, SUN).exits_with(0).stderr.contains("no place on Earth"));
    assert!(
        render(local, "--sun=2003-10-17T12:30:30").exits_with(2).stderr.contains("offset from UTC")
    );
}
