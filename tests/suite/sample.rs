//! The sample city, through the readers and the renderer.

use image::RgbaImage;

use crate::harness::{Scene, assert_matches_reference};

/// The city as one format draws it, and the camera flags that give this view.
fn drawn(format: &str, camera: &[String]) -> (RgbaImage, Vec<String>) {
    let scene = Scene::new();
    scene.run(&["sample", "city", "--format", format, "--tiles", "5"]).exits_with(0);
    let mut arguments =
        vec!["render", "city", "-o", "city.png", "--json", "--size", "320x240", "--max-error", "2"];
    arguments.extend(camera.iter().map(String::as_str));
    let report = scene.run(&arguments).exits_with(0).json();
    assert_eq!(report["problems"], serde_json::json!([]));
    assert!(!report["tiles"].as_array().unwrap().is_empty(), "{report}");
    let flag = |key: &str| {
        format!("--{key}={}", report["camera"][key].to_string().trim_matches(['[', ']']))
    };
    (scene.picture("city.png"), ["eye", "target", "up"].map(flag).into())
}

#[test]
fn every_format_gives_the_same_picture() {
    let (expected, camera) = drawn("3d-tiles", &[]);
    assert_matches_reference("sample-city", &expected);
    for format in ["slpk", "s3m"] {
        let (actual, _) = drawn(format, &camera);
        // Each format rounds positions and colours in its own way, which moves some edges.
        let total: u64 =
            actual.iter().zip(expected.iter()).map(|(a, b)| u64::from(a.abs_diff(*b))).sum();
        let mean = total as f64 / actual.len() as f64;
        assert!(mean < 0.5, "{format} differs by {mean} levels on average");
    }
}
