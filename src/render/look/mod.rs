//! The view options that decide how a scene is drawn.

mod section;

pub use section::Section;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Background {
    #[default]
    Sky,
    Transparent,
    Color([u8; 3]),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Look {
    pub background: Background,
    /// In pixels. `None` sizes points to close the gaps between them.
    pub point_size: Option<f32>,
    /// Physical pixels in a point of the user interface.
    pub pixel_ratio: f32,
    /// The edges of triangles are drawn over them.
    pub wireframe: bool,
    pub section: Option<Section>,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            background: Background::Sky,
            point_size: None,
            pixel_ratio: 1.0,
            wireframe: false,
            section: None,
        }
    }
}
