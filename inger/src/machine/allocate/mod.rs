//! Register allocation: gives each argument of selected code a place, and says which moves stand
//! between the instructions.
//!
//! It is a priority-based allocator that evicts and splits, in the line of LLVM's greedy one:
//! `liveness` finds where each virtual register lives, `webs` coalesces those that copies join,
//! `assign` fits webs or pieces of them into registers, and `connect` joins the pieces by moves,
//! which `shuffle` puts in order. Wherever no piece holds a web, its spill slot does.

mod assign;
mod connect;
mod liveness;
mod occupancy;
mod positions;
mod shuffle;
mod split;
#[cfg(test)]
mod tests;
mod webs;

use positions::Position;

use super::{Code, Layout, Machine, Register, RegisterSet};
use crate::ir::Type;

pub(super) struct Allocation {
    /// For each argument of the code that is a register.
    pub places: Vec<Place>,
    /// In the order in which they run.
    pub moves: Vec<Move>,
    /// How many spill slots there are.
    pub spill_slots: u32,
    pub changed: RegisterSet,
}

impl Allocation {
    /// The moves that stand before these instructions.
    pub fn moves_before(&self, instructions: std::ops::Range<u32>) -> &[Move] {
        let first =
            self.moves.partition_point(|each| each.before < Position::rest(instructions.start));
        let moves = &self.moves[first..];
        &moves[..moves
            .iter()
            .take_while(|each| each.before < Position::rest(instructions.end))
            .count()]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Register(Register),
    /// A spill slot, which is large enough for every type.
    Spilled(u32),
}

/// In an [`Allocation`], at least one end of a move is a register.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub before: Position,
    pub from: Place,
    pub to: Place,
    pub ty: Type,
}

/// May exchange the operands of instructions that commute.
pub(super) fn allocate(code: &mut Code, layout: &Layout, machine: &impl Machine) -> Allocation {
    let map = positions::Map::new(code, layout);
    let lives = liveness::analyse(code, layout, &map);
    let webs = webs::coalesce(code, &map, lives);
    let assignment = assign::assign(code, &map, &webs, machine);
    let (places, parallel_moves, spill_slots) = connect::connect(code, &map, &webs, &assignment);
    let changed = assignment.occupancy.used();
    let mut allocation = Allocation { places, moves: Vec::new(), spill_slots, changed };
    let vector = code.types.items().copied().find(|ty| ty.is_vector());
    shuffle::sequence(parallel_moves, &assignment.occupancy, machine, vector, &mut allocation);
    allocation
}
