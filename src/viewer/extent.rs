//! Where the layers are, cameras that show them, and why a camera shows nothing.

use std::collections::VecDeque;

use glam::DVec3;

use super::{Layer, Pose, Viewer, fitting};
use crate::geo::{Camera, Frame, Frustum, Obb};
use crate::select::State;

impl Viewer {
    pub fn look_from(&mut self, pose: Pose) {
        self.camera = self.looking_from(pose);
    }

    pub fn looking_from(&self, Pose { eye, target, up }: Pose) -> Camera {
        let enu = self.frame().enu_axes(target);
        // Looking straight down, north is up.
        let is_plumb = (eye - target).normalize_or_zero().cross(enu.z_axis).length() < 1e-6;
        let up = up.unwrap_or(if is_plumb { enu.y_axis } else { enu.z_axis });
        Camera { eye, target, up, ..self.camera }
    }

    /// A camera that shows the tiles that are known to have content, of one layer or of all that
    /// are visible. A [`Framing`](super::Framing) improves on it as they load.
    pub fn camera_showing(&self, layer: Option<usize>) -> Camera {
        let corners = Vec::from_iter(self.content_boxes(layer).iter().flat_map(Obb::corners));
        fitting::framed(&self.camera, self.frame_of(layer), &corners)
    }

    pub(super) fn frame_of(&self, layer: Option<usize>) -> Frame {
        layer
            .and_then(|index| self.layers.get(index))
            .map_or_else(|| self.frame(), |it| it.description.frame)
    }

    /// The volumes of the topmost tiles that have content, or may have some below them. Those above
    /// are often far too large.
    pub(super) fn content_boxes(&self, layer: Option<usize>) -> Vec<Obb> {
        /// The most tiles of a layer to look at.
        const ENOUGH: usize = 2048;
        let (tree, mut boxes) = (self.streamer.tree(), Vec::new());
        for layer in self.framed_layers(layer) {
            let (first, mut pending, mut count) = (boxes.len(), VecDeque::from([layer.root]), 0);
            while let Some(id) = pending.pop_front() {
                let node = &tree[id];
                let has_content = matches!(node.content, State::Unloaded | State::Loaded);
                let is_known =
                    node.child_list != State::Unloaded && count + node.children.len() <= ENOUGH;
                if has_content || !is_known {
                    boxes.push(node.volume.obb());
                } else {
                    count += node.children.len();
                    pending.extend(node.children.iter().filter(|&&child| !tree[child].hidden));
                }
            }
            if boxes.len() == first {
                boxes.push(tree[layer.root].volume.obb());
            }
            boxes[first..].iter_mut().for_each(|it| it.center += layer.shift());
        }
        boxes
    }

    /// A camera that shows a box, given where the layer's source puts it.
    pub fn camera_showing_box(&self, layer: usize, place: Obb) -> Camera {
        let Some(layer) = self.layers.get(layer) else { return self.camera };
        let corners = place.corners().map(|at| at + layer.shift());
        fitting::framed(&self.camera, layer.description.frame, &corners)
    }

    /// The one asked for, or else those in the scene's frame: the visible ones, if there are any.
    pub(super) fn framed_layers(&self, layer: Option<usize>) -> Vec<&Layer> {
        if let Some(layer) = layer.and_then(|index| self.layers.get(index)) {
            return vec![layer];
        }
        let in_frame = self.layers.iter().filter(|layer| layer.description.frame == self.frame());
        let shows_none = !in_frame.clone().any(Layer::is_drawn);
        in_frame.filter(|layer| shows_none || layer.is_drawn()).collect()
    }

    /// Of the root volumes of those layers.
    pub fn volume_corners(&self) -> Vec<DVec3> {
        let corners_of = |layer: &Layer| {
            self.streamer.tree()[layer.root].volume.obb().corners().map(|at| at + layer.shift())
        };
        self.framed_layers(None).into_iter().flat_map(corners_of).collect()
    }

    /// Whether there are tiles in view, and the section leaves nothing of them.
    pub fn is_all_cut_away(&self) -> bool {
        self.options.look.section.is_some_and(|section| {
            self.streamer.drawn().next().is_some()
                && self.drawn_bounds(None).all(|it| section.removes(&it))
        })
    }

    /// Whether there are tiles in view, and their styles hide every feature of them.
    pub fn is_all_styled_away(&self) -> bool {
        let mut paints = self.streamer.drawn().map(|(_, it)| it.paint.as_ref()).peekable();
        paints.peek().is_some() && paints.all(|paint| paint.is_some_and(|it| it.hides_all()))
    }

    /// Whether the layers' volumes lie wholly beyond one side of the view.
    pub fn is_looking_away(&self) -> bool {
        Frustum::new(&self.camera).misses_all(&self.volume_corners())
    }

    /// Around each content on screen, of the layers that [`framed_layers`](Self::framed_layers) gives.
    pub(super) fn drawn_bounds(&self, layer: Option<usize>) -> impl Iterator<Item = Obb> {
        let layers = self.framed_layers(layer);
        self.streamer.drawn().filter_map(move |(_, tile)| {
            let (bounds, layer) =
                (tile.content.bounds?, layers.iter().find(|it| it.appearance.is(&tile.wanted))?);
            Some(Obb { center: bounds.center + layer.shift(), ..bounds })
        })
    }
}
