//! The Layers, Section and Level of detail sections.

use egui::accesskit::Role;
use egui_kittest::kittest::Queryable;
use serde_json::json;

use super::{CENTER, Window};
use crate::render::Section;
use crate::viewer::{Tint, Viewer};

fn viewer(window: &Window) -> &Viewer {
    &window.harness.state().viewer
}

fn type_into(window: &mut Window, label: &str, text: &str) {
    window.harness.get_by_role_and_label(Role::SpinButton, label).focus();
    window.harness.run_steps(2);
    window.harness.key_press_modifiers(egui::Modifiers::COMMAND, egui::Key::A);
    window.harness.get_by_role_and_label(Role::SpinButton, label).type_text(text);
    window.harness.key_press(egui::Key::Enter);
    window.harness.run_steps(3);
}

#[test]
fn a_layer_is_faded_raised_hidden_and_removed() {
    let mut window = Window::open(json!({}));
    window.press("Layers (1)");
    window.harness.run_steps(5);
    type_into(&mut window, "Opacity", "40");
    type_into(&mut window, "Height offset", "-2.5");
    let display = viewer(&window).layers()[0].display;
    assert_eq!((display.opacity, display.height_offset), (0.4, -2.5));
    window.press("Zoom to");
    window.wait_until("the flight", |window| (viewer(window).camera.target.z + 2.5).abs() < 1.0);
    window.harness.get_by_role_and_label(Role::CheckBox, "row.pnts").click();
    window.harness.run_steps(3);
    assert_eq!(viewer(&window).stats().tiles_drawn, 0);
    window.press("Remove");
    assert!(viewer(&window).layers().is_empty());
}

#[test]
fn a_section_starts_at_the_middle_of_the_view_and_says_when_it_leaves_nothing() {
    let mut window = Window::open(json!({}));
    window.press("Section");
    window.press("Plane");
    window.press("Level");
    let plane = |window: &Window| match viewer(window).options.look.section {
        Some(Section::Plane { point, normal }) => (point.z.round(), normal.z),
        other => panic!("{other:?}"),
    };
    assert_eq!(plane(&window), (0.0, 1.0));
    type_into(&mut window, "Position", "-3");
    assert_eq!(plane(&window), (-3.0, 1.0));
    window.wait_for("cuts away everything");
    window.press("Box");
    type_into(&mut window, "East", "1");
    let Some(Section::Box(obb)) = viewer(&window).options.look.section else { panic!() };
    assert!((obb.center.x + obb.half_size.x - 1.0).abs() < 1e-9);
}

#[test]
fn a_clicked_tile_is_explained_and_outlined() {
    let mut window = Window::open(json!({"pointSize": 9}));
    window.press("Level of detail");
    window.wait_for("Click a tile");
    window.click_at(CENTER);
    window.wait_for("It is the root. It has no children");
    assert!(window.shows("3 points") && viewer(&window).marks.tile.is_some());
    window.press("Freeze the selection");
    assert!(window.shows("The selection is frozen") && viewer(&window).frozen.is_some());
    window.press("Colour tiles by");
    window.press("Depth in the tree");
    assert_eq!(viewer(&window).options.tint, Tint::Depth);
}
