//! A loaded content, and the work that keeps its paint up to date. That work runs on the pool.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::appearance::{Appearance, Highlight, Identity, SharedAppearance};
use super::attributes::{AttributeCache, Attributes, POINT_SEMANTICS};
use super::held::Held;
use crate::geo::Obb;
use crate::render::{GpuContent, LookTable, Mixing, Paint, Painter, Uploader};
use crate::scene::{Code, Column, Content, Load, Problem, Reservation, Result, Within};
use crate::stream::{Decoded, Upload};
use crate::style::{Input, Style};

pub struct Resident {
    pub content: GpuContent,
    pub attributes: Attributes,
    pub wanted: SharedAppearance,
    dress: Mutex<Dress>,
}

#[derive(Clone, Default)]
pub struct Dress {
    /// What the rest was made for.
    appearance: Appearance,
    paint: Option<Paint>,
    /// The first feature that the style could not be evaluated for, in words.
    pub style_error: Option<Arc<str>>,
    table: Option<Arc<LookTable>>,
}

impl Resident {
    pub fn dress(&self) -> MutexGuard<'_, Dress> {
        self.dress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// With the version of the appearance that it is for.
    pub fn paint(&self) -> (u32, Option<Paint>) {
        let dress = self.dress();
        (dress.appearance.version, dress.paint.clone())
    }

    /// Makes the paint that the layer's appearance now calls for.
    pub fn repaint(&self, painter: &Painter, decoded: Option<&Content>, load: &mut Load) {
        let appearance = self.wanted.get();
        let mut dress = self.dress().clone();
        if !appearance.has_style_of(&dress.appearance) {
            (dress.table, dress.style_error) = match &appearance.style {
                Some(style) => {
                    let (table, error) = self.table(painter, style, decoded, load);
                    (Some(Arc::new(table)), error)
                }
                None => (None, None),
            };
        }
        let highlighted =
            appearance.highlight.as_ref().and_then(|highlight| self.find(highlight, load));
        let paint = painter.paint(&self.content, dress.table.clone(), highlighted);
        *self.dress() = Dress { appearance, paint, ..dress };
    }

    fn table(
        &self,
        painter: &Painter,
        style: &Style,
        decoded: Option<&Content>,
        load: &mut Load,
    ) -> (LookTable, Option<Arc<str>>) {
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
    type Resident = Held;

    fn block_compression(&self) -> bool {
        self.uploader.gpu().block_compression()
    }

    fn bounds(resident: &Held) -> Option<Obb> {
        resident.content.bounds
    }

    fn upload(
        &self,
        decoded: Decoded<SharedAppearance>,
        reserve: &mut dyn FnMut(u64) -> Option<Reservation>,
    ) -> Result<Option<Held>> {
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
            dress: Mutex::default(),
        };
        resident.repaint(&self.painter, Some(&content), load);
        Ok(Some(Held::new(resident)))
    }
}
