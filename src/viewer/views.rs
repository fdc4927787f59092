//! Turns a selection into the view that the renderer draws.

use std::collections::HashMap;

use glam::{DVec3, UVec2};

use super::appearance::SharedAppearance;
use super::guides::{self, LEVEL_COLORS};
use super::loaded_tile::LoadedTile;
use super::resident::Loader;
use super::{Options, Tint, Viewer};
use crate::geo::{Camera, Frame};
use crate::render::{self, Order, Sightline, Tile, View};
use crate::select::{self, Draw, NodeId, Selection, Tree};
use crate::stream::Streamer;

/// Up to this many take too little time to be worth sorting roughly.
const FEW_TILES: usize = 256;

/// What a view needs of the viewer, besides its tiles. It borrows nothing, so that the viewer's
/// renderer stays free to draw.
pub struct ViewSettings {
    camera: Camera,
    frame: Frame,
    options: Options,
    layers: Vec<LayerSettings>,
}

struct LayerSettings {
    appearance: SharedAppearance,
    shift: DVec3,
    opacity: f32,
    selecting: select::View,
}

impl Viewer {
    pub(super) fn view_settings(&self) -> ViewSettings {
        let layers = self.layers.iter().map(|layer| LayerSettings {
            appearance: layer.appearance.clone(),
            shift: layer.shift(),
            opacity: layer.display.opacity.clamp(0.0, 1.0),
            selecting: self.view_of(layer),
        });
        let (camera, options) = (self.camera, Options { look: self.look(), ..self.options });
        ViewSettings { camera, frame: self.frame(), options, layers: layers.collect() }
    }
}

impl ViewSettings {
    pub fn whole_view<'a>(&self, streamer: &'a Streamer<Loader>, order: Order) -> View<'a> {
        let Selection { draws, shadow_casters, .. } = streamer.selection();
        let shadow_casters = match shadow_casters[..] {
            [] => Vec::new(),
            _ => self.view(streamer, shadow_casters, order).tiles,
        };
        View { shadow_casters, ..self.view(streamer, draws, order) }
    }

    /// As much of the view as one pixel depends on.
    pub fn view_at<'a>(&self, streamer: &'a Streamer<Loader>, pixel: UVec2) -> View<'a> {
        let sightline = Sightline::new(&self.camera, pixel);
        let is_near = |tile: &LoadedTile| {
            let shift = self.layers[self.layer_of(tile)?].shift;
            Some(sightline.may_meet(tile.ball?, shift, tile.totals.points > 0))
        };
        let near = streamer.drawn().filter(|(_, tile)| is_near(tile) == Some(true));
        self.view(streamer, &Vec::from_iter(near.map(|(draw, _)| *draw)), Order::Listed)
    }

    #[inline]
    fn layer_of(&self, tile: &LoadedTile) -> Option<usize> {
        self.layers.iter().position(|layer| layer.appearance.is(&tile.wanted))
    }

    /// `draws` are some or all of the selection's.
    fn view<'a>(&self, streamer: &'a Streamer<Loader>, draws: &[Draw], order: Order) -> View<'a> {
        let (tree, options) = (streamer.tree(), &self.options);
        let (mut tiles, mut guides) = (Vec::with_capacity(draws.len()), Vec::new());
        // Few scenes need these, and they take a second look at every tile.
        let (mut spacings, mut may_yield) = (None, false);
        draws.iter().for_each(|draw| streamer.prefetch(draw.node));
        for id in nearest_first(draws, order) {
            let Some(loaded) = streamer.resident(id) else { continue };
            let Some(layer) = self.layer_of(loaded) else { continue };
            let mut narrowing = 1.0;
            if loaded.point_spacing.is_finite() {
                let finest = spacings
                    .get_or_insert_with(|| finest_spacings(tree, streamer.drawn()))
                    .get(&id);
                narrowing = finest.map_or(1.0, |finest| (finest / loaded.point_spacing).min(1.0));
            }
            if options.show_volumes {
                let color = LEVEL_COLORS[usize::from(tree[id].depth) % LEVEL_COLORS.len()];
                guides::outline(&tree[id].volume, self.layers[layer].shift, color, &mut guides);
            }
            may_yield |= loaded.calls.may_yield();
            tiles.push(Tile {
                content: &loaded.content,
                calls: &loaded.calls,
                paint: loaded.paint.as_ref(),
                layer: layer as u32,
                narrowing,
                tint: match options.tint {
                    // Spares a look at the node, which has left the cache by now.
                    Tint::None => None,
                    tint => tint.color(&tree[id], &self.layers[layer].selecting),
                },
            });
        }
        let layers = self.layers.iter().map(|layer| {
            let own = streamer
                .drawn()
                .filter(|(_, tile)| tile.provides_any && layer.appearance.is(&tile.wanted));
            let ids = own.flat_map(|(_, tile)| tile.content.provides.iter().copied());
            let provided = if may_yield { ids.collect() } else { Default::default() };
            render::Layer { shift: layer.shift, opacity: layer.opacity, provided }
        });
        let Self { camera, frame, .. } = *self;
        View {
            camera,
            frame,
            look: options.look,
            layers: layers.collect(),
            tiles,
            shadow_casters: Vec::new(),
            order,
            guides,
        }
    }
}

/// Ties keep their order, so that a picture does not depend on timing.
fn nearest_first(draws: &[Draw], order: Order) -> impl Iterator<Item = NodeId> {
    // Two bands to each doubling of distance serve the depth test nearly as well. Neighbours in the
    // tree then stay together, and those are neighbours in memory too.
    let dropped_bits = if order == Order::Quickest && draws.len() > FEW_TILES { 22 } else { 0 };
    // Distances are never negative, so their bits sort as they do.
    let keyed = draws.iter().map(|draw| (draw.distance.to_bits() >> dropped_bits, draw.node));
    let mut keyed = Vec::from_iter(keyed);
    keyed.sort_by_key(|&(key, _)| key);
    keyed.into_iter().map(|(_, node)| node)
}

/// For each tile, the least spacing of the points drawn in it or below it. Left at their own size,
/// a coarse tile's points would hide the ones that are added between them.
fn finest_spacings<'a>(
    tree: &Tree,
    drawn: impl Iterator<Item = (&'a Draw, &'a LoadedTile)>,
) -> HashMap<NodeId, f32> {
    let mut spacings = HashMap::new();
    for (draw, tile) in drawn.filter(|(_, tile)| tile.point_spacing.is_finite()) {
        for id in tree.lineage(draw.node) {
            let finest = spacings.entry(id).or_insert(f32::INFINITY);
            if *finest <= tile.point_spacing {
                break;
            }
            *finest = tile.point_spacing;
        }
    }
    spacings
}
