//! Turns assigned pieces into a place for each argument, and into parallel moves: those that
//! instructions ask for, and those between the pieces and the spill slot of a web.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::assign::Assignment;
use super::liveness::position;
use super::occupancy::PieceId;
use super::positions::{Map, Position, Range, covers};
use super::webs::{WebId, Webs};
use super::{Move, Place};
use crate::flow::Lists;
use crate::ir::{BlockId, Exit, IdVec};
use crate::machine::argument::Role;
use crate::machine::{Arg, Code, Register};

/// Gives the places, the moves, and the number of spill slots. Of two moves with one position and
/// destination, the earlier counts.
pub fn connect(
    code: &Code,
    map: &Map,
    webs: &Webs,
    assignment: &Assignment,
) -> (Vec<Place>, Vec<Move>, u32) {
    let mut holdings = Vec::with_capacity(assignment.pieces.len());
    let mut is_split = IdVec::filled(false, webs.lives.len());
    for (id, piece) in assignment.pieces.iter() {
        match piece.register {
            Some(register) => {
                let holding = |&range| (piece.web, Holding { range, piece: id, register });
                holdings.extend(piece.ranges.iter().map(holding));
            }
            None => is_split[piece.web] = true,
        }
    }
    let split: Vec<WebId> =
        is_split.ids().filter(|&web| is_split[web] || webs.lives[web].stays_in_memory).collect();
    let mut holdings = Lists::new(is_split.len(), &holdings);
    for &web in &split {
        holdings[web].sort_by_key(|holding| holding.range);
    }
    let (slots, slot_count) = share_slots(&split, map, webs);
    let connector = Connector { code, map, webs, holdings, slots };

    let mut between_pieces = Vec::new();
    let mut spills_at_writes = IdVec::filled(false, webs.lives.len());
    let mut is_dirty =
        assignment.pieces.items().map(|piece| piece.uses.iter().any(|each| each.writes)).collect();
    for &web in &split {
        spills_at_writes[web] = connector.join_pieces(web, &mut is_dirty, &mut between_pieces);
    }
    let (places, mut moves) = connector.place_arguments(&spills_at_writes);
    moves.append(&mut between_pieces);
    (places, moves, slot_count)
}

/// Gives a spill slot to each web. Two share one if the first is over when the second begins.
fn share_slots(split: &[WebId], map: &Map, webs: &Webs) -> (IdVec<WebId, u32>, u32) {
    let extent = |web: WebId| match (&webs.lives[web], &webs.lives[web].ranges[..]) {
        (life, [first, ..]) if !life.stays_in_memory => {
            (first.start, life.ranges[life.ranges.len() - 1].end, web)
        }
        _ => (Position(0), map.end(), web),
    };
    let mut extents: Vec<_> = split.iter().copied().map(extent).collect();
    extents.sort_unstable();
    let mut slots = IdVec::filled(0, webs.lives.len());
    let mut in_use = BinaryHeap::new();
    for (start, end, web) in extents {
        slots[web] = match in_use.peek() {
            Some(&Reverse((free_from, slot))) if free_from < start => {
                in_use.pop();
                slot
            }
            _ => in_use.len() as u32,
        };
        in_use.push(Reverse((end, slots[web])));
    }
    (slots, in_use.len() as u32)
}

#[derive(Clone, Copy)]
struct Holding {
    range: Range,
    piece: PieceId,
    register: Register,
}

/// A web passes from one piece to another. `None` is its spill slot.
struct Passage {
    before: Position,
    from: Option<Holding>,
    to: Option<Holding>,
}

struct Connector<'a> {
    code: &'a Code<'a>,
    map: &'a Map<'a>,
    webs: &'a Webs,
    /// By ascending position.
    holdings: Lists<WebId, Holding>,
    slots: IdVec<WebId, u32>,
}

impl Connector<'_> {
    fn holding(&self, web: WebId, at: Position) -> Option<Holding> {
        let holdings = &self.holdings[web];
        let next = holdings.get(holdings.partition_point(|holding| holding.range.end <= at));
        next.copied().filter(|holding| holding.range.start <= at)
    }

    fn place_of(&self, web: WebId, holding: Option<Holding>) -> Place {
        holding.map_or(Place::Spilled(self.slots[web]), |holding| Place::Register(holding.register))
    }

    fn place(&self, web: WebId, at: Position) -> Place {
        self.place_of(web, self.holding(web, at))
    }

    fn is_live(&self, web: WebId, at: Position) -> bool {
        let life = &self.webs.lives[web];
        life.stays_in_memory || covers(&life.ranges, at)
    }

    fn place_arguments(&self, spills_at_writes: &IdVec<WebId, bool>) -> (Vec<Place>, Vec<Move>) {
        let (mut places, mut moves) = (vec![Place::Spilled(0); self.code.args.len()], Vec::new());
        for (instruction, each) in (0..).zip(&self.code.instructions) {
            let (read, after) = (Position::read(instruction), Position::rest(instruction + 1));
            for index in each.text.range() {
                let Arg::Register(register, role, allowed) = self.code.args[index] else {
                    continue;
                };
                let (web, ty) = (self.webs.web_of[register.id], register.ty);
                let own = self.place(web, position(instruction, role, allowed));
                let place = allowed.only().map_or(own, Place::Register);
                places[index] = place;
                let mut add = |before, from, to| moves.push(Move { before, from, to, ty });
                let slot = spills_at_writes[web].then(|| Place::Spilled(self.slots[web]));
                // Within a web, a copy is no more than a passage between its pieces.
                let input =
                    role.input().map(|input| self.webs.web_of[input]).filter(|&input| input != web);
                if let Some(input) = input {
                    let from = self.place(input, Position::rest(instruction));
                    add(read, from, place);
                    if let (Role::Receive(_), Some(slot)) = (role, slot) {
                        add(read, from, slot);
                    }
                }
                match role {
                    Role::Read if place != own => add(read, own, place),
                    Role::Read | Role::ReadAnywhere | Role::Receive(_) => {}
                    _ if !self.is_live(web, after) => {}
                    _ => {
                        if allowed.only().is_some() {
                            add(after, place, own);
                        }
                        slot.into_iter().for_each(|slot| add(after, place, slot));
                    }
                }
            }
        }
        (places, moves)
    }

    /// Adds the moves between the pieces of a web. If it is cheaper to spill the web wherever it
    /// is written than wherever it leaves a register, leaves those spills out and says so.
    fn join_pieces(
        &self,
        web: WebId,
        is_dirty: &mut IdVec<PieceId, bool>,
        moves: &mut Vec<Move>,
    ) -> bool {
        let life = &self.webs.lives[web];
        let mut passages = self.passages(web);
        for passage in &passages {
            if let (Some(_), Some(to)) = (passage.from, passage.to) {
                is_dirty[to.piece] = true;
            }
        }
        // A piece that only holds what it got from the slot need not put it back.
        passages.retain(|passage| {
            passage.to.is_some() || passage.from.is_some_and(|from| is_dirty[from.piece])
        });
        let frequency = |at: Position| self.map.frequency(at.instruction());
        let spills = passages.iter().filter(|passage| passage.to.is_none());
        let writes = self.webs.uses[web].iter().filter(|each| each.writes);
        let spills_at_writes = life.stays_in_memory
            || writes.map(|each| frequency(each.at)).sum::<f32>()
                < spills.map(|spill| frequency(spill.before)).sum();
        for Passage { before, from, to } in passages {
            if to.is_some() || !spills_at_writes {
                let (from, to) = (self.place_of(web, from), self.place_of(web, to));
                moves.push(Move { before, from, to, ty: self.webs.types[web] });
            }
        }
        spills_at_writes
    }

    fn passages(&self, web: WebId) -> Vec<Passage> {
        let (map, mut passages) = (self.map, Vec::new());
        let ranges = &self.webs.lives[web].ranges;
        for &holding in &self.holdings[web] {
            let (Range { start, end }, here) = (holding.range, Some(holding));
            if !map.starts_block(start) && covers(ranges, start.previous()) {
                passages.push(Passage {
                    before: start,
                    from: self.holding(web, start.previous()),
                    to: here,
                });
            }
            if !map.starts_block(end) && covers(ranges, end) && self.holding(web, end).is_none() {
                passages.push(Passage { before: end, from: here, to: None });
            }
            for block in map.blocks_in(holding.range) {
                if start <= map.blocks[block].start {
                    for predecessor in map.layout.graph.predecessors(block) {
                        let from = self.holding(web, map.blocks[predecessor].end.previous());
                        if from.is_none_or(|from| from.piece != holding.piece) {
                            passages.push(Passage {
                                before: self.on_edge(predecessor, block),
                                from,
                                to: here,
                            });
                        }
                    }
                }
                if map.blocks[block].end <= end {
                    for successor in self.code.function.blocks[block].successors() {
                        let entry = map.blocks[successor].start;
                        if covers(ranges, entry) && self.holding(web, entry).is_none() {
                            passages.push(Passage {
                                before: self.on_edge(block, successor),
                                from: here,
                                to: None,
                            });
                        }
                    }
                }
            }
        }
        passages
    }

    /// Where the moves of an edge stand. One that is not a jump is the only way to its target.
    fn on_edge(&self, from: BlockId, to: BlockId) -> Position {
        match self.code.function.blocks[from].exit {
            Exit::Jump => self.map.blocks[from].end.previous(),
            _ => self.map.blocks[to].start,
        }
    }
}
