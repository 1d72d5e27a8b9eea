//! Positions in selected code, ranges of them, and the block and loop of each.

use smallvec::SmallVec;

use crate::flow::LoopId;
use crate::ir::{BlockId, Id, IdVec};
use crate::machine::{Code, Layout};

/// An instruction has three positions: the rest before it, where it reads, and where it writes.
/// Moves stand between the rest and the reading, and between the writing and the next rest.
/// Those on the edge of a jump stand before its writing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position(pub u32);

impl Position {
    pub fn rest(instruction: u32) -> Self {
        Self(3 * instruction)
    }

    pub fn read(instruction: u32) -> Self {
        Self(3 * instruction + 1)
    }

    pub fn write(instruction: u32) -> Self {
        Self(3 * instruction + 2)
    }

    pub fn instruction(self) -> u32 {
        self.0 / 3
    }

    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }

    pub fn previous(self) -> Self {
        Self(self.0 - 1)
    }
}

/// The positions from `start` up to, and without, `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

impl Range {
    pub fn at(start: Position) -> Self {
        Self { start, end: start.next() }
    }

    /// From the reading of one instruction to the writing of another.
    pub fn over(first: u32, last: u32) -> Self {
        Self { start: Position::read(first), end: Position::write(last).next() }
    }

    pub fn len(self) -> u32 {
        self.end.0 - self.start.0
    }
}

/// Ascending, with gaps between them.
pub type Ranges = SmallVec<[Range; 2]>;

/// Sorts ranges, and joins those that touch.
pub fn normalise(ranges: &mut Ranges) {
    ranges.sort();
    ranges.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        if touches {
            kept.end = kept.end.max(next.end);
        }
        touches
    });
}

/// The parts of `ranges` that lie in `window`.
pub fn clip(ranges: &[Range], window: Range) -> impl Iterator<Item = Range> {
    let first = ranges.partition_point(|range| range.end <= window.start);
    ranges[first..].iter().take_while(move |range| range.start < window.end).map(move |range| {
        Range { start: range.start.max(window.start), end: range.end.min(window.end) }
    })
}

pub fn covers(ranges: &[Range], position: Position) -> bool {
    clip(ranges, Range::at(position)).next().is_some()
}

pub struct Map<'l> {
    pub layout: &'l Layout,
    pub blocks: IdVec<BlockId, Range>,
    block_of_instruction: Vec<BlockId>,
}

impl<'l> Map<'l> {
    pub fn new(code: &Code, layout: &'l Layout) -> Self {
        let mut map = Map { layout, blocks: IdVec::default(), block_of_instruction: Vec::new() };
        for (id, block) in code.blocks.iter() {
            map.blocks
                .push(Range { start: Position::rest(block.start), end: Position::rest(block.end) });
            map.block_of_instruction.resize(block.end as usize, id);
        }
        map
    }

    pub fn end(&self) -> Position {
        Position::rest(self.block_of_instruction.len() as u32)
    }

    pub fn block(&self, position: Position) -> BlockId {
        self.block_of_instruction[position.instruction() as usize]
    }

    pub fn starts_block(&self, position: Position) -> bool {
        position == self.end() || self.blocks[self.block(position)].start == position
    }

    /// The blocks that have a position in `range`.
    pub fn blocks_in(&self, range: Range) -> impl Iterator<Item = BlockId> + use<> {
        (self.block(range.start).0..=self.block(range.end.previous()).0).map(BlockId)
    }

    /// A guess at how often an instruction runs in one call.
    pub fn frequency(&self, instruction: u32) -> f32 {
        self.layout.frequency[self.block_of_instruction[instruction as usize]]
    }

    pub fn loop_at(&self, position: Position) -> LoopId {
        self.layout.loops.innermost[self.block(position)]
    }

    pub fn loop_range(&self, id: LoopId) -> Range {
        let span = &self.layout.loops.loops[id].span;
        let (first, last) = (BlockId::new(span.start), BlockId::new(span.end - 1));
        Range { start: self.blocks[first].start, end: self.blocks[last].end }
    }
}
