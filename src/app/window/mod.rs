//! The window system: the event loop, the surface, and drawing a frame. Only this folder uses
//! winit.

mod desktop;
mod event_loop;
mod interface_painter;
mod screen;
mod surface;

pub use desktop::show_fatal_error;
pub use event_loop::run;
