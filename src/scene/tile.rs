//! The lazily read tree of bounded tiles: the seam between formats and everything else.

use std::sync::Arc;

use super::{Code, Content, Detail, Features, Problem, Result, Within, allowance, guarded};
use crate::geo::Volume;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refine {
    /// The children are drawn instead of the tile.
    Replace,
    /// The children are drawn as well.
    Add,
}

/// One node of a tree. Volumes and lengths are in the world frame.
#[derive(Clone)]
pub struct Tile {
    pub volume: Volume,
    /// How many metres the reader added all round the volume that the source states.
    /// `None` if the reader made the volume up.
    pub margin: Option<f32>,
    /// A tighter volume that culls the content alone.
    pub content_volume: Option<Box<Volume>>,
    /// The tile shows only while the eye is inside this.
    pub request_volume: Option<Box<Volume>>,
    pub detail: Detail,
    pub refine: Refine,
    pub content: Option<Arc<dyn ContentSource>>,
    pub children: Children,
    /// The tile is the root of this one of the dataset's sublayers. It is listed from the root down.
    pub sublayer: Option<u16>,
}

impl Tile {
    /// An empty leaf.
    pub fn new(volume: Volume, detail: Detail, refine: Refine) -> Self {
        Self {
            volume,
            margin: Some(0.0),
            content_volume: None,
            request_volume: None,
            detail,
            refine,
            content: None,
            children: Children::None,
            sublayer: None,
        }
    }

    /// A tile that only holds others together, if there are any.
    pub fn group(tiles: Vec<Self>) -> Option<Self> {
        let volume = Volume::around(tiles.iter().map(|tile| &tile.volume))?;
        let group = Self::new(volume, Detail::Always, Refine::Replace);
        Some(Self { margin: None, children: Children::Listed(tiles), ..group })
    }
}

#[derive(Clone)]
pub enum Children {
    None,
    /// Already known. A reader lists only a few levels at once, so that nesting stays shallow and
    /// the rest of the tree costs nothing until it is seen.
    Listed(Vec<Tile>),
    /// Read on a loader thread when wanted, and again if they were dropped to save memory.
    Deferred(Arc<dyn ChildSource>),
}

pub trait ChildSource: Send + Sync {
    /// The resource to blame for problems that name none.
    fn name(&self) -> String;

    fn children(&self, load: &mut Load) -> Result<Vec<Tile>>;

    /// The resource that the children are read from, if other tiles can lead to it too.
    fn target(&self) -> Option<String> {
        None
    }

    /// How many tiles the named resource declares to exist without listing them.
    fn implied_tiles(&self) -> u64 {
        0
    }
}

/// Where a tile's content comes from. It holds addresses, not data.
pub trait ContentSource: Send + Sync {
    /// The path of the content, relative to the source's folder or package.
    fn name(&self) -> String;

    /// Every path, for a tile that has several contents.
    fn names(&self) -> Vec<String> {
        vec![self.name()]
    }

    fn content(&self, load: &mut Load) -> Result<Content>;

    /// The further tiles that the content holds, without decoding any geometry.
    fn tiles(&self, _load: &mut Load) -> Result<Vec<Tile>> {
        Ok(Vec::new())
    }

    /// The attributes: row `i` belongs to feature `i` of the content.
    fn features(&self, _load: &mut Load) -> Result<Features> {
        Ok(Features::default())
    }
}

/// What one read should produce, and what it had to forgive or leave out.
#[derive(Clone, Debug, Default)]
pub struct Load {
    /// The GPU samples BC1 to BC7, so those are the cheapest encodings.
    pub block_compression: bool,
    pub problems: Vec<Problem>,
}

impl Load {
    /// Records a problem that did not stop the read: a warning, or an error for a part left out.
    pub fn report(&mut self, problem: Problem) {
        // One damaged resource can repeat itself without end; errors get room of their own.
        let most = if problem.is_error() { 200 } else { 100 };
        let has_room = self.problems.len() < most
            || (problem.is_interruption() && self.uninterrupted().is_ok());
        if self.problems.contains(&problem) {
            return;
        }
        let overflow = "it has more problems than are listed for one resource";
        if has_room {
            self.problems.push(problem);
        } else if self.problems.iter().all(|listed| listed.message != overflow) {
            self.problems.push(Problem::warning(Code::TooLarge, overflow));
        }
    }

    /// Fails if something was left out that a later read may get.
    pub fn uninterrupted(&self) -> Result<()> {
        let met = self.problems.iter().find(|problem| problem.is_interruption());
        met.map_or(Ok(()), |met| Err(Problem::error(met.code, &met.message).within(&met.resource)))
    }

    /// The value, or `None` with the problem recorded.
    pub fn salvage<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|problem| self.report(problem)).ok()
    }

    /// Runs `read`, surviving a panic, and blames `resource` for any problem that names none.
    pub fn reading<T>(
        &mut self,
        resource: &str,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let earlier = std::mem::take(&mut self.problems);
        let result = allowance::metered(|| guarded(|| read(self)));
        for problem in std::mem::replace(&mut self.problems, earlier) {
            self.report(problem.within(resource));
        }
        result.within(resource)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_read_says_once_that_it_has_left_problems_out() {
        let mut load = Load::default();
        (0..500).for_each(|number| load.report(Problem::malformed(format!("{number}"))));
        let last = load.problems.last().unwrap();
        assert_eq!((load.problems.len(), last.code), (201, Code::TooLarge));
    }
}
