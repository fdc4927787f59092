//! Finds the upload of a mesh or texture that several tiles share.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

/// Keeps neither side alive. A weak pointer does keep its address from being reused.
pub struct Shared<Source, Uploaded> {
    by_address: Mutex<HashMap<usize, Pair<Source, Uploaded>>>,
}

type Pair<Source, Uploaded> = (Weak<Source>, Weak<Uploaded>);

impl<Source, Uploaded> Default for Shared<Source, Uploaded> {
    fn default() -> Self {
        Self { by_address: Mutex::default() }
    }
}

pub fn address<T>(source: &Arc<T>) -> usize {
    Arc::as_ptr(source).addr()
}

impl<Source, Uploaded> Shared<Source, Uploaded> {
    pub fn find(&self, source: &Arc<Source>) -> Option<Arc<Uploaded>> {
        let by_address = self.by_address.lock();
        by_address.get(&address(source))?.1.upgrade()
    }

    /// Gives an earlier upload instead, if another thread was quicker.
    pub fn share(&self, source: &Arc<Source>, uploaded: Uploaded) -> Arc<Uploaded> {
        let mut by_address = self.by_address.lock();
        if let Some(earlier) = by_address.get(&address(source)).and_then(|pair| pair.1.upgrade()) {
            return earlier;
        }
        if by_address.len() == by_address.capacity() {
            by_address.retain(|_, pair| pair.0.strong_count() > 0 && pair.1.strong_count() > 0);
        }
        let uploaded = Arc::new(uploaded);
        by_address.insert(address(source), (Arc::downgrade(source), Arc::downgrade(&uploaded)));
        uploaded
    }
}
