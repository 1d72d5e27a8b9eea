//! Tells keywords from names by a hash of their first bytes. No branch depends on which of the two a
//! word is, since a processor cannot predict that.

/// The bytes in a key. A shorter word is filled up with 0xff, which UTF-8 never holds.
const KEY: usize = 8;
const NO_KEY: u64 = key_of("");
const ONES: u64 = u64::MAX / 0xff;

/// `SLOTS` is a power of two.
pub struct Keywords<Kind, const SLOTS: usize> {
    multiplier: u64,
    /// For each slot, the key of its keyword.
    keys: [u64; SLOTS],
    /// For each slot, the kind of a word with another key, and of one with that key.
    kinds: [[Option<Kind>; 2]; SLOTS],
}

impl<Kind: Copy, const SLOTS: usize> Keywords<Kind, SLOTS> {
    /// Any `multiplier` gives right answers; a good one gives each keyword a slot of its own.
    pub const fn new(multiplier: u64, class: Kind, mut keywords: &[(&str, Kind)]) -> Self {
        let (mut keys, mut kinds) = ([NO_KEY; SLOTS], [[Some(class); 2]; SLOTS]);
        while let [(word, kind), others @ ..] = keywords {
            let key = key_of(word);
            let slot = slot_of(key, multiplier, SLOTS);
            if keys[slot] != NO_KEY && keys[slot] != key {
                kinds[slot][0] = None;
            } else {
                keys[slot] = key;
                kinds[slot][1] = if word.len() < KEY { Some(*kind) } else { None };
            }
            keywords = others;
        }
        Keywords { multiplier, keys, kinds }
    }

    /// The kind of the word from `start` to `end`, unless it takes more than its key to tell.
    #[inline(always)]
    pub fn kind(&self, bytes: &[u8], start: usize, end: usize) -> Option<Kind> {
        self.kind_of(key_at(bytes, start, end)?)
    }

    /// The same, whatever the case of the word, for keywords in lower case.
    #[inline(always)]
    pub fn kind_in_any_case(&self, bytes: &[u8], start: usize, end: usize) -> Option<Kind> {
        let key = key_at(bytes, start, end)?;
        let (low, high) = (key & (ONES * 0x7f), key & (ONES * 0x80));
        // Of the bytes with a top bit, only the filling overflows into it again.
        if high & !(low + ONES) != 0 {
            return None;
        }
        let capitals = (low + ONES * (0x80 - b'A' as u64)) ^ (low + ONES * (0x7f - b'Z' as u64));
        self.kind_of(key | (capitals & (ONES * 0x80)) >> 2)
    }

    #[inline(always)]
    fn kind_of(&self, key: u64) -> Option<Kind> {
        let slot = slot_of(key, self.multiplier, SLOTS);
        self.kinds[slot][usize::from(self.keys[slot] == key)]
    }
}

/// The kind of `word` among `keywords`, which are in order.
pub fn search<Kind: Copy>(keywords: &[(&str, Kind)], word: &[u8]) -> Option<Kind> {
    // Most comparisons end at the first byte, for which a call of `memcmp` is too slow.
    let index = keywords.binary_search_by(|keyword| keyword.0.as_bytes().iter().cmp(word));
    index.ok().map(|index| keywords[index].1)
}

pub const fn key_of(word: &str) -> u64 {
    let (mut key, mut index) = ([0xff; KEY], 0);
    while index < KEY && index < word.len() {
        key[index] = word.as_bytes()[index];
        index += 1;
    }
    u64::from_le_bytes(key)
}

#[inline(always)]
pub const fn slot_of(key: u64, multiplier: u64, slots: usize) -> usize {
    (key.wrapping_mul(multiplier) >> (u64::BITS - slots.ilog2())) as usize
}

#[inline(always)]
fn key_at(bytes: &[u8], start: usize, end: usize) -> Option<u64> {
    const FILLINGS: [u64; KEY + 1] =
        [!0, !0 << 8, !0 << 16, !0 << 24, !0 << 32, !0 << 40, !0 << 48, !0 << 56, 0];
    let first = bytes.get(start..start.wrapping_add(KEY))?.try_into().ok()?;
    Some(u64::from_le_bytes(first) | FILLINGS[(end - start).min(KEY)])
}
