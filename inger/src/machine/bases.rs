//! Where an address cannot hold both a global and an index, a loop that indexes a global finds its
//! address in a register, which is loaded before the loop.

use rustc_hash::FxHashMap;

use super::Layout;
use crate::ir::{Binary, Function, IdVec, Location, Op, Type, Unary};

/// The function is prepared, and stays so.
pub fn keep_bases_in_registers(function: &mut Function, layout: &Layout) {
    let loops = &layout.loops;
    // Across calls, to save a register costs more than to compute the address again.
    let mut has_calls = IdVec::filled(false, loops.loops.len());
    for (id, block) in function.blocks.iter() {
        has_calls[loops.innermost[id]] |=
            block.insts.iter().any(|&inst| function.op(inst).is_call());
    }
    for id in loops.outermost_first().rev() {
        has_calls[loops.loops[id].parent] |= has_calls[id];
    }
    // For each loop, the block before the outermost one around it that has no calls.
    let mut preheaders = IdVec::filled(None, loops.loops.len());
    for id in loops.outermost_first().filter(|&id| !has_calls[id]) {
        let predecessors = layout.graph.predecessors(loops.loops[id].header);
        let mut entries = predecessors.filter(|&from| !loops.contains(id, from));
        let only_entry = entries.next().filter(|_| entries.next().is_none());
        preheaders[id] = preheaders[loops.loops[id].parent].or(only_entry);
    }

    let mut bases = FxHashMap::default();
    for block in function.blocks.ids() {
        let Some(before) = preheaders[loops.innermost[block]] else { continue };
        for index in 0..function.blocks[block].insts.len() {
            let inst = function.blocks[block].insts[index];
            if let Op::Binary(Binary::Add, global, offset) = function.op(inst)
                && matches!(function.op(global), Op::Global(_))
                && function.integer(offset).is_none()
            {
                let copy = Op::Unary(Unary::Copy, global);
                let load = || function.append(before, copy, Type::Ptr, Location::default());
                let base = *bases.entry((before, global)).or_insert_with(load);
                function.values[inst].op = Op::Binary(Binary::Add, base, offset);
            }
        }
    }
}
