//! Lets small meshes and textures share GPU resources. wgpu spends far longer on a resource that
//! a frame has not used yet than on a draw call, so thousands of tiles must not each have their own.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Weak};

use parking_lot::Mutex;
use range_alloc::RangeAllocator;

use crate::scene::Reservation;

const LARGEST_PAGE: u64 = 32 << 20;
/// Few pieces larger than this fit in memory, so they gain nothing by sharing.
const LARGEST_SHARED_PIECE: u64 = 2 << 20;

/// One buffer or texture. It is counted whole against the memory limit while any piece is in it.
pub struct Page<R> {
    pub resource: R,
    pub id: u32,
    capacity: u32,
    room: Mutex<RangeAllocator<u32>>,
    _memory: Reservation,
}

/// A piece's place in a page, which it leaves on drop.
pub struct Slot<R> {
    pub page: Arc<Page<R>>,
    pub range: Range<u32>,
}

impl<R> Drop for Slot<R> {
    fn drop(&mut self) {
        self.page.room.lock().free_range(self.range.clone());
    }
}

/// What a piece needs of a page, in the page's units: words, rows or layers.
#[derive(Clone, Copy)]
pub struct Demand {
    pub units: u32,
    pub alignment: u32,
    pub unit_bytes: u64,
    /// The most units that a shared page may have.
    pub page_units: u32,
}

/// Pages, by the kind of piece that they can hold.
pub struct Pages<Kind, R> {
    by_kind: Mutex<HashMap<Kind, Vec<Weak<Page<R>>>>>,
    share: f64,
    next_id: AtomicU32,
}

impl<Kind: Eq + Hash, R> Pages<Kind, R> {
    /// Room for later pieces is taken only while the memory in use is under `share` of its limit,
    /// so the holes in pages never take more than that.
    pub fn new(share: f64) -> Self {
        Self { by_kind: Mutex::default(), share, next_id: AtomicU32::new(1) }
    }

    /// `memory` is what was reserved for the piece. `create` makes a page of so many units, and is
    /// told whether other pieces will use it.
    pub fn place(
        &self,
        kind: Kind,
        demand: Demand,
        memory: Reservation,
        create: impl FnOnce(u32, bool) -> R,
    ) -> Slot<R> {
        let page_units = (LARGEST_PAGE / demand.unit_bytes.max(1)).min(demand.page_units.into());
        let is_small = u64::from(demand.units) * demand.unit_bytes <= LARGEST_SHARED_PIECE;
        if !is_small || page_units <= demand.units.into() {
            return self.first_in(create(demand.units, false), demand.units, demand.units, memory);
        }
        let mut by_kind = self.by_kind.lock();
        if by_kind.len() == by_kind.capacity() {
            by_kind.retain(|_, pages| pages.iter().any(|page| page.strong_count() > 0));
        }
        let pages = by_kind.entry(kind).or_default();
        pages.retain(|page| page.strong_count() > 0);
        let mut held = 0;
        for page in pages.iter().filter_map(Weak::upgrade) {
            held += u64::from(page.capacity);
            let found = page.room.lock().allocate_range_aligned(demand.units, demand.alignment);
            if let Ok(range) = found {
                return Slot { page, range };
            }
        }
        // Each page adds half to its kind, so a kind that is met once wastes nothing.
        let spare = (held / 2).min(page_units - u64::from(demand.units));
        let (capacity, memory) = match memory.grown(spare * demand.unit_bytes, self.share) {
            Ok(memory) => (demand.units + spare as u32, memory),
            Err(memory) => {
                drop(by_kind);
                let resource = create(demand.units, false);
                return self.first_in(resource, demand.units, demand.units, memory);
            }
        };
        let slot = self.first_in(create(capacity, true), capacity, demand.units, memory);
        pages.push(Arc::downgrade(&slot.page));
        slot
    }

    fn first_in(&self, resource: R, capacity: u32, units: u32, memory: Reservation) -> Slot<R> {
        let mut room = RangeAllocator::new(0..capacity);
        let range = room.allocate_range(units).expect("the page was made for this piece");
        let (id, room) = (self.next_id.fetch_add(1, Relaxed), Mutex::new(room));
        Slot { page: Arc::new(Page { resource, id, capacity, room, _memory: memory }), range }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::scene::Ledger;

    fn place(pages: &Pages<(), ()>, ledger: &Arc<Ledger>, units: u32, alignment: u32) -> Slot<()> {
        let demand = Demand { units, alignment, unit_bytes: 4, page_units: u32::MAX };
        pages.place((), demand, ledger.reserve(u64::from(units) * 4).unwrap(), |_, _| ())
    }

    #[test]
    fn thousands_of_pieces_share_few_pages_and_never_overlap() {
        let (pages, ledger) = (Pages::new(0.5), Ledger::new(1 << 30));
        let mut dice = fastrand::Rng::with_seed(7);
        let mut slots = Vec::new();
        for round in 0..3000 {
            let alignment = dice.u32(1..15);
            let slot = place(&pages, &ledger, dice.u32(1..2000), alignment);
            assert_eq!(slot.range.start % alignment, 0);
            slots.push(slot);
            if round % 3 == 0 {
                slots.swap_remove(dice.usize(..slots.len()));
            }
        }
        assert!(slots.iter().map(|slot| slot.page.id).collect::<HashSet<_>>().len() < 30);
        slots.sort_by_key(|slot| (slot.page.id, slot.range.start));
        for [a, b] in slots.array_windows() {
            assert!(a.page.id != b.page.id || a.range.end <= b.range.start);
        }
        slots.dedup_by_key(|slot| slot.page.id);
        let capacity: u64 = slots.iter().map(|slot| u64::from(slot.page.capacity)).sum();
        assert_eq!(ledger.used(), capacity * 4, "a page counts whole while a piece is in it");
        drop(slots);
        assert_eq!(ledger.used(), 0);
    }

    #[test]
    fn holes_never_take_more_than_the_share() {
        let (pages, ledger) = (Pages::new(0.25), Ledger::new(400_000));
        let mut slots: Vec<_> = (0..990).map(|_| place(&pages, &ledger, 100, 1)).collect();
        slots.dedup_by_key(|slot| slot.page.id);
        let holes = ledger.used() - slots.len() as u64 * 400;
        assert!((1..=100_000).contains(&holes), "{holes}");
    }
}
