//! How the program appears on the desktop: its icon, its name and size, and the dialog for a fatal
//! error.

use glam::UVec2;
use winit::dpi::{LogicalSize, PhysicalSize};
use winit::event_loop::ActiveEventLoop;
use winit::window::{Icon, Window, WindowAttributes};

const USUAL_SIZE: LogicalSize<f64> = LogicalSize::new(1280.0, 720.0);
const SMALLEST_SIZE: LogicalSize<f64> = LogicalSize::new(400.0, 300.0);
/// Leaves room for the title bar and the desktop's own panels.
const MONITOR_SHARE: f64 = 0.92;

/// `size` is in physical pixels.
pub fn window_attributes(events: &ActiveEventLoop, size: Option<UVec2>) -> WindowAttributes {
    let attributes = Window::default_attributes().with_title("Tilescope").with_window_icon(icon());
    // Wayland's app id too. It ties the window to `tilescope.desktop`.
    #[cfg(target_os = "linux")]
    let attributes = winit::platform::x11::WindowAttributesExtX11::with_name(
        attributes,
        "tilescope",
        "tilescope",
    );
    match size {
        Some(size) => attributes.with_inner_size(PhysicalSize::new(size.x, size.y)),
        None => attributes.with_inner_size(first_size(events)).with_min_inner_size(SMALLEST_SIZE),
    }
}

fn first_size(events: &ActiveEventLoop) -> LogicalSize<f64> {
    let monitor = events.primary_monitor().or_else(|| events.available_monitors().next());
    monitor.map_or(USUAL_SIZE, |monitor| {
        let room = monitor.size().to_logical::<f64>(monitor.scale_factor());
        LogicalSize::new(
            (room.width * MONITOR_SHARE).clamp(SMALLEST_SIZE.width, USUAL_SIZE.width),
            (room.height * MONITOR_SHARE).clamp(SMALLEST_SIZE.height, USUAL_SIZE.height),
        )
    })
}

fn icon() -> Option<Icon> {
    let picture = image::load_from_memory(include_bytes!("../../../assets/icon.png")).ok()?;
    Icon::from_rgba(picture.to_rgba8().into_raw(), picture.width(), picture.height()).ok()
}

/// Only where a launcher has asked for it: in a script, nobody would close the dialog.
pub fn show_fatal_error(why: &dyn std::error::Error) {
    if std::env::var_os("TILESCOPE_ERROR_DIALOG").is_some_and(|value| value == "1") {
        rfd::MessageDialog::new()
            .set_level(rfd::MessageLevel::Error)
            .set_title("Tilescope")
            .set_description(format!("Tilescope has to close: {why}"))
            .show();
    }
}
