//! The Light section.

use egui::accesskit::Role;
use egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;

use super::Window;

#[test]
fn the_sun_is_set_by_the_clock_and_saved_with_the_projection_and_the_effects() {
    let mut window = Window::facing_the_row();
    window.press("Light");
    window.press("Sun and shadows");
    assert!(window.shows("Azimuth") && window.shows("no place on Earth"));
    window.viewer().options.look.sun = "2026-06-21T15:00:00+02:00".parse().ok();
    window.harness.run_steps(2);
    window.harness.get_by_role_and_label(Role::SpinButton, "Time").focus();
    window.harness.run_steps(2);
    window.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
    window.harness.event(egui::Event::Text("12:02".into()));
    window.tap(Key::Enter);
    assert!(window.shows("elevation 68.4°"));

    window.press("Sun and shadows");
    assert_eq!(window.viewer().options.look.sun, None);
    window.press("Sun and shadows");
    let had_edges = window.viewer().look().edges == Some(true);
    window.press("Edges");
    window.press("Ortho");
    let workspace = window.harness.state_mut();
    crate::view_state::record_scene(&mut workspace.document.scene, &workspace.viewer);
    let saved = serde_json::to_value(&workspace.document.scene).unwrap();
    assert_eq!(saved["view"]["sun"], "2026-06-21T12:02:00+02:00");
    assert_eq!(saved["view"]["edges"], !had_edges);
    assert_eq!(saved["camera"]["projection"], "orthographic");
}
