//! The document of a scene service, which lists its layers: whole, or only by id.

use serde_json::Value;

use super::document::Document;
use super::paths::Paths;
use crate::codec::json;
use crate::scene::{Load, Problem, Result};
use crate::store::Resource;

/// The first layer's address and document, or `None` if `document` is not that of a service.
pub fn first_layer(
    entry: &Resource,
    document: &Document,
    load: &mut Load,
) -> Result<Option<(Resource, Document)>> {
    if document.get("/layers").is_none() || document.get("/store").is_some() {
        return Ok(None);
    }
    let layers = document.list("/layers");
    let first = layers.first().ok_or_else(|| Problem::malformed("the service has no layers"))?;
    let id = id_of(first).unwrap_or(0);
    if layers.len() > 1 {
        let count = layers.len();
        let message = format!(
            "only layer {id} of the service's {count} is shown; add /layers/N to its address for another"
        );
        load.report(Problem::unsupported(message).forgiven());
    }
    let (paths, path) = (Paths::beside(entry), format!("layers/{id}"));
    let is_whole = first["store"].is_object() || first["sublayers"].is_array();
    if is_whole && paths.is_service() {
        return Ok(Some((entry.join(&paths.reference(&path)), Document::from(first.clone()))));
    }
    paths.inner_layer(&path).map(Some)
}

/// The id of a layer or a sublayer in a list.
pub fn id_of(listed: &Value) -> Option<u64> {
    json::whole(listed.get("id").unwrap_or(listed))
}
