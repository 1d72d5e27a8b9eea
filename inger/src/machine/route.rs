//! Decides how allocated blocks follow one another in the text, and which jumps join them. Blocks
//! that only jump are left out, and so are jumps to the next block.
//!
//! A jump back to a short test, or to the dispatch of a switch, gives way to a copy of that code:
//! this saves a jump in each round, and each copy is predicted by itself.

use super::Code;
use super::allocate::Allocation;
use super::framing::Framing;
use crate::ir::{BlockId, Exit, IdVec};

/// The most instructions and moves that are copied to reach a branch, and a jump table.
const LONGEST_TEST: usize = 4;
const LONGEST_DISPATCH: usize = 16;

/// A block where it is written.
pub(super) struct Leg {
    pub block: BlockId,
    /// A copy has no label and no table of its own.
    pub is_copy: bool,
    /// Of a branch: the edge that its conditional jump takes.
    pub taken: usize,
    /// Where a plain jump leads afterwards.
    pub jump: Option<BlockId>,
}

pub(super) struct Route {
    pub legs: Vec<Leg>,
    /// Where a jump to each block really goes.
    pub destinations: IdVec<BlockId, BlockId>,
    /// The instructions and moves of each block, without its exit.
    pub sizes: IdVec<BlockId, usize>,
}

pub(super) fn plan(code: &Code, allocation: &Allocation, framing: &Framing) -> Route {
    let sizes = code.blocks.iter().map(|(id, block)| {
        // The last instruction of a block stands for its exit.
        (block.end - block.start - 1) as usize
            + allocation.moves_before(block.start..block.end).len()
            + usize::from(framing.opens[id])
    });
    let sizes = sizes.collect();
    let planner = Planner { code, destinations: find_destinations(code, &sizes), sizes };
    let mut legs = Vec::with_capacity(code.blocks.len());
    let mut written = code.blocks.ids().filter(|&id| planner.destinations[id] == id).peekable();
    while let Some(block) = written.next() {
        let next = written.peek().copied();
        let leg = planner.leg(block, block, next);
        let back = leg.jump.filter(|&target| target < block && planner.exit(block) == &Exit::Jump);
        match back.and_then(|target| planner.copies(target, block, next)) {
            Some(copies) => legs.extend([Leg { jump: None, ..leg }].into_iter().chain(copies)),
            None => legs.push(leg),
        }
    }
    Route { legs, destinations: planner.destinations, sizes: planner.sizes }
}

fn find_destinations(code: &Code, sizes: &IdVec<BlockId, usize>) -> IdVec<BlockId, BlockId> {
    let blocks = &code.function.blocks;
    let is_empty = |id| id != BlockId::ENTRY && sizes[id] == 0 && blocks[id].exit == Exit::Jump;
    let mut destinations: IdVec<BlockId, BlockId> = blocks.ids().collect();
    for id in blocks.ids().rev().filter(|&id| is_empty(id)) {
        let target = blocks[id].edges[0].target;
        // Of a cycle of empty blocks, one must stay.
        if target > id || !is_empty(target) {
            destinations[id] = destinations[target];
        }
    }
    destinations
}

struct Planner<'a> {
    code: &'a Code<'a>,
    sizes: IdVec<BlockId, usize>,
    destinations: IdVec<BlockId, BlockId>,
}

impl Planner<'_> {
    fn exit(&self, block: BlockId) -> &Exit {
        &self.code.function.blocks[block].exit
    }

    fn target(&self, block: BlockId, edge: usize) -> BlockId {
        self.destinations[self.code.function.blocks[block].edges[edge].target]
    }

    /// `block` as it is written at the place of `at`, and before `next`.
    fn leg(&self, block: BlockId, at: BlockId, next: Option<BlockId>) -> Leg {
        let (taken, onward) = match self.exit(block) {
            Exit::Jump => (0, Some(self.target(block, 0))),
            Exit::Branch(_) => {
                let ways = [0, 1].map(|edge| self.target(block, edge));
                // Where neither way falls through, the conditional jump takes the one that loops.
                let loops_by_second = Some(ways[1]) != next && ways[1] <= at && ways[0] > at;
                let taken = usize::from(Some(ways[0]) == next || loops_by_second);
                (taken, Some(ways[1 - taken]))
            }
            _ => (0, None),
        };
        Leg {
            block,
            is_copy: block != at,
            taken,
            jump: onward.filter(|&onward| Some(onward) != next),
        }
    }

    /// What can stand at the end of `at` in place of a jump to `target`.
    fn copies(&self, target: BlockId, at: BlockId, next: Option<BlockId>) -> Option<Vec<Leg>> {
        let (mut legs, mut block, mut size) = (Vec::new(), target, 0);
        while block != at && size + self.sizes[block] < LONGEST_DISPATCH {
            size += self.sizes[block] + 1;
            match self.exit(block) {
                Exit::Table(_) => {
                    legs.push(self.leg(block, at, None));
                    return Some(legs);
                }
                Exit::Branch(_) => {
                    let onward = self.target(block, 0).min(self.target(block, 1));
                    legs.push(self.leg(block, at, Some(onward)));
                    block = onward;
                }
                _ => break,
            }
        }
        let is_test =
            matches!(self.exit(target), Exit::Branch(_)) && self.sizes[target] <= LONGEST_TEST;
        let leaves_loop = || (self.target(target, 0) > at) != (self.target(target, 1) > at);
        (is_test && leaves_loop()).then(|| vec![self.leg(target, at, next)])
    }
}
