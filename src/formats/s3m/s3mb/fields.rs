//! The strings, blocks and lists that a body is made of.

use std::borrow::Cow;

use crate::codec::{Reader, text};
use crate::scene::{Result, allowance};

pub trait Fields<'a>: Sized {
    /// Bytes that follow their count.
    fn sized(&mut self) -> Result<&'a [u8]>;

    /// Items that follow their count. `item` must take some bytes, which bounds the list.
    fn list<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>>;

    /// Padding counts from the start of the innermost block, so each has its own reader.
    fn block(&mut self) -> Result<Reader<'a>> {
        self.sized().map(Reader::new)
    }

    fn text(&mut self) -> Result<Cow<'a, str>> {
        self.sized().map(text::decode)
    }

    fn string(&mut self) -> Result<String> {
        self.text().map(Cow::into_owned)
    }
}

impl<'a> Fields<'a> for Reader<'a> {
    fn sized(&mut self) -> Result<&'a [u8]> {
        let length = self.count()?;
        self.take(length)
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let count = self.count()?;
        (0..count)
            .map(|_| allowance::spend("lists", 1, size_of::<T>()).and_then(|()| item(self)))
            .collect()
    }
}

/// Visits the items of a list that fills a block. The block of an empty list may be empty too.
pub fn each<'a>(
    mut block: Reader<'a>,
    mut visit: impl FnMut(&mut Reader<'a>) -> Result<()>,
) -> Result<()> {
    /// About what is kept of a patch or a skeleton.
    const ITEM_BYTES: usize = 256;
    if block.rest().is_empty() {
        return Ok(());
    }
    (0..block.count()?)
        .try_for_each(|_| allowance::spend("lists", 1, ITEM_BYTES).and_then(|()| visit(&mut block)))
}
