//! Implicit tiling: a quadtree or octree whose tiles are worked out from their coordinates.

mod availability;
mod coordinates;
mod subtree;

use std::sync::Arc;

use serde::Deserialize;

use self::availability::Availability;
use self::coordinates::{Coordinates, Scheme};
use self::subtree::Subtree;
use super::content::TileContent;
use super::multiple::{self, Bounded};
use super::semantics::Subject;
use super::tileset::Tileset;
use super::tree::Inherited;
use super::volume::Shape;
use crate::codec::json::Whole;
use crate::scene::{ChildSource, Children, Detail, Load, Problem, Result, Tile, Within, limits};
use crate::store::{Cache, Resource};

/// One read lists this many levels, if they lie in subtrees that it has at hand.
const LISTED_LEVELS: u32 = 2;
const SUBTREE_CACHE_BYTES: usize = 8 << 20;
/// Coordinates, and indices within a subtree, have to fit in this many bits.
const INDEX_BITS: u32 = 60;

/// A tile's `implicitTiling`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct WrittenTiling {
    subdivision_scheme: String,
    subtree_levels: Whole,
    available_levels: Option<Whole>,
    /// What drafts had instead: one less than the number of levels.
    maximum_level: Option<Whole>,
    subtrees: Template,
}

#[derive(Deserialize)]
struct Template {
    uri: String,
}

pub struct Tiling {
    scheme: Scheme,
    subtree_levels: u32,
    available_levels: usize,
    subtree_template: String,
}

impl WrittenTiling {
    pub fn checked(self) -> Result<Tiling> {
        let scheme = match self.subdivision_scheme.to_uppercase().as_str() {
            "QUADTREE" => Scheme::Quadtree,
            "OCTREE" => Scheme::Octree,
            other => return Err(Problem::unsupported(format!("{other} subdivision is not read"))),
        };
        let most = (INDEX_BITS / scheme.axes()) as usize;
        let subtree_levels = limits::check("levels in a subtree", self.subtree_levels.0, most)?;
        if subtree_levels == 0 {
            return Err(Problem::malformed("subtreeLevels is 0"));
        }
        let from_maximum = self.maximum_level.map_or(usize::MAX, |it| it.0.saturating_add(1));
        Ok(Tiling {
            scheme,
            subtree_levels: subtree_levels as u32,
            available_levels: self.available_levels.map_or(from_maximum, |levels| levels.0),
            subtree_template: self.subtrees.uri,
        })
    }
}

/// What the tileset says of the root tile.
pub struct Root {
    pub shape: Shape,
    pub inherited: Inherited,
    /// The URI template of each content.
    pub templates: Vec<Box<str>>,
}

pub struct Tree {
    tileset: Arc<Tileset>,
    tiling: Tiling,
    root: Root,
    /// By the coordinates of their roots.
    subtrees: Cache<Coordinates, Subtree>,
}

impl Tree {
    pub fn new(tileset: &Arc<Tileset>, tiling: Tiling, root: Root) -> Arc<Self> {
        let subtrees = Cache::new(SUBTREE_CACHE_BYTES);
        Arc::new(Self { tileset: Arc::clone(tileset), tiling, root, subtrees })
    }

    /// A tile that stands for the root until the first subtree has been read.
    pub fn placeholder(self: &Arc<Self>) -> Result<Tile> {
        let tile = self.root.inherited.tile(&self.root.shape)?;
        let children =
            Children::Deferred(Arc::new(Branch { tree: Arc::clone(self), parent: None }));
        Ok(Tile { detail: Detail::Always, children, ..tile })
    }

    /// The root of the subtree at these coordinates, and `levels` levels below it.
    fn subtree_root(
        self: &Arc<Self>,
        at: Coordinates,
        levels: u32,
        load: &mut Load,
    ) -> Result<Tile> {
        let subtree = self.subtree(at, load)?;
        self.tile(&subtree, at, levels, load).within(&self.subtree_file(at).name())
    }

    fn subtree_file(&self, root: Coordinates) -> Resource {
        self.tileset.file.join(&root.fill(&self.tiling.subtree_template))
    }

    /// The subtree that holds a tile.
    fn subtree(&self, tile: Coordinates, load: &mut Load) -> Result<Arc<Subtree>> {
        let root = tile.ancestor(self.depth_in_subtree(tile));
        self.subtrees.get(&root, || {
            let file = self.subtree_file(root);
            let subtree = load.reading(&file.name(), |load| {
                Subtree::read(&file, &self.tiling, self.tileset.semantics(), load)
            })?;
            load.uninterrupted()?;
            let bytes = subtree.byte_count();
            Ok((subtree, bytes))
        })
    }

    fn depth_in_subtree(&self, tile: Coordinates) -> u32 {
        tile.level % self.tiling.subtree_levels
    }

    fn index_in_subtree(&self, tile: Coordinates) -> u64 {
        let (scheme, depth) = (self.tiling.scheme, self.depth_in_subtree(tile));
        scheme.tiles_above(depth) + tile.morton_index(scheme, depth)
    }

    fn is_on_last_level(&self, tile: Coordinates) -> bool {
        self.depth_in_subtree(tile) + 1 == self.tiling.subtree_levels
    }

    /// The children that exist, of a tile in this subtree.
    fn children_of(&self, subtree: &Subtree, parent: Coordinates) -> Vec<Coordinates> {
        let Tiling { scheme, subtree_levels, available_levels, .. } = self.tiling;
        let leaves_subtree = self.is_on_last_level(parent);
        let availability = if leaves_subtree { &subtree.children } else { &subtree.tiles };
        // Writers miscount their levels, so a bit that is set is believed even beyond them.
        let is_blanket = matches!(availability, Availability::Constant(_));
        if parent.level >= INDEX_BITS || is_blanket && parent.level as usize + 1 >= available_levels
        {
            return Vec::new();
        }
        let index = |child: Coordinates| match leaves_subtree {
            true => child.morton_index(scheme, subtree_levels),
            false => self.index_in_subtree(child),
        };
        parent.children(scheme).filter(|&child| availability.rank(index(child)).is_some()).collect()
    }

    /// What constant availability gives a subtree whose root is on this level.
    fn implied_tiles(&self, subtree: &Subtree, level: u32) -> u64 {
        let Tiling { scheme, subtree_levels, available_levels, .. } = self.tiling;
        let is_blanket = |it: &Availability| matches!(it, Availability::Constant(true));
        if !is_blanket(&subtree.tiles) {
            return 0;
        }
        let levels = subtree_levels + u32::from(is_blanket(&subtree.children));
        let levels = available_levels.saturating_sub(level as usize).min(levels as usize);
        (0..levels as u32).map(|level| scheme.tiles_at(level)).sum()
    }

    /// A tile of this subtree, and up to `levels` levels below it.
    fn tile(
        self: &Arc<Self>,
        subtree: &Subtree,
        at: Coordinates,
        levels: u32,
        load: &mut Load,
    ) -> Result<Tile> {
        let mut tile = self.childless_tile(subtree, at, load)?;
        let children = self.children_of(subtree, at);
        if children.is_empty() {
            return Ok(tile);
        }
        tile.children = if levels == 0 || self.is_on_last_level(at) {
            Children::Deferred(Arc::new(Branch { tree: Arc::clone(self), parent: Some(at) }))
        } else {
            let tiles =
                surviving(children, load, |at, load| self.tile(subtree, at, levels - 1, load));
            load.salvage(tiles).map_or(Children::None, Children::Listed)
        };
        Ok(tile)
    }

    fn childless_tile(&self, subtree: &Subtree, at: Coordinates, load: &mut Load) -> Result<Tile> {
        let index = self.index_in_subtree(at);
        let semantics = self.tileset.semantics();
        let overrides = subtree.tile_overrides(index, semantics);
        let own = self.root.inherited.descended(at.level, at.scale()).overridden(&overrides);
        let (corner, size) = at.extent(self.tiling.scheme);
        let regular = self.root.shape.part(corner, size);
        let shape = overrides.shape(Subject::Tile, Some(regular)).unwrap_or(regular);
        let mut tile = own.tile(&shape)?;

        let mut contents = Vec::<Bounded>::new();
        for (slot, template) in self.root.templates.iter().enumerate() {
            let available = subtree.content_overrides(slot, index, semantics);
            let Some(overrides) = available.filter(|_| !template.is_empty()) else { continue };
            let volume = overrides.content_shape(None, shape).and_then(|shape| {
                load.salvage(shape.placed(&own.world_from_tile).map_err(Problem::forgiven))
            });
            let content = TileContent::new(&self.tileset, at.fill(template).into(), own.clone());
            contents.push((Arc::new(content), volume));
        }
        multiple::attach(&mut tile, contents);
        Ok(tile)
    }
}

/// The tiles that can be made. It is a failure if none can, so that their parent stays in view.
fn surviving(
    places: Vec<Coordinates>,
    load: &mut Load,
    make: impl Fn(Coordinates, &mut Load) -> Result<Tile>,
) -> Result<Vec<Tile>> {
    let (mut tiles, mut failures) = (Vec::with_capacity(places.len()), Vec::new());
    for at in places {
        match make(at, load) {
            Ok(tile) => tiles.push(tile),
            Err(problem) => failures.push(problem),
        }
    }
    let fatal = if tiles.is_empty() { failures.pop() } else { None };
    failures.into_iter().for_each(|problem| load.report(problem));
    fatal.map_or(Ok(tiles), Err)
}

/// The children of a tile, not yet worked out. With no parent, the root.
struct Branch {
    tree: Arc<Tree>,
    parent: Option<Coordinates>,
}

impl ChildSource for Branch {
    fn name(&self) -> String {
        let at = self.parent.unwrap_or_default();
        self.tree.subtree_file(at.ancestor(self.tree.depth_in_subtree(at))).name()
    }

    /// A template that leaves out a coordinate gives many subtrees the same file.
    fn target(&self) -> Option<String> {
        let parent = self.parent.filter(|&parent| self.tree.is_on_last_level(parent))?;
        let first = parent.children(self.tree.tiling.scheme).next()?;
        Some(self.tree.subtree_file(first).name())
    }

    fn implied_tiles(&self) -> u64 {
        let (tree, at) = (&self.tree, self.parent.unwrap_or_default());
        let subtree = tree.subtree(at, &mut Load::default());
        subtree.map_or(0, |it| tree.implied_tiles(&it, at.level - tree.depth_in_subtree(at)))
    }

    fn children(&self, load: &mut Load) -> Result<Vec<Tile>> {
        let tree = &self.tree;
        let Some(parent) = self.parent else {
            return Ok(vec![tree.subtree_root(Coordinates::default(), LISTED_LEVELS, load)?]);
        };
        let subtree = tree.subtree(parent, load)?;
        surviving(tree.children_of(&subtree, parent), load, |child, load| {
            if tree.is_on_last_level(parent) {
                tree.subtree_root(child, LISTED_LEVELS - 1, load)
            } else {
                tree.tile(&subtree, child, LISTED_LEVELS - 1, load)
            }
        })
    }
}
