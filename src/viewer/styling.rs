//! Gives layers their styles, and has the pool repaint what is on screen.

use std::sync::Arc;

use super::loaded_tile::LoadedTile;
use super::{Attributes, Viewer};
use crate::geo::{Frame, Geodetic};
use crate::scene::{Code, Problem};
use crate::style::Style;

impl Viewer {
    /// Nothing is loaded again; the old look stays until the new one is ready.
    pub fn set_style(&mut self, layer: usize, style: Option<Arc<Style>>) {
        if let Some(layer) = self.layers.get(layer) {
            layer.appearance.change(|appearance| appearance.style = style);
            self.streamer.forget_problems(layer.root, Code::Style);
        }
    }

    /// Goes back to the look that the source asks for.
    pub fn reset_style(&mut self, index: usize) {
        let Some(layer) = self.layers.get_mut(index) else { return };
        let parsed = layer.description.style.as_ref().map(|style| Style::parse(&style.to_string()));
        if let Some(Err(why)) = &parsed {
            let message = format!("its own symbology cannot be used: {}", why.message);
            layer.opening_problems.push(Problem::warning(Code::Style, message));
            layer.description.style = None;
        }
        self.set_style(index, parsed.and_then(Result::ok).map(Arc::new));
    }

    pub fn style(&self, layer: usize) -> Option<Arc<Style>> {
        self.layers.get(layer)?.appearance.get().style
    }

    /// Why the layer's style fails for some feature on screen, if it does.
    pub fn style_error(&self, layer: usize) -> Option<Arc<str>> {
        self.drawn_of(layer).find_map(|resident| resident.style_error())
    }

    /// The attributes of the layer's contents on screen.
    pub fn attributes(&self, layer: usize) -> Vec<Attributes> {
        self.drawn_of(layer).map(|resident| resident.attributes.clone()).collect()
    }

    /// About the least and greatest height of the layer's points on screen, if it shows any.
    pub fn point_heights(&self, layer: usize) -> Option<[f64; 2]> {
        let frame = self.layers.get(layer)?.description.frame;
        let clouds = self.drawn_of(layer).filter(|resident| resident.content.totals.points > 0);
        let corners = clouds
            .filter_map(|resident| resident.content.bounds)
            .flat_map(|bounds| bounds.corners());
        let heights = corners
            .map(|at| if frame == Frame::Ecef { Geodetic::from_ecef(at).height } else { at.z });
        heights
            .map(|height| [height; 2])
            .reduce(|[low, high], [height, _]| [low.min(height), high.max(height)])
    }

    fn drawn_of(&self, layer: usize) -> impl Iterator<Item = &LoadedTile> {
        let root = self.layers.get(layer).map(|layer| layer.root);
        self.streamer
            .drawn()
            .filter(move |(draw, _)| Some(self.streamer.tree().root_of(draw.node)) == root)
            .map(|(_, it)| it)
    }

    /// Takes in the paints that the pool has made for drawn tiles, and asks for those still missing.
    pub(super) fn repaint(&mut self) {
        let appearances: Vec<_> =
            self.layers.iter().map(|layer| (layer.root, layer.appearance.version())).collect();
        let may_all_be_stale = self.unpainted > 0 || appearances != self.appearances;
        self.appearances = appearances;
        let mut stale = Vec::new();
        self.streamer.visit_drawn(
            |draw| may_all_be_stale || draw.is_new,
            |draw, tile| {
                let version = tile.paint_version;
                if !tile.update_paint() {
                    stale.push(draw.node);
                }
                self.tile_changes += u64::from(draw.is_new || tile.paint_version != version);
            },
        );
        self.unpainted = stale.len();
        for node in stale {
            // Weak, so that a chore which is still waiting holds no memory.
            let resident =
                self.streamer.resident(node).map(LoadedTile::downgrade).unwrap_or_default();
            self.streamer.attend(node, || {
                let painter = self.painter.clone();
                Box::new(move |load| {
                    resident.upgrade().iter().for_each(|it| it.repaint(&painter, None, load))
                })
            });
        }
    }
}
