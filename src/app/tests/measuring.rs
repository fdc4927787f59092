//! Measuring between the three points, which are 5 m apart across and 1 m apart in height.

use egui::{Key, OutputCommand, pos2};
use egui_kittest::kittest::Queryable;
use glam::DVec3;

use super::{SKY, Window};

impl Window {
    fn measuring(tool: &str) -> Self {
        let mut window = Self::facing_the_row();
        window.press("Measure");
        window.press(tool);
        window
    }

    /// -1 is the west point, and 1 the east.
    fn click_point(&mut self, side: f64) {
        let at = self.seen_from().project(DVec3::new(5.0, 0.0, 1.0) * side).unwrap();
        self.click_at(pos2(at.x as f32, at.y as f32));
    }

    /// From what the Copy button gives. A pixel is 3 cm here.
    fn has_measured(&mut self, name: &str, metres: f64) -> bool {
        self.harness.get_by_label("Copy").click();
        self.harness.step();
        let [OutputCommand::CopyText(copied)] = &self.harness.output().platform_output.commands[..]
        else {
            panic!("nothing was copied")
        };
        let value = copied.lines().find_map(|line| line.strip_prefix(name)?.strip_suffix(" m"));
        value.is_some_and(|value| (value.trim().parse::<f64>().unwrap() - metres).abs() < 0.07)
    }
}

#[test]
fn a_distance_has_legs_and_a_total_and_selects_nothing() {
    let mut window = Window::measuring("Distance");
    [-1.0, 0.0, 1.0].into_iter().for_each(|side| window.click_point(side));
    window.click_at(SKY);
    assert!(window.shows("nothing there to measure") && !window.shows("Copy all as JSON"));
    for (name, metres) in [("Total", 10.198), ("Level distance", 10.0), ("Leg 2", 5.099)] {
        assert!(window.has_measured(name, metres), "{name}");
    }
    window.press("Undo point");
    assert!(window.has_measured("Total", 5.099));

    window.tap(Key::Escape);
    assert!(window.shows("Click the first point") && !window.shows("Level distance"));
    window.tap(Key::Escape);
    window.click_point(0.0);
    window.wait_for("Copy all as JSON");
}

#[test]
fn a_height_takes_two_points_and_then_starts_again() {
    let mut window = Window::measuring("Height");
    [1.0, -1.0].into_iter().for_each(|side| window.click_point(side));
    assert!(window.has_measured("Height difference", -2.0));
    [0.0, 1.0].into_iter().for_each(|side| window.click_point(side));
    assert!(window.has_measured("Height difference", 1.0));
}

#[test]
fn an_area_closes_its_outline_and_says_how_it_is_taken() {
    let mut window = Window::measuring("Area");
    [-1.0, 0.0, 1.0].into_iter().for_each(|side| window.click_point(side));
    assert!(!window.shows("measure again"));
    window.tap(Key::Enter);
    assert!(["Level area", "In its own plane", "measure again"].iter().all(|it| window.shows(it)));
    assert!(window.has_measured("Perimeter", 20.396));
    window.tap(Key::Backspace);
    assert!(!window.shows("Level area"));
}

#[test]
fn an_orthographic_side_view_measures_the_same() {
    let mut window = Window::measuring("Distance");
    window.tap(Key::O);
    assert!(window.seen_from().projection.is_orthographic);
    // So that the ends of the row are at different depths.
    window.viewer().camera.eye = DVec3::new(12.0, -20.0, 10.0);
    window.harness.run_steps(2);
    [-1.0, 1.0].into_iter().for_each(|side| window.click_point(side));
    assert!(window.has_measured("Total", 10.198));
}
