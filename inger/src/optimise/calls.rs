//! What the calls of a module tell about its functions: an order to optimise them in, and which of
//! them are likely to run often.

use crate::ir::{Function, Id, IdVec, Module, Op, SymbolId, Value};

pub struct Calls {
    /// The indices of the functions, each after those that it calls, cycles apart.
    pub order: Vec<usize>,
    /// Whether a loop or a recursion calls a function, also through others.
    pub is_hot: IdVec<SymbolId, bool>,
    /// Whether it may be active more than once.
    pub is_recursive: IdVec<SymbolId, bool>,
    /// How many calls name it.
    pub counts: IdVec<SymbolId, u32>,
}

impl Calls {
    /// Blocks are in reverse postorder.
    pub fn new(module: &Module) -> Self {
        let none = IdVec::filled(false, module.symbols.len());
        let (mut is_hot, mut is_recursive, mut is_seen) = (none.clone(), none.clone(), none);
        let (order, mut counts) = (callees_first(module), IdVec::filled(0, module.symbols.len()));
        for function in order.iter().rev().map(|&index| &module.functions[index]) {
            let own = function.symbol;
            is_seen[own] = true;
            let calls = calls_in(function);
            // Callers come first, so only a cycle leads back to a function that has been seen.
            for &(callee, _) in calls.iter().filter(|call| is_seen[call.0]) {
                (is_recursive[own], is_recursive[callee], is_hot[callee], is_hot[own]) =
                    (true, true, true, true);
            }
            for (callee, is_in_loop) in calls {
                counts[callee] += 1;
                is_hot[callee] |= is_in_loop || is_hot[own];
            }
        }
        Calls { order, is_hot, is_recursive, counts }
    }
}

/// Each callee, and whether the call lies between the ends of an edge that leads back.
fn calls_in(function: &Function) -> Vec<(SymbolId, bool)> {
    let (mut calls, mut loops_back_to) = (Vec::new(), usize::MAX);
    for (id, block) in function.blocks.iter().rev() {
        loops_back_to = block.successors().map(Id::index).fold(loops_back_to, usize::min);
        let callees = block.insts.iter().filter_map(|&inst| callee(function, inst));
        calls.extend(callees.map(|callee| (callee, loops_back_to <= id.index())));
    }
    calls
}

fn callees_first(module: &Module) -> Vec<usize> {
    let mut unseen = IdVec::filled(None, module.symbols.len());
    for (index, function) in module.functions.iter().enumerate() {
        unseen[function.symbol] = Some(index);
    }
    let (mut order, mut stack) = (Vec::new(), Vec::new());
    for root in &module.functions {
        let mut next = Some(root.symbol);
        loop {
            if let Some(index) = next.and_then(|symbol| unseen[symbol].take()) {
                let function = &module.functions[index];
                stack.push((index, function.insts().filter_map(|inst| callee(function, inst))));
            }
            let Some((index, callees)) = stack.last_mut() else { break };
            next = callees.next();
            if next.is_none() {
                order.push(*index);
                stack.pop();
            }
        }
    }
    order
}

pub fn callee(function: &Function, inst: Value) -> Option<SymbolId> {
    match function.op(inst) {
        Op::Call(callee, _) => Some(callee),
        _ => None,
    }
}
