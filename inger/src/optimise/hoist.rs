//! Loop-invariant motion: what gives the same value in every round is computed before the loop.
//! What could fault moves only if it was sure to run, and a load only past stores that miss it.

use super::Context;
use super::alias::{Access, Aliases};
use super::nest::Nest;
use crate::flow::LoopId;
use crate::ir::{Binary, BlockId, Function, IdVec, Op, Type, Value};

/// Out of how many loops an instruction can move.
const MOST_LEVELS: usize = 8;
/// A loop with more different stores is taken to write everywhere.
const MOST_STORES: usize = 32;

pub fn hoist_invariants(function: &mut Function, nest: &Nest, context: Context) {
    let is_certain = nest.certain_blocks(function);
    let (aliases, writes) = (Aliases::new(function, context), find_writes(function, nest));
    let mut motion = Motion { nest, aliases, writes, homes: function.homes() };
    for &block in nest.loops.order.iter().filter(|&&block| nest.loops.depth(block) > 0) {
        let mut is_certain = is_certain[block];
        let mut insts = std::mem::take(&mut function.blocks[block].insts);
        insts.retain(|&inst| {
            is_certain &= !function.op(inst).is_call();
            let home = motion.earliest_block(function, inst, is_certain);
            if home != block {
                function.blocks[home].insts.push(inst);
                motion.homes[inst] = home;
            }
            home == block
        });
        function.blocks[block].insts = insts;
    }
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

fn find_writes(function: &Function, nest: &Nest) -> IdVec<LoopId, Writes> {
    let loops = &nest.loops;
    let mut writes = IdVec::filled(Writes::default(), loops.loops.len());
    for &block in loops.order.iter().filter(|&&block| loops.depth(block) > 0) {
        let writes = &mut writes[loops.innermost[block]];
        for &inst in &function.blocks[block].insts {
            match function.op(inst) {
                Op::Store(cell, address, _) => writes.add(Access::new(function, cell, address)),
                op => writes.calls |= op.is_call(),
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
    aliases: Aliases<'a>,
    writes: IdVec<LoopId, Writes>,
    homes: IdVec<Value, BlockId>,
}

impl Motion<'_> {
    fn earliest_block(&self, function: &Function, inst: Value, is_certain: bool) -> BlockId {
        let loops = &self.nest.loops;
        let mut home = self.homes[inst];
        let (load, can_fault) = match function.op(inst) {
            Op::Store(..) | Op::Call(..) => return home,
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

    fn may_change(&self, id: LoopId, load: Access) -> bool {
        let Writes { calls, stores } = &self.writes[id];
        (*calls && self.aliases.is_shared(load.object))
            || stores.len() > MOST_STORES
            || stores.iter().any(|&store| self.aliases.may_overlap(store, load))
    }
}
