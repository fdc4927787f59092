//! Panels and sections of the inspector. Each is given only the state that it shows, and returns
//! what the user asked for if it cannot do that itself.

pub mod bookmarks;
pub mod detail;
pub mod key_help;
pub mod layers;
pub mod legends;
pub mod light;
pub mod section;
pub mod settings;
pub mod start_screen;
pub mod style_editor;
