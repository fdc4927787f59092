//! Turns a selection into what the renderer draws.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use glam::DVec3;

use super::guides::{self, LEVEL_COLORS, MARK_COLOR};
use super::held::Held;
use super::resident::Loader;
use super::{Options, Tint, Viewer};
use crate::geo::{Camera, Frame, Obb, Volume};
use crate::render::{Drawn, Guide, Order, Section, Shot};
use crate::select::{Draw, NodeId, View};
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
            && let Some(node) = self.streamer.tree().get(id)
            && let Some(layer) = self.layer_of(id)
        {
            guides::outline(&node.volume, self.layers[layer].shift(), MARK_COLOR, &mut lines);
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
    let Staging { camera, frame, options, ref layers } = *staging;
    let tree = streamer.tree();
    let listed: Vec<_> = drawn(streamer).collect();
    // Ties keep the tree's order, so that the picture does not depend on timing. Distances are
    // never negative, so their bits sort as they do.
    let key =
        |(index, (draw, _)): (u64, &(&Draw, _))| u64::from(draw.distance.to_bits()) << 32 | index;
    let mut keys: Vec<u64> = (0..).zip(&listed).map(key).collect();
    keys.sort_unstable();
    let provided = provided_ids(streamer);
    let spacings = finest_spacings(streamer);
    let (mut drawn, mut guides) = (Vec::with_capacity(keys.len()), Vec::new());
    for (draw, held) in keys.into_iter().map(|key| listed[key as u32 as usize]) {
        let layer = match &layers[..] {
            [only] => Some(only),
            _ => {
                let root = tree.root_of(draw.node);
                layers.iter().find(|layer| layer.root == root)
            }
        };
        let Some(layer) = layer else { continue };
        // The node has left the cache by now, and is seldom needed.
        let node = || &tree[draw.node];
        if options.show_volumes {
            let node = node();
            let color = LEVEL_COLORS[usize::from(node.depth) % LEVEL_COLORS.len()];
            guides::outline(&node.volume, layer.shift, color, &mut guides);
        }
        let finest = spacings.get(&draw.node).filter(|finest| **finest < held.point_spacing);
        drawn.push(Drawn {
            content: &held.content,
            parts: &held.parts,
            paint: held.paint.as_ref(),
            provided: provided.get(&layer.root).cloned(),
            narrowing: finest.map_or(1.0, |finest| finest / held.point_spacing),
            shift: layer.shift,
            opacity: layer.opacity,
            tint: match options.tint {
                Tint::None => [0; 4],
                tint => {
                    tint.color(node(), || layer.view.urgency(node().detail, draw.distance.into()))
                }
            },
        });
    }
    Shot { camera, frame, look: options.look, drawn, order: Order::Listed, guides }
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
fn finest_spacings(streamer: &Streamer<Loader>) -> HashMap<NodeId, f32> {
    let mut spacings = HashMap::new();
    for (draw, held) in drawn(streamer).filter(|(_, held)| held.point_spacing.is_finite()) {
        for id in streamer.tree().lineage(draw.node) {
            let finest = spacings.entry(id).or_insert(f32::INFINITY);
            if *finest <= held.point_spacing {
                break;
            }
            *finest = held.point_spacing;
        }
    }
    spacings
}
