//! If-conversion: a branch whose short arms only choose between values becomes a `Select`, which
//! cannot be mispredicted. Both arms are then computed, so they must be cheap and harmless.

use super::Context;
use crate::ir::{Binary, Block, BlockId, Edge, Exit, Function, IdVec, Op, Type, Unary, Value};

/// The most instructions in both arms, with the selections.
const MOST_INSTRUCTIONS: usize = 5;

/// Blocks are in reverse postorder. The last come first, so that an arm may hold a selection.
pub fn convert_branches(function: &mut Function, _: Context) -> bool {
    let mut entries = IdVec::filled(0u32, function.blocks.len());
    function.blocks.items().flat_map(Block::successors).for_each(|target| entries[target] += 1);
    let mut changed = false;
    for id in function.blocks.ids().rev() {
        let block = &function.blocks[id];
        let Exit::Branch(test) = block.exit else { continue };
        let [(first, then), (second, otherwise)] =
            [0, 1].map(|edge| arm(function, &entries, &block.edges[edge]));
        // A switch that waits for a selection costs more than the branch, which helps to predict it.
        if then.target != otherwise.target
            || matches!(function.blocks[then.target].exit, Exit::Switch(..))
        {
            continue;
        }
        let pairs = then.arguments.iter().copied().zip(otherwise.arguments.iter().copied());
        let choices = pairs.clone().filter(|(a, b)| a != b);
        let is_float = |value| function.ty(value) == Type::Float;
        if first.len() + second.len() + choices.clone().count() > MOST_INSTRUCTIONS
            || choices.clone().any(|(a, _)| is_float(a))
            || matches!(function.op(test), Op::Compare(_, a, _) if is_float(a))
        {
            continue;
        }
        let (target, location) = (then.target, block.exit_location);
        let (pairs, moved): (Vec<_>, _) = (pairs.collect(), [first, second].concat());
        for edge in std::mem::take(&mut function.blocks[id].edges) {
            if edge.target != target {
                function.blocks[edge.target] = Block::default();
            }
        }
        function.blocks[id].insts.extend(moved);
        let choose = |(a, b)| {
            if a == b {
                a
            } else {
                function.append(id, Op::Select(test, a, b), function.ty(a), location)
            }
        };
        let arguments = pairs.into_iter().map(choose).collect();
        function.blocks[id].set_jump(Edge { target, arguments });
        changed = true;
    }
    changed
}

/// The instructions that can be run ahead on an edge, and the edge that follows them.
fn arm<'f>(
    function: &'f Function,
    entries: &IdVec<BlockId, u32>,
    edge: &'f Edge,
) -> (&'f [Value], &'f Edge) {
    let block = &function.blocks[edge.target];
    let is_arm = entries[edge.target] == 1
        && block.exit == Exit::Jump
        && block.params.is_empty()
        && block.insts.iter().all(|&inst| is_cheap(function, inst));
    if is_arm { (&block.insts, &block.edges[0]) } else { (&[], edge) }
}

fn is_cheap(function: &Function, inst: Value) -> bool {
    match function.op(inst) {
        _ if function.ty(inst) == Type::Float => false,
        Op::Unary(op, _) => op != Unary::FloatToInt,
        Op::Binary(op, ..) => !matches!(op, Binary::Divide | Binary::Remainder),
        Op::Compare(..) | Op::Select(..) => true,
        _ => false,
    }
}
