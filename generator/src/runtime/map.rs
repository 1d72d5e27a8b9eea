//! A hash table from four numbers to one, which is emptied in constant time. The stepper empties
//! one for each token.

pub type Key = [u32; 4];

#[derive(Default)]
pub struct Map {
    /// A power of two, at most half of them in use.
    slots: Vec<Slot>,
    pub len: usize,
    /// A slot is in use if its own is one more than this.
    generation: u64,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    key: Key,
    value: u32,
    generation: u64,
}

impl Map {
    pub fn clear(&mut self) {
        self.generation += 1;
        self.len = 0;
    }

    #[inline]
    pub fn get(&self, key: Key) -> Option<u32> {
        let slot = self.slots.get(self.place(key))?;
        (slot.generation > self.generation).then_some(slot.value)
    }

    /// The value of `key`, which is `default` if it is new, and whether it is.
    #[inline]
    pub fn entry(&mut self, key: Key, default: u32) -> (&mut u32, bool) {
        if 2 * self.len >= self.slots.len() {
            self.grow();
        }
        let place = self.place(key);
        let slot = &mut self.slots[place];
        let is_new = slot.generation <= self.generation;
        if is_new {
            *slot = Slot { key, value: default, generation: self.generation + 1 };
            self.len += 1;
        }
        (&mut slot.value, is_new)
    }

    /// The slot that holds `key`, or else the free one that would.
    #[inline]
    fn place(&self, key: Key) -> usize {
        let word = |at: usize| u64::from(key[at]) << 32 | u64::from(key[at + 1]);
        let mixed = word(0).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26) ^ word(2);
        let mask = self.slots.len().wrapping_sub(1);
        let mut place = (mixed.wrapping_mul(0xf135_7aea_2e62_a9c5) >> 38) as usize & mask;
        while self
            .slots
            .get(place)
            .is_some_and(|it| it.generation > self.generation && it.key != key)
        {
            place = (place + 1) & mask;
        }
        place
    }

    #[cold]
    fn grow(&mut self) {
        let empty = vec![Slot::default(); (2 * self.slots.len()).max(64)];
        for slot in std::mem::replace(&mut self.slots, empty) {
            if slot.generation > self.generation {
                let place = self.place(slot.key);
                self.slots[place] = slot;
            }
        }
    }
}
