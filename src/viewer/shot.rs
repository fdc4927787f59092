//! Turns a selection into what the renderer draws.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::resident::{Loader, Resident};
use super::{Options, guides};
use crate::geo::{Camera, Frame};
use crate::render::{Drawn, Order, Shot};
use crate::select::{Draw, NodeId};
use crate::stream::Streamer;

pub fn drawn(streamer: &Streamer<Loader>) -> impl Iterator<Item = (&Draw, &Resident)> {
    streamer
        .selection()
        .draws
        .iter()
        .filter_map(|draw| Some((draw, &**streamer.resident(draw.node)?)))
}

pub fn compose<'a>(
    streamer: &'a Streamer<Loader>,
    camera: Camera,
    frame: Frame,
    options: &Options,
) -> Shot<'a> {
    let listed: Vec<_> = drawn(streamer).collect();
    // Ties keep the tree's order, so that the picture does not depend on timing. Distances are
    // never negative, so their bits sort as they do.
    let key =
        |(index, (draw, _)): (u64, &(&Draw, _))| u64::from(draw.distance.to_bits()) << 32 | index;
    let mut keys: Vec<u64> = (0..).zip(&listed).map(key).collect();
    keys.sort_unstable();
    let nearest_first: Vec<_> = keys.into_iter().map(|key| listed[key as u32 as usize]).collect();
    let mut guides = Vec::new();
    if options.show_volumes {
        for node in nearest_first.iter().map(|(draw, _)| &streamer.tree()[draw.node]) {
            guides::outline(&node.volume, node.depth.into(), &mut guides);
        }
    }
    let provided = provided_ids(streamer);
    let spacings = finest_spacings(streamer);
    let drawn = nearest_first.into_iter().map(|(draw, resident)| Drawn {
        content: &resident.content,
        paint: resident.paint(),
        provided: (!provided.is_empty())
            .then(|| provided.get(&streamer.tree().root_of(draw.node)).cloned())
            .flatten(),
        narrowing: (spacings
            .get(&draw.node)
            .filter(|finest| **finest < resident.content.point_spacing))
        .map_or(1.0, |finest| finest / resident.content.point_spacing),
    });
    Shot { camera, frame, look: options.look, drawn: drawn.collect(), order: Order::Listed, guides }
}

/// By the root of their layer.
fn provided_ids(streamer: &Streamer<Loader>) -> HashMap<NodeId, Arc<HashSet<u64>>> {
    let mut provided = HashMap::<NodeId, Arc<HashSet<u64>>>::new();
    for (draw, Resident { content, .. }) in
        drawn(streamer).filter(|(_, Resident { content, .. })| !content.provides.is_empty())
    {
        let ids = provided.entry(streamer.tree().root_of(draw.node)).or_default();
        Arc::make_mut(ids).extend(&content.provides);
    }
    provided
}

/// For each tile, the least spacing of the points drawn in it or below it. Left at their own size,
/// a coarse tile's points would hide the ones that are added between them.
fn finest_spacings(streamer: &Streamer<Loader>) -> HashMap<NodeId, f32> {
    let mut spacings = HashMap::new();
    for (draw, Resident { content, .. }) in
        drawn(streamer).filter(|(_, Resident { content, .. })| content.point_spacing.is_finite())
    {
        for id in streamer.tree().lineage(draw.node) {
            let finest = spacings.entry(id).or_insert(f32::INFINITY);
            if *finest <= content.point_spacing {
                break;
            }
            *finest = content.point_spacing;
        }
    }
    spacings
}
