//! Knows what it has met lately, in bounded memory.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

/// An item is forgotten once this many others have come since it was last met, or up to twice that.
const GENERATION: usize = 400_000;

#[derive(Default)]
pub struct Recent {
    young: HashSet<u64>,
    old: HashSet<u64>,
}

impl Recent {
    /// Notes an item, and tells whether it is new.
    pub fn insert(&mut self, item: impl Hash) -> bool {
        if self.young.len() >= GENERATION {
            std::mem::swap(&mut self.young, &mut self.old);
            self.young.clear();
        }
        let mut hasher = DefaultHasher::new();
        item.hash(&mut hasher);
        let hash = hasher.finish();
        self.young.insert(hash) && !self.old.contains(&hash)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_keeps_coming_is_remembered_and_the_rest_is_let_go() {
        let mut recent = Recent::default();
        assert!(recent.insert("once") && recent.insert("often"));
        for number in 0..2 * GENERATION {
            assert!(recent.insert(number));
            assert!(number % 1000 != 0 || !recent.insert("often"));
        }
        assert!(recent.insert("once"));
    }
}
