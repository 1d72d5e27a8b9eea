//! Loop-invariant motion: what gives the same value in every round is computed before the loop.
//! What could fault moves only if it was sure to run, and a load only past stores that miss it.

use super::Context;
use super::alias::{Access, Aliases, object};
use super::library::{Purity, call_alike, purity};
use super::nest::Nest;
use crate::flow::LoopId;
use crate::ir::{Binary, BlockId, Function, IdVec, Op, Type, Value};

/// Out of how many loops an instruction can move.
const MOST_LEVELS: usize = 8;
/// A loop with more different stores is taken to write everywhere.
const MOST_STORES: usize = 32;

pub fn hoist_invariants(function: &mut Function, nest: &Nest, context: Context) -> bool {
    let is_certain = nest.certain_blocks(function);
    let (aliases, writes) = (Aliases::new(function, context), find_writes(function, nest, context));
    let mut motion = Motion { nest, context, aliases, writes, homes: function.homes() };
    let mut changed = false;
    for &block in nest.loops.order.iter().filter(|&&block| nest.loops.depth(block) > 0) {
        let mut is_certain = is_certain[block];
        let mut insts = std::mem::take(&mut function.blocks[block].insts);
        insts.retain(|&inst| {
            is_certain &=
                !function.op(inst).is_call() || purity(function.op(inst), context).is_some();
            let home = motion.earliest_block(function, inst, is_certain);
            if home != block {
                function.blocks[home].insts.push(inst);
                motion.homes[inst] = home;
                changed = true;
            }
            home == block
        });
        function.blocks[block].insts = insts;
    }
    changed
}

/// What a loop, with those inside it, does to memory.
#[derive(Clone, Default)]
struct Writes {
    calls: bool,
    /// No more than one beyond [`MOST_STORES`].
    stores: Vec<Access>,
}

impl Writes {
    fn add(&mut self, store: Access) {
        if self.stores.len() <= MOST_STORES && !self.stores.contains(&store) {
            self.stores.push(store);
        }
    }
}

fn find_writes(function: &Function, nest: &Nest, context: Context) -> IdVec<LoopId, Writes> {
    let loops = &nest.loops;
    let mut writes = IdVec::filled(Writes::default(), loops.loops.len());
    for &block in loops.order.iter().filter(|&&block| loops.depth(block) > 0) {
        let writes = &mut writes[loops.innermost[block]];
        for &inst in &function.blocks[block].insts {
            match function.op(inst) {
                Op::Store(cell, address, _) => writes.add(Access::new(function, cell, address)),
                op => writes.calls |= op.is_call() && purity(op, context).is_none(),
            }
        }
    }
    for id in loops.outermost_first().rev() {
        let inner = writes[id].clone();
        let outer = &mut writes[loops.loops[id].parent];
        outer.calls |= inner.calls;
        inner.stores.into_iter().for_each(|store| outer.add(store));
    }
    writes
}

struct Motion<'a> {
    nest: &'a Nest,
    context: Context<'a>,
    aliases: Aliases<'a>,
    writes: IdVec<LoopId, Writes>,
    homes: IdVec<Value, BlockId>,
}

impl Motion<'_> {
    fn earliest_block(&self, function: &Function, inst: Value, is_certain: bool) -> BlockId {
        let loops = &self.nest.loops;
        let mut home = self.homes[inst];
        let (load, can_fault) = match function.op(inst) {
            Op::Call(..) if self.is_invariant_call(function, inst, is_certain) => {
                return self.nest.preheader(loops.innermost[home]);
            }
            op if op.has_effect() => return home,
            Op::Load(cell, address) => {
                let access = Access::new(function, cell, address);
                (Some(access), !self.aliases.is_in_bounds(function, access))
            }
            Op::Binary(Binary::Divide | Binary::Remainder, ..) => {
                (None, function.ty(inst) != Type::Float)
            }
            _ => (None, false),
        };
        for _ in 0..if can_fault { usize::from(is_certain) } else { MOST_LEVELS } {
            let id = loops.innermost[home];
            let mut varies = id == LoopId::ROOT;
            function.for_each_operand(inst, |operand| {
                varies |= loops.contains(id, self.homes[operand])
            });
            if varies || load.is_some_and(|load| self.may_change(id, load)) {
                break;
            }
            home = self.nest.preheader(id);
        }
        home
    }

    /// A call may be dear, and may fault. So it must be sure to run, or have run just before the
    /// loop, as the copy of a test like `i < strlen(s)` has.
    fn is_invariant_call(&self, function: &Function, call: Value, is_certain: bool) -> bool {
        let Some(own) = purity(function.op(call), self.context) else { return false };
        let reads = own == Purity::Memory;
        let id = self.nest.loops.innermost[self.homes[call]];
        let Writes { calls, stores } = &self.writes[id];
        let mut varies = reads && (*calls || stores.len() > MOST_STORES);
        function.for_each_operand(call, |argument| {
            let changes_it =
                |store: &Access| self.aliases.may_be_one(store.object, object(function, argument));
            varies |= self.nest.loops.contains(id, self.homes[argument])
                || (reads && function.ty(argument) == Type::Ptr && stores.iter().any(changes_it));
        });
        let is_harmless =
            |inst| purity(function.op(inst), self.context) == Some(Purity::Arguments) && reads;
        let has_just_run = || {
            let preheader = self.nest.preheader(id);
            let [guard] = self.nest.graph.incoming[preheader] else { return false };
            let before = [preheader, guard.from]
                .into_iter()
                .flat_map(|block| function.blocks[block].insts.iter().rev());
            before
                .copied()
                .find(|&inst| function.op(inst).has_effect() && !is_harmless(inst))
                .is_some_and(|inst| call_alike(function, inst, call))
        };
        !varies && (is_certain || has_just_run())
    }

    fn may_change(&self, id: LoopId, load: Access) -> bool {
        let Writes { calls, stores } = &self.writes[id];
        (*calls && self.aliases.is_shared(load.object))
            || stores.len() > MOST_STORES
            || stores.iter().any(|&store| self.aliases.may_overlap(store, load))
    }
}
