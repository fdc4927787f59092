//! Where the members of a tile or a content lie, whether 1.1 or an extension of 1.0 names them.

use super::outline::{Outline, Span};
use crate::scene::Result;

#[derive(Default)]
pub struct Members {
    pub volume: Option<Span>,
    pub request_volume: Option<Span>,
    pub transform: Option<Span>,
    pub geometric_error: Option<Span>,
    pub refine: Option<Span>,
    pub content: Option<Span>,
    pub contents: Option<Span>,
    pub children: Option<Span>,
    pub implicit_tiling: Option<Span>,
    pub metadata: Option<Span>,
    pub uri: Option<Span>,
}

impl Members {
    pub fn find(outline: &Outline, object: Span) -> Result<Self> {
        let mut members = Self::default();
        for (key, value) in outline.members(object)? {
            match key {
                b"boundingVolume" => members.volume = Some(value),
                b"viewerRequestVolume" => members.request_volume = Some(value),
                b"transform" => members.transform = Some(value),
                b"geometricError" => members.geometric_error = Some(value),
                b"refine" => members.refine = Some(value),
                b"content" => members.content = Some(value),
                b"contents" => members.contents = Some(value),
                b"children" => members.children = Some(value),
                b"implicitTiling" => members.implicit_tiling = Some(value),
                b"metadata" => members.metadata = Some(value),
                b"uri" => members.uri = Some(value),
                b"url" => members.uri = members.uri.or(Some(value)),
                b"extensions" => members.add_extensions(outline, value),
                _ => {}
            }
        }
        Ok(members)
    }

    fn add_extensions(&mut self, outline: &Outline, extensions: Span) {
        for (name, value) in outline.members(extensions).into_iter().flatten() {
            match name {
                b"3DTILES_implicit_tiling" => {
                    self.implicit_tiling = self.implicit_tiling.or(Some(value));
                }
                b"3DTILES_metadata" => self.metadata = self.metadata.or(Some(value)),
                b"3DTILES_multiple_contents" => {
                    let mut members = outline.members(value).into_iter().flatten();
                    let list = members.find(|(key, _)| matches!(*key, b"contents" | b"content"));
                    self.contents = self.contents.or(list.map(|(_, list)| list));
                }
                _ => {}
            }
        }
    }
}
