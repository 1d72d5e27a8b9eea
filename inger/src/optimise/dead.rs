//! Removes the instructions and block parameters on which no store, call or exit depends.

use super::Context;
use crate::flow::Lists;
use crate::ir::{Function, IdVec, Op, Value};

pub fn remove_dead_values(function: &mut Function, _: Context) -> bool {
    let mut work: Vec<Value> = Vec::with_capacity(4 * function.blocks.len());
    work.extend(function.params());
    let mut passed = Vec::with_capacity(4 * function.blocks.len());
    for block in function.blocks.items() {
        work.extend(block.insts.iter().filter(|&&inst| function.op(inst).has_effect()));
        work.extend(block.exit.operand());
        for edge in &block.edges {
            let params = function.blocks[edge.target].params.iter().copied();
            passed.extend(params.zip(edge.arguments.iter().copied()));
        }
    }
    let passed = Lists::new(function.values.len(), &passed);
    let mut is_live = IdVec::filled(false, function.values.len());
    while let Some(value) = work.pop() {
        if !std::mem::replace(&mut is_live[value], true) {
            match function.op(value) {
                Op::Param => work.extend(&passed[value]),
                _ => function.for_each_operand(value, |operand| work.push(operand)),
            }
        }
    }
    keep_params(function, |param| is_live[param]);
    for block in function.blocks.items_mut() {
        block.insts.retain(|&inst| is_live[inst]);
    }
    false
}

/// Drops the other parameters, and their arguments.
fn keep_params(function: &mut Function, keep: impl Fn(Value) -> bool) {
    for block in function.blocks.ids() {
        let mut edges = std::mem::take(&mut function.blocks[block].edges);
        for edge in &mut edges {
            let mut params = function.blocks[edge.target].params.iter();
            edge.arguments.retain(|_| params.next().is_some_and(|&param| keep(param)));
        }
        function.blocks[block].edges = edges;
    }
    for block in function.blocks.items_mut() {
        block.params.retain(|param| keep(*param));
    }
}
