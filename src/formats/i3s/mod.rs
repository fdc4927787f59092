//! Indexed 3D Scene layers, from a package, a folder or a service.
//!
//! A [`Layer`] knows where resources are stored (`paths`) and where coordinates fall
//! (`placement`). `index` turns its nodes into tiles, and asks the layer type's
//! [`Profile`](index::Profile) what each node draws.

mod attributes;
mod building;
mod description;
mod document;
mod feature_model;
mod index;
mod layer;
mod limits;
mod mesh;
mod paths;
mod placement;
mod point_cloud;
mod points;
mod service;
mod symbology;
#[cfg(test)]
pub mod tests;
mod value_type;

use std::sync::Arc;

pub use paths::entries;

use self::document::Document;
use self::feature_model::FeatureProfile;
use self::layer::{Layer, LayerType};
use self::mesh::MeshProfile;
use self::points::PointProfile;
use crate::codec::{json, text};
use crate::scene::{Dataset, Description, Load, OpenOptions, Problem, Result, Tile};
use crate::store::Resource;

const SERVICE_KEYS: [&str; 4] =
    ["\"serviceName\"", "\"serviceVersion\"", "\"supportedBindings\"", "\"layerType\""];

pub fn recognises(bytes: &[u8]) -> bool {
    if !json::is_object(bytes) {
        return false;
    }
    let text = text::decode(bytes);
    let has = |key| text.contains(key);
    let is_layer = || {
        (has("\"layerType\"") || has("\"rootNode\""))
            && (has("\"store\"") || has("\"sublayers\"") || has("\"nodePages\""))
    };
    let is_service = || has("\"layers\"") && SERVICE_KEYS.into_iter().any(has);
    // The first key spares a search of the whole of a large tileset.
    !has("\"geometricError\"") && (is_layer() || is_service())
}

pub fn open(entry: &Resource, bytes: Vec<u8>, options: OpenOptions) -> Result<Dataset> {
    let mut load = Load::default();
    let document = Document::read(&bytes, &mut load)?;
    let listed = service::first_layer(entry, &document, &mut load)?;
    let (entry, document) = listed.unwrap_or_else(|| (entry.clone(), document));
    let layer = Arc::new(Layer::new(&entry, document, options, &mut load)?);
    if layer.layer_type == LayerType::Building {
        return building::open(&layer, options, load);
    }
    let root = root(&layer, &mut load)?;
    let description =
        Description { style: layer.symbology.style(), ..description::describe(&layer) };
    Ok(Dataset { description, root, problems: load.problems })
}

fn root(layer: &Arc<Layer>, load: &mut Load) -> Result<Tile> {
    if feature_model::layer_type(&layer.document).is_some() {
        return index::root(layer, Arc::new(FeatureProfile::new(layer)), load);
    }
    match layer.layer_type {
        LayerType::Object | LayerType::IntegratedMesh => {
            index::root(layer, Arc::new(MeshProfile::new(layer, load)), load)
        }
        LayerType::Point => index::root(layer, Arc::new(PointProfile(Arc::clone(layer))), load),
        LayerType::PointCloud => point_cloud::root(layer, load),
        other => Err(Problem::unsupported(format!("I3S {} layers are not read", other.name()))),
    }
}
