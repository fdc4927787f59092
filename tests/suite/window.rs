//! The real window, driven with a real pointer and keys.

use glam::{DMat4, DVec2, DVec3};
use image::RgbaImage;

use crate::build::images::black_dds_with_levels;
use crate::build::{Glb, Mesh, Surface, Tile};
use crate::harness::{Desktop, Scene};

const BACKGROUND: [u8; 4] = [0x10, 0x20, 0xf0, 255];

/// Clear of the inspector, the compass and the status strip.
fn is_scene(picture: &RgbaImage, x: u32, y: u32) -> bool {
    (320..picture.width() - 90).contains(&x) && y < picture.height() - 24
}

/// The number of pixels that the data covers, and their centre.
fn blot(picture: &RgbaImage) -> (f64, DVec2) {
    let covered = picture
        .enumerate_pixels()
        .filter(|(x, y, pixel)| is_scene(picture, *x, *y) && pixel.0 != BACKGROUND);
    let (count, sum) = covered.fold((0.0, DVec2::ZERO), |(count, sum), (x, y, _)| {
        (count + 1.0, sum + DVec2::new(x.into(), y.into()))
    });
    (count, sum / count)
}

/// The share of the scene's pixels in which two pictures differ.
fn difference(a: &RgbaImage, b: &RgbaImage) -> f64 {
    let pairs = a.enumerate_pixels().zip(b.pixels()).filter(|((x, y, _), _)| is_scene(a, *x, *y));
    let differing = pairs
        .clone()
        .filter(|((.., a), b)| (0..3).any(|channel| a[channel].abs_diff(b[channel]) > 2));
    differing.count() as f64 / pairs.count() as f64
}

#[test]
fn a_journey_from_a_bad_source_through_the_dialog_to_a_screenshot() {
    let scene = Scene::new().with("notes.txt", "not a map");
    scene.run(&["sample", "city.slpk", "--format", "slpk", "--tiles", "1"]).exits_with(0);
    let render = [
        "render",
        "city.slpk",
        "-o",
        "still.png",
        "--size",
        Desktop::SIZE,
        "--background",
        "#1020f0",
    ];
    scene.run(&render).exits_with(0);
    let still = scene.picture("still.png");

    let mut desktop = Desktop::open(&scene, &["notes.txt", "--background", "#1020f0"]);
    desktop.wait_for("a message in red", |desktop| {
        desktop.picture().pixels().filter(|pixel| pixel[0] > 200 && pixel[1] < 60).count() > 100
    });
    desktop.input("key ctrl+o");
    desktop.answer_dialog(&scene.path("city.slpk"));
    desktop.wait_for("the layer's title", |desktop| desktop.title().ends_with(" - Tilescope"));
    desktop.wait_for("the picture that render gives", |desktop| {
        difference(&desktop.picture(), &still) < 0.002
    });

    let (framed_size, _) = blot(&still);
    desktop.input("mousemove 550 330 click --repeat 4 5");
    let mut last = (0.0, DVec2::ZERO);
    desktop.wait_for("zooming out", |desktop| {
        std::thread::sleep(std::time::Duration::from_millis(500));
        let now = blot(&desktop.picture());
        std::mem::replace(&mut last, now) == now && now.0 < framed_size / 4.0
    });

    let center = last.1.round();
    let (x, y) = (center.x, center.y);
    desktop.input(&format!("mousemove {x} {y} mousedown 1"));
    // The press has to be seen over the scene before the pointer leaves the spot.
    desktop.input(&format!("sleep 0.3 mousemove {} {y}", x + 100.0));
    desktop.wait_for("panning", |desktop| {
        blot(&desktop.picture()).1.distance(center + DVec2::X * 100.0) < 10.0
    });
    let panned = desktop.picture();
    desktop.input("mouseup 1 sleep 0.3 mousedown 3 sleep 0.3 mousemove_relative 120 0");
    desktop.wait_for("orbiting on the spot", |desktop| {
        let turned = desktop.picture();
        difference(&turned, &panned) > 0.01 && blot(&turned).1.distance(blot(&panned).1) < 30.0
    });
    desktop.input("mouseup 3 key f");
    desktop.wait_for("framing again", |desktop| difference(&desktop.picture(), &still) < 0.002);

    pick_and_measure(&mut desktop);

    desktop.input("key ctrl+p");
    desktop
        .wait_for("the screenshot form", |desktop| desktop.picture()[(700, 500)].0 != BACKGROUND);
    desktop.input("key Return");
    desktop.answer_dialog(&scene.path("shot.png"));
    desktop.wait_for("the screenshot", |_| scene.path("shot.png").exists());
    assert!(difference(&scene.picture("shot.png"), &still) < 0.002);
    desktop.quit();
}

fn pick_and_measure(desktop: &mut Desktop) {
    const TOWERS: [[u32; 2]; 2] = [[375, 350], [470, 380]];
    const MEASURE_SECTION: [u32; 2] = [70, 219];
    const DISTANCE_BUTTON: [u32; 2] = [60, 243];
    let color_at = |desktop: &Desktop, [x, y]: [u32; 2]| desktop.picture()[(x, y)].0;
    let is_highlighted = |desktop: &Desktop, at| {
        let [red, green, ..] = color_at(desktop, at);
        green.saturating_sub(red) > 90
    };
    // Under the inspector once the section is unfolded, and under the hint once a tool is taken.
    let is_covered = |desktop: &Desktop, at| {
        let [red, _, blue, _] = color_at(desktop, at);
        red.abs_diff(blue) < 30
    };
    let yellow = |desktop: &Desktop| {
        let is_yellow =
            |pixel: &&image::Rgba<u8>| pixel[0] > 240 && pixel[1] > 170 && pixel[2] < 80;
        desktop.picture().pixels().filter(is_yellow).count()
    };

    desktop.click(TOWERS[0]);
    desktop.wait_for("the highlight", |desktop| is_highlighted(desktop, TOWERS[0]));
    desktop.wait_for("the attributes", |desktop| is_covered(desktop, [650, 100]));
    assert!(!is_highlighted(desktop, TOWERS[1]));
    desktop.input("key Escape");
    desktop.wait_for("letting go", |desktop| !is_highlighted(desktop, TOWERS[0]));

    desktop.click(MEASURE_SECTION);
    desktop.wait_for("the tools", |desktop| is_covered(desktop, [200, 352]));
    desktop.click(DISTANCE_BUTTON);
    desktop.wait_for("the hint", |desktop| is_covered(desktop, [400, 541]));
    desktop.click(TOWERS[0]);
    desktop.wait_for("the first point", |desktop| yellow(desktop) > 10);
    desktop.click(TOWERS[1]);
    desktop.input("sleep 0.3 mousemove 200 450");
    desktop.wait_for("the labelled leg", |desktop| {
        yellow(desktop) > 500 && is_covered(desktop, [200, 420])
    });
    assert!(!is_highlighted(desktop, TOWERS[1]), "a click that measures selects nothing");
}

/// Loader threads write layers of the texture arrays that each frame draws from. The textures need
/// no decoding, so that the loaders spend most of their time writing.
#[test]
fn the_window_keeps_answering_while_textures_stream_in() {
    const SIDE: u32 = 20;
    let tile = |index: u32| {
        let at = DVec3::new((index % SIDE).into(), (index / SIDE).into(), 0.0) * 10.0;
        Tile::cube([0.0; 3], 5.0).content("squares.glb").transform(DMat4::from_translation(at))
    };
    let tiles = Vec::from_iter((0..SIDE * SIDE).map(tile));
    let root = Tile::cube([95.0, 95.0, 0.0], 100.0).refined("ADD", 1000.0, tiles);
    let add_square = |glb: Glb, _| {
        glb.with(&Mesh::square([0.0; 3], 1.0), Surface::Textured(black_dds_with_levels(256)))
    };
    let squares = (0..16).fold(Glb::default(), add_square).bytes();
    let scene = Scene::new().with("tileset.json", root.tileset()).with("squares.glb", squares);
    // A deadlock needs two threads to meet, so give them several chances.
    for _ in 0..5 {
        let mut desktop = Desktop::open(&scene, &["tileset.json"]);
        desktop.wait_for("the last tile", |desktop| {
            // Each move asks for a frame.
            desktop.input(
                &["mousemove 550 330 sleep 0.01 mousemove 551 330 sleep 0.01"; 10].join(" "),
            );
            let title = desktop.title();
            title.ends_with(" - Tilescope") && !title.contains("(loading)")
        });
        desktop.quit();
    }
}
