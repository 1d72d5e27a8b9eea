//! Where an address cannot hold both a global and an index, a loop that indexes a global finds its
//! address in a register, which is loaded before the loop.

use rustc_hash::FxHashMap;

use super::Layout;
use crate::flow::LoopId;
use crate::ir::{Binary, Function, IdVec, Location, Op, Type, Unary};

/// The function is prepared, and stays so.
pub fn keep_bases_in_registers(function: &mut Function, layout: &Layout) {
    let loops = &layout.loops;
    // Across calls, to save a register costs more than to compute the address again.
    let mut is_excluded = IdVec::filled(false, loops.loops.len());
    is_excluded[LoopId::ROOT] = true;
    for (id, block) in function.blocks.iter() {
        is_excluded[loops.innermost[id]] |=
            block.insts.iter().any(|&inst| function.op(inst).is_call());
    }
    let mut bases = FxHashMap::default();
    for block in function.blocks.ids().filter(|&block| !is_excluded[loops.innermost[block]]) {
        let id = loops.innermost[block];
        let mut entries = layout
            .graph
            .predecessors(loops.loops[id].header)
            .filter(|&from| !loops.contains(id, from));
        let (Some(before), None) = (entries.next(), entries.next()) else { continue };
        for index in 0..function.blocks[block].insts.len() {
            let inst = function.blocks[block].insts[index];
            if let Op::Binary(Binary::Add, global, offset) = function.op(inst)
                && matches!(function.op(global), Op::Global(_))
                && function.integer(offset).is_none()
            {
                let load = || {
                    function.append(
                        before,
                        Op::Unary(Unary::Copy, global),
                        Type::Ptr,
                        Location::default(),
                    )
                };
                let base = *bases.entry((id, global)).or_insert_with(load);
                function.values[inst].op = Op::Binary(Binary::Add, base, offset);
            }
        }
    }
}
