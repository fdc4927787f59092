//! The window: winit and egui around a [`Viewer`](crate::viewer::Viewer).

mod compass;
mod controls;
mod cutter;
mod detail;
mod inspector;
mod keys;
mod layers;
mod legends;
mod measuring;
mod notices;
mod opener;
mod properties;
mod screen;
mod selection;
mod shell;
mod status;
mod styler;
#[cfg(test)]
mod tests;
mod theme;
mod units;
mod words;
mod workspace;

use std::sync::Arc;

use glam::UVec2;

pub use shell::run;

use crate::scene::OpenOptions;
use crate::source::Source;
use crate::store::Header;
use crate::style::Style;
use crate::viewer::{Options, Pose};

/// What the command line asked of the window.
pub struct Launch {
    pub sources: Vec<Source>,
    /// In physical pixels.
    pub size: Option<UVec2>,
    pub fov_y: f64,
    pub pose: Option<Pose>,
    /// For the first sources: its text, and the style.
    pub style: Option<(String, Arc<Style>)>,
    pub options: Options,
    pub open: OpenOptions,
    /// For `sources` alone: what is opened later may be on anyone's server.
    pub headers: Vec<Header>,
}

#[derive(Debug, thiserror::Error)]
pub enum WindowError {
    #[error("no window could be opened ({0}). `tilescope render` draws without a display")]
    NoDisplay(String),
    #[error(transparent)]
    Gpu(#[from] crate::render::GpuError),
}
