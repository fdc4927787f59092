//! A copy of the calls of the contents that have been drawn, side by side in one array.
//!
//! Each content's own list lies wherever its loader allocated it. With thousands of tiles, the
//! misses in the processor's cache from visiting those would take longer than all else in a frame.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Tile;
use crate::render::content::{Call, Command, Roles};
use crate::render::memory::address;
use crate::scene::prefetch;

/// Starting afresh costs a slow frame, which so few calls are not worth.
const FEW_STALE_CALLS: usize = 4096;

/// A [`Call`] that keeps nothing alive, so that eviction need not tell the cache.
pub struct CachedCall {
    /// A small number that stands for its batch and its rank.
    pub group: u32,
    pub command: Command,
    pub roles: Roles,
}

#[derive(Default)]
pub struct CallCache {
    /// By the slot of the content: its id, and where its calls are.
    contents: Vec<(u32, Range<u32>)>,
    pub calls: Vec<CachedCall>,
    /// By the address of the batch, and the rank.
    groups: FxHashMap<(usize, u16), u32>,
    /// Those whose content has given up its slot.
    stale_calls: usize,
}

impl CallCache {
    /// Comes before a frame, never within one.
    pub fn trim(&mut self) {
        if self.stale_calls > FEW_STALE_CALLS.max(self.calls.len() / 2) {
            *self = Self::default();
        }
    }

    /// Copies the calls of the tiles that it does not have.
    pub fn add(&mut self, tiles: &[Tile]) {
        self.preload(tiles.len());
        for calls in tiles.iter().map(|tile| tile.calls) {
            let slot = calls.slot as usize;
            if slot >= self.contents.len() {
                self.contents.resize(slot + 1, (0, 0..0));
            }
            let (id, range) = &mut self.contents[slot];
            if *id != calls.content {
                self.stale_calls += range.len();
                let start = self.calls.len() as u32;
                self.calls.extend(calls.list.iter().map(|Call { batch, command, roles, rank }| {
                    let next = self.groups.len() as u32;
                    let group = *self.groups.entry((address(batch), *rank)).or_insert(next);
                    CachedCall { group, command: *command, roles: *roles }
                }));
                (*id, *range) = (calls.content, start..self.calls.len() as u32);
            }
        }
    }

    /// Brings all into the processor's cache, which is quicker than a miss for each of many tiles.
    fn preload(&self, tiles: usize) {
        if tiles > self.contents.len() / 8 {
            let ids = self.contents.iter().step_by(4).map(|(id, _)| *id);
            let groups = self.calls.iter().step_by(2).map(|call| call.group);
            std::hint::black_box(ids.chain(groups).fold(0, |all, it| all ^ it));
        }
    }

    pub fn group_count(&self) -> usize {
        self.groups.len()
    }

    /// Where the calls of a tile that was added are.
    #[inline]
    pub fn range_of(&self, tile: &Tile) -> Range<usize> {
        let (_, range) = &self.contents[tile.calls.slot as usize];
        range.start as usize..range.end as usize
    }

    #[inline]
    pub fn prefetch(&self, tile: &Tile) {
        let calls = &self.calls[self.range_of(tile)];
        calls.first().into_iter().chain(calls.last()).for_each(prefetch);
    }
}
