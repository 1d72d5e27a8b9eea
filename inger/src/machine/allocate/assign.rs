//! Gives registers to pieces, the longest first. A piece takes a free register, or drives out
//! lighter pieces, or is split. Every use that needs a register ends in a piece that has one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::occupancy::{Occupancy, PieceId};
use super::positions::{Map, Position, Range};
use super::split::{Piece, Splitter};
use super::webs::{Hint, WebId, Webs};
use crate::ir::IdVec;
use crate::machine::argument::Role;
use crate::machine::{Arg, Code, Machine, Register, RegisterSet};

/// In positions.
const LONG_PIECE: u32 = 4096;

pub struct Assignment<'w> {
    /// Those without a register have been split.
    pub pieces: IdVec<PieceId, Piece<'w>>,
    pub occupancy: Occupancy,
    /// The register that a piece of each web was last given.
    latest: IdVec<WebId, Option<Register>>,
    queue: BinaryHeap<(u32, Reverse<PieceId>)>,
}

type Victims = SmallVec<[PieceId; 8]>;

pub fn assign<'w>(
    code: &Code,
    map: &'w Map,
    webs: &'w Webs,
    machine: &impl Machine,
) -> Assignment<'w> {
    let mut occupancy = Occupancy::new(map.end());
    let splitter = Splitter { map, webs, calls: reserve_fixed(code, &mut occupancy) };
    let latest = IdVec::filled(None, webs.lives.len());
    let mut state =
        Assignment { pieces: IdVec::default(), occupancy, latest, queue: BinaryHeap::new() };
    let mut new_pieces = Vec::new();
    for web in webs.lives.ids() {
        splitter.first_pieces(web, &mut new_pieces);
        state.add(&mut new_pieces);
    }
    while let Some((_, Reverse(id))) = state.queue.pop() {
        if !state.place(id, machine.registers(webs.types[state.pieces[id].web]), map) {
            assert!(state.pieces[id].weight.is_finite(), "an instruction needs too many registers");
            splitter.split(&state.pieces[id], &mut new_pieces);
            state.add(&mut new_pieces);
        }
    }
    state
}

/// Takes the registers that instructions name, and gives the instructions that destroy some.
fn reserve_fixed(code: &Code, occupancy: &mut Occupancy) -> Vec<u32> {
    let mut calls = Vec::new();
    for index in 0..code.instructions.len() as u32 {
        let (read, write) = (Range::at(Position::read(index)), Range::at(Position::write(index)));
        for &arg in code.args_of(index) {
            let (registers, range) = match arg {
                Arg::Register(_, role, allowed) if allowed.only().is_some() => match role {
                    Role::Read => (allowed, read),
                    Role::Write => (allowed, write),
                    _ => (allowed, Range::over(index, index)),
                },
                Arg::ClobberEarly(register) => (register.into(), Range::over(index, index)),
                Arg::Clobber(registers) => {
                    if calls.last() != Some(&index) {
                        calls.push(index);
                    }
                    (registers, write)
                }
                _ => continue,
            };
            registers.iter().for_each(|register| occupancy.reserve(register, range));
        }
    }
    calls
}

impl<'w> Assignment<'w> {
    fn add(&mut self, pieces: &mut Vec<Piece<'w>>) {
        for piece in pieces.drain(..) {
            let id = self.pieces.push(piece);
            self.enqueue(id);
        }
    }

    fn enqueue(&mut self, id: PieceId) {
        let piece = &self.pieces[id];
        // Pieces that cannot be driven out go last, those with a narrow choice first among them.
        let priority = match piece.weight.is_finite() {
            true => 64 + piece.extent().len(),
            false => 64 - allowed(piece).len() as u32,
        };
        self.queue.push((priority, Reverse(id)));
    }

    fn place(&mut self, id: PieceId, class: &[Register], map: &Map) -> bool {
        let piece = &self.pieces[id];
        let allowed = allowed(piece);
        let candidates = class.iter().copied().filter(|&register| allowed.contains(register));
        let hinted = self.hints(piece, map).into_iter().map(|hint| hint.0);
        let hinted =
            hinted.filter(|register| allowed.contains(*register) && class.contains(register));
        let free = hinted
            .chain(candidates.clone())
            .find(|&register| self.occupancy.is_free(register, &piece.ranges));
        let Some(register) = free.or_else(|| self.evict(id, candidates)) else { return false };
        let piece = &mut self.pieces[id];
        piece.register = Some(register);
        self.latest[piece.web] = Some(register);
        self.occupancy.take(register, &piece.ranges, id);
        true
    }

    /// The registers that would save a copy, the best first.
    fn hints(&self, piece: &Piece, map: &Map) -> SmallVec<[(Register, f32); 4]> {
        let mut hints: SmallVec<_> =
            self.latest[piece.web].map(|register| (register, 0.5)).into_iter().collect();
        for each in piece.uses {
            let register = match each.hint {
                Hint::None => None,
                Hint::Register(register) => Some(register),
                Hint::Web(other) => self.latest[other],
            };
            let Some(register) = register else { continue };
            let saving = map.frequency(each.at.instruction());
            match hints.iter_mut().find(|hint: &&mut (Register, f32)| hint.0 == register) {
                Some(hint) => hint.1 += saving,
                None => hints.push((register, saving)),
            }
        }
        hints.sort_by(|a, b| b.1.total_cmp(&a.1));
        hints
    }

    /// Frees the register whose pieces weigh least, if that is less than the one that wants it.
    fn evict(
        &mut self,
        id: PieceId,
        candidates: impl Iterator<Item = Register>,
    ) -> Option<Register> {
        let piece = &self.pieces[id];
        let evictions = piece.evictions.checked_sub(1)?;
        // Long pieces of nearly one weight would drive each other out in turn, in quadratic time.
        let margin = if piece.extent().len() > LONG_PIECE { 2.0 } else { 1.0 };
        let (mut best, mut limit) = (None, piece.weight / margin);
        for register in candidates {
            if let Some((victims, weight)) = self.victims(piece, register, limit) {
                (best, limit) = (Some((register, victims)), weight);
            }
        }
        let (register, victims) = best?;
        self.pieces[id].evictions = evictions;
        for victim in victims {
            if self.pieces[victim].register.take().is_some() {
                self.occupancy.release(register, &self.pieces[victim].ranges);
                self.enqueue(victim);
            }
        }
        Some(register)
    }

    /// The pieces that keep `piece` out of a register, and the greatest of their weights, if
    /// that is below `limit`.
    fn victims(&self, piece: &Piece, register: Register, limit: f32) -> Option<(Victims, f32)> {
        let (mut victims, mut heaviest) = (Victims::new(), 0f32);
        for &(mut range) in &piece.ranges {
            while let Some(taken) = self.occupancy.first_taken(register, range) {
                let id = self.occupancy.owner(register, taken)?;
                let Piece { weight, ranges, .. } = &self.pieces[id];
                if *weight >= limit {
                    return None;
                }
                heaviest = heaviest.max(*weight);
                victims.push(id);
                range.start = ranges[ranges.partition_point(|held| held.end <= taken)].end;
            }
        }
        Some((victims, heaviest))
    }
}

fn allowed(piece: &Piece) -> RegisterSet {
    let needs = piece.uses.iter().map(|each| each.needs).filter(|needs| !needs.is_empty());
    needs.fold(RegisterSet::ALL, |allowed, needs| allowed & needs)
}
