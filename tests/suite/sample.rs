//! The sample city, through the readers and the renderer.

use image::RgbaImage;

use crate::harness::{Scene, assert_matches_reference};

/// The city as one format draws it, from a camera that needs both levels of detail.
fn drawn(format: &str) -> RgbaImage {
    let scene = Scene::new();
    scene.run(&["sample", "city", "--format", format, "--tiles", "5"]).exits_with(0);
    let view = [
        "--size",
        "320x200",
        "--max-error",
        "4",
        "--eye=4384100,-1092900,4487000",
        "--target=4383700,-1092900,4487300",
    ];
    let report = scene
        .run(&[&["render", "city", "-o", "city.png", "--json"], &view[..]].concat())
        .exits_with(0)
        .json();
    assert_eq!(report["problems"], serde_json::json!([]));
    assert!(report["tiles"].as_array().unwrap().len() > 1, "{report}");
    scene.picture("city.png")
}

#[test]
fn every_format_gives_the_same_picture() {
    let expected = drawn("3d-tiles");
    assert_matches_reference("sample-city", &expected);
    for format in ["slpk"] {
        let actual = drawn(format);
        // Each format rounds positions and colours in its own way, which moves some edges.
        let total: u64 =
            actual.iter().zip(expected.iter()).map(|(a, b)| u64::from(a.abs_diff(*b))).sum();
        let mean = total as f64 / actual.len() as f64;
        assert!(mean < 0.5, "{format} differs by {mean} levels on average");
    }
}
