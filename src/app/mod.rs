//! The window: winit and egui around a [`Viewer`](crate::viewer::Viewer).

mod actions;
mod bookmarks;
mod checks;
mod chooser;
mod compass;
mod controls;
mod cutter;
mod desktop;
mod detail;
mod document;
mod inspector;
mod interface_painter;
mod keeper;
mod keys;
mod layers;
mod legends;
mod measuring;
mod menus;
mod notices;
mod opener;
mod problems;
mod properties;
mod screen;
mod screenshot;
mod selection;
mod settings;
mod shell;
mod start;
mod status;
mod styler;
mod surface;
#[cfg(test)]
mod tests;
mod theme;
mod units;
mod words;
mod workspace;

use glam::UVec2;

pub use desktop::show_fatal_error;
pub use shell::run;

use crate::saved::{Preferences, Request};

/// What the command line asked of the window.
pub struct Launch {
    pub request: Request,
    /// In physical pixels.
    pub size: Option<UVec2>,
    pub preferences: Preferences,
}

#[derive(Debug, thiserror::Error)]
pub enum WindowError {
    #[error("no window could be opened ({0}). `tilescope render` draws without a display")]
    NoDisplay(String),
    #[error(transparent)]
    Gpu(#[from] crate::render::GpuError),
}
