//! What each of the machine's registers holds at each position.

use super::positions::{Position, Range};
use crate::ir::id;
use crate::machine::{Register, RegisterSet};

id!(PieceId, "piece");

/// A bit for each position makes the common question, whether a register is free, a cheap one.
pub struct Occupancy {
    positions: usize,
    /// By register. These and the owners are empty until it is first taken.
    taken: Vec<Vec<u64>>,
    /// Where a piece has taken a register: its number plus one. Where an instruction has: zero.
    owners: Vec<Vec<u32>>,
    used: RegisterSet,
}

impl Occupancy {
    pub fn new(end: Position) -> Self {
        let (taken, owners) = (vec![Vec::new(); 64], vec![Vec::new(); 64]);
        Self { positions: end.0 as usize, taken, owners, used: RegisterSet::NONE }
    }

    pub fn used(&self) -> RegisterSet {
        self.used
    }

    pub fn is_free(&self, register: Register, ranges: &[Range]) -> bool {
        ranges.iter().all(|&range| self.first_taken(register, range).is_none())
    }

    pub fn first_taken(&self, register: Register, range: Range) -> Option<Position> {
        let taken = &self.taken[usize::from(register.0)];
        if taken.is_empty() {
            return None;
        }
        words(range).find_map(|(word, mask)| {
            let bits = taken[word] & mask;
            (bits != 0).then(|| Position(64 * word as u32 + bits.trailing_zeros()))
        })
    }

    /// The piece that has taken a register, unless an instruction has.
    pub fn owner(&self, register: Register, position: Position) -> Option<PieceId> {
        let owners = &self.owners[usize::from(register.0)];
        owners.get(position.0 as usize)?.checked_sub(1).map(PieceId)
    }

    /// Takes a register for an instruction that names or destroys it.
    pub fn reserve(&mut self, register: Register, range: Range) {
        self.used = self.used | register;
        let taken = &mut self.taken[usize::from(register.0)];
        taken.resize(self.positions.div_ceil(64), 0);
        words(range).for_each(|(word, mask)| taken[word] |= mask);
    }

    pub fn take(&mut self, register: Register, ranges: &[Range], piece: PieceId) {
        for &range in ranges {
            self.reserve(register, range);
            let owners = &mut self.owners[usize::from(register.0)];
            if owners.is_empty() {
                *owners = vec![0; self.positions];
            }
            owners[range.start.0 as usize..range.end.0 as usize].fill(piece.0 + 1);
        }
    }

    pub fn release(&mut self, register: Register, ranges: &[Range]) {
        let taken = &mut self.taken[usize::from(register.0)];
        for (word, mask) in ranges.iter().flat_map(|&range| words(range)) {
            taken[word] &= !mask;
        }
    }
}

/// The words of a bit set that a range touches, with its bits in each.
fn words(range: Range) -> impl Iterator<Item = (usize, u64)> {
    let (start, end) = (range.start.0 as usize, range.end.0 as usize);
    let past = if start < end { end.div_ceil(64) } else { 0 };
    (start / 64..past).map(move |word| {
        let from = u64::MAX << start.saturating_sub(64 * word);
        (word, from & u64::MAX >> (64 * word + 64).saturating_sub(end))
    })
}
