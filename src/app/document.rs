//! The open scene as it would be saved. Unlike the viewer, it also holds bookmarks, layers that
//! failed to open, and keys of the scene file that this version does not know.

use std::path::PathBuf;

use crate::saved::{SavedLayer, SceneFile};
use crate::scene::Dataset;
use crate::source::Source;
use crate::view_state;
use crate::viewer::Viewer;

#[derive(Default)]
pub struct Document {
    /// Its list of layers is empty: they are in `entries`.
    pub scene: SceneFile,
    /// Those that opened are the viewer's layers, in the same order.
    pub entries: Vec<Entry>,
    /// The scene's file.
    pub path: Option<PathBuf>,
    /// Where it is being saved. This becomes `path` once the write has succeeded.
    pub pending_path: Option<PathBuf>,
}

#[derive(Clone)]
pub struct Entry {
    pub layer: SavedLayer,
    /// `None` if it could not be opened. It is saved all the same.
    pub dataset: Option<Dataset>,
}

impl Document {
    pub fn sources(&self) -> Vec<Source> {
        self.entries.iter().map(|entry| entry.layer.source.clone()).collect()
    }

    pub fn opened(&self) -> impl Iterator<Item = (&SavedLayer, &Dataset)> {
        self.entries.iter().filter_map(|entry| Some((&entry.layer, entry.dataset.as_ref()?)))
    }

    /// `layer` is an index among the viewer's layers, not among the entries.
    pub fn remove(&mut self, layer: usize) {
        let mut opened = (0..self.entries.len()).filter(|at| self.entries[*at].dataset.is_some());
        if let Some(at) = opened.nth(layer) {
            self.entries.remove(at);
        }
    }

    /// Copies the viewer's state. `styles` has the text of each layer's style.
    pub fn record<'a>(&mut self, viewer: &Viewer, styles: impl Iterator<Item = Option<&'a str>>) {
        view_state::record_scene(&mut self.scene, viewer);
        let entries = self.entries.iter_mut();
        let opened = entries.filter_map(|it| Some((&mut it.layer, it.dataset.as_ref()?)));
        for (((saved, dataset), layer), style) in opened.zip(viewer.layers()).zip(styles) {
            view_state::record_layer(saved, layer, dataset);
            saved.set_style_text(style);
        }
    }

    pub fn with_layers<'a>(&self, layers: impl Iterator<Item = &'a SavedLayer>) -> SceneFile {
        let mut scene = self.scene.clone();
        scene.layers = layers.cloned().collect();
        scene
    }

    /// Gives a new viewer the layers that opened.
    pub fn add_layers_to(&self, viewer: &mut Viewer) {
        for (layer, dataset) in self.opened() {
            // A style that cannot be used was reported when the layer was opened.
            drop(view_state::add_layer(viewer, layer, dataset.clone()));
        }
    }
}
