//! One dataset in the scene.

use glam::DVec3;

use super::appearance::SharedAppearance;
use crate::scene::{Description, Problem};
use crate::select::{NodeId, Tree};

/// How the user wants a layer shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Display {
    pub is_visible: bool,
    pub opacity: f32,
    /// In metres, upwards.
    pub height_offset: f64,
}

impl Default for Display {
    fn default() -> Self {
        Self { is_visible: true, opacity: 1.0, height_offset: 0.0 }
    }
}

pub struct Layer {
    pub display: Display,
    /// At its middle.
    pub(super) up: DVec3,
    /// Its sublayers say what is shown now.
    pub description: Description,
    pub(super) root: NodeId,
    pub(super) appearance: SharedAppearance,
    pub(super) opening_problems: Vec<Problem>,
}

impl Layer {
    pub fn is_drawn(&self) -> bool {
        self.display.is_visible && self.display.opacity > 0.0
    }

    /// From where its source puts it to where it is drawn.
    pub fn shift(&self) -> DVec3 {
        self.up * self.display.height_offset
    }

    /// Showing a sublayer hides those that it is an alternative to.
    pub(super) fn show_sublayer(&mut self, index: usize, visible: bool) {
        let sublayers = &mut self.description.sublayers;
        let Some(chosen) = sublayers.get(index).cloned() else { return };
        for rival in sublayers.iter_mut().filter(|other| other.parent == chosen.parent) {
            rival.visible &= !(visible && chosen.is_alternative && rival.is_alternative);
        }
        sublayers[index].visible = visible;
    }

    /// Tells selection which sublayers to leave out.
    pub(super) fn apply_sublayers(&self, tree: &mut Tree) {
        let mut pending = vec![self.root];
        while let Some(id) = pending.pop() {
            let node = &mut tree[id];
            let sublayer =
                node.sublayer.and_then(|index| self.description.sublayers.get(usize::from(index)));
            node.hidden = sublayer.is_some_and(|sublayer| !sublayer.visible);
            if node.child_source.is_none() {
                pending.extend(&node.children);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geo::{Frame, Sphere, Volume};
    use crate::scene::{Detail, Refine, Sublayer, Tile};

    #[test]
    fn alternatives_are_never_shown_together() {
        let volume = Volume::Sphere(Sphere { center: glam::DVec3::ZERO, radius: 1.0 });
        let tile = |index| Tile {
            sublayer: Some(index),
            ..Tile::new(volume.clone(), Detail::Always, Refine::Replace)
        };
        let mut tree = Tree::default();
        let root = tree.insert(Tile::group((0..3).map(tile).collect()).unwrap(), None);
        let mut description = Description::new("test", "1", Frame::Local);
        description.sublayers = [(true, true), (false, true), (true, false)]
            .map(|(visible, is_alternative)| Sublayer {
                name: String::new(),
                parent: None,
                visible,
                is_alternative,
            })
            .into();
        let mut layer = Layer {
            display: Display::default(),
            up: DVec3::Z,
            description,
            root,
            appearance: SharedAppearance::default(),
            opening_problems: Vec::new(),
        };
        let mut hidden_after = |index, visible| {
            layer.show_sublayer(index, visible);
            layer.apply_sublayers(&mut tree);
            tree[root].children.iter().map(|&child| tree[child].hidden).collect::<Vec<_>>()
        };
        assert_eq!(hidden_after(1, true), [true, false, false]);
        assert_eq!(hidden_after(2, false), [true, false, true]);
        assert_eq!(hidden_after(0, true), [false, true, true]);
    }
}
