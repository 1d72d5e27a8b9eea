//! Prepares regions of blocks for being copied. A value that is used outside of its region would
//! have several definitions then, so it comes to travel through a stack slot, for `promote` to mend.

use rustc_hash::FxHashMap;

use super::Context;
use crate::ir::{BlockId, Cell, Function, IdVec, Inst, Location, Op, Slot, Type, Value};

/// `regions` has for each block the first one of its region, if it lies in one.
pub fn detach(
    function: &mut Function,
    regions: &IdVec<BlockId, Option<BlockId>>,
    context: Context,
) {
    let homes = function.homes();
    let (mut slots, mut stores) = (FxHashMap::default(), Vec::new());
    let mut foreign = Vec::new();
    for id in function.blocks.ids() {
        let mut note = |value: Value| {
            if regions[homes[value]].is_some_and(|region| Some(region) != regions[id]) {
                foreign.push(value);
            }
        };
        function.blocks[id]
            .insts
            .iter()
            .for_each(|&inst| function.for_each_operand(inst, &mut note));
        function.blocks[id].exit_operands().for_each(note);
        if foreign.is_empty() {
            continue;
        }
        let (mut loads, mut insts) = (FxHashMap::default(), Vec::new());
        for value in foreign.drain(..) {
            let (ty, cell) = (function.ty(value), cell_of(function.ty(value)));
            let slot = *slots.entry(value).or_insert_with(|| {
                let size = cell.size(context.pointer_size);
                let slot = function.slots.push(Slot { size: size.into(), align: size });
                let address = function.leaf(Op::Slot(slot), Type::Ptr);
                stores.push((homes[value], Op::Store(cell, address, value)));
                address
            });
            loads.entry(value).or_insert_with(|| {
                let load = function.values.push(Inst {
                    op: Op::Load(cell, slot),
                    ty,
                    location: Location::default(),
                });
                insts.push(load);
                load
            });
        }
        let reload = |value| *loads.get(&value).unwrap_or(&value);
        for inst in std::mem::take(&mut function.blocks[id].insts) {
            function.map_operands(inst, reload);
            insts.push(inst);
        }
        function.blocks[id].insts = insts;
        function.blocks[id].map_exit_operands(reload);
    }
    for (block, store) in stores {
        function.append(block, store, Type::Void, Location::default());
    }
}

fn cell_of(ty: Type) -> Cell {
    match ty {
        Type::Int => Cell::Int,
        Type::Ptr => Cell::Ptr,
        Type::Float => Cell::Float,
        Type::Vector(_) | Type::Void => {
            unreachable!("no {ty:?} is an operand while blocks are copied")
        }
    }
}
