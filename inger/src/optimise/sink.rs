//! Adds a constant as late as it can be done, if one block of the same loop has all the uses. That
//! takes no more registers, and a counter that is stepped after its last use stays in its own.

use super::Context;
use super::nest::Nest;
use crate::ir::{Binary, BlockId, Function, IdVec, Value};

#[derive(Clone, Copy, PartialEq)]
enum Users {
    None,
    In(BlockId),
    Scattered,
}

pub fn sink_steps(function: &mut Function, _: Context) -> bool {
    let nest = Nest::of(function);
    let mut users = IdVec::filled(Users::None, function.values.len());
    for (id, block) in function.blocks.iter() {
        let mut note = |operand: Value| {
            let is_alone = users[operand] == Users::None || users[operand] == Users::In(id);
            users[operand] = if is_alone { Users::In(id) } else { Users::Scattered };
        };
        block.insts.iter().for_each(|&inst| function.for_each_operand(inst, &mut note));
        block.exit_operands().for_each(note);
    }
    let mut is_waiting = IdVec::filled(false, function.values.len());
    for &id in nest.graph.order.iter().filter(|&&id| nest.loops.depth(id) > 0) {
        let mut insts = Vec::with_capacity(function.blocks[id].insts.len());
        for &inst in &function.blocks[id].insts {
            function.for_each_operand(inst, |operand| {
                insts.extend(std::mem::take(&mut is_waiting[operand]).then_some(operand))
            });
            is_waiting[inst] = function.with_number(Binary::Add, inst).is_some()
                && matches!(users[inst], Users::In(block) if nest.loops.innermost[block] == nest.loops.innermost[id]);
            insts.extend((!is_waiting[inst]).then_some(inst));
        }
        insts.extend(
            function.blocks[id]
                .exit_operands()
                .filter(|&operand| std::mem::take(&mut is_waiting[operand])),
        );
        function.blocks[id].insts = insts;
    }
    false
}
