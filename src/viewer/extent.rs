//! Where the layers are, cameras that show them, and why a camera shows nothing.

use glam::DVec3;

use super::{Layer, Pose, Viewer, framing};
use crate::geo::{Aabb, Camera, Frustum, Obb};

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

    /// Frames the layers' bounding volumes.
    pub fn frame_all(&mut self) {
        self.camera = self.framing(None);
    }

    /// A camera that shows one layer's bounding volume, or those of all that are visible.
    pub fn framing(&self, layer: Option<usize>) -> Camera {
        match layer.and_then(|index| self.layers.get(index)) {
            Some(layer) => {
                framing::framed(&self.camera, layer.description.frame, &self.corners_of(layer))
            }
            None => framing::framed(&self.camera, self.frame(), &self.volume_corners()),
        }
    }

    /// A camera that shows a box, given where the layer's source puts it.
    pub fn framing_within(&self, layer: usize, place: Obb) -> Camera {
        let Some(layer) = self.layers.get(layer) else { return self.camera };
        let corners = place.corners().map(|at| at + layer.shift());
        framing::framed(&self.camera, layer.description.frame, &corners)
    }

    /// Once the view of [`frame_all`](Self::frame_all) has settled: frames what is drawn instead,
    /// if the volumes were far too large or missed it.
    pub fn refine_framing(&mut self) {
        // A root's volume may have been mended meanwhile, so that little of it is on screen.
        let framed = self.framing(None);
        if std::mem::replace(&mut self.camera, framed) != framed {
            return;
        }
        let drawn = self.drawn_corners();
        let [content, volumes] =
            [&drawn, &self.volume_corners()].map(|points| Aabb::of(points.iter().copied()));
        let size = |bounds: Aabb| bounds.min.distance(bounds.max);
        let is_misleading = size(content) < 0.6 * size(volumes)
            || size(content.union(volumes)) > 1.5 * size(volumes);
        if !content.is_empty() && is_misleading {
            self.camera = framing::framed(&self.camera, self.frame(), &drawn);
        }
    }

    /// Around the layers that are in the scene's frame: the visible ones, if there are any.
    pub fn volume_corners(&self) -> Vec<DVec3> {
        let in_frame = self.layers.iter().filter(|layer| layer.description.frame == self.frame());
        let shows_none = !in_frame.clone().any(Layer::is_drawn);
        let counted = in_frame.filter(|layer| shows_none || layer.is_drawn());
        counted.flat_map(|layer| self.corners_of(layer)).collect()
    }

    fn corners_of(&self, layer: &Layer) -> [DVec3; 8] {
        self.streamer.tree()[layer.root].volume.obb().corners().map(|at| at + layer.shift())
    }

    /// Around each content on screen.
    pub fn drawn_corners(&self) -> Vec<DVec3> {
        self.drawn_bounds().flat_map(|bounds| bounds.corners()).collect()
    }

    /// Whether there are tiles in view, and the section leaves nothing of them.
    pub fn is_all_cut_away(&self) -> bool {
        self.options.look.section.is_some_and(|section| {
            self.streamer.drawn().next().is_some()
                && self.drawn_bounds().all(|it| section.removes(&it))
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

    fn drawn_bounds(&self) -> impl Iterator<Item = Obb> {
        self.streamer.drawn().filter_map(|(draw, tile)| {
            let (bounds, layer) = (tile.content.bounds?, &self.layers[self.layer_of(draw.node)?]);
            Some(Obb { center: bounds.center + layer.shift(), ..bounds })
        })
    }
}
