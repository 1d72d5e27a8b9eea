//! A place in memory that an innermost loop stores to in every round, and reaches in no other way,
//! becomes a variable for the length of the loop: loaded before it, and stored on each way out.
//! The variable is a new stack slot, which is yet to be promoted.

use super::Context;
use super::alias::{Access, Aliases};
use super::nest::Nest;
use crate::flow::LoopId;
use crate::ir::{BlockId, Cell, Function, IdVec, Location, Op, Slot, Type, Value};

/// A loop with more loads and stores is left as it is.
const MOST_ACCESSES: usize = 128;
/// More variables would take the registers of others.
const MOST_CARRIED: usize = 6;

#[derive(Clone, Copy)]
struct Carried {
    cell: Cell,
    address: Value,
    variable: Value,
}

pub fn carry_stores(function: &mut Function, nest: &Nest, context: Context) -> bool {
    let is_certain = nest.certain_blocks(function);
    let (aliases, homes) = (Aliases::new(function, context), function.homes());
    let innermost = nest.loops.outermost_first().filter(|&id| nest.loops.is_innermost(id));
    let chosen = innermost
        .filter_map(|id| Some((id, choose(function, nest, id, &aliases, &homes, &is_certain)?)));
    let chosen: Vec<_> = chosen.filter(|(_, places)| !places.is_empty()).collect();
    for (id, places) in &chosen {
        let carry = |&(cell, address): &(Cell, Value)| {
            let size = cell.size(context.pointer_size);
            let slot = function.slots.push(Slot { size: size.into(), align: size });
            Carried { cell, address, variable: function.leaf(Op::Slot(slot), Type::Ptr) }
        };
        let carried: Vec<_> = places.iter().map(carry).collect();
        rewrite(function, nest, *id, &carried);
    }
    !chosen.is_empty()
}

fn choose(
    function: &Function,
    nest: &Nest,
    id: LoopId,
    aliases: &Aliases,
    homes: &IdVec<Value, BlockId>,
    is_certain: &IdVec<BlockId, bool>,
) -> Option<Vec<(Cell, Value)>> {
    let (mut accesses, mut stores) = (Vec::new(), Vec::new());
    for &block in nest.loops.blocks(id) {
        for &inst in &function.blocks[block].insts {
            match function.op(inst) {
                op if op.is_call() || accesses.len() > MOST_ACCESSES => return None,
                Op::Load(cell, address) => accesses.push((cell, address)),
                Op::Store(cell, address, _) => {
                    accesses.push((cell, address));
                    let is_fixed = !nest.loops.contains(id, homes[address]);
                    if is_certain[block] && is_fixed && !stores.contains(&(cell, address)) {
                        stores.push((cell, address));
                    }
                }
                _ => {}
            }
        }
    }
    let access = |(cell, address)| Access::new(function, cell, address);
    stores.retain(|&store| {
        accesses
            .iter()
            .all(|&other| other == store || !aliases.may_overlap(access(store), access(other)))
    });
    stores.truncate(MOST_CARRIED);
    Some(stores)
}

fn rewrite(function: &mut Function, nest: &Nest, id: LoopId, carried: &[Carried]) {
    for each in carried {
        copy(function, nest.preheader(id), each.cell, each.address, each.variable);
    }
    for &block in nest.loops.blocks(id) {
        for &inst in &function.blocks[block].insts {
            if let Op::Load(_, address) | Op::Store(_, address, _) = &mut function.values[inst].op
                && let Some(each) = carried.iter().find(|each| each.address == *address)
            {
                *address = each.variable;
            }
        }
        for edge in 0..function.blocks[block].edges.len() {
            if !nest.loops.contains(id, function.blocks[block].edges[edge].target) {
                let way_out = function.split_edge(block, edge);
                for each in carried {
                    copy(function, way_out, each.cell, each.variable, each.address);
                }
            }
        }
    }
}

fn copy(function: &mut Function, block: BlockId, cell: Cell, from: Value, to: Value) {
    let value =
        function.append(block, Op::Load(cell, from), cell.value_type(), Location::default());
    function.append(block, Op::Store(cell, to, value), Type::Void, Location::default());
}
