//! Where each virtual register is live, found by walking back from its uses to its definition.
//!
//! Thousands of values that live across thousands of blocks would take quadratic time, so long
//! walks share a budget. A register for which none is left stays in memory between its uses.

use super::positions::{Map, Position, Range, Ranges, normalise};
use crate::flow::Lists;
use crate::ir::{BlockId, IdVec};
use crate::machine::argument::{Role, VirtualId};
use crate::machine::{Arg, Code, Layout, RegisterSet};

/// The edges that any one register may walk.
const SHORT_WALK: usize = 48;
/// The edges that all longer walks may take together, for each block of the function.
const LONG_WALKS_PER_BLOCK: usize = 64;

#[derive(Clone, Default)]
pub struct Life {
    pub ranges: Ranges,
    /// If so, `ranges` lacks the blocks that it only passes through.
    pub stays_in_memory: bool,
}

/// The position at which an argument's own register is read or first written. A fixed register
/// is filled from it before the instruction, or copied to it afterwards.
pub fn position(instruction: u32, role: Role, allowed: RegisterSet) -> Position {
    match (role, allowed.only()) {
        (Role::Read, Some(_)) => Position::rest(instruction),
        (Role::Write | Role::WriteEarly, Some(_)) => Position::rest(instruction + 1),
        (Role::Write, None) => Position::write(instruction),
        _ => Position::read(instruction),
    }
}

pub fn analyse(code: &Code, layout: &Layout, map: &Map) -> IdVec<VirtualId, Life> {
    let mut lives = IdVec::filled(Life::default(), code.types.len());
    let mut definitions = IdVec::filled(Position(0), code.types.len());
    let mut distant_reads = Vec::new();
    for (id, block) in code.blocks.iter() {
        let here = map.blocks[id];
        if id != BlockId::ENTRY {
            for &param in &code.function.blocks[id].params {
                definitions[code.register(param).id] = here.start;
            }
        }
        for instruction in block.start..block.end {
            for &arg in code.args_of(instruction) {
                let Arg::Register(register, role, allowed) = arg else { continue };
                let at = position(instruction, role, allowed);
                let read = match role {
                    Role::Read | Role::ReadAnywhere => Some((register.id, at)),
                    _ => role.input().map(|input| (input, Position::rest(instruction))),
                };
                if let Some((read, at)) = read {
                    let start = definitions[read].max(here.start);
                    match lives[read].ranges.last_mut() {
                        Some(last) if last.start == start => last.end = last.end.max(at.next()),
                        _ => lives[read].ranges.push(Range { start, end: at.next() }),
                    }
                    if definitions[read] < here.start {
                        distant_reads.push((read, id));
                    }
                }
                if role.writes() {
                    // An unused result in a fixed register is left there.
                    let end = Position::rest(instruction + 1);
                    lives[register.id].ranges.push(Range { start: at, end });
                    if !matches!(role, Role::Receive(_)) {
                        definitions[register.id] = at;
                    }
                }
            }
        }
    }

    let distant_reads = Lists::new(lives.len(), &distant_reads);
    let mut walker = Walker {
        layout,
        map,
        seen: IdVec::filled(0, code.blocks.len()),
        walks: 0,
        work: Vec::new(),
    };
    let mut long = Vec::new();
    for id in lives.ids().filter(|&id| !distant_reads[id].is_empty()) {
        let mut budget = SHORT_WALK;
        if !walker.walk(&mut lives[id].ranges, definitions[id], &distant_reads[id], &mut budget) {
            let heat: f32 = distant_reads[id].iter().map(|&block| layout.frequency[block]).sum();
            long.push((heat, id));
        }
    }
    long.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut budget = LONG_WALKS_PER_BLOCK * code.blocks.len();
    for (_, id) in long {
        let life = &mut lives[id];
        life.stays_in_memory =
            !walker.walk(&mut life.ranges, definitions[id], &distant_reads[id], &mut budget);
    }
    for life in lives.items_mut() {
        life.ranges.retain(|range| range.len() > 0);
        if life.ranges.len() > 1 {
            normalise(&mut life.ranges);
        }
    }
    lives
}

struct Walker<'a> {
    layout: &'a Layout,
    map: &'a Map<'a>,
    /// The last walk that found its register live at the end of a block.
    seen: IdVec<BlockId, u32>,
    walks: u32,
    work: Vec<BlockId>,
}

impl Walker<'_> {
    /// Adds the blocks between a definition and its reads, or none if the budget runs out.
    fn walk(
        &mut self,
        ranges: &mut Ranges,
        definition: Position,
        reads: &[BlockId],
        budget: &mut usize,
    ) -> bool {
        let (known, home) = (ranges.len(), self.map.block(definition));
        self.walks += 1;
        self.work.clear();
        self.work.extend(reads);
        self.work.dedup();
        while let Some(block) = self.work.pop() {
            for from in self.layout.graph.predecessors(block) {
                if *budget == 0 {
                    ranges.truncate(known);
                    return false;
                }
                *budget -= 1;
                if std::mem::replace(&mut self.seen[from], self.walks) == self.walks {
                    continue;
                }
                let mut range = self.map.blocks[from];
                if from == home {
                    range.start = definition;
                } else {
                    self.work.push(from);
                }
                match ranges[known..].last_mut() {
                    Some(last) if last.start == range.end => last.start = range.start,
                    _ => ranges.push(range),
                }
            }
        }
        true
    }
}
