//! The library's front: open a source, walk it, render it.

use std::path::Path;
use std::sync::Arc;

use glam::UVec2;

use crate::render::{Gpu, check_picture_size};
use crate::scene::{Dataset, OpenOptions, Problem};
use crate::viewer::{Loading, Options, Viewer};
use crate::{audit, formats};

/// Why a source could not be opened or drawn. Its text names the resource and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

/// An opened 3D map, in any of the formats. Its tiles are read only when they are needed.
pub struct Map(Dataset);

/// Sums over every level of detail.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Totals {
    /// With those that have no content.
    pub tiles: u64,
    /// Each placed copy of a mesh counts.
    pub triangles: u64,
    /// Of point clouds and point layers.
    pub points: u64,
    /// What could not be read, and so is not counted.
    pub errors: Vec<String>,
}

/// One settled frame.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Picture {
    /// sRGB and alpha, four bytes a pixel, in rows from the top.
    pub rgba: Vec<u8>,
    /// What could not be read, and so is not drawn.
    pub errors: Vec<String>,
}

impl Map {
    /// Opens a file, a folder or an http(s) URL. Its kind is found from its content.
    pub fn open(source: impl AsRef<Path>) -> Result<Self, Error> {
        formats::open_path(source.as_ref(), OpenOptions::default(), &[]).map(Self).map_err(error)
    }

    /// `3d-tiles`, `i3s`, `s3m` or `gltf`.
    pub fn format(&self) -> &str {
        self.0.description.format
    }

    /// Decodes every content, on all cores and without a GPU.
    pub fn totals(&self) -> Totals {
        let audit::Survey { tiles, totals, problems, .. } =
            audit::survey(self.0.root.clone(), |_, _| {});
        let errors = errors(self.0.problems.iter().chain(&problems));
        Totals { tiles, triangles: totals.triangles, points: totals.points, errors }
    }

    /// Draws the whole map, with no display.
    pub fn render(&self, width: u32, height: u32) -> Result<Picture, Error> {
        if width == 0 || height == 0 {
            return Err(error("a picture needs at least one pixel"));
        }
        let gpu = Gpu::headless().map_err(error)?;
        let mut viewer = Viewer::new(&gpu, Options::default(), Loading::Exact, Arc::new(|| {}));
        viewer.camera.size = UVec2::new(width, height);
        check_picture_size(viewer.camera.size).map_err(error)?;
        viewer.add_layer(self.0.clone());
        viewer.settle_at(None);
        let rgba = viewer.picture().map_err(error)?.into_raw();
        Ok(Picture { rgba, errors: errors(viewer.problems()) })
    }
}

fn error(why: impl ToString) -> Error {
    Error(why.to_string())
}

fn errors<'a>(problems: impl Iterator<Item = &'a Problem>) -> Vec<String> {
    problems.filter(|problem| problem.is_error()).map(Problem::to_string).collect()
}
