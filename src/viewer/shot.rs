//! Turns a selection into what the renderer draws.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use glam::{DVec3, UVec2};

use super::guides::{self, LEVEL_COLORS, MARK_COLOR};
use super::held::Held;
use super::resident::Loader;
use super::{Options, Tint, Viewer};
use crate::geo::{Camera, Frame, Obb, Volume};
use crate::render::{
    Badge, Crowd, Drawn, Guide, Order, Roster, Section, Shot, Sightline, nearest_first,
};
use crate::select::{Draw, NodeId, Tree, View};
use crate::stream::Streamer;

/// What a shot needs of the viewer, besides its tiles.
pub struct Staging {
    camera: Camera,
    frame: Frame,
    options: Options,
    layers: Vec<StagedLayer>,
}

struct StagedLayer {
    root: NodeId,
    shift: DVec3,
    opacity: f32,
    view: View,
}

impl Staging {
    fn layer_of(&self, tree: &Tree, id: NodeId) -> Option<&StagedLayer> {
        if let [only] = &self.layers[..] {
            return Some(only);
        }
        let root = tree.root_of(id);
        self.layers.iter().find(|layer| layer.root == root)
    }
}

impl Viewer {
    pub(super) fn staging(&self) -> Staging {
        let layers = self.layers.iter().map(|layer| StagedLayer {
            root: layer.root,
            shift: layer.shift(),
            opacity: layer.display.opacity.clamp(0.0, 1.0),
            view: self.view_of(layer),
        });
        let (camera, options) = (self.camera, self.options);
        Staging { camera, frame: self.frame(), options, layers: layers.collect() }
    }

    pub(super) fn mark_guides(&self) -> Vec<Guide> {
        let mut lines = Vec::new();
        self.frozen.iter().for_each(|camera| guides::frustum(camera, &mut lines));
        if let Some(id) = self.marks.tile
            && self.streamer.tree().get(id).is_some()
            && let Some(layer) = self.layer_of(id)
        {
            let volume = &self.streamer.tree()[id].volume;
            guides::outline(volume, self.layers[layer].shift(), MARK_COLOR, &mut lines);
        }
        let section = self.options.look.section.filter(|_| self.marks.section);
        let outline = section.and_then(|section| match section {
            Section::Box(obb) => Some(obb),
            Section::Plane { point, normal } => {
                let up = self.frame().enu_axes(point);
                let across = normal
                    .cross(up.z_axis)
                    .try_normalize()
                    .filter(|_| normal.dot(up.z_axis).abs() < 0.999);
                let across = across.unwrap_or(up.x_axis).reject_from(normal).try_normalize()?;
                let axes = glam::DMat3::from_cols(across, normal.cross(across), normal);
                let onto = |at: DVec3| at - normal * normal.dot(at - point);
                Obb::around(axes, self.volume_corners().into_iter().map(onto))
            }
        });
        if let Some(obb) = outline {
            guides::outline(&Volume::Box(obb), DVec3::ZERO, MARK_COLOR, &mut lines);
        }
        lines
    }
}

pub fn drawn(streamer: &Streamer<Loader>) -> impl Iterator<Item = (&Draw, &Held)> {
    streamer.selection().draws.iter().filter_map(|draw| Some((draw, streamer.resident(draw.node)?)))
}

pub fn compose<'a>(streamer: &'a Streamer<Loader>, staging: &Staging) -> Shot<'a> {
    let distances = streamer.selection().draws.iter().map(|draw| draw.distance);
    compose_places(streamer, staging, &Vec::from_iter(nearest_first(distances)))
}

/// The same picture, with the plain contents in a crowd. `badges` are those of the draws.
pub fn compose_crowd<'a>(
    streamer: &'a Streamer<Loader>,
    staging: &Staging,
    roster: &'a mut Roster,
    badges: &[Badge],
) -> Shot<'a> {
    let draws = &streamer.selection().draws;
    let (crowd, loose) = roster.muster(badges, draws.iter().map(|draw| draw.distance), |place| {
        let id = draws[place].node;
        Some(by_itself(streamer.resident(id)?, staging.layer_of(streamer.tree(), id)?))
    });
    Shot { crowd, ..compose_places(streamer, staging, &loose) }
}

/// As much of the picture as one pixel depends on.
pub fn compose_at<'a>(streamer: &'a Streamer<Loader>, staging: &Staging, pixel: UVec2) -> Shot<'a> {
    let (draws, sightline) = (&streamer.selection().draws, Sightline::new(&staging.camera, pixel));
    let matters = |id| {
        let (held, layer) = (streamer.resident(id)?, staging.layer_of(streamer.tree(), id)?);
        // Points anywhere may narrow those of a tile above them.
        Some(held.totals.points > 0 || sightline.may_meet(held.ball?, layer.shift, false))
    };
    let mut places =
        Vec::from_iter((0..draws.len()).filter(|&at| matters(draws[at].node) == Some(true)));
    places.sort_by(|&a, &b| draws[a].distance.total_cmp(&draws[b].distance));
    compose_places(streamer, staging, &places)
}

/// A shot of the draws at these places in the selection.
fn compose_places<'a>(
    streamer: &'a Streamer<Loader>,
    staging: &Staging,
    places: &[usize],
) -> Shot<'a> {
    let Staging { camera, frame, options, .. } = *staging;
    let (tree, draws) = (streamer.tree(), &streamer.selection().draws);
    let listed: Vec<_> = (places.iter().map(|&place| draws[place].node))
        .filter_map(|id| Some((id, streamer.resident(id)?, staging.layer_of(tree, id)?)))
        .collect();
    let may_yield = listed.iter().any(|(_, held, _)| held.may_yield);
    let provided = if may_yield { provided_ids(streamer) } else { HashMap::new() };
    let spacings = finest_spacings(tree, listed.iter().map(|&(id, held, _)| (id, held)));
    let (mut drawn, mut guides) = (Vec::with_capacity(listed.len()), Vec::new());
    for (id, held, layer) in listed {
        if options.show_volumes {
            let color = LEVEL_COLORS[usize::from(tree[id].depth) % LEVEL_COLORS.len()];
            guides::outline(&tree[id].volume, layer.shift, color, &mut guides);
        }
        let finest = spacings.get(&id).filter(|finest| **finest < held.point_spacing);
        drawn.push(Drawn {
            provided: provided.get(&layer.root).cloned(),
            narrowing: finest.map_or(1.0, |finest| finest / held.point_spacing),
            tint: match options.tint {
                // The node has left the cache by now.
                Tint::None => [0; 4],
                tint => tint.color(&tree[id], &layer.view),
            },
            ..by_itself(held, layer)
        });
    }
    let (crowd, order) = (Crowd::default(), Order::Listed);
    Shot { camera, frame, look: options.look, drawn, crowd, order, guides }
}

/// Untinted, and as if nothing else were drawn.
fn by_itself<'a>(held: &'a Held, layer: &StagedLayer) -> Drawn<'a> {
    Drawn {
        content: &held.content,
        parts: &held.parts,
        paint: held.paint.as_ref(),
        provided: None,
        narrowing: 1.0,
        shift: layer.shift,
        opacity: layer.opacity,
        tint: [0; 4],
    }
}

/// By the root of their layer.
fn provided_ids(streamer: &Streamer<Loader>) -> HashMap<NodeId, Arc<HashSet<u64>>> {
    let mut provided = HashMap::<NodeId, Arc<HashSet<u64>>>::new();
    for (draw, held) in drawn(streamer).filter(|(_, held)| held.provides_any) {
        let ids = provided.entry(streamer.tree().root_of(draw.node)).or_default();
        Arc::make_mut(ids).extend(&held.content.provides);
    }
    provided
}

/// For each tile, the least spacing of the points drawn in it or below it. Left at their own size,
/// a coarse tile's points would hide the ones that are added between them.
fn finest_spacings<'a>(
    tree: &Tree,
    drawn: impl Iterator<Item = (NodeId, &'a Held)>,
) -> HashMap<NodeId, f32> {
    let mut spacings = HashMap::new();
    for (id, held) in drawn.filter(|(_, held)| held.point_spacing.is_finite()) {
        for id in tree.lineage(id) {
            let finest = spacings.entry(id).or_insert(f32::INFINITY);
            if *finest <= held.point_spacing {
                break;
            }
            *finest = held.point_spacing;
        }
    }
    spacings
}
