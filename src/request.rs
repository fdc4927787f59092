//! Makes one scene of the sources, scene files and flags that a user gave.

use std::path::PathBuf;

use crate::geo::{Projection, SunTime};
use crate::saved::{self, Geoid, Origin, SavedBackground, SavedLayer, SavedProjection, SceneFile};
use crate::scene::Problem;
use crate::source::Source;
use crate::store::Header;
use crate::view_state;
use crate::viewer::{Options, Pose};

#[derive(Clone, Default)]
pub struct Request {
    /// From `--scene`. It comes before the sources.
    pub inline: Option<SceneFile>,
    pub sources: Vec<Source>,
    pub overrides: Overrides,
    /// Sent for these sources only: what is opened later may be on anyone's server.
    pub headers: Vec<Header>,
}

/// The flags that were given. They win over a scene and over the settings.
#[derive(Clone, Default)]
pub struct Overrides {
    pub pose: Option<Pose>,
    pub fov_degrees: Option<f64>,
    pub projection: Option<SavedProjection>,
    pub max_error: Option<f64>,
    pub point_size: Option<f64>,
    pub background: Option<SavedBackground>,
    pub geoid: Option<bool>,
    pub sun: Option<SunTime>,
    pub ambient_occlusion: Option<bool>,
    pub edges: Option<bool>,
    /// The text of a style for every layer.
    pub style: Option<String>,
    pub memory_mib: Option<u32>,
    pub exact_textures: bool,
}

/// A request with its scene files read and its flags applied. No layer has been opened yet.
pub struct Resolved {
    pub scene: SceneFile,
    pub projection: Projection,
    /// The sources that were scene files.
    pub files: Vec<Source>,
    /// Where to save, if the scene is that of one file.
    pub save_path: Option<PathBuf>,
    /// Why scene files could not be read.
    pub problems: Vec<Problem>,
}

impl Request {
    pub fn of(sources: Vec<Source>) -> Self {
        Self { sources, ..Self::default() }
    }

    /// Reads the scene files. The first scene gives the view; others add layers and bookmarks.
    pub fn resolve(&self) -> Resolved {
        let mut scenes: Vec<SceneFile> = self.inline.iter().cloned().collect();
        let mut layers: Vec<_> = scenes.iter_mut().flat_map(|it| it.layers.drain(..)).collect();
        let (mut files, mut problems) = (Vec::new(), Vec::new());
        for source in &self.sources {
            match source.local().map_or(Ok(None), SceneFile::read) {
                Ok(Some(mut scene)) => {
                    layers.append(&mut scene.layers);
                    scenes.push(scene);
                    files.push(source.clone());
                }
                Ok(None) => layers.push(SavedLayer::named(source.clone())),
                Err(problem) => problems.push(problem),
            }
        }
        let save_path = files.first().filter(|_| scenes.len() == 1).and_then(Source::local);
        let save_path = save_path.map(saved::canonical_path);
        let mut scenes = scenes.into_iter();
        let mut scene = SceneFile {
            layers: merge_urls_with_secrets(layers),
            ..scenes.next().unwrap_or_default()
        };
        scene.bookmarks.extend(scenes.flat_map(|other| other.bookmarks));
        // A scene with no camera is framed later, but through this projection.
        let mut camera = scene.camera.clone().unwrap_or_default();
        camera.fov = self.overrides.fov_degrees.or(camera.fov);
        camera.projection = self.overrides.projection.unwrap_or(camera.projection);
        self.overrides.apply(&mut scene);
        let projection = view_state::projection(&camera);
        Resolved { scene, projection, files, save_path, problems }
    }
}

/// A scene file holds URLs without their secrets. If the user also names such a URL, it replaces
/// the scene's, secret and all, rather than becoming a second layer.
fn merge_urls_with_secrets(mut layers: Vec<SavedLayer>) -> Vec<SavedLayer> {
    let is_duplicate = |it: &SavedLayer| {
        it.origin == Origin::Named && layers.iter().any(|layer| layer.has_same_url_as(&it.source))
    };
    let with_secrets: Vec<Source> =
        layers.iter().filter(|it| is_duplicate(it)).map(|it| it.source.clone()).collect();
    layers.retain(|layer| layer.origin != Origin::Named || !with_secrets.contains(&layer.source));
    for layer in &mut layers {
        if let Some(url) = with_secrets.iter().find(|url| layer.has_same_url_as(url)) {
            (layer.source, layer.origin) = (url.clone(), Origin::Inline);
        }
    }
    layers
}

impl Overrides {
    /// `options`, with the flags that cannot be changed once a viewer is made.
    pub fn viewer_options(&self, options: Options) -> Options {
        let memory = self.memory_mib.map_or(options.memory, |mib| u64::from(mib) << 20);
        Options { memory, compact_photos: !self.exact_textures, ..options }
    }

    /// Without the camera and the style, which were meant for the sources on the command line.
    pub fn for_later_sources(&self) -> Self {
        Self { pose: None, style: None, ..self.clone() }
    }

    pub fn apply(&self, scene: &mut SceneFile) {
        if let Some(Pose { eye, target, up }) = self.pose {
            let camera = scene.camera.get_or_insert_default();
            (camera.eye, camera.target, camera.up) =
                (eye.into(), target.into(), up.map(Into::into));
        }
        let view = &mut scene.view;
        view.max_error = self.max_error.or(view.max_error);
        view.point_size = self.point_size.or(view.point_size);
        view.sun = self.sun.map(|time| time.to_string()).or(view.sun.take());
        view.ambient_occlusion = self.ambient_occlusion.or(view.ambient_occlusion);
        view.edges = self.edges.or(view.edges);
        if let Some(background) = self.background {
            view.set_background(background);
        }
        if let Some(geoid) = self.geoid {
            view.geoid = if geoid { Geoid::Auto } else { Geoid::None };
        }
        if let Some(style) = &self.style {
            scene.layers.iter_mut().for_each(|layer| layer.style = Some(style.as_str().into()));
        }
    }
}
