//! A place in memory that an innermost loop stores to in every round, and changes in no other way,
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

#[derive(Clone, Copy, PartialEq)]
struct Place {
    cell: Cell,
    address: Value,
}

struct Carried {
    place: Place,
    /// Another load may read the place, so its stores stay, and only its own loads are saved.
    writes_through: bool,
}

pub fn carry_stores(function: &mut Function, nest: &Nest, context: Context) -> bool {
    let is_certain = nest.certain_blocks(function);
    let (aliases, homes) = (Aliases::new(function, context), function.homes());
    let innermost = nest.loops.outermost_first().filter(|&id| nest.loops.is_innermost(id));
    let chosen =
        innermost.map(|id| (id, choose(function, nest, id, &aliases, &homes, &is_certain)));
    let mut changed = false;
    for (id, carried) in chosen.collect::<Vec<_>>() {
        if !carried.is_empty() {
            rewrite(function, nest, id, &carried, context);
            changed = true;
        }
    }
    changed
}

fn choose(
    function: &Function,
    nest: &Nest,
    id: LoopId,
    aliases: &Aliases,
    homes: &IdVec<Value, BlockId>,
    is_certain: &IdVec<BlockId, bool>,
) -> Vec<Carried> {
    let (mut loads, mut stores, mut candidates) = (Vec::new(), Vec::new(), Vec::new());
    for &block in nest.loops.blocks(id) {
        for &inst in &function.blocks[block].insts {
            match function.op(inst) {
                op if op.is_call() || loads.len() + stores.len() > MOST_ACCESSES => {
                    return Vec::new();
                }
                Op::Load(cell, address) => loads.push(Place { cell, address }),
                Op::Store(cell, address, _) => {
                    let place = Place { cell, address };
                    stores.push(place);
                    let is_fixed = !nest.loops.contains(id, homes[address]);
                    if is_certain[block] && is_fixed && !candidates.contains(&place) {
                        candidates.push(place);
                    }
                }
                _ => {}
            }
        }
    }
    let access = |place: Place| Access::new(function, place.cell, place.address);
    let meets = |place: Place, others: &[Place]| {
        others
            .iter()
            .any(|&other| other != place && aliases.may_overlap(access(place), access(other)))
    };
    let unchanged = candidates.into_iter().filter(|&place| !meets(place, &stores));
    let carried = unchanged.map(|place| Carried { place, writes_through: meets(place, &loads) });
    carried.take(MOST_CARRIED).collect()
}

fn rewrite(
    function: &mut Function,
    nest: &Nest,
    id: LoopId,
    carried: &[Carried],
    context: Context,
) {
    let mut ways_out = Vec::new();
    for &block in nest.loops.blocks(id) {
        for edge in 0..function.blocks[block].edges.len() {
            if !nest.loops.contains(id, function.blocks[block].edges[edge].target) {
                ways_out.push(function.split_edge(block, edge));
            }
        }
    }
    for &Carried { place: Place { cell, address }, writes_through } in carried {
        let size = cell.size(context.pointer_size);
        let slot = function.slots.push(Slot { size: size.into(), align: size });
        let variable = function.leaf(Op::Slot(slot), Type::Ptr);
        copy(function, nest.preheader(id), cell, address, variable);
        for &block in nest.loops.blocks(id) {
            for inst in std::mem::take(&mut function.blocks[block].insts) {
                match function.op(inst) {
                    op if op == Op::Load(cell, address) => {
                        function.values[inst].op = Op::Load(cell, variable)
                    }
                    Op::Store(_, to, value) if to == address => {
                        let location = function.values[inst].location;
                        function.append(
                            block,
                            Op::Store(cell, variable, value),
                            Type::Void,
                            location,
                        );
                        if !writes_through {
                            continue;
                        }
                    }
                    _ => {}
                }
                function.blocks[block].insts.push(inst);
            }
        }
        if !writes_through {
            ways_out.iter().for_each(|&block| copy(function, block, cell, variable, address));
        }
    }
}

fn copy(function: &mut Function, block: BlockId, cell: Cell, from: Value, to: Value) {
    let nowhere = Location::default();
    let value = function.append(block, Op::Load(cell, from), cell.value_type(), nowhere);
    function.append(block, Op::Store(cell, to, value), Type::Void, nowhere);
}
