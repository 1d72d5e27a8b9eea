//! Puts the moves that are meant to happen at once in an order that loses no value, and takes
//! those from memory to memory through a register.

use rustc_hash::FxHashMap;

use super::occupancy::Occupancy;
use super::positions::Range;
use super::{Allocation, Move, Place};
use crate::ir::Type;
use crate::machine::{Machine, Register, RegisterSet};

pub fn sequence(
    mut moves: Vec<Move>,
    occupancy: &Occupancy,
    machine: &impl Machine,
    vector: Option<Type>,
    allocation: &mut Allocation,
) {
    moves.sort_by_key(|each| each.before);
    let first_spare = allocation.spill_slots;
    let mut shuffler =
        Shuffler { occupancy, machine, vector, allocation, first_spare, busy: RegisterSet::NONE };
    for parallel in moves.chunk_by(|a, b| a.before == b.before) {
        shuffler.shuffle(parallel);
    }
    for each in &allocation.moves {
        if let Place::Register(register) = each.to {
            allocation.changed = allocation.changed | register;
        }
    }
}

struct Shuffler<'a, M> {
    occupancy: &'a Occupancy,
    machine: &'a M,
    /// A type of vector, if the code has any.
    vector: Option<Type>,
    allocation: &'a mut Allocation,
    /// The first of the two spill slots that stand in where no register is free.
    first_spare: u32,
    /// The registers that the current moves read or write.
    busy: RegisterSet,
}

impl<M: Machine> Shuffler<'_, M> {
    fn shuffle(&mut self, parallel: &[Move]) {
        self.busy = RegisterSet::NONE;
        for place in parallel.iter().flat_map(|each| [each.from, each.to]) {
            if let Place::Register(register) = place {
                self.busy = self.busy | register;
            }
        }
        if let [only] = parallel {
            return self.add(*only);
        }
        let mut pending: FxHashMap<Place, Move> = FxHashMap::default();
        for &each in parallel {
            pending.entry(each.to).or_insert(each);
        }
        pending.retain(|_, each| each.from != each.to);
        let mut readers: FxHashMap<Place, u32> = FxHashMap::default();
        for each in pending.values() {
            *readers.entry(each.from).or_default() += 1;
        }
        // A place that nothing reads can be written, which may free the place that it is written from.
        for &Move { mut to, .. } in parallel {
            while readers.get(&to).is_none_or(|&count| count == 0) {
                let Some(each) = pending.remove(&to) else { break };
                self.add(each);
                readers.entry(each.from).and_modify(|count| *count -= 1);
                to = each.from;
            }
        }
        // What is left are cycles. Each is opened by putting one value aside.
        for &Move { to, .. } in parallel {
            let Some(last) = pending.remove(&to) else { continue };
            let (busy, free) = (self.busy, self.free_register(last));
            let aside = free.map_or_else(|| self.spare_slot(0), Place::Register);
            self.busy = free.map_or(busy, |free| busy | free);
            self.add(Move { to: aside, ..last });
            let mut next = last.from;
            while let Some(each) = pending.remove(&next) {
                self.add(each);
                next = each.from;
            }
            self.add(Move { from: aside, ..last });
            self.busy = busy;
        }
    }

    fn add(&mut self, each: Move) {
        match (each.from, each.to) {
            (from, to) if from == to => {}
            (Place::Spilled(_), Place::Spilled(_)) => self.add_through_register(each),
            _ => self.allocation.moves.push(each),
        }
    }

    fn add_through_register(&mut self, each: Move) {
        let free = self.free_register(each);
        let through = Place::Register(free.unwrap_or(self.machine.registers(each.ty)[0]));
        let halves = [Move { to: through, ..each }, Move { from: through, ..each }];
        if free.is_some() {
            return self.allocation.moves.extend(halves);
        }
        // The borrowed register may hold something wider than what passes through it.
        let ty = match each.ty {
            Type::Int | Type::Ptr => Type::Ptr,
            other => self.vector.unwrap_or(other),
        };
        let save = Move { from: through, to: self.spare_slot(1), ty, ..each };
        let restore = Move { from: save.to, to: through, ..save };
        self.allocation.moves.extend([save, halves[0], halves[1], restore]);
    }

    fn free_register(&self, each: Move) -> Option<Register> {
        let unsaved = self.machine.callee_saved() - self.allocation.changed;
        self.machine.registers(each.ty).iter().copied().find(|&register| {
            !(self.busy | unsaved).contains(register)
                && self.occupancy.is_free(register, &[Range::at(each.before)])
        })
    }

    fn spare_slot(&mut self, index: u32) -> Place {
        self.allocation.spill_slots = self.allocation.spill_slots.max(self.first_spare + index + 1);
        Place::Spilled(self.first_spare + index)
    }
}
