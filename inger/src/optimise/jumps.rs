//! Shortens the flow: edges skip the blocks that compute nothing, and a block that only one jump
//! leads to joins the block of that jump. Leaves the blocks in reverse postorder.

use super::Context;
use crate::flow::sort_blocks;
use crate::ir::{Block, BlockId, Edge, Exit, Function, IdVec, Value};

/// An edge skips no block with more parameters or arguments, which it would have to copy.
const MOST_ARGUMENTS: usize = 16;

pub fn shorten_jumps(function: &mut Function, _: Context) -> bool {
    sort_blocks(function);
    if function.blocks.len() > 1 {
        skip_empty_blocks(function);
        sort_blocks(function);
        join_blocks(function);
        sort_blocks(function);
    }
    false
}

/// Goes from the last block to the first, so that one step takes an edge to its end.
fn skip_empty_blocks(function: &mut Function) {
    let exports = function.exporting_blocks();
    let is_empty = |(id, block): (BlockId, &Block)| {
        block.insts.is_empty() && block.params.len() <= MOST_ARGUMENTS && !exports[id]
    };
    let mut can_skip: IdVec<BlockId, bool> = function.blocks.iter().map(is_empty).collect();
    // To skip a header would give its loop two entries, or merge it with another.
    for (id, block) in function.blocks.iter() {
        block
            .successors()
            .filter(|&target| target <= id)
            .for_each(|header| can_skip[header] = false);
    }
    for id in function.blocks.ids().rev() {
        let mut block = std::mem::take(&mut function.blocks[id]);
        for edge in &mut block.edges {
            while can_skip[edge.target]
                && let Some(onward) = way_on(function, edge)
            {
                *edge = onward;
            }
        }
        if let [first, rest @ ..] = &block.edges[..]
            && !rest.is_empty()
            && rest.iter().all(|edge| edge == first)
        {
            block.set_jump(first.clone());
        }
        if block.exit == Exit::Jump && can_skip[block.edges[0].target] {
            take_over_exit(&mut block, function);
        }
        can_skip[id] &= block.edges.iter().all(|edge| edge.arguments.len() <= MOST_ARGUMENTS);
        function.blocks[id] = block;
    }
}

/// What a value of the target of `edge` is, for one who comes that way.
pub fn seen_from(function: &Function, edge: &Edge, value: Value) -> Value {
    let params = &function.blocks[edge.target].params;
    params.iter().position(|&param| param == value).map_or(value, |index| edge.arguments[index])
}

/// The edge by which an empty block is sure to be left, if it is entered by `edge`.
fn way_on(function: &Function, edge: &Edge) -> Option<Edge> {
    let target = &function.blocks[edge.target];
    let index = match target.exit {
        Exit::Jump => 0,
        _ => target.edge_for(function.integer(seen_from(
            function,
            edge,
            target.exit.operand()?,
        ))?)?,
    };
    let Edge { target, arguments } = &target.edges[index];
    let arguments = arguments.iter().map(|&value| seen_from(function, edge, value)).collect();
    Some(Edge { target: *target, arguments })
}

/// A jump to a bare return, or to a branch on what it passes, becomes that return or branch.
fn take_over_exit(block: &mut Block, function: &Function) {
    let target = &function.blocks[block.edges[0].target];
    let pays = match target.exit {
        Exit::Return(_) => true,
        Exit::Branch(test) => target.params.contains(&test),
        _ => false,
    };
    if pays {
        let jump = block.edges.remove(0);
        (block.exit, block.edges) = (target.exit.clone(), target.edges.clone());
        block.exit_location = target.exit_location;
        block.map_exit_operands(|value| seen_from(function, &jump, value));
    }
}

fn join_blocks(function: &mut Function) {
    let entries = function.entry_counts();
    let mut passed: IdVec<Value, Value> = function.values.ids().collect();
    let mut any_passed = false;
    for id in function.blocks.ids() {
        while let Block { exit: Exit::Jump, edges, .. } = &function.blocks[id]
            && let target = edges[0].target
            && entries[target] == 1
        {
            let next = std::mem::take(&mut function.blocks[target]);
            let block = &mut function.blocks[id];
            for (&param, &argument) in next.params.iter().zip(&block.edges[0].arguments) {
                passed[param] = passed[argument];
                any_passed = true;
            }
            block.insts.extend(next.insts);
            (block.exit, block.edges, block.exit_location) =
                (next.exit, next.edges, next.exit_location);
        }
    }
    if any_passed {
        function.map_all_operands(|value| passed[value]);
    }
}
