//! Finds a view that the content fills, whatever the bounding volumes claim.
//!
//! It takes a few steps, and the view has to load between them: the volumes first, then the boxes
//! of what has loaded, and last the surfaces that are really drawn. Where nothing loads from so far
//! away, it goes nearer.

use glam::{DVec3, UVec2};
use rustc_hash::FxHashSet;

use super::{Layer, Viewer, fitting};
use crate::geo::{Aabb, Camera, Obb};
use crate::render::{Hit, Order, Probe};

/// Enough to go from the whole Earth to a doorstep by halves.
const MOST_STEPS: u32 = 32;
/// The longer side of the picture that is read back, in pixels.
const PROBE_SIDE: u32 = 400;

pub struct Framing {
    /// Where the viewer should be now.
    pub camera: Camera,
    /// `None` for all of them.
    layer: Option<usize>,
    /// Around what the camera was last fitted to.
    fitted_to: Aabb,
    stage: Stage,
    steps: u32,
}

enum Stage {
    Volumes,
    /// Nothing was drawn from where all could be seen.
    Approaching,
    Boxes,
    Probing(Box<Probe>),
    Done,
}

impl Framing {
    pub fn start(viewer: &Viewer, layer: Option<usize>) -> Self {
        let fitted_to = Aabb::of(corners(viewer.content_boxes(layer)));
        Self {
            camera: viewer.camera_showing(layer),
            layer,
            fitted_to,
            stage: Stage::Volumes,
            steps: 0,
        }
    }

    /// Whether [`next_camera`](Self::next_camera) would return without waiting for the GPU. As for
    /// that, the viewer must have settled at [`camera`](Self::camera).
    pub fn is_ready(&mut self, viewer: &Viewer) -> bool {
        if matches!(self.stage, Stage::Volumes | Stage::Boxes)
            && self.points_to_fit(viewer).is_none()
        {
            self.stage = self.start_probe(viewer);
        }
        !matches!(&self.stage, Stage::Probing(probe) if !probe.is_done())
    }

    /// Where to go next, or `None` if this is the place.
    pub fn next_camera(&mut self, viewer: &Viewer) -> Option<Camera> {
        self.is_ready(viewer);
        self.steps += 1;
        let frame = viewer.frame_of(self.layer);
        self.camera = match std::mem::replace(&mut self.stage, Stage::Done) {
            _ if self.steps > MOST_STEPS => return None,
            Stage::Done => return None,
            Stage::Probing(probe) => {
                // A device that has failed says so when the picture is drawn.
                let hits = probe.wait().ok().filter(|hits| hits.len() > 1)?;
                let mut seen = widened(&hits, &viewer.camera);
                seen.extend(self.overlooked_layers(viewer, &hits));
                fitting::best_filled(&viewer.camera, frame, &seen)
            }
            Stage::Approaching => self.approach(viewer)?,
            stage @ (Stage::Volumes | Stage::Boxes) => {
                self.stage = stage;
                let (points, stage) = self.points_to_fit(viewer)?;
                (self.fitted_to, self.stage) = (Aabb::of(points.iter().copied()), stage);
                fitting::framed(&viewer.camera, frame, &points)
            }
        };
        Some(self.camera)
    }

    /// The corners of boxes that differ much from those in view, and the stage that they lead to.
    fn points_to_fit(&self, viewer: &Viewer) -> Option<(Vec<DVec3>, Stage)> {
        let size = |bounds: Aabb| bounds.min.distance(bounds.max);
        let differ = |points: &[DVec3]| {
            let (new, old) = (Aabb::of(points.iter().copied()), self.fitted_to);
            !new.is_empty()
                && (size(new) < 0.5 * size(old) || size(new.union(old)) > 1.1 * size(old))
        };
        // Loading lists more tiles, and mends the volume of a root.
        let (volumes, drawn) =
            (corners(viewer.content_boxes(self.layer)), corners(viewer.drawn_bounds(self.layer)));
        match self.stage {
            Stage::Volumes if differ(&volumes) => Some((volumes, Stage::Volumes)),
            Stage::Volumes if differ(&drawn) => Some((drawn, Stage::Boxes)),
            _ => None,
        }
    }

    fn start_probe(&self, viewer: &Viewer) -> Stage {
        if viewer.drawn_bounds(self.layer).next().is_none() {
            let is_shown = viewer.framed_layers(self.layer).iter().any(|layer| layer.is_drawn());
            let may_come = is_shown
                && viewer.frozen.is_none()
                && viewer.streamer.selection().needed.is_empty();
            return if may_come { Stage::Approaching } else { Stage::Done };
        }
        let mut view = viewer.view_settings().whole_view(&viewer.streamer, Order::Listed);
        view.tiles.retain(|tile| self.layer.is_none_or(|layer| layer == tile.layer as usize));
        let scale = f64::from(PROBE_SIDE) / f64::from(view.camera.size.max_element());
        view.camera.size = (view.camera.size.as_dvec2() * scale).round().as_uvec2().max(UVec2::ONE);
        let probe = viewer.renderer.probe(&view, UVec2::ZERO, view.camera.size);
        probe.ok().flatten().map_or(Stage::Done, |probe| Stage::Probing(probe.into()))
    }

    /// The middles of the contents of any layer that is too small to cover a pixel of the probe.
    fn overlooked_layers(&self, viewer: &Viewer, hits: &[Hit]) -> Vec<DVec3> {
        let hit = FxHashSet::from_iter(hits.iter().map(|hit| hit.content));
        let is_seen = |layer: &Layer| {
            let mut tiles = viewer.streamer.drawn().map(|(_, tile)| tile);
            tiles.any(|tile| layer.appearance.is(&tile.wanted) && hit.contains(&tile.content.id))
        };
        let in_frame = |layer: &Layer| layer.description.frame == viewer.frame();
        let layers = viewer.layers.iter().enumerate().filter(|_| self.layer.is_none());
        let overlooked = layers.filter(|(_, layer)| in_frame(layer) && !is_seen(layer));
        overlooked
            .flat_map(|(index, _)| viewer.drawn_bounds(Some(index)))
            .map(|it| it.center)
            .collect()
    }

    /// Half way to the nearest tile that may have content, until one is wanted.
    fn approach(&mut self, viewer: &Viewer) -> Option<Camera> {
        let Camera { eye, target, .. } = viewer.camera;
        let boxes = viewer.content_boxes(self.layer);
        let nearest = boxes
            .iter()
            .min_by(|a, b| a.center.distance(target).total_cmp(&b.center.distance(target)))?;
        if !viewer.streamer.selection().needed.is_empty() || eye.distance(target) < 1.0 {
            return None;
        }
        self.stage = Stage::Approaching;
        Some(Camera {
            eye: nearest.center + (eye - target) / 2.0,
            target: nearest.center,
            ..viewer.camera
        })
    }
}

/// The places that were hit, each moved outwards by as much as the probe's pixels may have missed.
fn widened(hits: &[Hit], camera: &Camera) -> Vec<DVec3> {
    let middle = Aabb::of(hits.iter().map(|hit| hit.position)).center();
    let pixels = 1.5 * f64::from(camera.size.max_element()) / f64::from(PROBE_SIDE);
    let margin = pixels / camera.pixels_per_metre(camera.depth_of(middle));
    hits.iter()
        .map(|hit| hit.position + (hit.position - middle).normalize_or_zero() * margin)
        .collect()
}

fn corners(boxes: impl IntoIterator<Item = Obb>) -> Vec<DVec3> {
    boxes.into_iter().flat_map(|it| it.corners()).collect()
}
