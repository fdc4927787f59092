//! Forty tilesets that each name the next one twice make a trillion, with no cycle among them.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::limits::REPEATED_TILESETS;
use crate::scene::{Result, limits};

/// Counts the tilesets in memory that repeat another one in memory.
#[derive(Default)]
pub struct Copies {
    by_file: Mutex<HashMap<String, Weak<()>>>,
    repeats: Arc<()>,
}

/// Counts until it is dropped.
pub struct Ticket {
    _file: Arc<()>,
    _repeat: Option<Arc<()>>,
}

impl Copies {
    pub fn admit(&self, file_key: String) -> Result<Ticket> {
        let mut by_file = self.by_file.lock();
        if let Some(file) = by_file.get(&file_key).and_then(Weak::upgrade) {
            let count = Arc::strong_count(&self.repeats);
            limits::check("repeated tilesets at once", count, REPEATED_TILESETS)?;
            return Ok(Ticket { _file: file, _repeat: Some(Arc::clone(&self.repeats)) });
        }
        if by_file.len() == by_file.capacity() {
            by_file.retain(|_, file| file.strong_count() > 0);
        }
        let file = Arc::default();
        by_file.insert(file_key, Arc::downgrade(&file));
        Ok(Ticket { _file: file, _repeat: None })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_repeats_count_and_only_while_they_are_held() {
        let copies = Copies::default();
        let mut held: Vec<_> = std::iter::from_fn(|| copies.admit("a".into()).ok()).collect();
        assert_eq!(held.len(), 1 + REPEATED_TILESETS);
        assert!(copies.admit("b".into()).is_ok());
        held.pop();
        assert!(copies.admit("a".into()).is_ok());
    }
}
