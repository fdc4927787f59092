//! The profiles of 1.4 in which feature documents say what is drawn.
//!
//! Each geometry of a feature is read (`array`, `rings`) into runs of primitives (`shape`), which
//! `assembly` places and merges by material (`resources`).

mod array;
mod assembly;
mod attributes;
mod resources;
mod rings;
mod shape;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::sync::Arc;

use glam::DVec3;
use serde_json::Value;

use self::assembly::Assembly;
use super::document::Document;
use super::index::{NodeDocument, PageMesh, Profile};
use super::layer::{Layer, LayerType};
use super::paths::Kind;
use crate::scene::{Content, ContentSource, Features, Load, Refine, Result, Within};

/// The type of layer that the store's profile implies, if it is one of these profiles.
pub fn layer_type(layer: &Document) -> Option<LayerType> {
    // Later versions reuse some of the names for other layouts.
    let later = ["/nodePages", "/pointNodePages", "/store/index", "/attributeStorageInfo/0"];
    if later.iter().any(|pointer| layer.get(pointer).is_some()) {
        return None;
    }
    match letters(layer.text("/store/profile")?).replace("features", "feature").as_str() {
        "featuremeshes" | "featuremesh" | "meshes" => Some(LayerType::Object),
        "featurepoints" | "featurepoint" => Some(LayerType::Point),
        "featurelines" | "featureline" | "lines" => Some(LayerType::Line),
        "featurepolygons" | "featurepolygon" | "polygons" => Some(LayerType::Polygon),
        "pointclouds" | "pointcloud" => Some(LayerType::PointCloud),
        _ => None,
    }
}

pub struct FeatureProfile {
    layer: Arc<Layer>,
    refine: Refine,
}

impl FeatureProfile {
    pub fn new(layer: &Arc<Layer>) -> Self {
        let word = |pointer| layer.document.text(pointer).map(letters);
        let refine = match (word("/store/lodModel").as_deref(), word("/store/lodType").as_deref()) {
            (Some("featureswitching" | "none"), _) | (None, Some("featuretree")) => Refine::Add,
            _ => Refine::Replace,
        };
        Self { layer: Arc::clone(layer), refine }
    }
}

impl Profile for FeatureProfile {
    /// Pages came with a later version.
    fn paged(self: Arc<Self>, _: &PageMesh, _: DVec3) -> Option<Arc<dyn ContentSource>> {
        None
    }

    fn documented(
        self: Arc<Self>,
        path: &str,
        node: &NodeDocument,
        origin: DVec3,
    ) -> Option<Arc<dyn ContentSource>> {
        let bundles = node.feature_data.iter().enumerate().filter_map(|(number, features)| {
            let geometry = node.geometry_data.get(number).or(node.geometry_data.first());
            let geometry = geometry.and_then(|link| link.path(path));
            Some(Bundle { features: features.path(path)?, geometry })
        });
        let bundles: Vec<_> = bundles.collect();
        if bundles.is_empty() {
            return None;
        }
        let switching = self.refine == Refine::Add;
        let finer = node.features.iter().filter(|_| switching).filter_map(|feature| {
            let finer: Vec<_> = list(&feature.lod_child_features).iter().filter_map(id).collect();
            (!finer.is_empty()).then_some((id(&feature.id)?, finer))
        });
        Some(Arc::new(FeatureNode {
            layer: Arc::clone(&self.layer),
            path: path.to_owned(),
            origin,
            shared: node.shared_resource.as_ref().and_then(|link| link.path(path)),
            bundles,
            switching,
            finer: finer.collect(),
        }))
    }

    fn refine(&self) -> Refine {
        self.refine
    }
}

/// The paths of a feature document and of the buffer that its views look into.
struct Bundle {
    features: String,
    geometry: Option<String>,
}

struct FeatureNode {
    layer: Arc<Layer>,
    path: String,
    origin: DVec3,
    shared: Option<String>,
    bundles: Vec<Bundle>,
    switching: bool,
    /// For a feature's id, those of the features that together replace it.
    finer: HashMap<u64, Vec<u64>>,
}

impl FeatureNode {
    /// The bundles whose documents can be read. Fails only if there is none.
    fn documents(&self, load: &mut Load) -> Result<Vec<(&Bundle, Document)>> {
        let (mut documents, mut problems) = (Vec::new(), Vec::new());
        for bundle in &self.bundles {
            match self.layer.paths.read(&bundle.features, Kind::Json, Document::parse) {
                Ok(document) => documents.push((bundle, document)),
                Err(problem) => problems.push(problem),
            }
        }
        let fatal = if documents.is_empty() { problems.pop() } else { None };
        problems.into_iter().for_each(|problem| load.report(problem));
        fatal.map_or(Ok(documents), Err)
    }
}

impl ContentSource for FeatureNode {
    fn name(&self) -> String {
        self.layer.paths.name(&self.path)
    }

    fn content(&self, load: &mut Load) -> Result<Content> {
        let mut assembly = Assembly::new(self);
        for (bundle, document) in self.documents(load)? {
            let paths = &self.layer.paths;
            let buffer = array::Buffer::new(paths, bundle.geometry.as_deref());
            let name = paths.stored_name(&bundle.features, Kind::Json);
            let problems = assembly.add_bundle(&document, &buffer);
            problems.into_iter().for_each(|problem| load.report(problem.within(&name)));
        }
        assembly.finish(load).map(|content| self.layer.symbology.apply(content))
    }

    fn features(&self, load: &mut Load) -> Result<Features> {
        let documents = self.documents(load)?;
        let features = documents.iter().flat_map(|(_, document)| document.list("/featureData"));
        attributes::table(&features.collect::<Vec<_>>()).map(Features::from)
    }
}

/// A keyword without the case and punctuation that its spellings differ in.
fn letters(word: &str) -> String {
    word.chars().filter(char::is_ascii_alphanumeric).map(|it| it.to_ascii_lowercase()).collect()
}

fn keyword(value: &Value) -> String {
    letters(value.as_str().unwrap_or_default())
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn id(value: &Value) -> Option<u64> {
    let signed = || value.as_i64().map(i64::cast_unsigned);
    value.as_u64().or_else(signed).or_else(|| value.as_str()?.parse().ok())
}

/// A count, offset or index. One that is negative or a fraction passes no range check.
fn whole(value: &Value) -> Option<usize> {
    value.as_f64().map(array::index)
}

/// A name or pointer, which may be written as a number.
fn name(value: &Value) -> Option<String> {
    match value {
        Value::String(name) => Some(name.clone()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}
