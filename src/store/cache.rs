//! Keeps what several tiles share, so that it is read and decoded once.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use crate::scene::{Code, Result, allowance, guarded, work};

/// The least recently used values go once their sizes pass the capacity. Failures are not kept.
pub struct Cache<K, V> {
    capacity: usize,
    state: Mutex<State<K, V>>,
}

struct State<K, V> {
    entries: HashMap<K, Entry<V>>,
    clock: u64,
    bytes: usize,
}

/// A value, with the size of the files that it was made from.
type Made<V> = (Arc<V>, usize);

struct Entry<V> {
    value: Arc<OnceLock<Result<Made<V>>>>,
    used_at: u64,
    /// Zero while the value is being made.
    bytes: usize,
}

impl<K: Clone + Eq + Hash, V> Cache<K, V> {
    pub fn new(capacity: usize) -> Self {
        Self { capacity, state: Mutex::new(State { entries: HashMap::new(), clock: 0, bytes: 0 }) }
    }

    /// The value for `key`. One thread runs `make`, which also gives the size in bytes, while
    /// others that want the same key wait for it.
    pub fn get(&self, key: &K, make: impl FnOnce() -> Result<(V, usize)>) -> Result<Arc<V>> {
        let earned_before = allowance::earned();
        let (value, stored_bytes) = self.made(key, make)?;
        // What may be decoded from the value must not depend on who happened to read it.
        if allowance::earned() == earned_before {
            allowance::earn(stored_bytes);
        }
        Ok(value)
    }

    fn made(&self, key: &K, make: impl FnOnce() -> Result<(V, usize)>) -> Result<Made<V>> {
        let (cell, is_new) = {
            let mut state = self.state.lock();
            state.clock += 1;
            let now = state.clock;
            let fresh = || Entry { value: Arc::default(), used_at: now, bytes: 0 };
            let entry = state.entries.entry(key.clone()).or_insert_with(fresh);
            if entry.value.get().is_some_and(Result::is_err) {
                *entry = fresh();
            }
            entry.used_at = now;
            (Arc::clone(&entry.value), Arc::strong_count(&entry.value) == 2)
        };
        if !is_new && cell.get().is_none() {
            return match work::waiting_for_thread(|| cell.wait().clone()) {
                // The thread that was making it lost interest, but this one has not.
                Err(why) if why.code == Code::Cancelled && !work::is_cancelled() => {
                    self.made(key, make)
                }
                shared => shared,
            };
        }
        let mut made_bytes = None;
        let value = cell.get_or_init(|| {
            made_bytes = Some(1);
            let earned_before = allowance::earned();
            // Others may be waiting, so even a panic has to leave an answer.
            let (value, bytes) = guarded(make)?;
            made_bytes = Some(bytes.max(1));
            Ok((Arc::new(value), allowance::earned() - earned_before))
        });
        match made_bytes {
            Some(_) if value.is_err() => drop(self.state.lock().entries.remove(key)),
            Some(bytes) => self.admit(key, bytes),
            None => {}
        }
        value.clone()
    }

    fn admit(&self, key: &K, bytes: usize) {
        let mut state = self.state.lock();
        let Some(entry) = state.entries.get_mut(key) else { return };
        entry.bytes = bytes;
        state.bytes += bytes;
        if state.bytes <= self.capacity {
            return;
        }
        let others = state.entries.iter().filter(|(other, entry)| *other != key && entry.bytes > 0);
        let mut by_age: Vec<_> = others.map(|(key, entry)| (entry.used_at, key.clone())).collect();
        by_age.sort_unstable_by_key(|(used_at, _)| *used_at);
        for (_, old) in by_age {
            // Going well under the capacity spares a sort for each new value.
            if state.bytes <= self.capacity / 4 * 3 {
                break;
            }
            state.bytes -= state.entries.remove(&old).map_or(0, |entry| entry.bytes);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Problem;

    #[test]
    fn keeps_recent_values_and_forgets_failures() {
        let cache = Cache::new(100);
        let get = |key: u32, value: &'static str| *cache.get(&key, || Ok((value, 35))).unwrap();
        assert!(cache.get(&1, || Err(Problem::malformed("no"))).is_err());
        assert_eq!([get(1, "a"), get(2, "b"), get(1, "again")], ["a", "b", "a"]);
        assert_eq!([get(3, "c"), get(1, "again"), get(2, "again")], ["c", "a", "again"]);
    }
}
