//! The program among its neighbours: the desktop, the graphics driver and the command shell.

use crate::harness::{Desktop, Scene};

#[test]
fn completions_name_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = Scene::new().run(&["completions", shell]).exits_with(0).stdout;
        assert!(script.contains("render") && script.contains("max-error"), "{shell}");
    }
    Scene::new().run(&["completions", "no-such-shell"]).exits_with(2);
}

#[test]
fn the_window_has_the_class_that_the_desktop_entry_names() {
    let desktop = Desktop::open(&Scene::new(), &[]);
    assert_eq!(desktop.input("search --onlyvisible --class ^tilescope$").lines().count(), 1);
    desktop.quit();
}

/// In a debug build, the Pause key destroys the device.
#[test]
#[cfg(debug_assertions)]
fn the_scene_outlives_three_lost_devices_and_the_fourth_is_an_error() {
    let scene = Scene::new();
    scene.run(&["sample", "city.slpk", "--format", "slpk", "--tiles", "1"]).exits_with(0);
    let mut desktop = Desktop::open(&scene, &["city.slpk"]);
    let resize = |desktop: &Desktop, (width, height): (u32, u32)| {
        let window = "search --onlyvisible --name Tilescope";
        desktop.input(&format!("{window} windowsize --sync %1 {width} {height}"))
    };
    // Off the window, the pointer changes nothing in the picture.
    desktop.input("mousemove 799 599");
    // A dead window keeps its last picture, so each new device has to draw it at another size.
    let (wide, tall) = ((780, 540), (720, 580));
    resize(&desktop, tall);
    let pictures = [wide, tall].map(|size| {
        resize(&desktop, size);
        let mut last = desktop.picture();
        let mut still_looks = 0;
        desktop.wait_for("a still picture", |desktop| {
            let is_same = std::mem::replace(&mut last, desktop.picture()) == last;
            let title = desktop.title();
            let is_loaded = title.ends_with(" - Tilescope") && !title.contains("loading");
            let fills_window = last[(size.0 - 2, size.1 - 2)][2] > 0;
            still_looks = if is_same && is_loaded && fills_window { still_looks + 1 } else { 0 };
            still_looks == 20
        });
        (size, last)
    });
    for (size, before) in pictures.iter().cycle().take(3) {
        desktop.input("key Pause");
        resize(&desktop, *size);
        desktop.wait_for("the same picture", |desktop| {
            let now = desktop.picture();
            now.pixels().zip(before.pixels()).filter(|(now, then)| now != then).count() < 500
        });
    }
    desktop.input("key Pause");
    desktop.ends_with(1);
}
