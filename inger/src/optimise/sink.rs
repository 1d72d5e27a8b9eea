//! Adds a constant as late as it can be done, if one block of the same loop has all the uses. That
//! takes no more registers, and a counter that is stepped after its last use stays in its own.

use super::Context;
use super::nest::Nest;
use crate::ir::{Binary, BlockId, Function, IdVec, Op, Unary, Value};

#[derive(Clone, Copy, PartialEq)]
enum Users {
    None,
    In(BlockId),
    Scattered,
}

pub fn sink_steps(function: &mut Function, nest: &Nest, _: Context) -> bool {
    let can_sink = find_sinking(function, nest);
    // The operand of each instruction that has left its place, and has no new one yet.
    let mut waiting: IdVec<Value, Option<Value>> = IdVec::filled(None, function.values.len());
    for &id in nest.graph.order.iter().filter(|&&id| nest.loops.depth(id) > 0) {
        let block = &function.blocks[id];
        let mut insts = Vec::with_capacity(block.insts.len());
        for &inst in &block.insts {
            if can_sink[inst] {
                waiting[inst] = sole_operand(function, inst);
            } else {
                function.for_each_operand(inst, |operand| place(operand, &mut waiting, &mut insts));
                insts.push(inst);
            }
        }
        block.exit_operands().for_each(|operand| place(operand, &mut waiting, &mut insts));
        function.blocks[id].insts = insts;
    }
    false
}

/// The variable operand of a step, or of the low half of one.
fn sole_operand(function: &Function, inst: Value) -> Option<Value> {
    match function.op(inst) {
        Op::Unary(Unary::Truncate, wide) => Some(wide),
        _ => function.with_number(Binary::Add, inst).map(|sum| sum.0),
    }
}

/// Walks backward, so that an instruction which sinks uses its operand where it will stand.
fn find_sinking(function: &Function, nest: &Nest) -> IdVec<Value, bool> {
    let mut users = IdVec::filled(Users::None, function.values.len());
    let mut can_sink = IdVec::filled(false, function.values.len());
    let note = |users: &mut Users, block| {
        let is_alone = *users == Users::None || *users == Users::In(block);
        *users = if is_alone { Users::In(block) } else { Users::Scattered };
    };
    for &id in nest.graph.order.iter().rev() {
        function.blocks[id].exit_operands().for_each(|operand| note(&mut users[operand], id));
        for &inst in function.blocks[id].insts.iter().rev() {
            let mut home = id;
            if let (Users::In(block), Some(_)) = (users[inst], sole_operand(function, inst))
                && nest.loops.innermost[block] == nest.loops.innermost[id]
            {
                (can_sink[inst], home) = (true, block);
            }
            function.for_each_operand(inst, |operand| note(&mut users[operand], home));
        }
    }
    can_sink
}

/// Adds a value to a block if it is waiting, after those that it needs.
fn place(mut value: Value, waiting: &mut IdVec<Value, Option<Value>>, insts: &mut Vec<Value>) {
    let first = insts.len();
    while let Some(operand) = waiting[value].take() {
        insts.push(std::mem::replace(&mut value, operand));
    }
    insts[first..].reverse();
}
