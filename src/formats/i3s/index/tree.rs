//! Grows tiles from nodes on demand, whatever the nodes are stored in.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;
use std::hash::Hash;
use std::sync::Arc;

use parking_lot::Mutex;

use crate::geo::Volume;
use crate::scene::{
    ChildSource, Children, Code, ContentSource, Detail, Load, Problem, Refine, Result, Tile,
    Within, limits, work,
};

/// Levels that are listed below a tile when that takes no further reading.
const LISTED_LEVELS: usize = 2;
/// Children of one node that may fail before the rest are given up.
const FAILED_CHILDREN: usize = 256;
/// Children of one node that are asked of a server together.
const BATCH: usize = 16;

pub struct Node<Key> {
    pub volume: Volume,
    pub margin: f64,
    pub detail: Option<Detail>,
    pub content: Option<Arc<dyn ContentSource>>,
    pub children: Vec<Key>,
    /// What was mended in the resource that holds it.
    pub forgiven: Vec<Problem>,
}

/// One way of storing nodes.
pub trait Index: Send + Sync + 'static {
    type Key: Clone + Display + Eq + Hash + Send + Sync;

    fn node(&self, key: &Self::Key) -> Result<Node<Self::Key>>;

    /// The name of the resource that holds a node.
    fn resource(&self, key: &Self::Key) -> String;

    /// Whether reading one of the nodes brings the other along.
    fn stored_together(&self, first: &Self::Key, second: &Self::Key) -> bool;

    /// Whether each read costs a round trip.
    fn is_remote(&self) -> bool;

    fn refine(&self) -> Refine {
        Refine::Replace
    }
}

pub fn root<I: Index>(index: I, key: I::Key, load: &mut Load) -> Result<Tile> {
    let parents = Mutex::new(HashMap::from([(key.clone(), None)]));
    let tree = Arc::new(Tree { index, parents });
    Ok(tree.tile(&key, tree.node(&key)?, 0, LISTED_LEVELS, load))
}

struct Tree<I: Index> {
    index: I,
    /// The one parent that each node seen so far may have. Checking ancestors alone would let a
    /// few nodes that share their children unfold into an exponential number of tiles.
    parents: Mutex<HashMap<I::Key, Option<I::Key>>>,
}

impl<I: Index> Tree<I> {
    fn node(&self, key: &I::Key) -> Result<Node<I::Key>> {
        self.index.node(key).map_err(|problem| problem.within(&self.index.resource(key)))
    }

    fn tile(
        self: &Arc<Self>,
        key: &I::Key,
        Node { volume, margin, detail, content, children, forgiven }: Node<I::Key>,
        depth: usize,
        levels_to_list: usize,
        load: &mut Load,
    ) -> Tile {
        forgiven.into_iter().for_each(|it| load.report(it.within(&self.index.resource(key))));
        let at_hand = children.iter().all(|child| self.index.stored_together(key, child));
        let family = Family { tree: Arc::clone(self), parent: key.clone(), depth, children };
        let children = if family.children.is_empty() {
            Children::None
        } else if at_hand && levels_to_list > 0 {
            let tiles = family.tiles(levels_to_list - 1, load);
            load.salvage(tiles).map_or(Children::None, Children::Listed)
        } else {
            Children::Deferred(Arc::new(family))
        };
        let detail = detail.filter(|_| content.is_some()).unwrap_or(Detail::Always);
        Tile {
            margin: Some(margin as f32),
            content,
            children,
            ..Tile::new(volume, detail, self.index.refine())
        }
    }

    /// Makes `parent` the child's parent, unless it has another or is the root.
    fn adopt(&self, parent: &I::Key, child: &I::Key) -> bool {
        let mut parents = self.parents.lock();
        let first = parents.entry(child.clone()).or_insert_with(|| Some(parent.clone()));
        first.as_ref() == Some(parent)
    }
}

/// The children of one node.
struct Family<I: Index> {
    tree: Arc<Tree<I>>,
    parent: I::Key,
    depth: usize,
    children: Vec<I::Key>,
}

impl<I: Index> Family<I> {
    /// Fails if no child can be read, so that the parent stays in their place, or if interrupted.
    fn tiles(&self, levels_to_list: usize, load: &mut Load) -> Result<Vec<Tile>> {
        limits::check("levels of nodes", self.depth + 1, limits::TREE_DEPTH)
            .map_err(|problem| problem.within(&self.name()))?;
        let (mut tiles, mut problems, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for children in self.children.chunks(BATCH) {
            let claim = |child| (child, seen.insert(child) && self.tree.adopt(&self.parent, child));
            let batch: Vec<_> = children.iter().map(claim).collect();
            for (child, node) in children.iter().zip(self.nodes(&batch)) {
                match node {
                    Ok(node) => {
                        tiles.push(self.tree.tile(
                            child,
                            node,
                            self.depth + 1,
                            levels_to_list,
                            load,
                        ));
                    }
                    Err(problem) if problem.is_interruption() => return Err(problem),
                    Err(problem) => problems.push(problem),
                }
            }
            if problems.len() >= FAILED_CHILDREN {
                break;
            }
        }
        let fatal = if tiles.is_empty() { problems.pop() } else { None };
        problems.retain(|problem| Some(problem) != fatal.as_ref());
        problems.into_iter().for_each(|problem| load.report(problem));
        fatal.map_or(Ok(tiles), Err)
    }

    /// Each child comes with whether it belongs here.
    fn nodes(&self, batch: &[(&I::Key, bool)]) -> Vec<Result<Node<I::Key>>> {
        let read = |&(child, is_own): &(&I::Key, bool)| match is_own {
            true => self.tree.node(child),
            false => Err(self.repeated(child)),
        };
        let index = &self.tree.index;
        let are_apart =
            || batch.windows(2).any(|pair| !index.stored_together(pair[0].0, pair[1].0));
        match index.is_remote() && are_apart() {
            true => work::side_by_side(batch, read),
            false => batch.iter().map(read).collect(),
        }
    }

    fn repeated(&self, child: &I::Key) -> Problem {
        let message =
            format!("node {} has the child {child}, which is already in the tree", self.parent);
        Problem::error(Code::Cycle, message).within(&self.name())
    }
}

impl<I: Index> ChildSource for Family<I> {
    fn name(&self) -> String {
        self.tree.index.resource(&self.parent)
    }

    fn children(&self, load: &mut Load) -> Result<Vec<Tile>> {
        self.tiles(LISTED_LEVELS, load)
    }
}
