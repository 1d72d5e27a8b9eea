//! The optimiser: a module in, and a faster one with the same meaning out. It knows no machine.
//! No pass recurses, and each takes near-linear time or gives up within a budget.

mod algebra;
mod alias;
mod available;
mod carry;
mod computed;
mod constant;
mod dead;
mod divide;
mod hoist;
mod inline;
mod jumps;
mod nest;
mod promote;
mod range;
mod recursion;
mod rotate;
mod select;
mod simplify;
mod sink;
mod stride;
#[cfg(test)]
mod tests;
mod verify;
mod widen;

use crate::ir::{Function, IdVec, Module, Symbol, SymbolId};
use inline::Bodies;
use nest::Nest;

/// What a pass knows of the module around its function.
#[derive(Clone, Copy)]
struct Context<'m> {
    pointer_size: u32,
    symbols: &'m IdVec<SymbolId, Symbol>,
}

/// A pass says whether it changed anything, where that gives work to others.
type Pass = fn(&mut Function, Context) -> bool;

pub fn optimise(module: &mut Module) {
    let context = Context { pointer_size: module.pointer_size, symbols: &module.symbols };
    let mut bodies = Bodies::new(context);
    for index in inline::callees_first(module) {
        let mut passes = Passes { function: &mut module.functions[index], context };
        passes.check("lowering");
        passes.run("rotate", rotate::rotate_loops);
        bodies.inline_calls(passes.function);
        passes.check("inline");
        passes.run("promote", promote::promote_slots);
        passes.clean();
        // A variable whose address was only kept in another variable is free now.
        if passes.run("promote", promote::promote_slots) {
            passes.clean();
        }
        if passes.run("recursion", recursion::loop_tail_calls)
            | passes.run("select", select::convert_branches)
        {
            passes.clean();
        }
        bodies.offer(passes.function);
        // With one level of itself inlined, a recursive function saves the calls of its base cases.
        if bodies.inline_recursion(passes.function) {
            passes.check("inline");
            passes.clean();
        }
        passes.improve_loops();
    }
}

struct Passes<'a> {
    function: &'a mut Function,
    context: Context<'a>,
}

impl Passes<'_> {
    fn improve_loops(&mut self) {
        if !self.function.has_cycle() {
            return;
        }
        let mut nest = Nest::new(self.function);
        if widen::widen_counters(self.function, &nest, self.context) {
            self.check("widen");
            self.run("simplify", simplify::simplify);
            self.run("dead", dead::remove_dead_values);
            nest = Nest::new(self.function);
        }
        hoist::hoist_invariants(self.function, &nest, self.context);
        self.check("hoist");
        // This adds blocks, but none to an innermost loop or before one.
        let has_new_slots = carry::carry_stores(self.function, &nest, self.context);
        self.check("carry");
        stride::stride_addresses(self.function, &nest, self.context);
        self.check("stride");
        if has_new_slots {
            self.run("promote", promote::promote_slots);
        }
        self.clean();
        self.run("sink", sink::sink_steps);
    }

    fn clean(&mut self) {
        self.run("simplify", simplify::simplify);
        self.run("dead", dead::remove_dead_values);
        self.run("jumps", jumps::shorten_jumps);
    }

    fn run(&mut self, name: &str, pass: Pass) -> bool {
        let changed = pass(self.function, self.context);
        self.check(name);
        changed
    }

    fn check(&self, pass: &str) {
        if cfg!(debug_assertions)
            && let Err(fault) = verify::verify(self.function)
        {
            let name = &self.context.symbols[self.function.symbol].name;
            panic!("in {name:?} after `{pass}`: {fault}");
        }
    }
}
