use std::ops::Range;
use std::sync::Arc;

use glam::DVec3;

use super::testing::{camera_over, strip};
use super::*;
use crate::geo::{Sphere, Volume};
use crate::scene::{
    Children, Content, ContentSource, DEFAULT_MAX_ERROR, Detail, Load, Refine, Result, Tile,
};

/// Heights from which all of [`family`] is seen, and its root, middle or leaves are fine enough.
const FAR: f64 = 200.0;
const MIDWAY: f64 = 70.0;
const NEAR: f64 = 20.0;

struct Named(&'static str);

impl ContentSource for Named {
    fn name(&self) -> String {
        self.0.into()
    }

    fn content(&self, _: &mut Load) -> Result<Content> {
        unreachable!("selection reads nothing")
    }
}

fn tile(name: &'static str, x: Range<f64>, error: f64, children: Vec<Tile>) -> Tile {
    Tile {
        content: Some(Arc::new(Named(name))),
        children: Children::Listed(children),
        ..Tile::new(strip(&x), Detail::GeometricError(error), Refine::Replace)
    }
}

fn leaf(name: &'static str, x: Range<f64>) -> Tile {
    tile(name, x, 0.0, Vec::new())
}

/// ```text
/// 0       8       16      24      32
/// |------------- root ------------|   error 100
/// |------ a ------|------ b ------|   error 50
/// |- a1 --|- a2 --|- b1 --|- b2 --|
/// ```
fn family() -> Scene {
    let a = tile("a", 0.0..16.0, 50.0, vec![leaf("a1", 0.0..8.0), leaf("a2", 8.0..16.0)]);
    let b = tile("b", 16.0..32.0, 50.0, vec![leaf("b1", 16.0..24.0), leaf("b2", 24.0..32.0)]);
    Scene::new(tile("root", 0.0..32.0, 100.0, vec![a, b]))
}

struct Scene {
    tree: Tree,
    root: NodeId,
    eagerness: Eagerness,
    selection: Selection,
}

impl Scene {
    fn new(root: Tile) -> Self {
        let mut tree = Tree::default();
        let root = tree.insert(root, None);
        Self { tree, root, eagerness: Eagerness::default(), selection: Selection::default() }
    }

    fn name(&self, id: NodeId) -> String {
        self.tree[id].content_source.as_ref().unwrap().name()
    }

    fn node(&mut self, name: &str) -> &mut Node {
        let (id, _) = self.tree.iter().find(|&(id, _)| self.name(id) == name).unwrap();
        &mut self.tree[id]
    }

    fn set(&mut self, names: &str, state: State) -> &mut Self {
        names.split(' ').for_each(|name| self.node(name).content = state);
        self
    }

    fn loaded(mut self) -> Self {
        let ids: Vec<NodeId> = self.tree.iter().map(|(id, _)| id).collect();
        ids.into_iter().for_each(|id| self.tree[id].content = State::Loaded);
        self
    }

    /// Runs a frame, and names what it draws.
    fn look(&mut self, x: f64, height: f64) -> String {
        self.tree.frame += 1;
        self.selection.clear();
        let view = View::new(&camera_over(x, height), DEFAULT_MAX_ERROR);
        select(&self.tree, self.root, &view, self.eagerness, &mut self.selection);
        self.selection.draws.iter().for_each(|draw| self.tree.mark_drawn(draw.node));
        self.names(self.selection.draws.iter().map(|draw| draw.node))
    }

    fn wanted(&self, need: Need) -> String {
        let wants = self.selection.wants.iter().filter(|want| want.need == need);
        self.names(wants.map(|want| want.node))
    }

    fn reasons(&self) -> Vec<Reason> {
        self.selection.draws.iter().map(|draw| draw.reason).collect()
    }

    fn names(&self, ids: impl Iterator<Item = NodeId>) -> String {
        let mut names: Vec<String> = ids.map(|id| self.name(id)).collect();
        names.sort();
        names.join(" ")
    }
}

#[test]
fn tiles_out_of_view_are_neither_drawn_nor_wanted() {
    let mut scene = family();
    scene.look(4.0, 3.0);
    assert_eq!(scene.wanted(Need::Picture), "a1");
    assert_eq!(scene.look(100.0, 3.0), "");
    assert!(scene.selection.wants.is_empty());
    assert_eq!(scene.loaded().look(16.0, 3.0), "a2 b1");
}

#[test]
fn nearer_tiles_are_replaced_by_finer_ones() {
    let mut scene = family().loaded();
    assert_eq!(scene.look(16.0, FAR), "root");
    assert_eq!(scene.look(16.0, MIDWAY), "a b");
    assert_eq!(scene.look(16.0, NEAR), "a1 a2 b1 b2");
    assert_eq!(scene.look(0.0, 49.0), "a1 a2 b");
    assert_eq!(scene.reasons(), [Reason::Leaf, Reason::Leaf, Reason::DetailedEnough]);
}

#[test]
fn a_draw_is_new_unless_the_frame_before_made_it_too() {
    let mut scene = family().loaded();
    let mut new_from = |x| {
        scene.look(x, 3.0);
        scene.names(scene.selection.draws.iter().filter(|it| it.is_new).map(|it| it.node))
    };
    assert_eq!([4.0, 7.0, 12.0, 7.0].map(&mut new_from), ["a1", "a2", "", "a1"]);
}

#[test]
fn a_parent_stays_until_its_children_can_replace_it() {
    let mut scene = family();
    assert_eq!(scene.set("root a1 a2 b1", State::Loaded).look(16.0, NEAR), "root");
    assert_eq!(scene.reasons(), [Reason::AwaitingChildren]);
    assert_eq!(scene.wanted(Need::Picture), "b2");
    assert_eq!(scene.set("b", State::Loaded).look(16.0, NEAR), "a1 a2 b");
    assert_eq!(scene.set("b2", State::Loaded).look(16.0, NEAR), "a1 a2 b1 b2");
}

#[test]
fn a_parent_stays_while_its_list_of_children_is_unread() {
    let mut scene = Scene::new(tile("root", 0.0..32.0, 100.0, Vec::new())).loaded();
    scene.node("root").child_list = State::Unloaded;
    scene.look(16.0, FAR);
    assert!(scene.selection.wants.is_empty());
    assert_eq!(scene.look(16.0, NEAR), "root");
    assert_eq!(scene.selection.wants[0].resource, Resource::Children);
}

#[test]
fn a_gap_that_comes_into_view_does_not_take_detail_away() {
    let mut scene = family();
    assert_eq!(scene.set("root a1", State::Loaded).look(4.0, 3.0), "a1");
    assert_eq!(scene.look(7.0, 3.0), "a1");
    assert_eq!(scene.wanted(Need::Picture), "a2");
}

#[test]
fn a_failed_child_leaves_its_nearest_sound_ancestor() {
    let mut scene = family().loaded();
    assert_eq!(scene.set("a1", State::Failed).look(16.0, NEAR), "a b1 b2");
    assert_eq!(scene.reasons()[0], Reason::ChildFailed);
    assert_eq!(scene.set("a", State::Failed).look(16.0, NEAR), "root");
    assert_eq!(scene.set("root", State::Failed).look(16.0, NEAR), "a2 b1 b2");
}

#[test]
fn failed_tiles_with_nothing_above_them_give_way_to_their_children() {
    let mut scene = family().loaded();
    assert_eq!(scene.set("root", State::Failed).look(16.0, FAR), "a b");
    assert_eq!(scene.set("a", State::Failed).look(16.0, FAR), "a1 a2 b");
}

#[test]
fn added_tiles_show_as_they_come() {
    let mut scene = family();
    scene.node("root").refine = Refine::Add;
    assert_eq!(scene.set("a", State::Loaded).look(16.0, MIDWAY), "a");
    assert_eq!(scene.wanted(Need::Picture), "b root");
    assert_eq!(scene.set("root b", State::Loaded).look(16.0, MIDWAY), "a b root");
    assert_eq!(scene.look(16.0, FAR), "root");
}

#[test]
fn a_far_added_child_drops_out_before_a_near_one() {
    let mut scene = family().loaded();
    scene.node("root").refine = Refine::Add;
    assert_eq!(scene.look(0.0, 99.5), "a root");
}

#[test]
fn what_adds_to_a_failed_tile_goes_with_distance() {
    let mut scene = family().loaded();
    scene.node("root").refine = Refine::Add;
    assert_eq!(scene.set("root", State::Failed).look(16.0, MIDWAY), "a b");
    assert_eq!(scene.look(16.0, FAR), "");
}

#[test]
fn an_empty_tile_is_passed_through_where_stopping_would_leave_a_hole() {
    let mut scene = family().loaded();
    assert_eq!(scene.set("a", State::Absent).look(16.0, MIDWAY), "a1 a2 b");
    assert_eq!(family().loaded().set("root", State::Absent).look(16.0, FAR), "a b");
}

#[test]
fn an_empty_tile_with_a_far_smaller_error_is_a_gap_that_is_meant() {
    let mut scene = family().loaded();
    scene.node("a").detail = crate::scene::Detail::GeometricError(1e-3);
    assert_eq!(scene.set("a", State::Absent).look(16.0, MIDWAY), "b");
}

#[test]
fn an_empty_tile_that_replaces_nothing_obeys_its_error() {
    let mut scene = family().loaded();
    scene.node("root").refine = Refine::Add;
    assert_eq!(scene.set("a", State::Absent).look(16.0, MIDWAY), "b root");
}

#[test]
fn an_empty_leaf_does_not_hold_up_its_parent() {
    assert_eq!(family().loaded().set("a1", State::Absent).look(16.0, NEAR), "a2 b1 b2");
}

#[test]
fn a_parent_stays_while_the_eye_is_outside_a_request_volume() {
    let mut scene = family().loaded();
    let around = Sphere { center: DVec3::new(16.0, 0.0, NEAR), radius: 1.0 };
    scene.node("a1").request_volume = Some(Box::new(Volume::Sphere(around)));
    assert_eq!(scene.look(16.0, NEAR), "a1 a2 b1 b2");
    assert_eq!(scene.look(18.0, NEAR), "a b1 b2");
    assert_eq!(scene.reasons()[0], Reason::ChildrenHidden);
}

#[test]
fn a_content_volume_culls_the_content_but_not_the_children() {
    let mut scene = family().loaded();
    scene.node("root").refine = Refine::Add;
    scene.node("root").content_volume = Some(Box::new(strip(&(0.0..8.0))));
    assert_eq!(scene.look(4.0, 3.0), "a1 root");
    assert_eq!(scene.look(28.0, 3.0), "b2");
}

#[test]
fn a_culled_parent_of_a_failed_child_gives_one_picture_loaded_or_not() {
    let pictures = [State::Loaded, State::Unloaded].map(|state| {
        let mut scene = family().loaded();
        scene.node("a").content_volume = Some(Box::new(strip(&(0.0..1.0))));
        scene.set("a", state).set("a1", State::Failed).look(8.0, 3.0)
    });
    assert_eq!(pictures[0], pictures[1]);
}

#[test]
fn a_parent_with_no_child_in_view_goes_only_if_it_holds_them_all() {
    let look = |child| {
        let root = tile("root", 0.0..32.0, 100.0, vec![leaf("child", child)]);
        Scene::new(root).loaded().look(28.0, 3.0)
    };
    assert_eq!(look(1.0..8.0), "");
    assert_eq!(look(-1.0..8.0), "root");
}

#[test]
fn zooming_out_keeps_the_finer_tiles_until_the_coarser_has_loaded() {
    let mut scene = family();
    scene.set("a1 a2 b1 b2", State::Loaded).look(16.0, NEAR);
    for _ in 0..2 {
        assert_eq!(scene.look(16.0, FAR), "a1 a2 b1 b2");
        assert_eq!(scene.reasons(), [Reason::AwaitingAncestor; 4]);
        assert_eq!(scene.wanted(Need::Picture), "root");
    }
    assert_eq!(scene.set("root", State::Loaded).look(16.0, FAR), "root");
}

#[test]
fn the_coarsest_tile_stands_in_for_a_hole() {
    let mut scene = family();
    scene.look(16.0, NEAR);
    assert_eq!(scene.wanted(Need::Cover), "");
    scene.eagerness.patience = Some(100);
    scene.look(16.0, NEAR);
    assert_eq!(scene.wanted(Need::Cover), "root");
    assert_eq!(scene.wanted(Need::Picture), "a1 a2 b1 b2");
}

#[test]
fn a_step_in_between_is_loaded_only_when_many_tiles_are_awaited() {
    let leaves = (0..4).map(f64::from).map(|x| leaf("leaf", x..x + 1.0)).collect();
    let step = tile("step", 0.0..4.0, 50.0, leaves);
    let mut scene = Scene::new(tile("root", 0.0..4.0, 100.0, vec![step]));
    for (patience, cover) in [(4, ""), (3, "step")] {
        scene.eagerness.patience = Some(patience);
        assert_eq!(scene.set("root", State::Loaded).look(2.0, NEAR), "root");
        assert_eq!(scene.wanted(Need::Cover), cover);
    }
}

#[test]
fn ancestors_and_hidden_siblings_load_ahead_without_being_awaited() {
    let mut scene = family();
    scene.eagerness.ahead = true;
    assert_eq!(scene.set("a1", State::Loaded).look(4.0, 3.0), "a1");
    assert_eq!(scene.wanted(Need::Ahead), "a a2 b root");
    assert_eq!(scene.selection.awaited(), 0);
}
