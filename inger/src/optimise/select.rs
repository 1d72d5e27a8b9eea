//! If-conversion: a branch whose short arms only choose between values becomes a `Select`, which
//! cannot be mispredicted. Both arms are then computed, so they must be cheap and harmless.

use super::Context;
use super::jumps::seen_from;
use crate::ir::{
    Binary, Block, BlockId, Edge, Exit, Function, IdVec, Op, Type, Unary, Value, Values,
};

/// The most instructions in both arms, with the selections.
const MOST_INSTRUCTIONS: usize = 5;

/// One way on from a branch.
struct Arm {
    /// The block whose instructions can run ahead.
    block: Option<BlockId>,
    /// Where it then passes its values. `None` is the caller.
    target: Option<BlockId>,
    values: Values,
}

/// Blocks are in reverse postorder. The last come first, so that an arm may hold a selection.
pub fn convert_branches(function: &mut Function, _: Context) -> bool {
    let entries = function.entry_counts();
    let mut changed = false;
    for id in function.blocks.ids().rev() {
        let Block { exit: Exit::Branch(test), edges, exit_location, .. } = &function.blocks[id]
        else {
            continue;
        };
        let (test, location) = (*test, *exit_location);
        let [then, otherwise] = [0, 1].map(|edge| arm(function, &entries, &edges[edge]));
        if then.target != otherwise.target || !pays(function, test, &then, &otherwise) {
            continue;
        }
        for block in [then.block, otherwise.block].into_iter().flatten() {
            let insts = std::mem::take(&mut function.blocks[block]).insts;
            function.blocks[id].insts.extend(insts);
        }
        let choose = |(a, b)| {
            if a == b {
                a
            } else {
                function.append(id, Op::Select(test, a, b), function.ty(a), location)
            }
        };
        let arguments: Values = then.values.into_iter().zip(otherwise.values).map(choose).collect();
        let block = &mut function.blocks[id];
        match then.target {
            Some(target) => block.set_jump(Edge { target, arguments }),
            None => {
                (block.exit, block.edges) = (Exit::Return(Some(arguments[0])), Default::default())
            }
        }
        changed = true;
    }
    changed
}

fn arm(function: &Function, entries: &IdVec<BlockId, u32>, edge: &Edge) -> Arm {
    let next = &function.blocks[edge.target];
    let can_run_ahead = entries[edge.target] == 1
        && next.params.is_empty()
        && next.insts.iter().all(|&inst| is_cheap(function, inst));
    let block = can_run_ahead.then_some(edge.target);
    match next.exit {
        Exit::Jump if can_run_ahead => Arm {
            block,
            target: Some(next.edges[0].target),
            values: next.edges[0].arguments.clone(),
        },
        Exit::Return(Some(result)) if can_run_ahead || next.insts.is_empty() => Arm {
            block,
            target: None,
            values: Values::from_slice(&[seen_from(function, edge, result)]),
        },
        _ => Arm { block: None, target: Some(edge.target), values: edge.arguments.clone() },
    }
}

fn pays(function: &Function, test: Value, then: &Arm, otherwise: &Arm) -> bool {
    let is_float = |value| function.ty(value) == Type::Float;
    let mut choices = then.values.iter().zip(&otherwise.values).filter(|(a, b)| a != b);
    let size = |arm: &Arm| arm.block.map_or(0, |block| function.blocks[block].insts.len());
    let suits_target = match then.target {
        // A switch that waits for a selection costs more than the branch, which helps to predict it.
        Some(target) => !matches!(function.blocks[target].exit, Exit::Switch(..)),
        // Where the function is inlined, a constant result can decide a branch.
        None => {
            function.integer(then.values[0]).is_none()
                && function.integer(otherwise.values[0]).is_none()
        }
    };
    suits_target
        && size(then) + size(otherwise) + choices.clone().count() <= MOST_INSTRUCTIONS
        && !choices.any(|(&a, _)| is_float(a))
        && !matches!(function.op(test), Op::Compare(_, a, _) if is_float(a))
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
