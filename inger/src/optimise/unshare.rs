//! Undoes the sharing that costs more than it saves. Selection folds only a value that has one use
//! into its user, and a comparison in a branch, or a sum in an address, is all but free there.
//! So each such user gets a copy of its own. The originals are left to die.

use super::Context;
use crate::flow::{Dominators, Graph, Loops};
use crate::ir::{Binary, BlockId, Exit, Function, IdVec, Op, Value};

/// An index is scaled in an address by no longer a shift.
const LONGEST_SHIFT: i64 = 3;

pub fn unshare_operands(function: &mut Function, _: Context) -> bool {
    let graph = Graph::new(function);
    let loops = Loops::new(&graph, &Dominators::new(function, &graph));
    let (homes, is_needed) = (function.homes(), find_needed(function));
    let mut copier = Copier { function, loops, homes, is_needed, block: BlockId::ENTRY };
    for block in graph.order {
        copier.block = block;
        for inst in std::mem::take(&mut copier.function.blocks[block].insts) {
            copier.function.values[inst].op = match copier.function.op(inst) {
                Op::Load(cell, address) => Op::Load(cell, copier.address(address)),
                Op::Store(cell, address, value) => Op::Store(cell, copier.address(address), value),
                Op::Select(test, a, b) => Op::Select(copier.test(test), a, b),
                op => op,
            };
            copier.function.blocks[block].insts.push(inst);
        }
        if let Exit::Branch(test) = copier.function.blocks[block].exit {
            copier.function.blocks[block].exit = Exit::Branch(copier.test(test));
        }
    }
    false
}

/// Whether each value is used as more than an address, and so must be computed anyway.
fn find_needed(function: &Function) -> IdVec<Value, bool> {
    let mut is_needed = IdVec::filled(false, function.values.len());
    for block in function.blocks.items().rev() {
        block.exit_operands().for_each(|operand| is_needed[operand] = true);
        for &inst in block.insts.iter().rev() {
            match function.op(inst) {
                Op::Load(..) => {}
                Op::Store(_, _, value) => is_needed[value] = true,
                Op::Binary(Binary::Add, _, b)
                    if !is_needed[inst] && function.integer(b).is_some() => {}
                _ => function.for_each_operand(inst, |operand| is_needed[operand] = true),
            }
        }
    }
    is_needed
}

struct Copier<'f> {
    function: &'f mut Function,
    loops: Loops,
    homes: IdVec<Value, BlockId>,
    is_needed: IdVec<Value, bool>,
    block: BlockId,
}

impl Copier<'_> {
    fn test(&mut self, test: Value) -> Value {
        match self.function.op(test) {
            op @ Op::Compare(..) => self.copy(test, op),
            _ => test,
        }
    }

    fn address(&mut self, address: Value) -> Value {
        match self.function.op(address) {
            Op::Binary(Binary::Add, base, offset) if self.function.integer(offset).is_some() => {
                if self.is_needed[address] && !self.function.op(base).is_leaf() {
                    return address;
                }
                let base = self.sum(base);
                self.copy(address, Op::Binary(Binary::Add, base, offset))
            }
            _ => self.sum(address),
        }
    }

    fn sum(&mut self, sum: Value) -> Value {
        match self.function.op(sum) {
            Op::Binary(Binary::Add, base, index)
                if !self.is_needed[sum] && self.is_of_this_loop(sum) =>
            {
                let index = self.index(index);
                self.copy(sum, Op::Binary(Binary::Add, base, index))
            }
            _ => sum,
        }
    }

    fn index(&mut self, index: Value) -> Value {
        match self.function.op(index) {
            op @ Op::Binary(Binary::ShiftLeft, _, count)
                if self.function.integer(count).is_some_and(|count| count <= LONGEST_SHIFT) =>
            {
                self.copy(index, op)
            }
            _ => index,
        }
    }

    /// What was hoisted stays so, for it takes one register where its operands take two.
    fn is_of_this_loop(&self, value: Value) -> bool {
        self.loops.innermost[self.homes[value]] == self.loops.innermost[self.block]
    }

    fn copy(&mut self, original: Value, op: Op) -> Value {
        let inst = self.function.values[original];
        self.function.append(self.block, op, inst.ty, inst.location)
    }
}
