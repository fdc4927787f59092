//! The bytes behind buffers and buffer views.

use std::cell::{Cell, OnceCell};

use super::schema::{Document, Meshopt};
use super::{Gltf, item, located};
use crate::codec::Reader;
use crate::codec::json::Whole;
use crate::codec::meshopt::{self, Filter};
use crate::scene::{Problem, Result, limits};

pub struct Buffers<'a> {
    binary: Option<&'a [u8]>,
    /// One for each of the document's buffers.
    fetched: Vec<OnceCell<Result<Vec<u8>>>>,
    /// One for each of its buffer views.
    expanded: Vec<OnceCell<Result<Vec<u8>>>>,
    expanded_bytes: Cell<usize>,
}

impl<'a> Buffers<'a> {
    pub fn new(document: &Document, binary: Option<&'a [u8]>) -> Self {
        Self {
            binary,
            fetched: vec![OnceCell::new(); document.buffers.len()],
            expanded: vec![OnceCell::new(); document.buffer_views.len()],
            expanded_bytes: Cell::new(0),
        }
    }
}

impl Gltf<'_> {
    pub(super) fn view(&self, index: usize) -> Result<&[u8]> {
        let view = item(&self.document.buffer_views, index, "buffer view")?;
        let compressed =
            view.extensions.meshopt.as_ref().or(view.extensions.vendor_meshopt.as_ref());
        let Some(compressed) = compressed else {
            return self.range(index, view.buffer, view.byte_offset, view.byte_length);
        };
        let expanded = self.buffers.expanded[index].get_or_init(|| {
            let Meshopt { buffer, byte_offset, byte_length, .. } = *compressed;
            self.expand(self.range(index, buffer, byte_offset, byte_length)?, compressed)
                .map_err(|problem| located(problem, format_args!("buffer view {index}")))
        });
        expanded.as_deref().map_err(Problem::clone)
    }

    /// A view that overruns its buffer is cut short: what reads from it checks its own needs.
    fn range(&self, view: usize, buffer: Whole, offset: Whole, length: Whole) -> Result<&[u8]> {
        let rest = Reader::at(self.buffer(buffer.0)?, offset.0)
            .map_err(|problem| located(problem, format_args!("buffer view {view}")))?
            .rest();
        Ok(rest.get(..length.0).unwrap_or(rest))
    }

    fn expand(&self, bytes: &[u8], source: &Meshopt) -> Result<Vec<u8>> {
        let (count, stride) = (source.count.0, source.byte_stride.0);
        let total = self.buffers.expanded_bytes.get().saturating_add(count.saturating_mul(stride));
        limits::check("bytes of compressed views", total, limits::RESOURCE_BYTES)?;
        self.buffers.expanded_bytes.set(total);
        match source.mode.as_str() {
            "ATTRIBUTES" => {
                let mut data = meshopt::vertices(bytes, count, stride)?;
                if let Some(filter) = filter(source.filter.as_deref())? {
                    meshopt::unfilter(filter, &mut data, stride)?;
                }
                Ok(data)
            }
            "TRIANGLES" | "INDICES" if !matches!(stride, 2 | 4) => {
                Err(Problem::malformed(format!("an index cannot take {stride} bytes")))
            }
            "TRIANGLES" => Ok(index_bytes(&meshopt::triangles(bytes, count)?, stride)),
            "INDICES" => Ok(index_bytes(&meshopt::sequence(bytes, count)?, stride)),
            other => Err(Problem::unsupported(format!("the meshopt mode {other:?} is unknown"))),
        }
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

fn filter(name: Option<&str>) -> Result<Option<Filter>> {
    Ok(Some(match name {
        None | Some("NONE") => return Ok(None),
        Some("OCTAHEDRAL") => Filter::Octahedral,
        Some("QUATERNION") => Filter::Quaternion,
        Some("EXPONENTIAL") => Filter::Exponential,
        Some("COLOR") => Filter::Color,
        Some(other) => {
            return Err(Problem::unsupported(format!("the meshopt filter {other:?} is unknown")));
        }
    }))
}

fn index_bytes(indices: &[u32], size: usize) -> Vec<u8> {
    match size {
        2 => indices.iter().flat_map(|&index| (index as u16).to_le_bytes()).collect(),
        _ => bytemuck::cast_slice(indices).to_vec(),
    }
}
