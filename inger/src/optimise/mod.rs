//! The optimiser: a module in, and a faster one with the same meaning out. It knows no machine.
//! No pass recurses, and each takes near-linear time or gives up within a budget.

mod algebra;
mod alias;
mod available;
mod calls;
mod carry;
mod clears;
mod computed;
mod constant;
mod dead;
mod decide;
mod detach;
mod divide;
mod fuse;
mod globals;
mod hoist;
mod inline;
mod intervals;
mod jumps;
mod library;
mod linear;
mod naturals;
mod nest;
mod promote;
mod range;
mod recursion;
mod relay;
mod rotate;
mod scalars;
mod search;
mod select;
mod simplify;
mod sink;
mod stride;
mod tables;
#[cfg(test)]
mod tests;
mod thread;
mod unroll;
mod vectorise;
mod verify;
mod widen;

use crate::flow::sort_blocks;
use crate::ir::{Function, IdVec, Module, Symbol, SymbolId, expand_clears};
use calls::Calls;
use globals::Globals;
use inline::Bodies;
use nest::Nest;

/// What a pass knows of the module around its function.
#[derive(Clone, Copy)]
struct Context<'m> {
    pointer_size: u32,
    symbols: &'m IdVec<SymbolId, Symbol>,
    calls: &'m Calls,
    globals: &'m Globals,
}

/// A pass says whether it changed anything, where that gives work to others.
type Pass = fn(&mut Function, Context) -> bool;
type LoopPass = fn(&mut Function, &Nest, Context) -> bool;

/// How many levels of a nest of loops can be unrolled.
const UNROLLED_LEVELS: usize = 3;

pub fn optimise(module: &mut Module) {
    module.functions.iter_mut().for_each(sort_blocks);
    let (calls, globals) = (&Calls::new(module), &Globals::new(module));
    let context =
        Context { pointer_size: module.pointer_size, symbols: &module.symbols, calls, globals };
    let mut bodies = Bodies::new(context);
    for &index in &calls.order {
        let mut passes = Passes { function: &mut module.functions[index], context };
        passes.check("lowering");
        passes.run("rotate", rotate::rotate_loops);
        bodies.inline_calls(passes.function);
        passes.check("inline");
        passes.find_values();
        passes.improve_branches();
        let had_loop = passes.function.has_cycle();
        let calls_in_loop = passes.run("recursion", recursion::loop_tail_calls);
        if calls_in_loop {
            passes.clean();
        }
        // Its branches can still be decided by a caller, and its arrays split there.
        bodies.offer(passes.function);
        // With a level of itself inlined, a recursive function saves the calls of its base cases.
        // One that has a loop of its own would only run out of registers.
        for _ in 0..if had_loop { 0 } else { 1 + usize::from(calls_in_loop) } {
            if bodies.inline_recursion(passes.function) {
                passes.check("inline");
                passes.clean();
            }
        }
        if passes.run("select", select::convert_branches) {
            passes.clean();
        }
        passes.run("clears", clears::shorten_clears);
        if passes.run("expanding clears", |function, _| expand_clears(function)) {
            passes.clean();
        }
        passes.improve_loops();
    }
    tables::look_up_switches(module);
}

struct Passes<'a> {
    function: &'a mut Function,
    context: Context<'a>,
}

impl Passes<'_> {
    /// Takes what it can out of memory.
    fn find_values(&mut self) {
        self.promote();
        for _ in 0..UNROLLED_LEVELS {
            if !self.run("unroll", unroll::unroll_loops) {
                break;
            }
            self.promote();
        }
        self.run("scalars", scalars::split_arrays);
        // A variable whose address was only kept in another variable is free now, too.
        if self.run("promote", promote::promote_slots) {
            self.clean();
        }
    }

    fn improve_branches(&mut self) {
        if self.run("fuse", fuse::fuse_tests) {
            self.run("dead", dead::remove_dead_values);
            self.run("jumps", jumps::shorten_jumps);
        }
        if self.run("thread", thread::thread_jumps) {
            self.promote();
        }
    }

    fn improve_loops(&mut self) {
        if !self.function.has_cycle() {
            return;
        }
        let nest = Nest::new(self.function);
        let mut nest = self.widen(nest);
        let mut changed = self.run_on(&nest, "hoist", hoist::hoist_invariants);
        if self.run_on(&nest, "carry", carry::carry_stores) {
            self.promote();
            if self.run("select", select::convert_branches) {
                self.clean();
            }
            // What was carried may be an index.
            nest = Nest::new(self.function);
            nest = self.widen(nest);
        }
        if self.run_on(&nest, "vectorise", vectorise::vectorise_loops) {
            self.clean();
            nest = Nest::new(self.function);
            changed = self.run_on(&nest, "hoist", hoist::hoist_invariants);
        }
        changed |= self.run_on(&nest, "relay", relay::relay_stores);
        changed |= self.run_on(&nest, "stride", stride::stride_addresses);
        if changed {
            self.run("simplify", simplify::simplify);
            self.run("dead", dead::remove_dead_values);
            nest = Nest::of(self.function);
        }
        self.run_on(&nest, "sink", sink::sink_steps);
        self.run("jumps", jumps::shorten_jumps);
    }

    fn widen(&mut self, nest: Nest) -> Nest {
        if !(self.run_on(&nest, "naturals", naturals::divide_naturals)
            | self.run_on(&nest, "widen", widen::widen_counters))
        {
            return nest;
        }
        self.run("simplify", simplify::simplify);
        self.run("dead", dead::remove_dead_values);
        Nest::new(self.function)
    }

    fn promote(&mut self) {
        self.run("promote", promote::promote_slots);
        self.clean();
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

    fn run_on(&mut self, nest: &Nest, name: &str, pass: LoopPass) -> bool {
        let changed = pass(self.function, nest, self.context);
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
