//! Replaces an innermost loop that runs a few times by so many copies of its body. The counter is a
//! constant in each, and so are the places of the elements that it picks.

use rustc_hash::FxHashMap;

use super::Context;
use super::detach::detach;
use super::nest::{Counter, Nest};
use crate::flow::LoopId;
use crate::ir::{BlockId, Edge, Exit, Function, IdVec, Op};

const MOST_ROUNDS: usize = 16;
/// The size of all copies, for a loop that is entered often.
const LARGEST: usize = 400;
/// By how much one run of the pass may enlarge a function.
const MOST_GROWTH: usize = 3000;

/// Blocks are in reverse postorder. Leaves slots to be promoted.
pub fn unroll_loops(function: &mut Function, context: Context) -> bool {
    if !function.blocks.ids().any(|block| loops_to_constant(function, block)) {
        return false;
    }
    let nest = Nest::of(function);
    let (mut chosen, mut growth) = (Vec::new(), 0);
    let mut regions = IdVec::filled(None, function.blocks.len());
    for id in nest.loops.outermost_first().filter(|&id| nest.loops.is_innermost(id)) {
        let is_hot =
            context.calls.is_hot[function.symbol] || lies_in_long_loop(function, &nest, id);
        let Some((counter, rounds)) = count(function, &nest, id).filter(|_| is_hot) else {
            continue;
        };
        let blocks = nest.loops.blocks(id);
        let size =
            rounds * blocks.iter().map(|&block| function.blocks[block].size()).sum::<usize>();
        if size <= LARGEST
            && growth + size <= MOST_GROWTH
            && !blocks.iter().any(|&block| function.has_call_in(block))
        {
            growth += size;
            blocks.iter().for_each(|&block| regions[block] = Some(counter.header));
            chosen.push((blocks, counter, rounds));
        }
    }
    if chosen.is_empty() {
        return false;
    }
    detach(function, &regions, context);
    for (blocks, counter, rounds) in chosen {
        unroll(function, blocks, &counter, rounds);
    }
    true
}

fn loops_to_constant(function: &Function, id: BlockId) -> bool {
    let block = &function.blocks[id];
    let Exit::Branch(test) = block.exit else { return false };
    block.successors().any(|target| target <= id)
        && matches!(function.op(test), Op::Compare(_, _, bound) if function.integer(bound).is_some())
}

fn lies_in_long_loop(function: &Function, nest: &Nest, id: LoopId) -> bool {
    let own = &nest.loops.loops[id];
    own.depth > 2 || (own.depth == 2 && count(function, nest, own.parent).is_none())
}

/// The counter and the rounds of a short loop.
fn count(function: &Function, nest: &Nest, id: LoopId) -> Option<(Counter, usize)> {
    nest.counters(function, id).find_map(|counter| {
        let rounds = usize::try_from(counter.rounds(function)?).ok()?;
        let other_way = function.blocks[counter.back.from].edges[1 - counter.back.edge].target;
        (rounds <= MOST_ROUNDS && !nest.loops.contains(id, other_way)).then_some((counter, rounds))
    })
}

/// The loop's own blocks serve as the first round.
fn unroll(function: &mut Function, blocks: &[BlockId], counter: &Counter, rounds: usize) {
    let back = counter.back;
    let mut ends = vec![(counter.header, back.from)];
    for _ in 1..rounds {
        let mut values = FxHashMap::default();
        let copies: FxHashMap<BlockId, BlockId> = blocks
            .iter()
            .map(|&block| (block, function.duplicate_block(block, &mut values)))
            .collect();
        for block in blocks {
            for edge in &mut function.blocks[copies[block]].edges {
                edge.target = *copies.get(&edge.target).unwrap_or(&edge.target);
            }
        }
        ends.push((copies[&counter.header], copies[&back.from]));
    }
    for (round, &(_, latch)) in ends.iter().enumerate() {
        let latch = &mut function.blocks[latch];
        let onward = match ends.get(round + 1) {
            Some(&(target, _)) => Edge { target, ..latch.edges.swap_remove(back.edge) },
            None => latch.edges.swap_remove(1 - back.edge),
        };
        latch.set_jump(onward);
    }
}
