//! A layer's `drawingInfo`: how it asks to be drawn.
//!
//! The `renderer` sorts features into classes by their `fields`, each with a `symbol`. Most of that
//! becomes a `style` document; what a style cannot do is done to the content's `parts`.

mod fields;
mod parts;
mod renderer;
mod style;
mod symbol;
#[cfg(test)]
mod tests;

use serde_json::Value;

use self::renderer::Renderer;
use super::document::Document;
use super::layer::LayerType;
use crate::codec::json::number;
use crate::scene::Load;

pub struct Symbology {
    renderer: Renderer,
    layer_type: LayerType,
    /// Of the whole layer.
    opacity: f64,
    /// The vertices already have the renderer's colours.
    is_cached: bool,
    /// The colours stand in for the content's own, rather than multiply them.
    replaces: bool,
    /// There is one style for a dataset, so a building's sublayers have none.
    pub is_sublayer: bool,
}

impl Symbology {
    pub fn of(layer: &Document, layer_type: LayerType, load: &mut Load) -> Self {
        let renderer = Renderer::of(layer, load);
        let is_points = matches!(layer_type, LayerType::Point | LayerType::PointCloud);
        let is_textured = !layer.list("/textureSetDefinitions").is_empty()
            || (layer.get("/nodePages").is_none() && layer.get("/store/textureEncoding").is_some());
        let replaces = renderer.has_color()
            && (is_points || renderer.symbols().all(|symbol| symbol.replaces(is_textured)));
        Self {
            renderer,
            layer_type,
            opacity: layer.get("/drawingInfo").map_or(1.0, symbol::opacity),
            // Only meshes have vertex colours to keep them in.
            is_cached: !is_points && layer.get("/cachedDrawingInfo/color") == Some(&true.into()),
            replaces,
            is_sublayer: false,
        }
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn text(value: &Value) -> Option<&str> {
    value.as_str().filter(|text| !text.trim().is_empty())
}
