//! Turns the calls that a function makes to itself as its last act into a loop. A result may still
//! be added to another `Int`, or multiplied by one: as they wrap, those can be gathered beforehand.

use super::Context;
use crate::ir::{Binary, Block, BlockId, Edge, Exit, Function, Linkage, Op, Type, Value, Values};

/// A block that ends in a call of the function itself.
struct TailCall {
    block: BlockId,
    call: Value,
    /// What is done to the result, and with which other operand.
    pending: Option<(Binary, Value)>,
}

pub fn loop_tail_calls(function: &mut Function, context: Context) -> bool {
    let mut calls: Vec<_> =
        function.blocks.ids().filter_map(|block| tail_call(function, block)).collect();
    if calls.is_empty()
        || context.symbols[function.symbol].linkage == Linkage::Weak
        || uses_slots(function)
    {
        return false;
    }
    let gather = calls.iter().find_map(|call| call.pending).map(|pending| pending.0);
    calls.retain(|call| call.pending.is_none_or(|pending| Some(pending.0) == gather));

    // The entry moves to a block of its own, which the loop can return to.
    let old_entry = std::mem::take(&mut function.blocks[BlockId::ENTRY]);
    let types: Vec<_> = old_entry.params.iter().map(|&param| function.ty(param)).collect();
    let header = function.blocks.push(old_entry);
    let mut arguments: Values =
        types.into_iter().map(|ty| function.add_param(BlockId::ENTRY, ty)).collect();
    let total = gather.map(|op| {
        arguments.push(function.constant(Type::Int, i64::from(op == Binary::Multiply)));
        (op, function.add_param(header, Type::Int))
    });
    function.blocks[BlockId::ENTRY].set_jump(Edge { target: header, arguments });

    let gathered =
        |function: &mut Function, block: BlockId, (op, total): (Binary, Value), value| {
            function.append(
                block,
                Op::Binary(op, total, value),
                Type::Int,
                function.blocks[block].exit_location,
            )
        };
    for TailCall { block, call, pending } in calls {
        let block = if block == BlockId::ENTRY { header } else { block };
        let insts = &mut function.blocks[block].insts;
        insts.truncate(insts.len() - 1 - usize::from(pending.is_some()));
        let mut arguments = Values::new();
        function.for_each_operand(call, |argument| arguments.push(argument));
        arguments.extend(total.map(|total| match pending {
            Some((_, operand)) => gathered(function, block, total, operand),
            None => total.1,
        }));
        function.blocks[block].set_jump(Edge { target: header, arguments });
    }
    for block in function.blocks.ids() {
        if let (&Exit::Return(Some(result)), Some(total)) = (&function.blocks[block].exit, total) {
            function.blocks[block].exit =
                Exit::Return(Some(gathered(function, block, total, result)));
        }
    }
    true
}

fn tail_call(function: &Function, block: BlockId) -> Option<TailCall> {
    let Block { insts, exit: Exit::Return(result), .. } = &function.blocks[block] else {
        return None;
    };
    let is_recursive =
        |inst| matches!(function.op(inst), Op::Call(callee, _) if callee == function.symbol);
    match insts[..] {
        [.., call] if is_recursive(call) && result.is_none_or(|result| result == call) => {
            Some(TailCall { block, call, pending: None })
        }
        [.., call, last]
            if is_recursive(call) && *result == Some(last) && function.result == Type::Int =>
        {
            let Op::Binary(op @ (Binary::Add | Binary::Multiply), a, b) = function.op(last) else {
                return None;
            };
            let pending = Some((op, if a == call { b } else { a }));
            ((a == call) != (b == call)).then_some(TailCall { block, call, pending })
        }
        _ => None,
    }
}

/// If so, a call may have been given an address in the frame that the loop would use again.
fn uses_slots(function: &Function) -> bool {
    let counts = function.use_counts();
    function.values.iter().any(|(value, inst)| matches!(inst.op, Op::Slot(_)) && counts[value] > 0)
}
