//! The window.
use crate::{scene::OpenOptions, source::Source, viewer::*};
pub struct Launch {
    pub sources: Vec<Source>,
    pub size: Option<glam::UVec2>,
    pub fov_y: f64,
    pub pose: Option<Pose>,
    pub options: Options,
    pub open: OpenOptions,
}
pub fn run(_: Launch) -> Result<(), String> {
    Err("there is no window yet".into())
}
