//! A place in memory that a loop stores to, and changes in no other way, becomes a variable for the
//! length of the loop: loaded before it, and stored on each way out. It must be part of a variable,
//! or be stored to in every round, so that the load cannot fault.
//! The variable is a new stack slot, which is yet to be promoted.

use super::Context;
use super::alias::{Access, Aliases};
use super::nest::Nest;
use crate::flow::LoopId;
use crate::ir::{BlockId, Cell, Function, IdVec, Location, Op, Slot, Type, Value};

/// A loop with more blocks, or more loads and stores, is left as it is.
const MOST_BLOCKS: usize = 100;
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
    /// Another load or another thread may use the place, so its stores stay, and only its own loads are saved.
    writes_through: bool,
}

pub fn carry_stores(function: &mut Function, nest: &Nest, context: Context) -> bool {
    let is_certain = nest.certain_blocks(function);
    let (aliases, homes) = (Aliases::new(function, context), function.homes());
    let mut chosen: IdVec<LoopId, Vec<Carried>> =
        nest.loops.loops.ids().map(|_| Vec::new()).collect();
    // The places that each loop carries, with those around it.
    let mut taken = IdVec::filled(Vec::new(), chosen.len());
    for id in nest.loops.outermost_first().filter(|&id| nest.loops.blocks(id).len() <= MOST_BLOCKS)
    {
        let mut places = taken[nest.loops.loops[id].parent].clone();
        chosen[id] = choose(function, nest, id, &aliases, &homes, &is_certain);
        chosen[id].retain(|carried| !places.contains(&carried.place));
        chosen[id].truncate(MOST_CARRIED);
        places.extend(chosen[id].iter().map(|carried| carried.place));
        taken[id] = places;
    }
    for (id, carried) in chosen.iter().filter(|(_, carried)| !carried.is_empty()) {
        rewrite(function, nest, id, carried, context);
    }
    chosen.items().any(|carried| !carried.is_empty())
}

fn choose(
    function: &Function,
    nest: &Nest,
    id: LoopId,
    aliases: &Aliases,
    homes: &IdVec<Value, BlockId>,
    is_certain: &IdVec<BlockId, bool>,
) -> Vec<Carried> {
    let (mut loads, mut stores, mut candidates, mut certain) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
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
                    if is_fixed && !candidates.contains(&place) {
                        candidates.push(place);
                    }
                    if is_certain[block] && nest.loops.is_innermost(id) {
                        certain.push(place);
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
    candidates.retain(|place| {
        // Where each round of an inner loop counts, registers are too dear for the elements of arrays.
        let is_worth_it =
            nest.loops.is_innermost(id) || matches!(function.op(place.address), Op::Global(_));
        let is_safe = certain.contains(place) || aliases.is_in_bounds(function, access(*place));
        is_worth_it && is_safe && !matches!(place.cell, Cell::Vector(..)) && !meets(*place, &stores)
    });
    let carried = candidates.into_iter().map(|place| {
        let may_write_late = certain.contains(&place) || aliases.is_own(access(place).object);
        Carried { place, writes_through: !may_write_late || meets(place, &loads) }
    });
    // A store that stays saves nothing if there is no load.
    carried.filter(|it| !it.writes_through || loads.contains(&it.place)).collect()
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
            // A block that the nest does not know lies on the way out of a loop around this one.
            let target = function.blocks[block].edges[edge].target;
            if nest.loops.innermost.get(target).is_none() || !nest.loops.contains(id, target) {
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
