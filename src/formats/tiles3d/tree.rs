//! Makes tiles from a tileset's JSON, a few levels at a time.

use std::sync::Arc;

use glam::DMat4;
use serde::de::DeserializeOwned;

use super::content::TileContent;
use super::implicit::{self, WrittenTiling};
use super::members::Members;
use super::multiple::{self, Bounded};
use super::outline::Span;
use super::semantics::{Entity, Overrides, Subject};
use super::tileset::{Header, Tileset};
use super::volume::{BoundingVolume, Shape};
use crate::geo::{Volume, largest_scale};
use crate::scene::{
    ChildSource, Children, Detail, Load, Problem, Refine, Result, Tile, allowance, limits, optional,
};

/// One read lists this many levels, and stops going deeper at this many tiles.
const LISTED_LEVELS: usize = 3;
const LISTED_TILES: usize = 256;
/// A listed tile with its sources.
const TILE_BYTES: usize = 1024;
/// A writer that gets a member wrong does so in every tile, so a few reports stand for all.
const REPORTED_MEMBERS: usize = 16;

/// What a tile hands down to its children and its content.
#[derive(Clone)]
pub struct Inherited {
    /// Shared, since few tiles have a transform of their own.
    pub world_from_tile: Arc<DMat4>,
    refine: Refine,
    /// As written, before any scale.
    geometric_error: f64,
    depth: usize,
}

impl Inherited {
    pub fn top() -> Self {
        let world_from_tile = Arc::new(DMat4::IDENTITY);
        Self { world_from_tile, refine: Refine::Replace, geometric_error: 0.0, depth: 0 }
    }

    /// For an implicit tile `levels` further down, whose sides are `scale` times as long.
    pub fn descended(&self, levels: u32, scale: f64) -> Self {
        let depth = self.depth + levels as usize;
        Self { geometric_error: self.geometric_error * scale, depth, ..self.clone() }
    }

    pub fn overridden(self, overrides: &Overrides) -> Self {
        Self {
            geometric_error: overrides.geometric_error().unwrap_or(self.geometric_error),
            refine: overrides.refine().unwrap_or(self.refine),
            ..self
        }
    }

    /// An empty leaf.
    pub fn tile(&self, shape: &Shape) -> Result<Tile> {
        let error = self.geometric_error.max(0.0) * largest_scale(&self.world_from_tile);
        let volume = shape.placed(&self.world_from_tile)?;
        Ok(Tile::new(volume, Detail::GeometricError(error), self.refine))
    }
}

/// The root of a tileset, with its first levels.
pub fn root(
    tileset: &Arc<Tileset>,
    header: &Header,
    referrer: &Inherited,
    load: &mut Load,
) -> Result<Tile> {
    let geometric_error = header.geometric_error().unwrap_or(referrer.geometric_error);
    let parent = Inherited { geometric_error, ..referrer.clone() };
    let mut listing = Listing::new(tileset, load);
    let (tile, branch) = listing.tile(header.root, &parent)?;
    Ok(match branch {
        Some(branch) => Tile { children: listing.children(branch, LISTED_LEVELS - 1), ..tile },
        None => implicit_root(&tile, load)?.unwrap_or(tile),
    })
}

/// The real root behind a placeholder, so that it is treated as the top of the tree. If it cannot
/// be read, the placeholder stays, and says why when it is entered.
fn implicit_root(placeholder: &Tile, load: &mut Load) -> Result<Option<Tile>> {
    let Children::Deferred(source) = &placeholder.children else { return Ok(None) };
    let root = optional(source.children(load))?.and_then(|mut tiles| tiles.pop());
    Ok(root.map(|root| Tile { request_volume: placeholder.request_volume.clone(), ..root }))
}

/// A `children` array that has not been read.
struct Branch {
    tileset: Arc<Tileset>,
    array: Span,
    parent: Inherited,
}

impl ChildSource for Branch {
    fn name(&self) -> String {
        self.tileset.file.name()
    }

    fn children(&self, load: &mut Load) -> Result<Vec<Tile>> {
        let elements = self.tileset.outline.elements(self.array)?;
        let mut listing = Listing::new(&self.tileset, load);
        Ok(listing.siblings(elements, &self.parent, LISTED_LEVELS))
    }
}

/// One read of a tree.
struct Listing<'a> {
    tileset: &'a Arc<Tileset>,
    /// How many more tiles may be listed before they are asked for.
    room: usize,
    reports_left: usize,
    load: &'a mut Load,
}

impl<'a> Listing<'a> {
    fn new(tileset: &'a Arc<Tileset>, load: &'a mut Load) -> Self {
        Self { tileset, room: LISTED_TILES, reports_left: REPORTED_MEMBERS, load }
    }

    /// The tiles that can be read, and `levels - 1` levels below them.
    fn siblings(
        &mut self,
        elements: impl Iterator<Item = Span>,
        parent: &Inherited,
        levels: usize,
    ) -> Vec<Tile> {
        let (mut tiles, mut branches) = (Vec::new(), Vec::new());
        let (mut first_problem, mut bad_tiles) = (None, 0);
        for element in elements {
            if let Err(problem) = allowance::spend("tiles", 1, TILE_BYTES) {
                self.load.report(problem);
                break;
            }
            match self.tile(element, parent) {
                Ok((tile, branch)) => {
                    branches.extend(branch.map(|branch| (tiles.len(), branch)));
                    tiles.push(tile);
                }
                Err(problem) => {
                    first_problem.get_or_insert(problem);
                    bad_tiles += 1;
                }
            }
        }
        if let Some(mut problem) = first_problem {
            if bad_tiles > 1 {
                problem.message += &format!("; {bad_tiles} tiles of that list cannot be read");
            }
            self.load.report(problem);
        }
        self.room = self.room.saturating_sub(tiles.len());
        for (at, branch) in branches {
            tiles[at].children = self.children(branch, levels - 1);
        }
        tiles.shrink_to_fit();
        tiles
    }

    fn children(&mut self, branch: Branch, levels: usize) -> Children {
        let tileset = self.tileset;
        let Some(elements) = self.salvage(tileset.outline.elements(branch.array)) else {
            return Children::None;
        };
        let room = if levels == 0 { 0 } else { self.room };
        let elements: Vec<Span> = elements.take(room + 1).collect();
        if elements.len() > room {
            return Children::Deferred(Arc::new(branch));
        }
        let tiles = self.siblings(elements.into_iter(), &branch.parent, levels);
        if tiles.is_empty() { Children::None } else { Children::Listed(tiles) }
    }

    /// A tile without the children that its JSON lists.
    fn tile(&mut self, span: Span, parent: &Inherited) -> Result<(Tile, Option<Branch>)> {
        let members = Members::find(&self.tileset.outline, span)?;
        let overrides = self.overrides(&members);
        let mut own = self.inherit(&members, parent)?.overridden(&overrides);
        if own.geometric_error <= 0.0 {
            own.geometric_error = self.error_to_refine(&members, parent).unwrap_or(0.0);
        }
        let written = members.volume.map(|volume| self.shape(volume)).transpose()?;
        let shape = overrides.shape(Subject::Tile, written).ok_or_else(|| {
            Problem::malformed(format!("the tile at byte {} has no bounding volume", span.offset()))
        })?;
        if let Some(Ok(listed)) = members.contents.map(|list| self.tileset.outline.elements(list)) {
            allowance::spend("contents", listed.count(), TILE_BYTES)?;
        }
        let contents = self.contents(&members);
        let (mut tile, children) = if let Some(tiling) = members.implicit_tiling {
            let tiling = self.parse::<WrittenTiling>(tiling)?.checked()?;
            let templates = contents.into_iter().map(|(uri, _)| uri).collect();
            let root = implicit::Root { shape, inherited: own.clone(), templates };
            (implicit::Tree::new(self.tileset, tiling, root).placeholder()?, None)
        } else {
            let mut tile = own.tile(&shape)?;
            let named = contents.into_iter().filter(|(uri, _)| !uri.is_empty());
            let contents = named.map(|(uri, members)| self.content(uri, &members, shape, &own));
            multiple::attach(&mut tile, contents.collect());
            (tile, members.children)
        };
        let request_shape = self.optional_shape(members.request_volume);
        tile.request_volume = self.optional_volume(request_shape, &own).map(Box::new);
        let branch = |array| Branch { tileset: Arc::clone(self.tileset), array, parent: own };
        Ok((tile, children.map(branch)))
    }

    fn inherit(&mut self, members: &Members, parent: &Inherited) -> Result<Inherited> {
        let mut own = parent.clone();
        own.depth = limits::check("levels of tiles", parent.depth + 1, limits::TREE_DEPTH)?;
        if let Some(span) = members.transform
            && let Some(parent_from_tile) = self.transform(span)?
        {
            own.world_from_tile = Arc::new(*parent.world_from_tile * parent_from_tile);
        }
        if let Some(error) = self.optional(members.geometric_error) {
            own.geometric_error = error;
        }
        match self.optional::<String>(members.refine) {
            Some(word) if word.eq_ignore_ascii_case("ADD") => own.refine = Refine::Add,
            Some(word) if word.eq_ignore_ascii_case("REPLACE") => own.refine = Refine::Replace,
            Some(word) => {
                let message = format!("refine is {word:?}, neither ADD nor REPLACE");
                self.forgive::<()>(Err(Problem::malformed(message)));
            }
            None => {}
        }
        Ok(own)
    }

    /// `None` for what writers put where they have none: no numbers, or only nulls or zeros.
    fn transform(&mut self, span: Span) -> Result<Option<DMat4>> {
        let numbers = self.parse::<[f64; 16]>(span);
        let is_blank = match &numbers {
            Ok(numbers) => *numbers == [0.0; 16],
            Err(_) => (self.parse::<Vec<Option<f64>>>(span))
                .is_ok_and(|entries| entries.iter().all(Option::is_none)),
        };
        if is_blank {
            return Ok(
                self.forgive(Err(Problem::malformed("a transform is blank, and is ignored")))
            );
        }
        Ok(Some(DMat4::from_cols_array(&numbers?)))
    }

    /// A tile with no error never gives way to its children. That cannot be meant if it has nothing
    /// to show itself, or if they have errors.
    fn error_to_refine(&mut self, members: &Members, parent: &Inherited) -> Option<f64> {
        let outline = &self.tileset.outline;
        let mut children = outline.elements(members.children?).ok()?.peekable();
        children.peek()?;
        let is_empty = members.content.or(members.contents).is_none();
        let error = if is_empty && parent.geometric_error > 0.0 {
            parent.geometric_error
        } else {
            let spans = children.filter_map(|it| Members::find(outline, it).ok()?.geometric_error);
            2.0 * spans.filter_map(|span| self.parse(span).ok()).fold(0.0, f64::max)
        };
        (error > 0.0).then(|| {
            let message = "a tile has children but a geometric error of 0, which would hide them";
            self.forgive::<()>(Err(Problem::malformed(message)));
            error
        })
    }

    /// The URI and the members of each content. One that cannot be read has an empty URI.
    fn contents(&mut self, tile: &Members) -> Vec<(Box<str>, Members)> {
        let outline = &self.tileset.outline;
        let listed = tile.contents.and_then(|array| self.salvage(outline.elements(array)));
        let lone = tile.content.filter(|_| listed.is_none());
        let contents = listed.into_iter().flatten().chain(lone);
        let read = |content| {
            let read = self.uri_and_members(content);
            self.salvage(read).unwrap_or_default()
        };
        contents.map(read).collect()
    }

    fn uri_and_members(&mut self, content: Span) -> Result<(Box<str>, Members)> {
        let members = Members::find(&self.tileset.outline, content)?;
        let uri =
            members.uri.map(|uri| self.parse::<Box<str>>(uri)).transpose()?.unwrap_or_default();
        if uri.contains('\\') {
            self.load.report(Problem::malformed("a URI has a backslash for a slash").forgiven());
        }
        Ok((uri, members))
    }

    fn content(
        &mut self,
        uri: Box<str>,
        members: &Members,
        tile: Shape,
        own: &Inherited,
    ) -> Bounded {
        let written = self.optional_shape(members.volume);
        let shape = self.overrides(members).content_shape(written, tile);
        let content = TileContent::new(self.tileset, uri, own.clone());
        (Arc::new(content), self.optional_volume(shape, own))
    }

    fn overrides(&mut self, members: &Members) -> Overrides<'a> {
        let semantics = self.tileset.semantics();
        let entity = self.optional::<Entity>(members.metadata.filter(|_| !semantics.is_empty()));
        entity.map(|entity| semantics.of_entity(&entity)).unwrap_or_default()
    }

    fn parse<T: DeserializeOwned>(&mut self, span: Span) -> Result<T> {
        self.tileset.outline.parse(span, self.load)
    }

    fn shape(&mut self, span: Span) -> Result<Shape> {
        self.parse::<BoundingVolume>(span)?.shape()
    }

    fn optional_shape(&mut self, span: Option<Span>) -> Option<Shape> {
        let shape = self.shape(span?);
        self.forgive(shape)
    }

    fn optional_volume(&mut self, shape: Option<Shape>, own: &Inherited) -> Option<Volume> {
        self.forgive(shape?.placed(&own.world_from_tile))
    }

    fn optional<T: DeserializeOwned>(&mut self, span: Option<Span>) -> Option<T> {
        let value = self.parse(span?);
        self.forgive(value)
    }

    fn forgive<T>(&mut self, result: Result<T>) -> Option<T> {
        self.salvage(result.map_err(Problem::forgiven))
    }

    fn salvage<T>(&mut self, result: Result<T>) -> Option<T> {
        if result.is_err() {
            self.reports_left = self.reports_left.checked_sub(1)?;
        }
        self.load.salvage(result)
    }
}
