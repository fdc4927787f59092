//! What `bench` reports. Its times are not judged here.

use bytemuck::cast_slice;
use serde_json::json;

use crate::build::images::RED;
use crate::build::tile_file::{file, padded};
use crate::build::{Glb, Mesh, Surface};
use crate::harness::Scene;

#[test]
fn points_and_instances_take_one_draw_call_for_each_content() {
    let positions: Vec<f32> = (0..3 * 5000).map(|n| (n * 7919 % 101) as f32).collect();
    let body = |length: &str, tail: &[u8]| {
        let table = padded(&json!({length: 5000, "POSITION": {"byteOffset": 0}}));
        (table.len(), [&table, cast_slice(&positions), tail].concat())
    };
    let (table, points) = body("POINTS_LENGTH", &[]);
    let pnts = file(b"pnts", &[table, 60_000, 0, 0], &points);
    let (table, copies) =
        body("INSTANCES_LENGTH", &Glb::of(&Mesh::square([0.0; 3], 1.0), Surface::Unlit(RED)));
    let i3dm = file(b"i3dm", &[table, 60_000, 0, 0, 1], &copies);
    let scene = Scene::new().with("both.cmpt", file(b"cmpt", &[2], &[pnts, i3dm].concat()));
    for drawing in [&["--no-draw"][..], &["--size", "32x32"]] {
        let report = scene
            .run(&[&["bench", "both.cmpt", "--json", "--frames", "3"], drawing].concat())
            .exits_with(0)
            .json();
        let counts = ["tiles_drawn", "draw_calls", "points", "triangles"].map(|key| &report[key]);
        assert_eq!(counts, [1, 2, 5000, 10_000]);
        let times = [
            "/startup_ms",
            "/first_frame_ms",
            "/settled_ms",
            "/decode_cpu_ms",
            "/select_ms/p50",
            "/frame_cpu_ms/p99",
            "/peak_resident_mib",
        ];
        assert!(
            times.iter().all(|key| report.pointer(key).is_some_and(|time| time.is_number())),
            "{report}"
        );
        assert!(report["adapter"].is_string());
    }
}
