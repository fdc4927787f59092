//! Makes tiles from a tileset's JSON, a few levels at a time.

use std::sync::Arc;

use glam::DMat4;
use serde::Deserialize;

use super::content::TileContent;
use super::outline::{Outline, Span};
use super::tileset::{Header, Tileset};
use super::volume::BoundingVolume;
use crate::geo::{Volume, largest_scale};
use crate::scene::{ChildSource, Children, Detail, Load, Problem, Refine, Result, Tile, limits};

/// One read lists this many levels, and stops going deeper at this many tiles.
const LISTED_LEVELS: usize = 3;
const LISTED_TILES: usize = 256;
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
    Ok(Tile { children: listing.children(branch, LISTED_LEVELS - 1), ..tile })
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

/// Where each member of a tile lies.
#[derive(Default)]
struct Members {
    volume: Option<Span>,
    request_volume: Option<Span>,
    transform: Option<Span>,
    geometric_error: Option<Span>,
    refine: Option<Span>,
    content: Option<Span>,
    children: Option<Span>,
}

impl Members {
    fn find(outline: &Outline, tile: Span, load: &mut Load) -> Result<Self> {
        let mut members = Self::default();
        for (key, value) in outline.members(tile)? {
            match key {
                b"boundingVolume" => members.volume = Some(value),
                b"viewerRequestVolume" => members.request_volume = Some(value),
                b"transform" => members.transform = Some(value),
                b"geometricError" => members.geometric_error = Some(value),
                b"refine" => members.refine = Some(value),
                b"content" => members.content = Some(value),
                b"children" => members.children = Some(value),
                b"contents" => load.report(Problem::unsupported("multiple contents are not read")),
                b"implicitTiling" => {
                    load.report(Problem::unsupported("implicit tiles are not read"))
                }
                _ => {}
            }
        }
        Ok(members)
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
            tiles[at].children = self.children(Some(branch), levels - 1);
        }
        tiles.shrink_to_fit();
        tiles
    }

    fn children(&mut self, branch: Option<Branch>, levels: usize) -> Children {
        let Some(branch) = branch else { return Children::None };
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

    /// A tile without its children.
    fn tile(&mut self, span: Span, parent: &Inherited) -> Result<(Tile, Option<Branch>)> {
        let members = Members::find(&self.tileset.outline, span, self.load)?;
        let own = self.inherit(&members, parent)?;
        let volume = members.volume.ok_or_else(|| {
            Problem::malformed(format!("the tile at byte {} has no bounding volume", span.offset()))
        })?;
        let error = own.geometric_error.max(0.0) * largest_scale(&own.world_from_tile);
        let mut tile =
            Tile::new(self.volume(volume, &own)?, Detail::GeometricError(error), own.refine);
        tile.request_volume = self.optional_volume(members.request_volume, &own);
        if let Some(content) = members.content {
            let added = self.add_content(&mut tile, content, &own);
            self.salvage(added);
        }
        let branch = |array| Branch { tileset: Arc::clone(self.tileset), array, parent: own };
        Ok((tile, members.children.map(branch)))
    }

    fn inherit(&mut self, members: &Members, parent: &Inherited) -> Result<Inherited> {
        let mut own = parent.clone();
        own.depth = limits::check("levels of tiles", parent.depth + 1, limits::TREE_DEPTH)?;
        if let Some(transform) = members.transform {
            let parent_from_tile = DMat4::from_cols_array(&self.tileset.outline.parse(transform)?);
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

    fn add_content(&mut self, tile: &mut Tile, content: Span, own: &Inherited) -> Result<()> {
        let outline = &self.tileset.outline;
        let (mut uri, mut volume) = (None, None);
        for (key, value) in outline.members(content)? {
            match key {
                b"uri" => uri = Some(value),
                b"url" => uri = uri.or(Some(value)),
                b"boundingVolume" => volume = Some(value),
                _ => {}
            }
        }
        let uri: Option<Box<str>> = uri.map(|uri| outline.parse(uri)).transpose()?;
        if let Some(uri) = uri.filter(|uri| !uri.is_empty()) {
            tile.content = Some(Arc::new(TileContent::new(self.tileset, uri, own.clone())));
            tile.content_volume = self.optional_volume(volume, own);
        }
        Ok(())
    }

    fn volume(&self, span: Span, own: &Inherited) -> Result<Volume> {
        self.tileset.outline.parse::<BoundingVolume>(span)?.placed(&own.world_from_tile)
    }

    fn optional_volume(&mut self, span: Option<Span>, own: &Inherited) -> Option<Box<Volume>> {
        let volume = self.volume(span?, own);
        self.forgive(volume).map(Box::new)
    }

    fn optional<T: for<'de> Deserialize<'de>>(&mut self, span: Option<Span>) -> Option<T> {
        let value = self.tileset.outline.parse(span?);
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
