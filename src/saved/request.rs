//! Makes one scene of the sources, scene files and flags that a user gave.

use std::path::PathBuf;

use super::scene_file::{Geoid, Origin, SavedLayer, SceneFile};
use crate::render::Background;
use crate::scene::Problem;
use crate::source::Source;
use crate::store::Header;
use crate::viewer::{Options, Pose, Viewer};

#[derive(Clone, Default)]
pub struct Request {
    /// From `--scene`. It comes before the sources.
    pub inline: Option<SceneFile>,
    pub sources: Vec<Source>,
    pub overrides: Overrides,
    /// For these sources alone: what is opened later may be on anyone's server.
    pub headers: Vec<Header>,
}

/// The flags that were given. They win over a scene and over the settings.
#[derive(Clone, Default)]
pub struct Overrides {
    pub pose: Option<Pose>,
    pub fov_degrees: Option<f64>,
    pub max_error: Option<f64>,
    pub point_size: Option<f64>,
    pub background: Option<Background>,
    pub geoid: Option<bool>,
    /// The text of a style for every layer.
    pub style: Option<String>,
    pub memory_mib: Option<u32>,
    pub exact_textures: bool,
}

pub struct Gathered {
    pub scene: SceneFile,
    pub fov_y: f64,
    /// The sources that were scene files.
    pub files: Vec<Source>,
    /// Where to save, if the scene is that of one file.
    pub home: Option<PathBuf>,
    /// Why scene files could not be read.
    pub problems: Vec<Problem>,
}

impl Request {
    pub fn of(sources: Vec<Source>) -> Self {
        Self { sources, ..Self::default() }
    }

    /// Reads the scene files. The first scene gives the view; others add layers and bookmarks.
    pub fn gather(&self) -> Gathered {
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
        let home = files.first().filter(|_| scenes.len() == 1).and_then(Source::local);
        let home = home.map(super::paths::real);
        let mut scenes = scenes.into_iter();
        let mut scene = SceneFile { layers: unlocked(layers), ..scenes.next().unwrap_or_default() };
        scene.bookmarks.extend(scenes.flat_map(|other| other.bookmarks));
        let fov = self.overrides.fov_degrees.or(scene.camera.as_ref().and_then(|it| it.fov));
        self.overrides.apply(&mut scene);
        let fov_y = fov.unwrap_or(Viewer::DEFAULT_FOV_DEGREES).to_radians();
        Gathered { scene, fov_y, files, home, problems }
    }
}

/// A URL that is named beside a scene which lists it lends its secret, and is no further layer.
fn unlocked(mut layers: Vec<SavedLayer>) -> Vec<SavedLayer> {
    let is_key = |it: &SavedLayer| {
        it.origin == Origin::Named && layers.iter().any(|layer| layer.is_unlocked_by(&it.source))
    };
    let keys: Vec<Source> =
        layers.iter().filter(|it| is_key(it)).map(|it| it.source.clone()).collect();
    layers.retain(|layer| layer.origin != Origin::Named || !keys.contains(&layer.source));
    for layer in &mut layers {
        if let Some(key) = keys.iter().find(|key| layer.is_unlocked_by(key)) {
            (layer.source, layer.origin) = (key.clone(), Origin::Inline);
        }
    }
    layers
}

impl Overrides {
    /// `options`, with what is fixed once a viewer is made.
    pub fn fixed(&self, options: Options) -> Options {
        let memory = self.memory_mib.map_or(options.memory, |mib| u64::from(mib) << 20);
        Options { memory, compact_photos: !self.exact_textures, ..options }
    }

    /// Those that are about no source in particular, and so hold for whatever is opened later.
    pub fn lasting(&self) -> Self {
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
