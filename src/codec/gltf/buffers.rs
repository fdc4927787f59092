//! The bytes behind buffers and buffer views.

use std::cell::OnceCell;

use super::{Gltf, item, located};
use crate::codec::Reader;
use crate::scene::{Problem, Result};

pub struct Buffers<'a> {
    binary: Option<&'a [u8]>,
    /// One for each of the document's buffers.
    fetched: Vec<OnceCell<Result<Vec<u8>>>>,
}

impl<'a> Buffers<'a> {
    pub fn new(count: usize, binary: Option<&'a [u8]>) -> Self {
        Self { binary, fetched: vec![OnceCell::new(); count] }
    }
}

impl Gltf<'_> {
    /// A view that overruns its buffer is cut short: what reads from it checks its own needs.
    pub(super) fn view(&self, index: usize) -> Result<&[u8]> {
        let view = item(&self.document.buffer_views, index, "buffer view")?;
        let rest = Reader::at(self.buffer(view.buffer.0)?, view.byte_offset.0)
            .map_err(|problem| located(problem, format_args!("buffer view {index}")))?
            .rest();
        Ok(rest.get(..view.byte_length.0).unwrap_or(rest))
    }

    fn buffer(&self, index: usize) -> Result<&[u8]> {
        let uri = item(&self.document.buffers, index, "buffer")?.uri.as_deref();
        match (uri.filter(|uri| !matches!(*uri, "" | "data:,")), self.buffers.binary) {
            (Some(uri), _) => {
                let fetched = self.buffers.fetched[index].get_or_init(|| self.externals.bytes(uri));
                fetched.as_deref().map_err(Problem::clone)
            }
            (None, Some(binary)) if index == 0 => Ok(binary),
            (None, _) => Err(Problem::malformed(format!("buffer {index} has no data"))),
        }
    }
}
