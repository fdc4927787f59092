//! Opens what `render` and `bench` were asked to draw.

use std::sync::Arc;

use glam::UVec2;

use super::{Failure, output};
use crate::geo::Projection;
use crate::render::{Gpu, GpuError, check_picture_size};
use crate::request::{Request, Resolved};
use crate::saved::{Origin, SavedLayer, SceneFile};
use crate::scene::{Dataset, Problem};
use crate::source::Source;
use crate::view_state;
use crate::viewer::{Loading, Options, Pose, Viewer};

pub struct Stage {
    scene: SceneFile,
    projection: Projection,
    opened: Vec<(SavedLayer, Dataset)>,
    /// Why layers of a scene are left out, or lack their style.
    pub problems: Vec<Problem>,
}

/// A viewer with no window, and no layers yet.
pub fn viewer(
    gpu: &Gpu,
    request: &Request,
    size: Option<UVec2>,
    loading: Loading,
) -> Result<Viewer, GpuError> {
    let options = request.overrides.viewer_options(Options::default());
    let mut viewer = Viewer::new(gpu, options, loading, Arc::new(|| {}));
    viewer.camera.size = size.unwrap_or(viewer.camera.size);
    check_picture_size(viewer.camera.size).map(|()| viewer)
}

impl Stage {
    /// A SOURCE has to open. Of the layers of a scene, one is enough.
    pub fn open(request: &Request) -> Result<Self, Failure> {
        let Resolved { scene, projection, mut problems, .. } = request.resolve();
        problems.drain(..).next().map_or(Ok(()), Err)?;
        let mut opened = Vec::new();
        for layer in &scene.layers {
            match layer.open(scene.open_options(), &request.headers) {
                Ok(dataset) => opened.push((layer.clone(), dataset)),
                Err(problem) if layer.origin == Origin::Named => return Err(problem.into()),
                Err(problem) => problems.push(problem),
            }
        }
        if opened.is_empty() {
            output::problems(&problems.iter().collect::<Vec<_>>());
            return Err("the scene has no layer that could be opened".into());
        }
        Ok(Self { scene, projection, opened, problems })
    }

    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.scene.layers.iter().map(|layer| &layer.source)
    }

    /// Hands the layers over, and tells where to look from.
    pub fn fill(&mut self, viewer: &mut Viewer) -> Option<Pose> {
        view_state::apply_view(&self.scene.view, &mut viewer.options);
        viewer.camera.projection = self.projection;
        for (layer, dataset) in self.opened.drain(..) {
            self.problems.extend(view_state::add_layer(viewer, &layer, dataset).err());
        }
        self.scene.camera.as_ref().map(view_state::pose)
    }
}
