//! The window: winit and egui around a [`Viewer`](crate::viewer::Viewer).
//!
//! Each part imports only from those below it:
//!
//! | Part | Holds |
//! | --- | --- |
//! | `window` | The event loop and the surface |
//! | `layout` | One frame of the interface: where each panel goes, and where input goes |
//! | `workspace` | All the window's state, and how actions change it |
//! | `panels` | Panels that need only a part of that state |
//! | `tools` | Camera controls, measuring and selecting |
//! | `actions` | What menus and shortcuts can ask for |
//! | `jobs` | Files, and other work in the background |
//! | `document` | The open scene, as it would be saved |
//! | `widgets` | Shared widgets and formatting |

mod actions;
mod document;
mod jobs;
mod layout;
mod panels;
#[cfg(test)]
mod tests;
mod tools;
mod widgets;
mod window;
mod workspace;

use glam::UVec2;

pub use window::{run, show_fatal_error};

use crate::request::Request;
use crate::saved::Preferences;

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
