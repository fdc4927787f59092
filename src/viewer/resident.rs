//! A loaded content, and the work that keeps its paint up to date. That work runs on the pool.

use std::sync::Arc;

use parking_lot::Mutex;

use super::appearance::{Appearance, Highlight, Identity, SharedAppearance};
use super::attributes::{AttributeCache, Attributes, POINT_SEMANTICS};
use super::loaded_tile::LoadedTile;
use crate::geo::Obb;
use crate::render::{GpuContent, Mixing, Paint, Painter, StyleTable, Uploader};
use crate::scene::{Code, Column, Content, Load, Problem, Reservation, Result, Within};
use crate::stream::{Decoded, Upload};
use crate::style::{Input, Style};

pub struct Resident {
    pub content: GpuContent,
    pub attributes: Attributes,
    pub wanted: SharedAppearance,
    painted: Mutex<Painted>,
}

/// The paint that a content has now.
#[derive(Clone, Default)]
struct Painted {
    /// What the rest was made for.
    appearance: Appearance,
    paint: Option<Paint>,
    /// The first feature that the style could not be evaluated for, in words.
    style_error: Option<Arc<str>>,
    table: Option<Arc<StyleTable>>,
}

impl Resident {
    pub fn style_error(&self) -> Option<Arc<str>> {
        self.painted.lock().style_error.clone()
    }

    /// With the version of the appearance that it is for.
    pub fn paint(&self) -> (u32, Option<Paint>) {
        let painted = self.painted.lock();
        (painted.appearance.version, painted.paint.clone())
    }

    /// Makes the paint that the layer's appearance now calls for.
    pub fn repaint(&self, painter: &Painter, decoded: Option<&Content>, load: &mut Load) {
        let appearance = self.wanted.get();
        let mut painted = self.painted.lock().clone();
        if !appearance.has_style_of(&painted.appearance) {
            (painted.table, painted.style_error) = match &appearance.style {
                Some(style) => {
                    let (table, error) = self.table(painter, style, decoded, load);
                    (Some(Arc::new(table)), error)
                }
                None => (None, None),
            };
        }
        let highlighted =
            appearance.highlight.as_ref().and_then(|highlight| self.find(highlight, load));
        let paint = painter.paint(&self.content, painted.table.clone(), highlighted);
        *self.painted.lock() = Painted { appearance, paint, ..painted };
    }

    fn table(
        &self,
        painter: &Painter,
        style: &Style,
        decoded: Option<&Content>,
        load: &mut Load,
    ) -> (StyleTable, Option<Arc<str>>) {
        let features =
            if style.uses_features() { self.attributes.features(load) } else { Arc::default() };
        let points: Vec<_> = (POINT_SEMANTICS.into_iter())
            .filter(|name| self.content.totals.points > 0 && style.uses_semantic(name))
            .map(|name| self.attributes.points(name, decoded, load))
            .collect();
        let points: Vec<&Column> = points.iter().flat_map(|columns| columns.iter()).collect();
        // One more than there are, for whatever belongs to no feature.
        let count = self.content.feature_count as usize + 1;
        let mut styled = style.evaluate(&Input { count, features: &features, points: &points });
        let mixing = match (style.has_color(), style.replaces_color()) {
            (false, _) => Mixing::None,
            (true, false) => Mixing::Usual,
            (true, true) => Mixing::Replace,
        };
        // The extra row has no properties, so a style may well fail on it without being wrong.
        styled.error.take_if(|(row, _)| *row + 1 == count && count > 1);
        let error = styled.error.map(|(_, why)| {
            let why = format!("the style cannot be evaluated for some features: {why}");
            load.report(Problem::warning(Code::Style, &why).within(&self.attributes.source.name()));
            why.into()
        });
        (painter.table(&self.content, &styled.looks, mixing), error)
    }

    fn find(&self, highlight: &Highlight, load: &mut Load) -> Option<u32> {
        let content = &self.content;
        let is_near = || {
            content.bounds.is_some_and(|bounds| {
                bounds.distance(highlight.position) < 0.05 * bounds.half_size.length()
            })
        };
        match highlight.identity {
            _ if highlight.picked.0 == content.id => Some(highlight.picked.1),
            Identity::Properties(_) if !is_near() => None,
            Identity::None => None,
            _ => highlight.identity.find(&self.attributes.features(load)),
        }
    }
}

/// Uploads a content and paints it, so that it is never seen unstyled.
pub struct Loader {
    pub uploader: Uploader,
    pub painter: Painter,
    pub cache: Arc<AttributeCache>,
}

impl Upload for Loader {
    type Layer = SharedAppearance;
    type Resident = LoadedTile;

    fn block_compression(&self) -> bool {
        self.uploader.gpu().capabilities.block_compression
    }

    fn bounds(resident: &LoadedTile) -> Option<Obb> {
        resident.content.bounds
    }

    fn upload(
        &self,
        decoded: Decoded<SharedAppearance>,
        reserve: &mut dyn FnMut(u64) -> Option<Reservation>,
    ) -> Result<Option<LoadedTile>> {
        let Decoded { mut content, source, layer, load } = decoded;
        content.number_points();
        let Some(uploaded) = self.uploader.upload(&content, reserve)? else { return Ok(None) };
        let attributes = Attributes {
            id: uploaded.id,
            source: Arc::clone(source),
            cache: Arc::clone(&self.cache),
        };
        let resident = Resident {
            content: uploaded,
            attributes,
            wanted: layer.clone(),
            painted: Mutex::default(),
        };
        resident.repaint(&self.painter, Some(&content), load);
        Ok(Some(LoadedTile::new(resident)))
    }
}
