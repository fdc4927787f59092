//! From a pixel to a feature and its attributes.

use std::sync::Arc;

use glam::{DVec3, UVec2};
use serde_json::{Map, Value};

use super::Viewer;
use super::appearance::{Highlight, Identity};
use super::attributes::{Attributes, POINT_SEMANTICS};
use crate::render::{GpuError, Hit};
use crate::scene::{Load, Problem};
use crate::select::NodeId;
use crate::style::Style;

/// What is at a pixel, before its attributes have been read. It can go to another thread.
pub struct Inquiry {
    hit: Hit,
    layer: usize,
    tile: NodeId,
    /// Of the layer.
    shift: DVec3,
    attributes: Attributes,
    has_points: bool,
    style: Option<Arc<Style>>,
}

pub struct Picked {
    /// Among the viewer's layers.
    pub layer: usize,
    pub tile: NodeId,
    /// The path of the content.
    pub resource: String,
    pub position: DVec3,
    /// `None` if what is there belongs to no feature.
    pub properties: Option<Map<String, Value>>,
    /// Its own class, then those that it inherits from.
    pub classes: Vec<String>,
    /// From the layer's style.
    pub meta: Vec<(String, Value)>,
    pub problems: Vec<Problem>,
    highlight: Option<Arc<Highlight>>,
}

impl Inquiry {
    pub fn answer(self) -> Picked {
        let Hit { content, feature, position } = self.hit;
        let mut load = Load::default();
        let features = feature.map(|_| self.attributes.features(&mut load)).unwrap_or_default();
        let row = feature.and_then(|feature| features.locate(feature));
        let identified = |feature| Highlight {
            picked: (content, feature),
            position: position - self.shift,
            identity: Identity::of(&features, feature),
        };
        let style = self.style.filter(|style| style.has_meta());
        let meta = style.zip(feature).map_or_else(Vec::new, |(style, feature)| {
            let points: Vec<_> = (POINT_SEMANTICS.into_iter())
                .filter(|name| self.has_points && style.uses_semantic(name))
                .map(|name| self.attributes.points(name, None, &mut load))
                .collect();
            let points: Vec<_> = points.iter().flat_map(|columns| columns.iter()).collect();
            style.meta(&features, &points, feature)
        });
        Picked {
            layer: self.layer,
            tile: self.tile,
            resource: self.attributes.source.name(),
            position,
            properties: feature
                .map(|_| row.map(|(table, row)| table.properties(row)).unwrap_or_default()),
            classes: row
                .and_then(|(table, row)| table.classes.get(row))
                .map(|classes| classes.to_vec())
                .unwrap_or_default(),
            meta,
            problems: load.problems,
            highlight: feature.map(identified).map(Arc::new),
        }
    }
}

impl Viewer {
    /// Finds what the last update draws at a pixel.
    pub fn inquire(&self, pixel: UVec2) -> Result<Option<Inquiry>, GpuError> {
        Ok(self.probe(pixel)?.and_then(|hit| {
            let (draw, resident) =
                self.streamer.drawn().find(|(_, it)| it.content.id == hit.content)?;
            let layer = self.layer_of(draw.node)?;
            Some(Inquiry {
                hit,
                tile: draw.node,
                shift: self.layers[layer].shift(),
                layer,
                attributes: resident.attributes.clone(),
                has_points: resident.content.totals.points > 0,
                style: resident.wanted.get().style,
            })
        }))
    }

    /// Highlights one feature, at every level of detail that it can be recognised in, or none.
    pub fn highlight(&mut self, picked: Option<&Picked>) {
        for (index, layer) in self.layers().iter().enumerate() {
            let highlight = picked
                .filter(|picked| picked.layer == index)
                .and_then(|picked| picked.highlight.clone());
            layer.appearance.change(|appearance| appearance.highlight = highlight);
        }
    }
}
