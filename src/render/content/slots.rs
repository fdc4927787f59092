//! Gives each content on the GPU a small number, which is used again once the content has gone.
//! The shaders know a content by it: they look its paint up, and tell a probe what was hit.

use std::sync::Arc;

use parking_lot::Mutex;

#[derive(Default)]
pub struct ContentSlots(Mutex<Numbers>);

#[derive(Default)]
struct Numbers {
    free: Vec<u32>,
    /// The least that has never been given out.
    next: u32,
}

pub struct ContentSlot {
    pub number: u32,
    slots: Arc<ContentSlots>,
}

impl ContentSlots {
    pub fn take(self: &Arc<Self>) -> ContentSlot {
        let Numbers { free, next } = &mut *self.0.lock();
        let number = free.pop().unwrap_or_else(|| std::mem::replace(next, *next + 1));
        ContentSlot { number, slots: Arc::clone(self) }
    }
}

impl Drop for ContentSlot {
    fn drop(&mut self) {
        self.slots.0.lock().free.push(self.number);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slot_is_given_out_again_once_it_is_free() {
        let slots = Arc::<ContentSlots>::default();
        let [first, second] = [slots.take(), slots.take()];
        drop(first);
        let [third, fourth] = [slots.take(), slots.take()];
        assert_eq!([second.number, third.number, fourth.number], [1, 0, 2]);
    }
}
