//! The Problems section.

use egui_kittest::kittest::Queryable;
use glam::DVec3;
use serde_json::json;

use super::{Window, point_tile};
use crate::request::Request;
use crate::source::Source;

/// A root that is always entered, over a missing tile and one whose points are outside it.
fn faulty() -> Window {
    let cube = |x: f64, half: f64| json!({"box": [x, 0, 0, half, 0, 0, 0, half, 0, 0, 0, half]});
    let leaf = |x, uri| json!({"boundingVolume": cube(x, 2.0), "geometricError": 0, "content": {"uri": uri}});
    let children = [leaf(0.0, "row.pnts"), leaf(40.0, "absent.pnts")];
    let root = json!({"boundingVolume": cube(0.0, 50.0), "geometricError": 1e4, "refine": "ADD", "children": children});
    let tileset = json!({"asset": {"version": "1.0"}, "geometricError": 1e4, "root": root});
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("tileset.json");
    std::fs::write(&path, tileset.to_string()).unwrap();
    std::fs::write(folder.path().join("row.pnts"), point_tile()).unwrap();
    Window::launch(folder, Request::of(vec![Source::Path(path)]))
}

fn fly_by(window: &mut Window, link: &str) -> DVec3 {
    window.harness.run_steps(5);
    window.press(link);
    window.wait_until("a landing", |window| !window.harness.state().controls.is_flying());
    window.harness.state().viewer.camera.target
}

#[test]
fn a_check_adds_to_what_drawing_met_and_a_click_flies_to_the_raised_tile() {
    let mut window = faulty();
    window.press("Problems (1)");
    window.harness.state_mut().viewer.layer_mut(0).unwrap().display.height_offset = 30.0;
    let target = fly_by(&mut window, "absent.pnts");
    assert!(target.distance(DVec3::new(40.0, 0.0, 30.0)) < 2.0, "{target}");
    assert!(!window.shows("outside-volume"));

    window.press("Check all tiles");
    window.wait_for("Checked 3 tiles");
    assert!(window.shows("missing (1)") && window.shows("reaches 3 m outside"));
    let target = fly_by(&mut window, "row.pnts");
    assert!(target.distance(DVec3::Z * 30.0) < 2.0, "{target}");

    window.harness.state_mut().remove_layer(0);
    assert_eq!(window.harness.state().checks.all().count(), 0);
}

#[test]
fn a_long_check_can_be_stopped() {
    let folder = tempfile::tempdir().unwrap();
    let tiling = json!({
        "subdivisionScheme": "QUADTREE", "subtreeLevels": 12, "availableLevels": 12,
        "subtrees": {"uri": "all.json"},
    });
    let root = json!({
        "boundingVolume": {"sphere": [0, 0, 0, 100]}, "geometricError": 1e-12, "refine": "REPLACE",
        "content": {"uri": "{level}-{x}-{y}.pnts"}, "implicitTiling": tiling,
    });
    let subtree = json!({
        "tileAvailability": {"constant": 1}, "contentAvailability": [{"constant": 1}],
        "childSubtreeAvailability": {"constant": 0},
    });
    let path = folder.path().join("tileset.json");
    let tileset = json!({"asset": {"version": "1.1"}, "geometricError": 1, "root": root});
    std::fs::write(&path, tileset.to_string()).unwrap();
    std::fs::write(folder.path().join("all.json"), subtree.to_string()).unwrap();
    // The view rests at the root, so that only the check goes below it.
    std::fs::write(folder.path().join("0-0-0.pnts"), point_tile()).unwrap();
    let mut window = Window::launch(folder, Request::of(vec![Source::Path(path)]));
    window.wait_for("Problems");
    window.harness.get_by_label_contains("Problems").click();
    window.harness.run_steps(5);
    window.press("Check all tiles");
    window.press("Stop");
    window.wait_for("Stopped after");
    assert!(window.shows("Check all tiles"));
}
